"""The graph follows the data: the jobs that each study's inputs allow, read from the rules."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from snakemake.io import is_flagged, strip_wildcard_constraints
from snakemake.path_modifier import PATH_MODIFIER_FLAG

from sealamprey.inputs.tables.catalog import KEPT_AS_WRITTEN, TABLES
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.configuration.config import Config
from sealamprey.pipeline.configuration.study import Study
from sealamprey.pipeline.provenance.fingerprint import Fingerprinter
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.availability import Found
from sealamprey.pipeline.rules.declaration import StepDeclaration
from sealamprey.pipeline.rules.sharing import Sharing, checked_tables, passed_on

#: The name of a made-up study without tables. What it lacks is what each result needs from
#: nothing, which `check` tells users. A job of the whole assessment has the study None instead.
BLANK = ""


@dataclass(frozen=True, eq=False)
class Choice:
    """A rule's input that depends on what the study has. Snakemake calls it as a function."""

    #: The paths, or lists of them, that it chooses among.
    options: Sequence[Any]
    #: What it comes to in a study, given the jobs of the rules above it.
    find: Callable[["Plan", str], Found]
    finished_plan: Callable[[], "Plan"]

    def __call__(self, wildcards: Any) -> list[str]:
        return list(self.find(self.finished_plan(), wildcards.get("study", "")).paths)


def _possible_paths(wanted: Any) -> Iterator[str]:
    if isinstance(wanted, str):
        yield wanted
    elif isinstance(wanted, Choice):
        yield from _possible_paths(wanted.options)
    elif not callable(wanted):
        for part in wanted:
            yield from _possible_paths(part)


