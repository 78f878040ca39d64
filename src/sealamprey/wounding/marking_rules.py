"""Which marks, on which trout, the Commission counts in each lake, and its targets."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import pandas as pd

from sealamprey.lake_names import lake_number, names_lake


@dataclass(frozen=True)
class MarkingRule:
    stages: str = "A1-A3"
    #: Only longer trout count.
    over_mm: float = 532
    #: The marks of an `autumn` survey are those of next year's spawners.
    season: str = "spring"
    #: Marks on 100 trout.
    target: float | None = None
    #: Only the lifts of these months count. All do, if there are none.
    months: tuple[int, ...] = ()
    #: The lake is none of the five, and has no settings.
    assumed: bool = False

    @property
    def years_to_spawning(self) -> int:
        return int(self.season == "autumn")

    @property
    def units(self) -> str:
        return f"{self.stages} marks on 100 lake trout over {self.over_mm:g} mm"


_SPRING, _AUTUMN = MarkingRule(target=5), MarkingRule(season="autumn", target=5)
#: By the Commission's number for the lake.
_RULES = {1: _SPRING, 2: _AUTUMN, 3: _SPRING, 4: _AUTUMN, 5: MarkingRule("A1", 431, "autumn", 2)}

#: The setting `marking.lakes`.
Chosen = Mapping[str, Mapping[str, Any]]


def rule_of(lake: str, chosen: Chosen) -> MarkingRule:
    rule = _RULES.get(lake_number(lake) or 0, MarkingRule(assumed=True))
    for key, values in chosen.items():
        if names_lake(key, lake) or (lake == "" and len(chosen) == 1):
            given = {name: value for name, value in values.items() if value is not None}
            own = replace(rule, **given, assumed=False)
            # The Commission's target is for its own marks and trout.
            fits = "target" in given or own.units == rule.units
            rule = own if fits else replace(own, target=None)
    return rule


def rules_table(lakes: Iterable[str], chosen: Chosen) -> pd.DataFrame:
    """Each lake's rule, by lake."""
    rules = {lake: rule_of(lake, chosen) for lake in lakes}
    derived = ["years_to_spawning", "units"]
    rows = [asdict(rule) | {n: getattr(rule, n) for n in derived} for rule in rules.values()]
    columns = [field.name for field in fields(MarkingRule)] + derived
    return pd.DataFrame(rows, list(rules), columns).astype({"target": float})
