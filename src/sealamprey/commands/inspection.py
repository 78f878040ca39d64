"""Check a study's raw files in this process, as its step would, and write nothing until asked."""

import hashlib
import runpy
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from sealamprey.commands.screen import counted, say
from sealamprey.inputs.attention import count_of_the_rest, pressing
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import CheckedStudy
from sealamprey.loading.raw_files import check_raw_files
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.config import load_config
from sealamprey.pipeline.configuration.derived import of_tables
from sealamprey.pipeline.configuration.reviews import reviews_of
from sealamprey.pipeline.configuration.yaml_file import read_yaml
from sealamprey.pipeline.csv_file import column_types, read_csv, to_csv
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.steps.step import Step


@dataclass(frozen=True)
class Inspection:
    job: Job
    step: Step
    checked: CheckedStudy

    @property
    def study(self) -> str:
        return self.step.study

    def save(self) -> None:
        """Finish the job, so that the files are not read a second time."""
        script = runpy.run_path(str(layout.workflow_root() / self.job.recipe.script))
        script["save"](self.step, self.checked)
        self.step.finish()

    @property
    def checks_path(self) -> str:
        return layout.CHECKS.format(study=self.study)

    def hashes(self) -> dict[str, str]:
        """The SHA-256 that each of the step's outputs will have."""
        frames = {
            layout.checked(n).format(study=self.study): t for n, t in self.checked.tables.items()
        }
        for name, cells in self.checked.as_written.items():
            frames[layout.as_written(name).format(study=self.study)] = cells
        frames[self.checks_path] = self.checked.checks
        return {path: hashlib.sha256(to_csv(frame)).hexdigest() for path, frame in frames.items()}

    def say_problems(
        self, levels: tuple[str, ...] = ("error", "warning"), *, everything: bool = False
    ) -> None:
        """Those that are new or can move this year's numbers, and a count of the rest."""
        checks = self.checked.checks
        if self.step.is_derived:  # Its base has the warnings about the files.
            of_settings = checks["message"].str.startswith("the setting")
            checks = checks[(checks["level"] == "error") | of_settings]
        shown = pressing(checks, self._last_checks()) | everything | self.step.is_derived
        for group in grouped(checks[shown & ((checks["reviewed"] == "") | everything)]):
            if group.level in levels:
                say(f"{self.study}: {group.level}: {group}", error=group.level == "error")
        remembered = reviews_of(self.study)
        if new := [each for name, each in self.checked.reviews.items() if name not in remembered]:
            say(
                f"{self.study}: {counted(len(new), 'new review')} will accept the "
                f"{counted(sum(map(len, new)), 'problem')} found now."
            )
        if not everything and (rest := count_of_the_rest(checks, shown)):
            say(f"{self.study}: {rest}. `sealamprey check --all` lists them.")

    def _last_checks(self) -> pd.DataFrame | None:
        try:
            return read_csv(self.checks_path, column_types(self.checked.checks))
        except (OSError, ValueError, KeyError):  # There are none, or a user has edited them.
            return None


def inspect(job: Job) -> Inspection:
    step = Step(job, layout.workflow_root())
    checked = check_raw_files(step)
    if checked.has_errors:
        _place_corrections(checked.checks, step)
    return Inspection(job, step, checked)


def is_inspected(job: Job) -> bool:
    """Whether it checks what a user wrote: a real study's files, or a scenario of them."""
    return (
        job.checks_inputs and not job.recipe.simulated and job.derivation in ("", layout.SCENARIOS)
    )


def inspect_all(jobs: Iterable[Job]) -> list[Inspection]:
    """Before any result is touched. A scenario would only repeat its base's errors."""
    inspections: list[Inspection] = []
    for job in filter(is_inspected, jobs):
        faulty = {each.study for each in inspections if each.checked.has_errors}
        if layout.base_of(job.recipe.study or "") not in faulty:
            inspections.append(inspect(job))
            inspections[-1].say_problems()
    if any(inspection.checked.has_errors for inspection in inspections):
        raise InputFault(
            "Nothing was changed. `sealamprey check` writes every problem to checks.csv."
        )
    return inspections


def _place_corrections(checks: pd.DataFrame, step: Step) -> None:
    """A faulty correction gets its line. No recipe holds lines, which any comment would move."""
    document, study = read_yaml(Path(layout.CONFIG)), load_config(Path.cwd()).study(step.study)
    places = of_tables(study, step.settings["inputs"]).corrected_at
    numbers = checks["correction"][checks["file"] == layout.CONFIG].dropna()
    for index, number in numbers.items():
        checks.loc[index, "file"] = document.place(places[number - 1])
