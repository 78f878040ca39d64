"""The words in which rules name their inputs and their step.

The Snakefile makes one Graph, and its Plan reads the rules back to find the jobs. So a rule is the
only place that declares a step.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.availability import Found
from sealamprey.pipeline.blocks import BLOCK, block_sizes
from sealamprey.pipeline.config import Config, Study
from sealamprey.pipeline.declaration import StepDeclaration
from sealamprey.pipeline.plan import Choice, Plan

#: The shell command of every rule. `script:` would fail where Python's path has a space.
RUN = "exec {sys.executable:q} -P -m sealamprey.pipeline.runner {graph.root:q} {params.step:q}"
#: What a shard gets besides the time for its replicates: room to start Python on a busy node.
START_MINUTES = 10


class Graph:
    def __init__(self, workflow: Any, config: Config) -> None:
        self.config = config
        self.root = Path(workflow.basedir)
        self._workflow = workflow

    @property
    def rules(self) -> list[Any]:
        """Snakemake's own, in the order of the Snakefile."""
        return list(self._workflow.rules)

    @cached_property
    def plan(self) -> Plan:
        """Made when it is first asked for, by which time Snakemake has read all the rules."""
        return Plan(self.rules, self.config, self.root)

    def step(
        self,
        script: str,
        *,
        settings: Sequence[str] = (),
        random: bool = False,
        replicates: str | None = None,
        block: int = BLOCK,
        studies: Sequence[str] | None = None,
        raw_files: dict[str, str] | None = None,
        resources: Sequence[str] = (),
        lineage: bool = False,
    ) -> StepDeclaration:
        """Declare a rule's step, as its parameter `step`.

        script: its path under scripts/.
        settings: the dotted names, or whole sections, that it reads.
        random: it draws random numbers.
        replicates: the setting that counts its replicates. It then runs in shards.
        block: the replicates that share a random stream. A shard holds whole blocks.
        studies: the only ones that it applies to.
        raw_files: users' files that it reads.
        resources: packaged files that it reads.
        lineage: it reads the provenance of the steps before it.
        """
        return StepDeclaration(
            script=f"scripts/{script}",
            settings=[*settings, replicates] if replicates else settings,
            random=random or replicates is not None,
            replicates=replicates,
            block=block,
            studies=studies,
            raw_files=raw_files or {},
            resources=tuple(resources),
            lineage=lineage,
            hand_over=self._hand_over,
        )

    def optional(self, *inputs: Any) -> Choice:
        """These inputs if the study has them all, and otherwise none."""
        return self._choice(inputs, lambda plan, study: Found(plan.find_any([inputs], study).paths))

    def any_of(self, *groups: Any) -> Choice:
        """Every group of inputs that the study has. It must have one."""
        return self._choice(groups, lambda plan, study: plan.find_any(groups, study))

    def first_of(self, *groups: Any) -> Choice:
        """The first group of inputs that the study has. It must have one."""
        return self._choice(groups, lambda plan, study: plan.find_any(groups, study, most=1))

    def shards(self, pattern: str) -> Choice:
        """All the shards of a rule that draws replicates."""

        def find(plan: Plan, study: str) -> Found:
            folder = str(pattern).format(study=study, shard="").removesuffix(".bin")
            paths = tuple(path for path in _written(plan, study) if path.startswith(folder))
            return Found(paths) if paths else plan.find(pattern, study)

        return self._choice([pattern], find)

    def results(self) -> Choice:
        """A study's tables and figures, in the order of their rules."""

        def find(plan: Plan, study: str) -> Found:
            written = _written(plan, study)
            return Found(tuple(p for p in written if layout.kind_of(p) in ("tables", "figures")))

        return self._choice([], find)

    def raw_files(self, study: Study) -> Callable[[Any], list[str]]:
        """A study's raw files. A brace would start a wildcard; `raw_hashes` watches those files."""
        return lambda wildcards: [path for path in study.files.values() if "{" not in path]

    def minutes(self, per_million: float) -> Callable[..., int]:
        """A shard's time limit, which grows with its replicates and with each attempt."""

        def runtime(wildcards: Any, rulename: str, attempt: int) -> int:
            job = next(j for j in self.plan.jobs_of(wildcards.study) if j.recipe.step == rulename)
            replicates = sum(block_sizes(job.replicates or 0, wildcards.shard, job.block).values())
            return attempt * (START_MINUTES + round(per_million * replicates / 1e6))

        return runtime

    def each_study(self, pattern: str) -> list[str]:
        return [str(pattern).format(study=study) for study in self.config.studies]

    def study_pattern(self) -> str:
        return "|".join(map(re.escape, self.config.studies))

    def _choice(self, options: Sequence[Any], find: Callable[[Plan, str], Found]) -> Choice:
        return Choice(options, find, finished_plan=lambda: self.plan)

    def _hand_over(self, step: StepDeclaration, wildcards: Any) -> str:
        return self.plan.job_for(step, wildcards).to_json()


def _written(plan: Plan, study: str) -> list[str]:
    return [path for job in plan.jobs_of(study) for path in job.outputs]


def raw_hashes(study: Study) -> Callable[[Any], list[str | None]]:
    """A params function, so that an edit is seen whatever the file's modification time."""
    return lambda wildcards: (
        [] if study.simulate else [files.sha256(p) for p in study.files.values()]
    )
