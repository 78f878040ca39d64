"""`sealamprey run`"""

import os
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from sealamprey.commands.cautions import say_cautions
from sealamprey.commands.goals import goal_of, with_companions
from sealamprey.commands.making_way import keep_late_edits, make_way, outputs_of
from sealamprey.commands.screen import counted, progress, say
from sealamprey.inputs.limits import CORES
from sealamprey.pipeline import files, layout, obstacles, slurm_queue, warm_start
from sealamprey.pipeline.cluster import is_remote, profile_options
from sealamprey.pipeline.config import load_config
from sealamprey.pipeline.cores import BESIDE_A_CLUSTER, usable_cores
from sealamprey.pipeline.edits import edited_results
from sealamprey.pipeline.errors import InputFault, StepFailed
from sealamprey.pipeline.job import Job
from sealamprey.pipeline.job_list import JobList
from sealamprey.pipeline.lock import claim_folder
from sealamprey.pipeline.options import SnakemakeOptions
from sealamprey.pipeline.staleness import Reason, out_of_date
from sealamprey.pipeline.stored_plan import StoredPlan
from sealamprey.pipeline.tidy import edited_leftovers, follow_changes_of_case, leftovers, tidy

if TYPE_CHECKING:
    from sealamprey.commands.inspection import Inspection

Stale = dict[Job, list[Reason]]


@dataclass(frozen=True)
class Request:
    #: Targets, and from the first word with a dash on, options for Snakemake.
    words: list[str]
    #: The folder in which the command was typed.
    start: Path
    cores: str | None
    profile: str | None
    account: str | None
    partition: str | None
    dry_run: bool

    @property
    def targets(self) -> list[str]:
        return list(takewhile(lambda word: not word.startswith("-"), self.words))

    def local_cores(self, asked: SnakemakeOptions) -> int:
        """As typed, or else as Snakemake's options say, or else the default."""
        if self.cores == "all":
            return usable_cores()
        if self.cores is not None:
            if not (self.cores.isdecimal() and int(self.cores)):
                raise InputFault(f"--cores takes a number from 1 up, or `all`, not {self.cores!r}.")
            return int(self.cores)
        if is_remote(asked.value("executor")):
            return asked.value("local_cores") or min(BESIDE_A_CLUSTER, usable_cores())
        return asked.value("cores") or usable_cores()

    def core_options(self, asked: SnakemakeOptions) -> list[str]:
        here = self.local_cores(asked)
        if not is_remote(asked.value("executor")):
            return ["--cores", str(here)]
        # With a cluster, Snakemake's --cores caps the threads of the jobs there.
        return ["--cores", str(asked.value("cores") or sys.maxsize), "--local-cores", str(here)]

    def snakemake_options(self) -> SnakemakeOptions:
        """The profile's, and those that were typed."""
        if not self.profile and (self.account or self.partition):
            raise InputFault("--account and --partition go with --profile slurm.")
        options = []
        if self.profile and not self.dry_run:
            folder = self.start / self.profile
            own = self.profile != "slurm" and folder.is_dir()
            options += profile_options(
                str(folder) if own else self.profile, self.account, self.partition
            )
        asked = SnakemakeOptions.of(options + self.words[len(self.targets) :])
        defaults = asked.value("default_resources") or {}
        for name, given in (("account", self.account), ("partition", self.partition)):
            if given and options and f"slurm_{name}" not in defaults:
                raise InputFault(
                    f"--default-resources would replace --{name}. "
                    f"Add slurm_{name}={given} to it instead."
                )
        return asked


def run(request: Request) -> None:
    config = load_config(Path.cwd())
    for notice in config.notices:
        say(notice)
    files.hash_ahead(path for study in config.studies.values() for path in study.files.values())
    asked = request.snakemake_options()
    options = [*request.core_options(asked), *asked.words]
    os.environ[CORES] = str(request.local_cores(asked))
    with ExitStack() as held:
        stored = StoredPlan(config)
        recalled = None if request.words else stored.read()
        if not (
            recalled or request.words or asked.words or request.dry_run
        ):  # It warms up beside Snakemake.
            held.enter_context(warm_start.available())
        plan, goals = (recalled, []) if recalled else _read_rules(request)
        if asked.build_nothing:
            from sealamprey.pipeline.engine import ask_snakemake

            ask_snakemake(goals, options)
            return
        wanted = [plan.maker[path] for path in with_companions(plan, goals or [layout.REPORT])]
        jobs = plan.upstream(wanted) if goals else plan.jobs
        forced = asked.forced(plan, wanted)
        if request.dry_run or asked.dry_run:
            stale = _check_inputs(jobs, out_of_date(jobs, forced=forced), forced)[0]
            _say_plan(stale, leftovers(plan))
            return

        obstacles.refuse_long_paths(path for job in jobs for path in job.outputs)
        held.callback(claim_folder().release)
        _cancel_stranded_jobs(on_slurm=asked.value("executor") == "slurm")
        follow_changes_of_case(plan)
        stale = out_of_date(jobs, forced=forced)
        if any(map(_has_own_process, stale)) and not asked.words:
            held.enter_context(warm_start.available())
        stale, inspections = _check_inputs(jobs, stale, forced)
        _clear_the_way(plan, stale)
        if not recalled:
            stored.write(plan)
        if stale:
            try:
                _build(plan, jobs, stale, forced, options, inspections)
            except (StepFailed, OSError):
                obstacles.refuse_held_files(outputs_of(out_of_date(jobs)))  # Opened meanwhile.
                raise
        else:
            say("Nothing to do: every result is up to date.")
    say_cautions(stale)
    _say_where(plan, goals)


