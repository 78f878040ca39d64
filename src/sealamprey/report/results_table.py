"""A main result's table, as the report shows it: its latest years, in one page's width."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from sealamprey.lake_names import west_to_east
from sealamprey.report.blocks import Table, table
from sealamprey.results.declaration import Column, Result

#: Earlier years are added while they fit in so many rows. A latest year may take up to the most.
USUAL_ROWS, MOST_ROWS = 16, 60
_SHORTER = {"period": "Period", "against_target": "Verdict", "direction": "Trend"}
_SHORTER |= {"chance_met": "Chance met"}
_YEARS = ("year", "feeding_year")


def rows_shown(result: Result, frame: pd.DataFrame) -> pd.DataFrame:
    """Every lake has its own latest years, whole, so that none is cut for another."""
    rows = (
        frame.query(result.main.rows) if result.main and result.main.rows and len(frame) else frame
    )
    lake = rows.get("lake", pd.Series("", rows.index))
    year = next((rows[n] for n in _YEARS if n in result.key_names), pd.Series(0, rows.index))
    year = year * 0 if result.main and result.main.every_year else year
    age = year.fillna(0).groupby(lake).rank(method="dense", ascending=False)
    fitting = age.value_counts().sort_index().cumsum() <= USUAL_ROWS
    kept = age.isin([1, *fitting.index[fitting]])
    order = pd.DataFrame({"lake": lake.map(west_to_east), "age": age})[kept]
    order = order.sort_values(["lake", "age"], kind="stable")
    if len(order) > MOST_ROWS:
        order = order.groupby("lake").head(max(MOST_ROWS // lake.nunique(), 1))
    return rows.loc[order.index]


def as_table(
    result: Result, rows: pd.DataFrame, title: str, scope: str, name_of: Callable[[str], str]
) -> Table:
    """A year or a period that all the rows share moves to the caption."""
    assert result.main and result.main.columns is not None
    rows = rows.assign(**{"stream": rows["stream"].map(name_of)} if "stream" in rows else {})
    names = [name for name in (*result.key_names, "estimate", *result.main.columns) if name in rows]
    shared = [name for name in (*_YEARS, "period") if name in names and rows[name].nunique() == 1]
    cells: dict[str, list[str]] = {}
    numeric = ["95% interval"]
    for name in (name for name in names if name not in shared):
        heading = _heading(result.columns[name])
        cells[heading] = [_cell(value, name) for value in rows[name]]
        numeric += [heading] * (rows[name].dtype.kind in "if" and name not in _YEARS)
        if name == "estimate":
            limits = zip(*(map(_cell, rows[end]) for end in ("lower", "upper")), strict=True)
            cells["95% interval"] = ["\u00a0to\u00a0".join(pair) * all(pair) for pair in limits]
    if "use" in rows:
        cells["Use"] = [_use(row) for row in rows.itertuples()]
    when = "".join(f", {_cell(rows[name].iloc[0], name)}" for name in shared)
    return table(cells, f"{title}{when}. {scope}".strip(), numeric)


def _heading(column: Column) -> str:
    """A count of animals needs no unit."""
    plain = column.unit in ("", "lampreys", "larvae") or column.unit in column.label.lower()
    return _SHORTER.get(column.name, column.label + f" ({column.unit})" * (not plain))


def _use(row: Any) -> str:
    """Such as "with care: doubtful catch"."""
    return ": ".join(filter(None, [row.use, ", ".join(row.reasons.split())])).replace("_", " ")


def _cell(value: Any, column: str = "") -> str:
    if pd.isna(value):
        return ""
    if column == "period":
        return f"{value}-treatment"
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else "yes" if value else "no"
    if column in _YEARS:
        return f"{value:.0f}"
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"
