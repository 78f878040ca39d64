"""Check a study's raw files in this process, as its step will, without writing anything."""

import hashlib
from dataclasses import dataclass

from sealamprey.commands.screen import say
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import CheckedStudy, check_study
from sealamprey.pipeline import layout
from sealamprey.pipeline.csv_file import to_csv
from sealamprey.pipeline.job import Job


@dataclass(frozen=True)
class Inspection:
    study: str
    checked: CheckedStudy

    @property
    def checks_path(self) -> str:
        return layout.CHECKS.format(study=self.study)

    def hashes(self) -> dict[str, str]:
        """The SHA-256 that each of the step's outputs will have."""
        frames = {
            layout.checked(n).format(study=self.study): t for n, t in self.checked.tables.items()
        }
        frames[self.checks_path] = self.checked.checks
        return {path: hashlib.sha256(to_csv(frame)).hexdigest() for path, frame in frames.items()}

    def say_problems(self, levels: tuple[str, ...] = ("error", "warning")) -> None:
        for group in grouped(self.checked.checks):
            if group.level in levels:
                say(f"{self.study}: {group.level}: {group}", error=group.level == "error")


def inspect(job: Job) -> Inspection:
    settings = job.recipe.settings
    return Inspection(job.recipe.study or "", check_study(settings["inputs"], job.inputs, settings))