def _read_rules(request: Request) -> tuple[JobList, list[str]]:
    """The jobs, and the results that the targets mean."""
    from sealamprey.pipeline.engine import load_plan  # A run with nothing to do skips Snakemake.

    plan = load_plan()
    return plan, [goal_of(plan, target, request.start) for target in request.targets]


def _clear_the_way(plan: JobList, stale: Stale) -> None:
    unwanted = leftovers(plan)
    make_way(stale, unwanted)
    for path in edited_leftovers(plan):
        say(f"{path} is no longer built. You have edited it, so it stays where it is.")
    tidy(plan, unwanted)
    if unwanted:
        say(f"Removed {counted(len(unwanted), 'file')} that the configuration no longer produces.")


def _cancel_stranded_jobs(*, on_slurm: bool) -> None:
    """Those of a killed run. What they have finished counts, like any result with a record."""
    noted = slurm_queue.noted_run()
    if not (noted or on_slurm):
        return
    if not slurm_queue.is_within_reach():
        if noted:
            say(f"Caution: an earlier run may have left jobs on Slurm: scancel --name {noted}")
            slurm_queue.NOTE.unlink()
        return
    try:
        cancelled = slurm_queue.cancel_own_jobs()
    except slurm_queue.NoAnswer as silence:
        way_out = f" If you know that there are none, delete {slurm_queue.NOTE}." if noted else ""
        raise StepFailed(
            f"{silence}\nSlurm did not say whether an earlier run has left jobs, "
            f"so nothing was started.{way_out}"
        ) from None
    if cancelled:
        say(f"Cancelled {counted(cancelled, 'Slurm job')} that an earlier run had left.")


def _reads_raw_files(job: Job) -> bool:
    return "inputs" in job.recipe.settings


def _has_own_process(job: Job) -> bool:
    """A real study's files are checked in this one."""
    return job.recipe.simulated or not _reads_raw_files(job)


def _check_inputs(
    jobs: list[Job], stale: Stale, forced: set[Job]
) -> tuple[Stale, list["Inspection"]]:
    """Check the raw files that changed, before any result is touched. Returns what must run."""
    changed = [job for job in stale if not _has_own_process(job)]
    if not changed:
        return stale, []
    from sealamprey.commands.inspection import inspect  # A run with nothing to do skips pandas.

    hashes: dict[str, str] = {}
    inspections = []
    for inspection in map(inspect, changed):
        inspection.say_problems()
        hashes |= inspection.hashes()
        inspections.append(inspection)
    if any(inspection.checked.has_errors for inspection in inspections):
        raise InputFault(
            "Nothing was changed. `sealamprey check` writes every problem to checks.csv."
        )
    return out_of_date(jobs, hashes, forced), inspections


def _build(
    plan: JobList,
    jobs: list[Job],
    stale: Stale,
    forced: set[Job],
    options: list[str],
    inspections: list["Inspection"],
) -> None:
    """The checked inputs come first, so that a table whose values are the same reruns nothing."""
    from sealamprey.pipeline.engine import execute

    first = [job for job in plan.upstream(filter(_reads_raw_files, stale)) if job in stale]
    with progress(len(stale)) as display:

        def hear(event: str, job: Job) -> None:
            if event == "started":  # A result may have been edited since the run began.
                keep_late_edits(job)
            display.hear(event, job)

        warn = partial(say, error=True)
        for inspection in inspections:
            inspection.save()
            display.hear("finished", inspection.job)
        if simulated := [job for job in first if job.recipe.simulated]:
            execute(plan, simulated, options, hear, warn)
        if first:
            stale = out_of_date(jobs, forced=forced - set(first))
            display.expect(len(first) + len(stale))
        if stale:
            execute(plan, list(stale), options, hear, warn)
    if left := out_of_date(jobs):
        first_left, reasons = next(iter(left.items()))
        say(f"{first_left.name}: {'; '.join(reason.text for reason in reasons)}")
        raise StepFailed("Something changed while the run was working. Run it again.")


def _say_plan(stale: Stale, unwanted: list[str]) -> None:
    for job, reasons in stale.items():
        say(f"{job.name}: {'; '.join(reason.text for reason in reasons)}")
        for path in job.outputs:
            if (
                not job.shard
                and layout.kind_of(path) not in ("inputs", "as_written", "fits", "raw")
                and not path.endswith(".svg")
            ):
                say(f"    {path}")
    for path in edited_results(stale):
        say(f"Would keep your version of {path} in {layout.EDITED}/")
    for path in unwanted:
        say(f"Would remove {path}: the configuration no longer produces it")
    say(
        f"{counted(len(stale), 'step')} would run."
        if stale
        else "Nothing to do: every result is up to date."
    )


def _say_where(plan: JobList, goals: list[str]) -> None:
    if goals:
        stale = out_of_date(plan.jobs)
        if old := [page for page in (layout.BRIEFING, layout.REPORT) if plan.maker[page] in stale]:
            say(f"Not up to date: {' and '.join(old)}. A plain `sealamprey run` builds everything.")
        for path in dict.fromkeys(goals):
            say(f"{'Report' if path.endswith('.html') else 'Result'}: {Path(path).absolute()}")
    else:
        say(f"Briefing: {Path(layout.BRIEFING).absolute()}")
        say(f"Report: {Path(layout.REPORT).absolute()}")
