"""Which estimates moved between two results folders, and what lies behind each."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

import pandas as pd

from sealamprey.audit.choices import StepChoice, changed_choices
from sealamprey.audit.row_changes import RowChange, row_changes
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.faults import recipe_changes
from sealamprey.pipeline.provenance.records import Records
from sealamprey.results.headlines import HEADLINES
from sealamprey.results.what_if import BRIDGE

_VALUES = {"estimate", "se", "lower", "upper", "status"}
_OF_OTHERS = (HEADLINES.name, BRIDGE.name)
_ONCE_PUBLISHED = ("/gear_catchability.csv", "/integrated_abundance.csv", "/scaling_constants.csv")
#: From the closest tie between an estimate and an input row to the loosest.
_TIES = (
    ("lake", "stream", "plot", "stage", "year", "feeding_year"),
    ("lake", "stream"),
    ("lake",),
    (),
)


@dataclass(frozen=True)
class InputChange:
    table: str
    row: RowChange

    def __str__(self) -> str:
        return f"{self.table}, {self.row}"


@dataclass(frozen=True)
class TableChange:
    path: str
    #: Estimates that both folders have and that differ, largest relative change first.
    moved: list[RowChange]
    added: list[RowChange]
    removed: list[RowChange]
    #: The choices of its own step that changed, and that all its rows follow.
    decided_by: list[str]
    #: What else changed in the steps and the checked inputs that the table comes from.
    choices: list[str]
    recipes: list[str]
    inputs: list[InputChange]

    def rows_behind(self, estimate: RowChange) -> tuple[list[InputChange], bool]:
        """The changed input rows that best match an estimate's lake, stream, plot and year.

        And whether they are surely a cause: only rows changed, and these are its own, or all.
        """
        keys = estimate.new or estimate.old
        for tie in _TIES:
            if tied := [
                c
                for c in self.inputs
                if any(_agree(keys, r, tie) for r in (c.row.old, c.row.new) if r)
            ]:
                is_own = tie is _TIES[0] and bool({"year", "feeding_year"} & set(keys))
                return tied, not self.recipes and (is_own or len(tied) == len(self.inputs))
        return [], False


def _with_method(path: str, table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """A table that an earlier release stored without `method`, beside one that has it."""
    if "method" in table or "method" not in other:
        return table
    return table.assign(method="published" if path.endswith(_ONCE_PUBLISHED) else "recommended")


def _sha256(side: Records, path: str) -> str | None:
    file = side.locate(path)
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else None


def _agree(estimate: dict[str, object], row: dict[str, object], tie: tuple[str, ...]) -> bool:
    return all(row[name] == estimate[name] for name in tie if row.get(name) and name in estimate)


def relative_change(change: RowChange) -> float:
    """An estimate that appears, vanishes or leaves zero counts as a change of 100%."""
    old, new = change.old["estimate"], change.new["estimate"]
    if "estimate" not in change.columns:
        return 0.0
    return (new - old) / abs(old) if old and new is not None else 1.0


class Comparison:
    def __init__(self, old: Records, new: Records, names: Mapping[tuple[str, str], str]) -> None:
        """`names` has the streams' names, by lake and code."""
        self._names = names
        self._sides = (old, new)
        self._outputs = old.outputs() | new.outputs()

    @cached_property
    def inputs(self) -> dict[str, list[InputChange]]:
        """The changed rows of each checked input table that has any."""
        changes = {p: self._rows(p) for p in self._outputs if layout.kind_of(p) == "inputs"}
        return {
            path: [InputChange(path.rpartition("/")[2].removesuffix(".csv"), row) for row in rows]
            for path, rows in changes.items()
            if rows
        }

    @cached_property
    def _choices(self) -> dict[str, list[tuple[StepChoice, str]]]:
        """Those that changed, by the path of each table that follows them."""
        found: dict[str, list[tuple[StepChoice, str]]] = {}
        for study in set(map(layout.study_in, self._outputs)):
            for choice, said in changed_choices(*self._sides, study):
                for path in map(layout.table, choice.decides or [choice.table]):
                    found.setdefault(path.format(study=study), []).append((choice, said))
        return found

    def tables(self) -> list[TableChange]:
        """The tables of estimates that differ, the one with the largest move first."""
        found = []
        for path, output in self._outputs.items():
            repeats_others = PurePosixPath(path).stem in _OF_OTHERS
            if (
                layout.kind_of(path) == "tables"
                and "estimate" in output.columns
                and not repeats_others
            ):
                rows = [
                    r for r in self._rows(path) if r.kind != "changed" or _VALUES & set(r.columns)
                ]
                moved, added, removed = (
                    [r for r in rows if r.kind == k] for k in ("changed", "added", "removed")
                )
                moved.sort(key=lambda row: -abs(relative_change(row)))
                if rows:
                    found.append(TableChange(path, moved, added, removed, *self._causes(path)))
        return sorted(found, key=lambda t: -abs(relative_change(t.moved[0])) if t.moved else 1)

    def _rows(self, path: str) -> list[RowChange]:
        old, new = (
            side.locate(path).read_bytes() if side.maker(path) else None for side in self._sides
        )
        if old == new:
            return []
        before, after = (side.read(path) if side.maker(path) else None for side in self._sides)
        if before is not None and after is not None:
            before, after = (
                _with_method(path, *pair) for pair in ((before, after), (after, before))
            )
        changes = row_changes(before, after, self._outputs[path].keys)
        # A new first week renumbers the rest of its season. It is the cause, so it comes first.
        changes.sort(key=lambda change: change.columns == ("week_of_season",))
        return list(map(self._named, changes))

    def _named(self, change: RowChange) -> RowChange:
        row = change.new or change.old
        name = self._names.get((row.get("lake", ""), row.get("stream", "")))
        return replace(change, key=f"{change.key} ({name})") if name else change

    def _causes(self, path: str) -> tuple[list[str], list[str], list[str], list[InputChange]]:
        deciding = [said for choice, said in self._choices.get(path, ()) if choice.decides]
        choices: dict[str, None] = {}
        recipes: dict[str, None] = {}
        inputs: list[InputChange] = []
        pending, seen = [path], set()
        while pending:
            name = pending.pop(0)
            old, new = (side.maker(name) for side in self._sides)
            if name in seen or not (old or new) or (name != path and self._same_bytes(name)):
                continue
            seen.add(name)
            inputs += self.inputs.get(name, [])
            choices |= {said: None for _, said in self._choices.get(name, ())}
            if old and new:
                recipes |= dict.fromkeys(
                    f"{change} (step {new.step})" for change in recipe_changes(old, new)
                )
            for side, record in zip(self._sides, (old, new), strict=True):
                if record:
                    pending += record.outputs[name].read_from or record.inputs
                    if _sha256(side, name) != record.outputs[name].sha256:
                        recipes[f"{side.locate(name)} was edited after it was built"] = None
        return deciding, [said for said in choices if said not in deciding], list(recipes), inputs

    def _same_bytes(self, path: str) -> bool:
        """Nothing upstream of a file that is the same can have moved an estimate through it."""
        return len({_sha256(side, path) for side in self._sides}) == 1
