"""An assessment's jobs, and which of them reads from which."""

from collections.abc import Iterable

from sealamprey.pipeline.config import Config
from sealamprey.pipeline.job import Job


class JobList:
    def __init__(self, config: Config) -> None:
        self.config = config
        #: Every job, each after those that it reads from.
        self.jobs: list[Job] = []
        self.rule_of: dict[Job, str] = {}
        #: The job that writes each file.
        self.maker: dict[str, Job] = {}
        self._jobs_by_study: dict[str | None, list[Job]] = {}

    def add(self, job: Job, rule: str) -> None:
        self._jobs_by_study.setdefault(job.recipe.study, []).append(job)
        self.jobs.append(job)
        self.rule_of[job] = rule
        self.maker |= dict.fromkeys([*job.outputs, job.record], job)

    def jobs_of(self, study: str | None) -> list[Job]:
        return self._jobs_by_study.get(study, [])

    def writer_of(self, path: str) -> Job | None:
        """The job that writes a file, or that would if the data gave it that name."""
        return self.maker.get(path) or next((j for j in self.jobs if j.may_write(path)), None)

    def sources_of(self, job: Job) -> list[Job]:
        """The jobs that write what this one reads."""
        return [self.maker[path] for path in [*job.inputs, *job.gathers] if path in self.maker]

    def upstream(self, jobs: Iterable[Job]) -> list[Job]:
        """These jobs and all that they read from, in the order of the plan."""
        reached, pending = set(), list(jobs)
        while pending:
            job = pending.pop()
            if job not in reached:
                reached.add(job)
                pending += self.sources_of(job)
        return [job for job in self.jobs if job in reached]
