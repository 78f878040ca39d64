"""Drive Snakemake in this process: read the rules, and run the jobs that are out of date."""

import logging
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake import api, cli
from snakemake.settings.types import OutputSettings, ResourceSettings

from sealamprey.pipeline import cluster, layout
from sealamprey.pipeline.config import load_config
from sealamprey.pipeline.errors import StepFailed
from sealamprey.pipeline.graph import Graph
from sealamprey.pipeline.job import Job, Listener
from sealamprey.pipeline.job_list import JobList
from sealamprey.pipeline.options import parse
from sealamprey.pipeline.plan import Plan


def load_plan() -> Plan:
    """The jobs that the current folder's configuration allows."""
    return load_graph().plan


def load_graph() -> Graph:
    load_config(Path.cwd())  # Its faults are better raised here than inside the Snakefile.
    with api.SnakemakeApi(OutputSettings(enable_file_logging=False)) as snakemake:
        workflow = snakemake.workflow(ResourceSettings(), snakefile=_snakefile())
        graph: Graph = workflow._workflow.globals["graph"]  # The API has no public way to this.
    return graph


def execute(
    plan: JobList,
    jobs: list[Job],
    options: Sequence[str],
    listener: Listener,
    warn: Callable[[str], None],
) -> None:
    """Run these jobs and no others. `warn` hears at once why a cluster failed a job."""
    targets = [job.outputs[0] for job in jobs]
    parser, parsed = parse(
        [
            *targets,
            *("--snakefile", str(_snakefile())),
            # The records have decided what is stale, so Snakemake's own triggers are held back.
            *("--allowed-rules", *dict.fromkeys(plan.rule_of[job] for job in jobs)),
            *("--rerun-triggers", "mtime", "--max-checksum-file-size", "1GB"),
            *("--scheduler", "greedy", "--keep-going", "--rerun-incomplete"),
            *options,
        ]
    )
    # Not --forcerun, whose paths get backslashes on Windows and then match nothing.
    parsed.force, parsed.forcerun, parsed.forceall = True, set(), False
    parsed.quiet = None  # Its log never reaches the screen, and the progress is read from it.
    _forget_interrupted_run()
    with cluster.prepared(parsed), _events(plan, listener, warn) as events:
        succeeded = cli.args_to_api(parsed, parser)
    if events.interrupted:
        raise KeyboardInterrupt
    if not succeeded:
        raise StepFailed(events.failure())


def ask_snakemake(targets: Sequence[str], options: Sequence[str]) -> None:
    """For options that build nothing, such as --dag. Snakemake prints its own answer."""
    parser, parsed = parse([*targets, "--snakefile", str(_snakefile()), *options])
    if not cli.args_to_api(parsed, parser):
        raise StepFailed("Snakemake failed, for the reason above.")


def _snakefile() -> Path:
    return layout.workflow_root() / "Snakefile"


def _forget_interrupted_run() -> None:
    """Our own lock is held, so Snakemake's can only be left over from a run that died."""
    for name in ("locks", "incomplete"):
        shutil.rmtree(Path(".snakemake", name), ignore_errors=True)


@dataclass(frozen=True)
class _Failure:
    """What a cluster adds to the failure of a job's last attempt."""

    reason: str
    logs: list[str]

    def words(self, job: Job) -> str:
        log = next((path for path in (job.log, *self.logs) if Path(path).exists()), _LOG)
        return " ".join(filter(None, [f"Failed: {job.name}.", self.reason, f"See {log}."]))


@dataclass(eq=False)
class _Events:
    """A log filter that turns Snakemake's log into events, and keeps it off the screen."""

    plan: JobList
    listener: Listener
    warn: Callable[[str], None]
    log: Any
    running: dict[int, Job] = field(default_factory=dict)
    failed: dict[Job, _Failure] = field(default_factory=dict)
    warned: set[str] = field(default_factory=set)
    errors: list[str] = field(default_factory=list)
    interrupted: bool = False

    def filter(self, record: logging.LogRecord) -> bool:
        details, message = vars(record), record.getMessage()
        event = str(getattr(details.get("event"), "value", ""))
        if event == "job_info" and (job := self.plan.maker.get(str(details["output"][0]))):
            self.running[details["jobid"]] = job
            self.listener("started", job)
        elif event == "job_finished" and (job := self.running.get(details["job_id"])):
            self.failed.pop(job, None)
            self.listener("finished", job)
        elif event == "job_error" and (job := self.running.get(details["jobid"])):
            message = f"{message} {details.get('rule_msg') or ''}"
            self._hear_failure(job, details)
        elif message.startswith(("Terminating processes on user request", "Will exit after")):
            self.interrupted = True
        elif record.levelno >= logging.ERROR:
            self.errors.append(message)
        try:
            if event not in ("shellcmd", "progress"):
                self.log.write(f"{message}\n".encode())
        except OSError as error:
            self.errors.append(f"{error.strerror}.")
        return False

    def _hear_failure(self, job: Job, details: dict[str, Any]) -> None:
        if job not in self.failed:
            self.listener("failed", job)
        reason = (details.get("aux") or {}).get("reason", "")
        self.failed[job] = _Failure(reason, [log for log in details.get("log") or () if log])
        if reason and reason not in self.warned and not self.interrupted:
            self.warned.add(reason)
            self.warn(f"{job.name}: {reason}")

    def failure(self) -> str:
        lines = [failure.words(job) for job, failure in self.failed.items()]
        lines = lines or [*dict.fromkeys(self.errors), f"The workflow failed. See {_LOG}."]
        return "\n".join([*lines, "Finished steps are kept, and the next run goes on from there."])


_LOG = f"{layout.LOGS}/snakemake.log"


@contextmanager
def _events(plan: JobList, listener: Listener, warn: Callable[[str], None]) -> Iterator[_Events]:
    logger = logging.getLogger("snakemake.logging")
    Path(layout.LOGS).mkdir(exist_ok=True)
    folder = Path.cwd()
    with Path(_LOG).open("wb", buffering=0) as log:
        events = _Events(plan, listener, warn, log)
        logger.addFilter(events)
        try:
            yield events
        finally:
            logger.removeFilter(events)
            os.chdir(folder)
