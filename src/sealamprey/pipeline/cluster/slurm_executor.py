"""What we add to Snakemake's Slurm executor: reasons, no futile retries, and no endless waits."""

import asyncio
import re
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sealamprey.pipeline.cluster import slurm_queue
from sealamprey.pipeline.cluster.slurm_queue import NoAnswer

#: How the plugin words a refusal by sbatch, and by its own check of the account.
_REFUSAL = re.compile(
    r"The error message was '(.*)'\.\n +sbatch call:|submission failed with exception: (.*)", re.S
)
_END = re.compile(r"SLURM status is: '(\w+)")
#: Refusals by a controller that is busy or restarting, which a retry may get past.
_PASSING = re.compile(r"timed out|temporarily|unable to contact|try again", re.I)
#: Slurm by default accepts a job that breaks such a rule, and lets it wait for ever.
_NEVER_STARTS = re.compile(
    r"Partition(TimeLimit|NodeLimit)|MaxMemPerLimit|(QOS|Assoc)Max\w+PerJob\w*"
    r"|(Account|QOS)NotAllowed|Job's \w+ not permitted to use this partition.*"
)
_ENDS = {
    "OUT_OF_MEMORY": "it ran out of memory",
    "TIMEOUT": "it ran out of time",
    "CANCELLED": "it was cancelled",
}
_RESOURCES = "`-- --set-resources {rule}:mem_mb=N {rule}:runtime=MINUTES` changes that."

#: Stands for the plugin's executor, which cannot be imported on Windows.
_PluginExecutor: Any = object


class _Additions(_PluginExecutor):
    _stopping = False

    def __post_init__(self) -> None:
        super().__post_init__()
        slurm_queue.note_run(self.run_uuid)

    def cancel(self) -> None:
        self._stopping = True
        super().cancel()

    def run_job(self, job: Any) -> None:
        """Jobs wait their turn to be sent, and the plugin would send them even after Ctrl-C."""
        if not self._stopping:
            super().run_job(job)

    def report_job_error(self, job_info: Any, msg: str | None = None, **details: Any) -> None:
        """Adds a `reason` in the user's terms, which the engine finds in Snakemake's log."""
        job, said = job_info.job, msg or ""
        if refusal := _REFUSAL.search(said):
            words = " ".join((refusal[1] or refusal[2] or "").split())
            self._give_up(job_info, "Slurm refused it", words, retry=bool(_PASSING.search(words)))
        elif end := _END.search(said):
            how = _ENDS.get(end[1], f"its state is {end[1]}")
            reason = f"On Slurm, {how}."
            if end[1] == "CANCELLED":
                _use_up_attempts(job)
            elif end[1] in _ENDS:
                reason = f"{reason} {_request(job)}"
            super().report_job_error(job_info, msg, reason=reason, **details)
        else:
            super().report_job_error(job_info, msg, **details)

    def _give_up(self, job_info: Any, what: str, words: str, *, retry: bool = False) -> None:
        reason = f"{what}: {words.rstrip('.') or 'no reason was given'}."
        if re.search(r"mem|time ?limit|wall|node configuration", words, re.I):
            reason = f"{reason} {_request(job_info.job)}"
        if not retry:
            _use_up_attempts(job_info.job)
        super().report_job_error(job_info, reason, reason=reason)

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        """The plugin would wait for ever for a job that was cancelled, or that can never start."""
        active = [info async for info in super().check_active_jobs(active_jobs)]
        waits: dict[str, str] = {}
        cancelled: set[str] = set()
        if active:
            with suppress(NoAnswer):  # The next check may get one.
                waits = {job.id: job.reason for job in slurm_queue.own_jobs()}
                cancelled = self._cancelled({info.external_jobid for info in active} - set(waits))
        for info in active:
            if info.external_jobid in cancelled:
                self.report_job_error(info, "SLURM status is: 'CANCELLED'.")
            elif _NEVER_STARTS.fullmatch(reason := waits.get(info.external_jobid, "")):
                with suppress(NoAnswer):  # Then it goes when the run ends.
                    slurm_queue.ask("scancel", "--quiet", info.external_jobid)
                self._give_up(info, "Slurm would never start it", reason)
            else:
                yield info

    def _cancelled(self, jobs: set[str]) -> set[str]:
        """sacct says `CANCELLED by 1234`, which the plugin does not take for an end."""
        if not jobs or self.get_status_command() != "sacct":
            return set()
        query = ("--allocations", "--noheader", "--parsable2", "--format=JobIdRaw,State")
        listed = slurm_queue.ask("sacct", *query, f"--jobs={','.join(jobs)}")
        return set(re.findall(r"^(\d+)\|CANCELLED", listed, re.M))

    async def sleep(self) -> None:
        """Ctrl-C waits for the pause between two checks, which grows to three minutes."""
        until = time.monotonic() + self.next_seconds_between_status_checks
        while self.wait and time.monotonic() < until:
            await asyncio.sleep(0.2)


def _use_up_attempts(job: Any) -> None:
    job.attempt = job.restart_times + 1


def _request(job: Any) -> str:
    memory, minutes = job.resources.get("mem_mb"), job.resources.get("runtime")
    advice = _RESOURCES.format(rule=job.name)
    return f"It asked for {memory} MB and {minutes} minutes; {advice}"


@contextmanager
def supervised(plugin: Any) -> Iterator[None]:
    """Meanwhile Snakemake's Slurm plugin has our additions. Afterwards no job is left.

    The plugin's own cancelling misses the jobs that it is sending, or checking, at that moment.
    """
    plain = plugin.executor
    plugin.executor = type(plain.__name__, (_Additions, plain), {})
    try:
        yield
    finally:
        plugin.executor = plain
        with suppress(NoAnswer):  # The note stays, so the next run tries again.
            slurm_queue.cancel_own_jobs()