class Plan:
    """Rules are read in the Snakefile's order, so each must come after those that it reads from."""

    def __init__(self, rules: Iterable[Any], config: Config, root: Path, prefix: str = "") -> None:
        """`prefix` is what a module puts before each path. The plan's paths are without it."""
        self.config = config
        self._prefix = prefix
        #: Every job, each after those that it reads from.
        self.jobs: list[Job] = []
        self.rule_of: dict[Job, str] = {}
        #: Each job of a derived study, and the rule that does the same for its base.
        self.derived_from: dict[Job, Any] = {}
        #: The job that writes each file.
        self.maker: dict[str, Job] = {}
        self._hashes: dict[Job, str] = {}
        #: For each study, the files that it cannot have, and the tables that would allow them.
        self.switched_off: dict[str, dict[str, Found]] = {
            name: {} for name in [*config.studies, *config.derived, BLANK]
        }
        self._sharing = Sharing()
        self._job_by_wildcards: dict[tuple[StepDeclaration, str | None, str | None], Job] = {}
        self._fingerprinter = Fingerprinter(root)
        available = {layout.CHECKS, *map(layout.checked, TABLES)}
        available |= set(map(layout.as_written, KEPT_AS_WRITTEN))
        for rule in rules:
            self._refuse_unknown_inputs(rule, available)
            self._add_rule(rule, rule.params.step)
            available |= set(self.patterns(rule.output))
        self._keep_what_is_compared()

    @property
    def usual_jobs(self) -> list[Job]:
        """Those of a run without targets."""
        on_request = None if self.config.validation else self.maker[layout.VALIDATION]
        return [job for job in self.jobs if job is not on_request]

    def job_for(self, step: StepDeclaration, wildcards: Any) -> Job:
        return self._job_by_wildcards[step, wildcards.get("study"), wildcards.get("shard")]

    def jobs_of(self, study: str | None) -> list[Job]:
        return [job for job in self.jobs if job.recipe.study == study]

    def writer_of(self, path: str) -> Job | None:
        """The job that writes a file, or that would if the data gave it that name."""
        return self.maker.get(path) or next((j for j in self.jobs if j.may_write(path)), None)

    def sources_of(self, job: Job) -> list[Job]:
        """The jobs that write what this one reads."""
        read = (path for path in [*job.inputs, *job.gathers] if path in self.maker)
        return list(dict.fromkeys(self.maker[path] for path in read))

    def upstream(self, jobs: Iterable[Job]) -> list[Job]:
        """These jobs and all that they read from, in the order of the plan."""
        reached, pending = set(), list(jobs)
        while pending:
            job = pending.pop()
            if job not in reached:
                reached.add(job)
                pending += self.sources_of(job)
        return [job for job in self.jobs if job in reached]

    def hash_of(self, job: Job) -> str:
        """All that decides a job's bytes, but for other jobs' outputs, which Snakemake watches.

        A user's file counts by its content, so that an edit with an old time is seen. Another
        job's record, which a report cites, counts by that job's hash.
        """
        if job not in self._hashes:
            read: dict[str, str | None] = dict.fromkeys(job.inputs)
            for name, path in job.inputs.items():
                if name not in self.maker:
                    read[name] = files.sha256(Path(self._prefix, path))
                elif name == self.maker[name].record:
                    read[name] = self.hash_of(self.maker[name])
            text = json.dumps([vars(job.recipe), read, job.outputs])
            self._hashes[job] = hashlib.sha256(text.encode()).hexdigest()
        return self._hashes[job]

    def find(self, wanted: Any, study: str) -> Found:
        """What a path, a `Choice`, or a list of them comes to in one study."""
        if isinstance(wanted, Choice):
            return wanted.find(self, study)
        if not isinstance(wanted, str):
            return sum((self.find(part, study) for part in wanted), Found())
        path = self.inside(wanted).format(study=study, shard="{shard}")
        path = self._sharing.stand_ins.get(path, path)
        if path in self.maker:
            return Found((path,))
        return self.switched_off[study].get(path) or Found.lacking(Path(path).stem)

    def find_any(self, groups: Sequence[Any], study: str, most: int | None = None) -> Found:
        """The groups that the study has in full, or else what each of them lacks."""
        found = [self.find(group, study) for group in groups]
        complete = [group for group in found if not group.needs]
        return sum(complete[:most], Found()) if complete else Found.any_of(found)

    def find_derived(self, patterns: Sequence[str], study: str, kind: str) -> dict[str, Found]:
        """Those of these files that each of a study's derived studies of one kind has."""
        own = (name for name in self.config.derived if name.startswith(f"{study}/{kind}/"))
        return {name: Found(self.find_any(patterns, name).paths) for name in own}

    def inside(self, path: str) -> str:
        """A rule's path from the assessment folder."""
        return (
            str(path).removeprefix(self._prefix)
            if is_flagged(path, PATH_MODIFIER_FLAG)
            else str(path)
        )

    def patterns(self, files: Any) -> list[str]:
        """Every path that a rule's input or output can come to, with its wildcards."""
        return [
            strip_wildcard_constraints(self.inside(path)) for path in _possible_paths(list(files))
        ]

    def _refuse_unknown_inputs(self, rule: Any, available: set[str]) -> None:
        """Such a rule would look like one for which no study has the data, and never run."""
        for path in self.patterns(rule.input):
            if "{study}" in path and path not in available:
                raise LookupError(
                    f"Rule {rule.name} reads {path}, which is neither an input table nor written "
                    "by a rule above it. Correct the name, or move the rule down."
                )

    def _add_rule(self, rule: Any, step: StepDeclaration) -> None:
        outputs = self.patterns(rule.output)
        has_study_wildcard = "{study}" in outputs[0]
        for study in self._studies_of(step, has_study_wildcard):
            found = Found() if step.raw_files else self.find(list(rule.input), study or "")
            if study == BLANK or (study and found.needs):
                for path in outputs:
                    self.switched_off[study][path.format(study=study, shard="{shard}")] = found
                continue
            for job in self._jobs(
                rule, step, self.config.study(study) if study else None, found.paths
            ):
                self.jobs.append(job)
                self.maker |= dict.fromkeys([*job.outputs, job.record], job)
                if job.derivation:
                    # Its name must not change when another job comes or goes.
                    digest = hashlib.sha256(job.record.encode()).hexdigest()[:8]
                    self.rule_of[job], self.derived_from[job] = f"{step.name}_{digest}", rule
                else:
                    self.rule_of[job] = rule.name
                    wildcard = study if has_study_wildcard else None
                    self._job_by_wildcards[step, wildcard, job.shard] = job

    def _studies_of(self, step: StepDeclaration, has_study_wildcard: bool) -> Sequence[str | None]:
        """None stands for the whole assessment, as in the report's rule."""
        if not has_study_wildcard and not step.studies:
            return [None]
        own = list(self.config.studies if step.studies is None else step.studies)
        if not (step.lineage or step.compares or step.replicates):
            own += [
                name
                for name, study in self.config.derived.items()
                if study.base in own
                if step.in_retrospective or layout.derivation_of(name) != layout.RETROSPECTIVE
            ]
        return [*own, *[BLANK] * has_study_wildcard]

    def _jobs(
        self, rule: Any, step: StepDeclaration, study: Study | None, reads: Sequence[str]
    ) -> list[Job]:
        """None, for a derived study that another has done the work for."""
        code = self._fingerprinter.of(step.script, step.resources)
        recipe, outputs = step.recipe(study, self.config, code), self.patterns(rule.output)
        if step.lineage:
            # Only the steps that it waits for: another may still be running when it starts.
            before = self.upstream(self.maker[path] for path in reads if path in self.maker)
            own = (job for job in before if bool(job.recipe.study) == bool(study))
            reads = [*reads, *(job.record for job in own if not job.shard)]
        if study is None:
            return step.jobs(recipe, study, reads, outputs, self.maker)
        if step.compares:
            recipe = replace(recipe, settings=recipe.settings | self._compared(step, study, reads))
        is_derived = study.name != study.base
        if "inputs" in recipe.settings:
            unshared = self._sharing.left_to_check(study, recipe)
            if is_derived:
                recipe = step.recipe(study := unshared, self.config, code)
                outputs = [*checked_tables(study), layout.CHECKS] * bool(study.inputs)
        elif not step.replicates:
            kept = passed_on(path.format(study=study.name) for path in outputs)
            is_shared = self._sharing.shares_step(study, recipe, reads, kept)
            outputs = kept * (not is_shared) if is_derived else outputs
        return step.jobs(recipe, study, reads, outputs, self.maker) if outputs else []

    def _compared(self, step: StepDeclaration, base: Study, reads: Sequence[str]) -> dict[str, Any]:
        """By each derived study's own name, its title and the tables that stand for its own."""
        patterns = list(dict.fromkeys(layout.table(Path(path).stem) for path in reads))
        found = self.find_derived(patterns, base.name, step.compares)
        titles = {name: self.config.derived[name].settings["title"] for name in found}
        compared = {
            name.rpartition("/")[2]: {"title": titles[name], "tables": list(own.paths)}
            for name, own in found.items()
        }
        return {"compared": compared}

    def _keep_what_is_compared(self) -> None:
        """Of a derived study, only the jobs that lead to what its base reads."""
        if not self.derived_from:
            return
        self.jobs = self.upstream(job for job in self.jobs if not job.derivation)
        self.maker = {path: job for job in self.jobs for path in (*job.outputs, job.record)}
        self.derived_from = {job: self.derived_from[job] for job in self.jobs if job.derivation}
