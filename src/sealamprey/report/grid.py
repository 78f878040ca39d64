"""A table as the reports show it: its latest rows first, under plain labels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from sealamprey.results.declaration import Column

ROWS_SHOWN = 60
#: The first of these that a table has says when each row is from.
_TIMES = ("year", "feeding_year", "treatment_year", "from_year", "date", "first")
_YEARS = [
    "row",
    "year",
    "feeding_year",
    "treatment_year",
    "from_year",
    "spawning_year",
    "field_year",
]
_FORMATS = dict.fromkeys(_YEARS, ".0f") | dict.fromkeys(["latitude", "longitude"], ".5f")


@dataclass(frozen=True)
class Grid:
    """The first rows of a table, as text."""

    #: The headings.
    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    length: int
    #: The columns' own names, and the one by which the latest rows come first.
    names: list[str] = field(default_factory=list)
    latest_by: str = ""
    #: The headings of the columns without any value.
    empty: list[str] = field(default_factory=list)

    def left_out(self) -> str:
        """What is not shown."""
        said, shown = [], len(self.rows)
        if self.length > shown:
            said.append(f"The first {shown} of {self.length:,} rows.")
            if self.latest_by:
                times = [row[self.names.index(self.latest_by)] for row in self.rows]
                oldest = min(filter(None, times))
                said = [f"The latest {shown} of {self.length:,} rows, back to {oldest}."]
        if self.empty:
            said.append(f"Empty, and not shown: {'; '.join(self.empty)}.")
        return " ".join(said)


def grid(frame: pd.DataFrame, most: int = ROWS_SHOWN, declared: Mapping[str, Column] = {}) -> Grid:
    """A result's `declared` columns give the labels, and its rows are then put in order of time."""
    frame = frame.drop(columns="simulated", errors="ignore")
    filled = (frame.notna() & (frame != "")).any() | frame.empty
    empty = [declared[name].label for name in frame.columns[~filled] if name in declared]
    frame = frame.loc[:, filled]
    time = next((name for name in _TIMES if name in frame and name in declared), "")
    if time:
        frame = frame.sort_values(time, ascending=False, kind="stable")
    shown = frame.head(most)
    if "status" in declared and "status" in shown:
        shown = shown.assign(status=shown["status"].str.replace("_", " "))
    forms = [_FORMATS.get(name) for name in frame]
    rows = [list(map(_cell, row, forms)) for row in shown.itertuples(index=False)]
    headings = [
        _heading(declared[name]) if name in declared else name.replace("_", " ") for name in frame
    ]
    numeric = [dtype.kind in "if" for dtype in frame.dtypes]
    return Grid(headings, numeric, rows, len(frame), list(frame), time, empty)


def _heading(column: Column) -> str:
    """An error and its limits have the unit of the estimate beside them."""
    unit = column.unit if column.name not in ("se", "lower", "upper") else ""
    return column.label + f" ({unit})" * bool(unit and unit not in column.label.lower())


def _cell(value: Any, form: str | None) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else "yes" if value else "no"
    if form:
        return format(value, form)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
