"""Call Snakemake in this process: to read the rules, to say what is stale, and to build it."""

import contextlib
import io
from argparse import Namespace
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake import api, cli
from snakemake.settings.types import OutputSettings, ResourceSettings

from sealamprey.pipeline import layout
from sealamprey.pipeline.cluster.profile import supervised_if_slurm
from sealamprey.pipeline.configuration.config import load_config
from sealamprey.pipeline.engine.events import Events, Listener
from sealamprey.pipeline.engine.options import parse
from sealamprey.pipeline.errors import InputFault, StepFailed
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.graph import Graph
from sealamprey.pipeline.rules.plan import Plan
from sealamprey.pipeline.steps.workers import WORKERS


def load_plan() -> Plan:
    """The jobs that the current folder's configuration allows."""
    return load_graph().plan


def load_graph() -> Graph:
    load_config(Path.cwd())  # Its faults are better raised here than inside the Snakefile.
    with api.SnakemakeApi(OutputSettings(enable_file_logging=False)) as snakemake:
        snakemake.workflow(ResourceSettings(), snakefile=layout.snakefile()).dag()
    return Graph.latest


@dataclass(frozen=True)
class Snakemake:
    plan: Plan
    options: Sequence[str]

    def due(
        self, jobs: Sequence[Job], forced: Collection[Job], without: Collection[Job] = ()
    ) -> dict[Job, str]:
        """Those that it would run, and why. It takes the outputs of `without` as they stand."""
        jobs = [job for job in jobs if job not in without]
        rules = dict.fromkeys(self.plan.rule_of[job] for job in jobs)
        if not jobs:
            return {}
        parser, parsed = self._parsed(jobs, forced, "--dry-run")
        parsed.allowed_rules = set(rules)
        events = Events(self.plan, Listener(), io.BytesIO())
        if not _call(parser, parsed, events):
            raise StepFailed("\n".join(events.failures()))
        return {job: events.chosen[job] for job in jobs if job in events.chosen}

    def build(self, jobs: Sequence[Job], forced: Collection[Job], listener: Listener) -> None:
        """Bring these jobs up to date."""
        parser, parsed = self._parsed(jobs, forced)
        Path(layout.LOGS).mkdir(exist_ok=True)
        with (
            Path(layout.SNAKEMAKE_LOG).open("ab", buffering=0) as log,
            supervised_if_slurm(parsed.executor),
        ):
            succeeded = _call(parser, parsed, events := Events(self.plan, listener, log))
        if not succeeded and WORKERS.refused:
            raise InputFault("What rests on that was left as it was.")
        if not succeeded:
            kept = "Finished steps are kept, and the next run goes on from there."
            raise StepFailed("\n".join([*events.failures(), kept]))

    def show(self, targets: Sequence[str]) -> None:
        """For options that build nothing, such as --dag. Snakemake prints its own answer."""
        parser, parsed = parse([*targets, *_workflow(), *self.options])
        if not cli.args_to_api(parsed, parser):
            raise StepFailed("Snakemake failed, for the reason above.")

    def _parsed(
        self, jobs: Sequence[Job], forced: Collection[Job], *more: str
    ) -> tuple[Any, Namespace]:
        # Shards are a cache, which only a job that gathers them asks for.
        targets = [job.outputs[0] for job in jobs if not job.shard or job in forced]
        targets = targets or [job.outputs[0] for job in jobs]
        # The command holds a lock of its own, which does not outlive a run that was killed.
        ours = ("--nolock", "--keep-going", "--target-files-omit-workdir-adjustment")
        parser, parsed = parse([*_workflow(), *more, *ours, *self.options])
        parsed.targets = targets  # Its parser takes milliseconds for each word.
        parsed.force = parsed.forceall = False
        parsed.forcerun = {job.outputs[0] for job in jobs if job in forced}
        # Its default limit holds nothing back, but leaves a timer going for each finished job.
        if (limit := parsed.max_jobs_per_timespan).max_jobs >= 100 * limit.timespan:
            parsed.max_jobs_per_timespan = None
        parsed.quiet = None  # Its log never reaches the screen, and the progress is read from it.
        return parser, parsed


def _workflow() -> list[str]:
    profile = layout.workflow_root() / "profiles" / "default" / "config.yaml"
    return ["--snakefile", str(layout.snakefile()), "--workflow-profile", str(profile)]


def _call(parser: Any, parsed: Namespace, events: Events) -> bool:
    with contextlib.chdir(Path.cwd()), events.listening():
        succeeded = cli.args_to_api(parsed, parser)
    if events.interrupted:
        raise KeyboardInterrupt
    return bool(succeeded)
