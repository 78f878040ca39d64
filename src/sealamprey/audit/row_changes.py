"""How two versions of a table differ, row by row."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

Row = dict[str, Any]


@dataclass(frozen=True)
class RowChange:
    kind: Literal["changed", "added", "removed"]
    #: The values that identify the row, in words.
    key: str
    old: Row
    new: Row
    #: For a changed row, the columns that differ.
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        details = ", ".join(
            f"{c} {shown(self.old[c])} → {shown(self.new[c])}" for c in self.columns
        )
        return f"{self.key}: {details or self.kind}"


def row_changes(
    old: pd.DataFrame | None, new: pd.DataFrame | None, keys: list[str]
) -> list[RowChange]:
    """Rows are matched by their keys. Where keys repeat or there are none, by all their values."""
    present = [frame for frame in (old, new) if frame is not None]
    columns = [c for c in present[-1] if all(c in frame for frame in present) and c != "simulated"]
    keys = [key for key in keys if key in columns]
    if not keys or any(frame.duplicated(keys).any() for frame in present):
        keys = columns
    before, after = (_by_key(frame, columns, keys) for frame in (old, new))
    changes = []
    for key in before | after:
        was, now = before.get(key, {}), after.get(key, {})
        differing = tuple(c for c in columns if was and now and not _same(was[c], now[c]))
        if differing or not was or not now:
            words = ", ".join(
                f"{k} {shown(v)}" for k, v in zip(keys, key, strict=False) if v not in ("", None)
            )
            kind: Any = "changed" if differing else "added" if now else "removed"
            changes.append(RowChange(kind, words, was, now, differing))
    return changes


def _by_key(
    frame: pd.DataFrame | None, columns: list[str], keys: list[str]
) -> dict[tuple[Any, ...], Row]:
    """Equal rows are told apart by how many came before."""
    if frame is None:
        return {}
    rows = frame[columns].astype(object).where(frame[columns].notna(), None).to_dict("records")
    repeats = frame.groupby(keys, dropna=False).cumcount()
    return {(*(row[key] for key in keys), n): row for row, n in zip(rows, repeats, strict=True)}


def _same(old: Any, new: Any) -> bool:
    numbers = isinstance(old, float) and isinstance(new, float)
    return bool(old == new or (numbers and np.isclose(old, new, rtol=1e-9, atol=0)))


def shown(value: Any) -> str:
    if value is None or value == "":
        return "empty"
    return f"{value:.7g}" if isinstance(value, float) else str(value)
