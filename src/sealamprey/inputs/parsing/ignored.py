"""The columns that we do not read. They still tell one row from another."""

import re

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import Cell
from sealamprey.inputs.parsing import dates, times
from sealamprey.inputs.parsing.cells import is_missing
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.rows import Ignored, Rows
from sealamprey.inputs.schema import fold_header, fold_name

_ROW_NUMBER = re.compile(
    r"|x|v1|\d|unnamed\d*|column1|(row|line|record|rec|entry|obs)(s|id|no|num|number|names?)?"
    r"|index|idx|id|no|nr|seq|objectid|fid|oid"
)
_NUMBER = re.compile(r"[-+]?\d{1,15}[.,]\d*", re.ASCII)


def read_ignored(header: Header) -> Ignored:
    """Read the file again for them, which is only done where rows share a key."""
    read = {positions[0] for column, positions in header.found if not column.quiet}
    body = dict(header.body())
    columns: dict[str, np.ndarray] = {}
    titles: dict[str, str] = {}
    numbered = False
    for position, title in enumerate(header.cells):
        if position in read:
            continue
        cells = np.array(
            [row[position] if position < len(row) else "" for row in body.values()], object
        )
        codes, distinct = pd.factorize(cells)
        if _is_row_number(title, position, cells, len(distinct)):
            numbered = True
            continue
        name = fold_header(title)
        name = f"{name} {position}" if name in columns or not name else name
        columns[name] = np.array([_comparable(cell) for cell in distinct], object)[codes]
        titles[name] = title or f"column {position + 1}"
    return Ignored(pd.DataFrame(columns, list(body), dtype=object), titles, numbered)


def _is_row_number(title: str, position: int, cells: np.ndarray, distinct: int) -> bool:
    if not _ROW_NUMBER.fullmatch(fold_header(title)):
        return False
    numbers = pd.to_numeric(pd.Series(cells), errors="coerce").dropna()
    if len(numbers) < 0.9 * len(cells) or distinct < 2:
        return False
    if not title and position == 0:  # R and pandas keep the numbers of a subset's rows.
        return True
    return bool(numbers.iloc[0] <= 2 and (numbers.diff().iloc[1:] == 1).all())


def _comparable(cell: Cell) -> str:
    """A cell without what differs between two ways of saving it."""
    if is_missing(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if cell.isdigit():
        return cell.lstrip("0") or "0"
    if _NUMBER.fullmatch(cell):
        return f"{float(cell.replace(',', '.')):.15g}"
    if cell[0].isdigit() and len(cell) < 40:
        day_first, month_first, _ = dates.readings(cell)
        if (day_first or month_first) and (
            day_first == month_first or "" in (day_first, month_first)
        ):
            return f"{day_first or month_first} {times.clock(cell)[0]:g}"
    return fold_name(cell)


def ignored_cells(rows: Rows, index: pd.Index) -> pd.DataFrame:
    """The ignored cells of some rows, under their headers. Missing where a file lacks one."""
    parts = []
    titles: dict[str, str] = {}
    for source, own in rows.frame.loc[index, ["_source", "_row"]].groupby("_source", sort=False):
        parts.append(source.ignored.cells.loc[own["_row"]].set_axis(own.index))
        titles = source.ignored.titles | titles
    cells = pd.concat(parts).reindex(index) if parts else pd.DataFrame(index=index)
    unique = {
        n: t if list(titles.values()).count(t) == 1 else f"{t} ({n})" for n, t in titles.items()
    }
    return cells.rename(columns=unique)


def told_apart(rows: Rows, groups: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Split groups of rows by their ignored columns. A file that lacks one says nothing about it.

    Returns each row's new group, and a header in which it differs from its old group's first row.
    """
    cells = ignored_cells(rows, groups.index)
    differs_in = pd.Series("", groups.index)
    keys = [groups]
    for title in reversed(cells.columns):
        first = cells[title].groupby(groups).transform("first").fillna("")
        values = cells[title].fillna(first)
        differs_in = differs_in.mask(values != first, title)
        keys.append(values)
    return groups.groupby(keys, sort=False).ngroup(), differs_in
