"""A main result's table, as the report shows it: its latest years, in one page's width."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from sealamprey.lake_names import west_to_east
from sealamprey.report.blocks import Table, table
from sealamprey.results.declaration import Column, Result

#: Earlier years are added while they fit in so many rows. A latest year may take up to the most.
USUAL_ROWS, MOST_ROWS = 16, 60
_YEARS = ("year", "feeding_year")


def rows_shown(result: Result, frame: pd.DataFrame) -> pd.DataFrame:
    """Every lake has its own latest years, whole, so that none is cut for another."""
    rows = (
        frame.query(result.main.rows) if result.main and result.main.rows and len(frame) else frame
    )
    lake = rows.get("lake", pd.Series("", rows.index))
    year = next((rows[n] for n in _YEARS if n in result.key_names), pd.Series(0, rows.index))
    age = year.fillna(0).groupby(lake).rank(method="dense", ascending=False)
    fitting = age.value_counts().sort_index().cumsum() <= USUAL_ROWS
    kept = age.isin([1, *fitting.index[fitting]])
    order = pd.DataFrame({"lake": lake.map(west_to_east), "age": age})[kept]
    order = order.sort_values(["lake", "age"], kind="stable")
    if len(order) > MOST_ROWS:
        order = order.groupby("lake").head(max(MOST_ROWS // lake.nunique(), 1))
    return rows.loc[order.index]


def as_table(
    result: Result, rows: pd.DataFrame, caption: str, name_of: Callable[[str], str]
) -> Table:
    assert result.main and result.main.columns is not None
    cells: dict[str, list[str]] = {}
    numeric = ["95% interval"]

    def add(column: Column) -> None:
        heading = column.label
        heading += f" ({column.unit})" * bool(column.unit and column.unit not in heading.lower())
        values = rows[column.name].map(name_of) if column.name == "stream" else rows[column.name]
        cells[heading] = [_cell(value, column.name) for value in values]
        numeric.extend([heading] * (values.dtype.kind in "if" and column.name not in _YEARS))

    for name in (*result.key_names, "estimate"):
        if name in rows:
            add(result.columns[name])
    if "estimate" in rows:
        limits = zip(*(map(_cell, rows[name]) for name in ("lower", "upper")), strict=True)
        cells["95% interval"] = [" to ".join(pair) if all(pair) else "" for pair in limits]
    for name in result.main.columns:
        add(result.columns[name])
    if "use" in rows:
        cells["Use"] = [use_in_words(row) for row in rows.itertuples()]
    return table(cells, caption, numeric)


def use_in_words(row: Any) -> str:
    """Such as "with care: doubtful catch"."""
    return ": ".join(filter(None, [row.use, ", ".join(row.reasons.split())])).replace("_", " ")


def _cell(value: Any, column: str = "") -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else "yes" if value else "no"
    if column in _YEARS:
        return f"{value:.0f}"
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"
