"""Check a study's raw files in this process, as its step would, and write nothing until asked."""

import hashlib
import runpy
from dataclasses import dataclass

from sealamprey.commands.screen import say
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import CheckedStudy, check_study
from sealamprey.pipeline import layout
from sealamprey.pipeline.csv_file import to_csv
from sealamprey.pipeline.job import Job
from sealamprey.pipeline.step import Step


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

    def say_problems(self, levels: tuple[str, ...] = ("error", "warning")) -> None:
        for group in grouped(self.checked.checks):
            if group.level in levels:
                say(f"{self.study}: {group.level}: {group}", error=group.level == "error")


def inspect(job: Job) -> Inspection:
    step = Step(job, layout.workflow_root())
    return Inspection(job, step, check_study(step.settings["inputs"], step.files, step.settings))
