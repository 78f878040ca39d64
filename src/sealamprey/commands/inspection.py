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
from sealamprey.inputs.study import CheckedStudy, check_study
from sealamprey.pipeline import layout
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
        shown = pressing(checks, self._last_checks()) | everything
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
    inputs, remembered = step.settings["inputs"], reviews_of(step.study)
    checked = check_study(inputs, step.files, step.settings, remembered)
    if checked.has_errors:
        _place_corrections(checked.checks, step.study)
    return Inspection(job, step, checked)


def inspect_all(jobs: Iterable[Job]) -> list[Inspection]:
    """Check the real studies among these jobs, before any result is touched."""
    inspections = [inspect(job) for job in jobs if job.checks_inputs and not job.recipe.simulated]
    for inspection in inspections:
        inspection.say_problems()
    if any(inspection.checked.has_errors for inspection in inspections):
        raise InputFault(
            "Nothing was changed. `sealamprey check` writes every problem to checks.csv."
        )
    return inspections


def _place_corrections(checks: pd.DataFrame, study: str) -> None:
    """A faulty correction gets its line. No recipe holds lines, which any comment would move."""
    document = read_yaml(Path(layout.CONFIG))
    numbers = checks["correction"][checks["file"] == layout.CONFIG].dropna()
    for index, number in numbers.items():
        checks.loc[index, "file"] = document.place(("studies", study, "corrections", number - 1))
