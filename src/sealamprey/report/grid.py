"""A table as the reports show it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

ROWS_SHOWN = 60
_FORMATS = dict.fromkeys(["row", "year", "feeding_year", "treatment_year", "from_year"], ".0f")
_FORMATS |= dict.fromkeys(["latitude", "longitude"], ".5f")


@dataclass(frozen=True)
class Grid:
    """The first rows of a table, as text."""

    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    length: int


def grid(frame: pd.DataFrame, most: int = ROWS_SHOWN) -> Grid:
    frame = frame.drop(columns="simulated", errors="ignore")
    frame = frame.loc[:, (frame.notna() & (frame != "")).any() | frame.empty]
    forms = [_FORMATS.get(name) for name in frame]
    rows = [list(map(_cell, row, forms)) for row in frame.head(most).itertuples(index=False)]
    return Grid(list(frame), [dtype.kind in "if" for dtype in frame.dtypes], rows, len(frame))


def _cell(value: Any, form: str | None) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else str(value).lower()
    if form:
        return format(value, form)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
