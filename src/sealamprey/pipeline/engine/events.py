"""Snakemake's log, turned into what the command says."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from snakemake.logging import logger

from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.plan import Plan
from sealamprey.pipeline.steps.workers import WORKERS


class Listener:
    """Hears how a run goes."""

    def expect(self, jobs: int) -> None:
        """So many are still to run."""

    def started(self, job: Job) -> None:
        """Snakemake has not yet removed its old outputs."""

    def ended(self, job: Job, *, succeeded: bool) -> None:
        """A job that failed may be started again."""

    def warn(self, text: str) -> None:
        """Why a cluster failed a job."""


@dataclass(frozen=True)
class _Failure:
    """What a cluster adds to the failure of a job's last attempt."""

    reason: str
    logs: list[str]

    def words(self, job: Job) -> str:
        logs = (p for p in (job.log, *self.logs) if Path(p).is_file() and Path(p).stat().st_size)
        log = next(logs, layout.SNAKEMAKE_LOG)
        return " ".join(filter(None, [f"Failed: {job.name}.", self.reason, f"See {log}."]))


@dataclass(eq=False)
class Events:
    """A filter on Snakemake's log, which also keeps that off the screen."""

    plan: Plan
    listener: Listener
    log: BinaryIO
    #: Each job that Snakemake started, or in a dry run would start, and its reason.
    chosen: dict[Job, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    interrupted: bool = False
    _by_number: dict[int, Job] = field(default_factory=dict)
    _failed: dict[Job, _Failure] = field(default_factory=dict)
    _warned: set[str] = field(default_factory=set)

    @contextmanager
    def listening(self) -> Iterator[None]:
        logger.addFilter(self)
        try:
            yield
        finally:
            logger.removeFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        details, message = vars(record), record.getMessage()
        event = str(getattr(details.get("event"), "value", ""))
        if event == "run_info" and "stats" in details:
            self.listener.expect(details["stats"]["total"])
        elif event == "job_info" and (job := self.plan.maker.get(str(details["output"][0]))):
            self._by_number[details["jobid"]], self.chosen[job] = job, details["reason"]
            message = f"{message}, because: {details['reason']}"
            self.listener.started(job)
        elif event == "job_finished" and (job := self._by_number.get(details["job_id"])):
            self._failed.pop(job, None)
            self.listener.ended(job, succeeded=True)
        elif event == "job_error" and (job := self._by_number.get(details["jobid"])):
            message = f"{message} {details.get('rule_msg') or ''}"
            self._hear_failure(job, details)
        elif message.startswith(("Terminating processes on user request", "Will exit after")):
            self.interrupted = True
            WORKERS.stop()  # Snakemake would wait for the steps that are running.
        elif record.levelno >= logging.ERROR:
            self.errors.append(message)
        try:
            if event not in ("shellcmd", "progress"):
                self.log.write(f"{message}\n".encode())
        except OSError as error:
            self.errors.append(f"{error.strerror}.")
        return False

    def _hear_failure(self, job: Job, details: dict[str, Any]) -> None:
        self.listener.ended(job, succeeded=False)
        reason = (details.get("aux") or {}).get("reason", "")
        self._failed[job] = _Failure(reason, [log for log in details.get("log") or () if log])
        if reason and reason not in self._warned and not self.interrupted:
            self._warned.add(reason)
            self.listener.warn(f"{job.name}: {reason}")

    def failures(self) -> list[str]:
        """A line for each job that failed, or else Snakemake's own errors."""
        of_jobs = [failure.words(job) for job, failure in self._failed.items()]
        return of_jobs or [*dict.fromkeys(self.errors), "The workflow failed."]
