"""The words in which rules name their inputs and their step.

The Snakefile makes one Graph, and its Plan reads the rules back to find the jobs. So a rule is the
only place that declares a step.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from snakemake.io import ancient

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.configuration.overrides import snakemake_config
from sealamprey.pipeline.configuration.study import Study
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance import edits
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import read_record
from sealamprey.pipeline.rules.availability import Found
from sealamprey.pipeline.rules.declaration import StepDeclaration
from sealamprey.pipeline.rules.plan import Choice, Plan
from sealamprey.pipeline.steps.blocks import BLOCK, block_sizes
from sealamprey.pipeline.steps.threads import MCMC_THREADS
from sealamprey.pipeline.steps.workers import WORKERS

#: What a shard gets besides the time for its replicates: room to start Python on a busy node.
START_MINUTES = 10


@dataclass(frozen=True)
class DerivedRule:
    """The directives of the rule for one job of a derived study."""

    name: str
    input: list[Any]
    output: list[str]
    step: Callable[[Any], str]
    #: Snakemake's `RuleInfo` of the rule that does the same for its base.
    model: Any
    retries: int | None


class Graph:
    #: That of the Snakefile that was last read in this process.
    latest: ClassVar["Graph"]

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        """From the Snakefile's globals of these names. Raises InputFault."""
        #: What another workflow puts before our paths, where it uses this one as a module.
        self._prefix = _module_prefix(workflow)
        self.folder = Path(self._prefix)
        self.config = snakemake_config(workflow, config, self.folder.absolute())
        own = Path(str(workflow.current_basedir))
        self.root = own if (own / "scripts").is_dir() else layout.workflow_root()
        self._workflow = workflow
        self._steps: set[StepDeclaration] = set()
        self._job_by_hash: dict[str, Job] = {}
        Graph.latest = self

    @property
    def rules(self) -> list[Any]:
        """Those with a step, in the Snakefile's order, and none of a workflow around this one."""
        steps = ((rule, rule.params.get("step")) for rule in self._workflow.rules)
        return [r for r, step in steps if isinstance(step, StepDeclaration) and step in self._steps]

    @cached_property
    def plan(self) -> Plan:
        """Made when it is first asked for, by which time Snakemake has read all the rules."""
        return Plan(self.rules, self.config, self.root, self._prefix)

    def run(self, job_hash: str) -> None:
        """The body of every rule."""
        WORKERS.run(self._job_by_hash[job_hash], self.root, self.folder)

    def leave_retries_to_the_run(self) -> None:
        """A cluster's job starts Snakemake twice more, and each would retry in the same memory."""
        for rule in self.rules if self._workflow.remote_exec else ():
            rule.restart_times = 0

    def step(
        self,
        script: str,
        *,
        name: str | None = None,
        settings: Sequence[str] = (),
        random: bool = False,
        replicates: str | None = None,
        block: int = BLOCK,
        studies: Sequence[str] | None = None,
        raw_files: dict[str, str] | None = None,
        resources: Sequence[str] = (),
        lineage: bool = False,
        commission_files: Sequence[str] = (),
        compares: str = "",
        in_retrospective: bool = True,
    ) -> StepDeclaration:
        """Declare a rule's step, as its parameter `step`.

        script: its path under scripts/.
        name: the step's, where several share the script whose name it would have.
        settings: the dotted names, or whole sections, that it reads.
        random: it draws random numbers.
        replicates: the setting that counts its replicates. It then runs in shards.
        block: the replicates that share a random stream. A shard holds whole blocks.
        studies: the only ones that it applies to.
        raw_files: users' files that it reads.
        resources: packaged files that it reads.
        lineage: it reads the provenance of the steps before it.
        commission_files: what it may write in the Commission's layouts, with YYYY for a year.
        compares: the kind of derived study whose tables it reads.
        in_retrospective: false for a step whose headline has no earlier years to compare.
        """
        step = StepDeclaration(
            name=name or Path(script).stem,
            script=f"scripts/{script}",
            settings=[*settings, replicates] if replicates else settings,
            random=random or replicates is not None,
            replicates=replicates,
            block=block,
            studies=self.config.deriving(compares) if compares else studies,
            raw_files=raw_files or {},
            resources=tuple(resources),
            lineage=lineage,
            commission_files=tuple(commission_files),
            compares=compares,
            in_retrospective=in_retrospective,
            hash_of=lambda step, wildcards: self._hash_of(self.plan.job_for(step, wildcards)),
        )
        self._steps.add(step)
        return step

    def optional(self, *inputs: Any) -> Choice:
        """These inputs if the study has them all, and otherwise none."""
        return self._choice(inputs, lambda plan, study: Found(plan.find_any([inputs], study).paths))

    def available(self, *inputs: Any) -> Choice:
        """Each of these inputs that the study has."""
        return self._choice(inputs, lambda plan, study: Found(plan.find_any(inputs, study).paths))

    def any_of(self, *groups: Any) -> Choice:
        """Every group of inputs that the study has. It must have one."""
        return self._choice(groups, lambda plan, study: plan.find_any(groups, study))

    def first_of(self, *groups: Any) -> Choice:
        """The first group of inputs that the study has. It must have one."""
        return self._choice(groups, lambda plan, study: plan.find_any(groups, study, most=1))

    def shards(self, pattern: str) -> Choice:
        """All the shards of a rule that draws replicates."""

        def find(plan: Plan, study: str) -> Found:
            shard = plan.inside(pattern).format(study=study, shard="")
            folder = shard.removesuffix(".bin")
            paths = tuple(path for path in _written(plan, study) if path.startswith(folder))
            return Found(paths) if paths else plan.find(pattern, study)

        return self._choice([pattern], find)

    def results(self, *kinds: str) -> Choice:
        """A study's `tables` or `figures`, in the order of their rules."""

        def find(plan: Plan, study: str) -> Found:
            written = _written(plan, study)
            return Found(tuple(p for p in written if layout.kind_of(p) in kinds))

        return self._choice([], find)

    def derived(self, kind: str, *patterns: str) -> Choice:
        """These files of each of a study's derived studies of one kind, where it has them."""

        def find(plan: Plan, study: str) -> Found:
            found = sum(plan.find_derived(patterns, study, kind).values(), Found())
            return Found(tuple(dict.fromkeys(found.paths)))

        return self._choice(patterns, find)

    def derived_rules(self) -> Iterator[DerivedRule]:
        """A rule for each job, since it reads some files of its own study and some of others."""
        for job, model in self.plan.derived_from.items() if self.config.derived else ():
            made = [path for path in job.inputs.values() if path in self.plan.maker]
            raw = [path for path in job.inputs.values() if path not in made]
            yield DerivedRule(
                self.plan.rule_of[job],
                [*made, self._users_files(raw, job.record)],
                job.outputs,
                self._step_of(job),
                model.ruleinfo,
                None if self._workflow.remote_exec else model.ruleinfo.retries,
            )

    def raw_files(self, study: Study) -> Callable[[Any], list[str]]:
        """A study's raw files, which a simulator may write."""
        if study.simulate:
            return lambda wildcards: list(study.files.values())
        return self._users_files(
            study.files.values(), layout.record_path("check_inputs", study.name)
        )

    def _users_files(self, paths: Iterable[str], record_path: str) -> Callable[[Any], list[str]]:
        """A workflow around this one may write them.

        A brace would start a wildcard, and the check itself names a file that is missing. One
        that holds the bytes on record is `ancient`, so that a copied folder rebuilds nothing.
        """
        plain = [path for path in paths if "{" not in path]
        if not (plain and self._workflow.modifier.is_main_snakefile()):
            return lambda wildcards: plain
        record = read_record(record_path)
        read = set(record.inputs.values()) if record else set()
        there = [path for path in plain if Path(path).is_file()]
        return lambda wildcards: [ancient(p) if files.sha256(p) in read else p for p in there]

    def mcmc_threads(self, wildcards: Any) -> int:
        """One for each chain, unless that would take the whole machine.

        Most of a fit is compiling, on one core, so on two cores a second step has room beside it.
        """
        cores = self._workflow.resource_settings.cores or sys.maxsize
        return 1 if self._workflow.local_exec and cores <= MCMC_THREADS else MCMC_THREADS

    def per_attempt(self, amount: int) -> Callable[..., int]:
        """Memory or time, of which a second attempt gets twice as much, and a third three times."""
        return lambda wildcards, attempt: amount * attempt

    def minutes(self, per_million: float) -> Callable[..., int]:
        """A shard's time limit, which grows with its replicates and with each attempt."""

        def runtime(wildcards: Any, rulename: str, attempt: int) -> int:
            jobs = self.plan.jobs_of(wildcards.study)
            job = next(job for job in jobs if self.plan.rule_of[job] == rulename)
            replicates = sum(block_sizes(job.replicates or 0, wildcards.shard, job.block).values())
            return attempt * (START_MINUTES + round(per_million * replicates / 1e6))

        return runtime

    def each_study(self, pattern: str) -> list[str]:
        inside = str(pattern).removeprefix(self._prefix)
        return [inside.format(study=study) for study in self.config.studies]

    def study_pattern(self, simulating: str = "") -> str:
        """Of all studies, or of one simulator's, since two may write a table of one name."""
        names = self.config.simulating(simulating) if simulating else self.config.studies
        return "|".join(map(re.escape, names)) or "(?!)"

    def _choice(self, options: Sequence[Any], find: Callable[[Plan, str], Found]) -> Choice:
        return Choice(options, find, finished_plan=lambda: self.plan)

    def _step_of(self, job: Job) -> Callable[[Any], str]:
        return lambda wildcards: self._hash_of(job)

    def _hash_of(self, job: Job) -> str:
        """A rule's `params.step`, by which Snakemake sees that a job has changed."""
        self._job_by_hash[self.plan.hash_of(job)] = job
        # Snakemake deletes a job's outputs before it starts. This is our one chance where it is
        # not `sealamprey run` that drives it.
        builds = self._workflow.executor_plugin is not None and not self._workflow.dryrun
        if builds and not self._workflow.remote_exec:
            for kept in edits.keep_edits_of(job, self.folder):
                print(kept, file=sys.stderr)
        return self.plan.hash_of(job)


def _written(plan: Plan, study: str) -> list[str]:
    return [path for job in plan.jobs_of(study) for path in job.outputs]


def _module_prefix(workflow: Any) -> str:
    prefix = str(workflow.modifier.path_modifier.replace_prefix(layout.REPORT))
    prefix = prefix.removesuffix(layout.REPORT)
    for path in (layout.CHECKS, layout.REPLICATES):
        if workflow.modifier.path_modifier.replace_prefix(path) != prefix + path:
            raise InputFault("The module takes `prefix`, for its folder, and not `replace_prefix`.")
    return prefix
