"""What a derived study takes from its base, or from another derived study, and so need not make."""

import json
from collections.abc import Iterable, Sequence

from sealamprey.inputs.tables.catalog import FAMILY, KEPT_AS_WRITTEN
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.derived import of_families
from sealamprey.pipeline.configuration.study import Study
from sealamprey.pipeline.provenance.records import Recipe
from sealamprey.settings.catalog import family_of

#: The kinds of file that later steps read. A derived study writes no others.
_PASSED_ON = ("raw", "inputs", "tables", "fits")


def checked_tables(study: Study) -> list[str]:
    """What the check of a study's raw files writes, beside its list of problems."""
    tables = [*map(layout.checked, study.inputs)]
    if study.name == study.base:
        tables += [layout.as_written(name) for name in study.inputs if name in KEPT_AS_WRITTEN]
    return [path.format(study=study.name) for path in tables]


def passed_on(outputs: Iterable[str]) -> list[str]:
    return [path for path in outputs if layout.kind_of(path) in _PASSED_ON]


class Sharing:
    """Work with the same recipe and the same inputs is done by the first study that has it."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        #: From the path that a derived study's file would have to the file that stands for it.
        self.stand_ins: dict[str, str] = {}

    def shares_step(
        self, study: Study, recipe: Recipe, reads: Sequence[str], outputs: Sequence[str]
    ) -> bool:
        """`outputs` are the study's own paths."""
        return self._shares(study, [recipe.step, recipe.seed, recipe.settings, reads], outputs)

    def left_to_check(self, study: Study, recipe: Recipe) -> Study:
        """The study, with only the families of tables that no other has checked alike."""
        own = []
        for family in dict.fromkeys(map(FAMILY.get, study.inputs)):
            part = of_families(study, [family])
            work = {
                name: part.settings[name]
                for name in recipe.settings
                if "." not in name or family_of(name) == family
            }
            work["corrections"] = [c for c in work["corrections"] if not c.get("reviewed")]
            if not self._shares(study, [work, part.files], checked_tables(part)):
                own.append(family)
        checks = layout.CHECKS.format(study=study.name)
        self.stand_ins[checks] = layout.CHECKS.format(study=study.base)
        return of_families(study, own)

    def _shares(self, study: Study, work: object, outputs: Sequence[str]) -> bool:
        first = self._first.setdefault(json.dumps([study.base, work]), study.name)
        if first != study.name:
            self.stand_ins |= {
                path: path.replace(f"/{study.name}/", f"/{first}/", 1) for path in outputs
            }
        return first != study.name
