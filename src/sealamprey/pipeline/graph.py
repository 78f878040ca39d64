"""The graph follows the data: which jobs each study's inputs allow.

The Snakefile makes one Graph. Its rules use the Graph's words for their inputs and their step, and
the Graph reads the rules back to find the jobs. So a rule is the only place that declares a step.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import strip_wildcard_constraints

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.availability import Found
from sealamprey.pipeline.blocks import BLOCK, block_sizes, shard_names
from sealamprey.pipeline.config import Config, Study
from sealamprey.pipeline.fingerprint import Fingerprinter
from sealamprey.pipeline.job import Job
from sealamprey.pipeline.provenance import Recipe

#: The shell command of every rule. `script:` would fail where Python's path has a space.
RUN = "exec {sys.executable:q} -P -m sealamprey.pipeline.runner {graph.root:q} {params.step:q}"
#: Stands for a study without tables, to show what each result needs from nothing.
BLANK = ""


@dataclass(frozen=True, eq=False)
class _Input:
    """An input function that the Graph can also evaluate by itself."""

    graph: "Graph"
    find: Callable[[str], Found]

    def __call__(self, wildcards: Any) -> list[str]:
        self.graph.plan()
        return list(self.find(wildcards.get("study", "")).paths)


@dataclass(frozen=True, eq=False)
class _Declaration:
    """What a rule says about its step. As a params function, it gives the job."""

    graph: "Graph"
    script: str
    settings: Sequence[str]
    random: bool
    replicates: str | None
    block: int
    studies: Sequence[str] | None
    raw_files: dict[str, str]
    resources: tuple[str, ...]
    lineage: bool

    def __call__(self, wildcards: Any) -> str:
        self.graph.plan()
        return self.graph.job_of[self, wildcards.get("study"), wildcards.get("shard")].to_json()


class Graph:
    def __init__(self, workflow: Any, config: Config) -> None:
        self.config = config
        self.root = Path(workflow.basedir)
        self.job_of: dict[tuple[_Declaration, str | None, str | None], Job] = {}
        self.rule_of: dict[Job, str] = {}
        #: The job that writes each file.
        self.maker: dict[str, Job] = {}
        studies = [*config.studies, BLANK]
        #: For each study, the files that it cannot have, and the tables that would allow them.
        self.switched_off: dict[str, dict[str, Found]] = {s: {} for s in studies}
        self._jobs_of: dict[str | None, list[Job]] = {s: [] for s in [*studies, None]}
        self._workflow = workflow
        self._planned = False

    # The words that rules use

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
    ) -> _Declaration:
        """Declare a rule's step, as its parameter `step`.

        script: under scripts/. settings: the dotted names, or whole sections, that it reads.
        random: it draws random numbers. replicates: the setting that counts its replicates, which
        makes it run in shards, each of whole blocks of them. studies: the only ones that it applies
        to. raw_files: users' files that it reads. resources: packaged files that it reads.
        lineage: it reads provenance too.
        """
        return _Declaration(
            self,
            f"scripts/{script}",
            [*settings, replicates] if replicates else settings,
            random or replicates is not None,
            replicates,
            block,
            studies,
            raw_files or {},
            tuple(resources),
            lineage,
        )

    def optional(self, *inputs: Any) -> _Input:
        """These inputs if the study has them all, and otherwise none."""
        return _Input(self, lambda study: Found(self._any([inputs], study).paths))

    def any_of(self, *groups: Any) -> _Input:
        """Every group of inputs that the study has. It must have one."""
        return _Input(self, lambda study: self._any(groups, study))

    def first_of(self, *groups: Any) -> _Input:
        """The first group of inputs that the study has. It must have one."""
        return _Input(self, lambda study: self._any(groups, study, most=1))

    def shards(self, pattern: str) -> _Input:
        """All the shards of a rule that draws replicates."""

        def find(study: str) -> Found:
            start = str(pattern).format(study=study, shard="").removesuffix(".bin")
            paths = [p for job in self._jobs_of[study] for p in job.outputs if p.startswith(start)]
            return Found(tuple(paths)) if paths else self._find(pattern, study)

        return _Input(self, find)

    def results(self) -> _Input:
        """A study's tables and figures, in the order of their rules."""

        def find(study: str) -> Found:
            paths = (path for job in self._jobs_of[study] for path in job.outputs)
            return Found(tuple(p for p in paths if layout.kind_of(p) in ("tables", "figures")))

        return _Input(self, find)

    def raw_files(self, study: Study) -> Callable[[Any], list[str]]:
        """A study's raw files. A brace would start a wildcard; `raw_hashes` watches those files."""
        return lambda wildcards: [path for path in study.files.values() if "{" not in path]

    def minutes(self, per_million: float) -> Callable[..., int]:
        """A shard's time limit, which grows with its replicates and with each attempt."""

        def runtime(wildcards: Any, rulename: str, attempt: int) -> int:
            self.plan()
            job = next(j for j in self._jobs_of[wildcards.study] if j.recipe.step == rulename)
            replicates = sum(block_sizes(job.replicates or 0, wildcards.shard, job.block).values())
            return attempt * (10 + round(per_million * replicates / 1e6))

        return runtime

    def each_study(self, pattern: str) -> list[str]:
        return [str(pattern).format(study=study) for study in self.config.studies]

    def study_pattern(self) -> str:
        return "|".join(map(re.escape, self.config.studies))

    # The jobs

    def plan(self) -> list[Job]:
        """Every job, each after those that it reads from."""
        if not self._planned:
            self._planned = True
            for rule in self._workflow.rules:
                if isinstance(declared := rule.params.get("step"), _Declaration):
                    self._add_rule(rule, declared)
        return list(self.job_of.values())

    def upstream(self, jobs: Iterable[Job]) -> list[Job]:
        """These jobs and all that they read from, in the order of the plan."""
        reached, pending = set(), list(jobs)
        while pending:
            job = pending.pop()
            if job not in reached:
                reached.add(job)
                pending += [self.maker[p] for p in [*job.inputs, *job.gathers] if p in self.maker]
        return [job for job in self.plan() if job in reached]

    @cached_property
    def _fingerprinter(self) -> Fingerprinter:
        return Fingerprinter(self.root)

    def _add_rule(self, rule: Any, declared: _Declaration) -> None:
        outputs = [strip_wildcard_constraints(str(path)) for path in rule.output]
        per_study = "{study}" in outputs[0]
        studies = self.config.studies if declared.studies is None else declared.studies
        names: Sequence[str | None] = [*studies, BLANK] if per_study else declared.studies or [None]
        for name in names:
            found = Found() if declared.raw_files else self._find(list(rule.input), name or "")
            if name == BLANK or (found.needs and name):
                off = {p.format(study=name, shard="{shard}"): found for p in outputs}
                self.switched_off[name] |= off
                continue
            study = self.config.studies[name] if name else None
            for job in self._jobs(rule.name, declared, study, found.paths, outputs):
                self.job_of[declared, name if per_study else None, job.shard] = job
                self._jobs_of[name].append(job)
                self.rule_of[job] = rule.name
                self.maker |= dict.fromkeys([*job.outputs, job.record], job)

    def _jobs(
        self,
        rule: str,
        declared: _Declaration,
        study: Study | None,
        paths: Sequence[str],
        outputs: list[str],
    ) -> Iterable[Job]:
        name, settings = (study.name, study.settings) if study else (None, {})
        fingerprint = self._fingerprinter.of(declared.script, declared.resources)
        recipe = Recipe(
            step=Path(declared.script).stem if declared.raw_files else rule,
            study=name,
            simulated=bool(study and study.simulate),
            script=declared.script,
            seed=self.config.seed if declared.random else None,
            settings=_named(settings, declared.settings),
            code=fingerprint.code,
            packages=fingerprint.packages,
        )
        gathers = [path for path in paths if path.startswith(layout.REPLICATES)]
        inputs = {path: path for path in paths if path not in gathers} | declared.raw_files
        for shard in gathers:
            # The record tells how the replicates were drawn, but not in how many shards.
            recipe = _including(recipe, self.maker[shard].recipe)
            inputs |= self.maker[shard].inputs
        if declared.lineage:
            inputs |= {job.record: job.record for job in self._jobs_of[name] if not job.shard}

        if not declared.replicates:
            written = [path.format(study=name) for path in outputs]
            yield Job(
                recipe, inputs, written, layout.record_path(recipe.step, name), None, None, gathers
            )
            return
        replicates = settings[declared.replicates]
        for shard in shard_names(replicates, settings["bootstrap.shards"], declared.block):
            path = outputs[0].format(study=name, shard=shard)
            yield Job(
                recipe, inputs, [path], f"{path}.json", shard, replicates, gathers, declared.block
            )

    def _find(self, item: Any, study: str) -> Found:
        if isinstance(item, _Input):
            return item.find(study)
        if not isinstance(item, str):
            return sum((self._find(part, study) for part in item), Found())
        path = str(item).format(study=study, shard="{shard}")
        if path in self.maker:
            return Found((path,))
        return self.switched_off[study].get(path) or Found.lacking(Path(path).stem)

    def _any(self, groups: Sequence[Any], study: str, most: int | None = None) -> Found:
        found = [self._find(group, study) for group in groups]
        whole = [group for group in found if not group.needs]
        if whole:
            return sum(whole[:most], Found())
        return Found.any_of(found)


def raw_hashes(study: Study) -> Callable[[Any], list[str | None]]:
    """A params function, so that an edit is seen whatever the file's modification time."""
    return lambda wildcards: (
        [] if study.simulate else [files.sha256(p) for p in study.files.values()]
    )


def _named(settings: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    chosen: dict[str, Any] = {}
    for name in names:
        matching = {k: v for k, v in settings.items() if name in (k, k.partition(".")[0])}
        if not matching:
            raise LookupError(f"A rule names the unknown setting {name}.")
        chosen |= matching
    return chosen


def _including(recipe: Recipe, other: Recipe) -> Recipe:
    return replace(
        recipe,
        seed=other.seed,
        settings=recipe.settings | other.settings,
        code=dict(sorted((recipe.code | other.code).items())),
        packages=dict(sorted((recipe.packages | other.packages).items())),
    )
