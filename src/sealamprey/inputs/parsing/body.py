"""The rows below a header: which of them are data, and which are totals, notes or misaligned."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import LONG_ROW, Cell
from sealamprey.inputs.parsing import dates
from sealamprey.inputs.parsing.cells import is_missing
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.parsing.numbers import to_number
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_header

_IF_SO = "Do nothing if that is so."
_TOTAL = r"(grand ?|sub-? ?)?totals?|sum|average|mean"
IS_TOTAL = re.compile(rf"({_TOTAL}) ?:?", re.I)
#: As Excel's Subtotal labels its rows: "1998 Total".
_IS_SUBTOTAL = re.compile(r".+ Total")
_MENTIONS_TOTAL = re.compile(rf"\b({_TOTAL})\b", re.I)


def body_cells(header: Header) -> pd.DataFrame:
    """The cells of the header's columns, with what is needed to tell each row's kind."""
    width = len(header.cells)
    named = header.last_titled + 1
    positions = [found[0] for _, found in header.found]
    positions += [found[0] for found in header.filters if found]
    delimited = header.sheet.delimiter is not None
    records = []
    for number, cells in header.body():
        filled = [cell for cell in cells if cell != ""]
        short = delimited and len(cells) < named
        long = delimited and any(cells[width:])
        cells = cells + [""] * (width - len(cells))
        records.append(
            (number, filled[0], len(filled), short, long, *(cells[p] for p in positions))
        )
    names = ["_row", "_first", "_filled", "_short", "_long", *(c.name for c, _ in header.found)]
    names += [f"_where_{number}" for number, found in enumerate(header.filters) if found]
    return pd.DataFrame(records, columns=names, dtype=object).astype({"_row": int, "_filled": int})


def keep_data_rows(rows: Rows, header: Header) -> None:
    """Set aside the rows that are not data, and report those that do not line up."""
    columns = [column for column, _ in header.found if not column.quiet]
    names = [column.name for column in columns]
    required = [column.name for column in columns if column.required]
    # An empty catch is a record too: the trap was not fishing.
    never_empty = [name for name in required if name not in ("caught", "unmarked")]

    repeated = np.ones(len(rows.frame), bool)
    for column, positions in header.found[:2]:
        wanted = fold_header(header.cells[positions[0]])
        repeated &= _each(rows[column.name], lambda cell, w=wanted: fold_header(str(cell)) == w)
    titles = {fold_header(header.cells[at[0]]): column.name for column, at in header.found}
    for name in (column.name for column, _ in header.found if repeated.any()):
        moved = repeated & _each(
            rows[name], lambda c, n=name: titles.get(fold_header(str(c)), n) != n
        )
        message = "the header comes again with its columns in another order"
        rows.error(moved, name, message, "Give each block its own file, or the same order.")
    rows.set_aside(repeated, None, "the row repeats the header", _IF_SO, values=rows["_first"])

    missing = pd.DataFrame({n: _each(rows[n], is_missing) for n in names}, index=rows.frame.index)
    labels = ["_first", *(n for n in names if n in rows.table.key)]
    total = _matches(rows, labels, IS_TOTAL.fullmatch)
    total |= _matches(rows, labels, _IS_SUBTOTAL.fullmatch)
    total |= _matches(rows, labels, _MENTIONS_TOTAL.search) & missing[never_empty].any(axis=1)
    total |= _unlabelled_total(rows, header, missing)
    remedy = "Keep totals out of the table."
    rows.set_aside(total, None, "the row is a total", remedy, values=rows["_first"])

    alone = (rows["_filled"] == 1) & (len(required) > 1 or required == ["year"])
    trailing = alone[::-1].cummin()[::-1]
    note = _matches(rows, ["_first"], lambda text: text.startswith("#")) & (
        alone | rows["_short"].astype(bool)
    )
    note |= trailing & _matches(rows, ["_first"], lambda text: text.count(" ") > 1 or ":" in text)
    if never_empty == ["date"]:  # A visit's time alone is a visit without a catch.
        note &= ~_matches(rows, ["date"], lambda text: any(dates.readings(text)))
    rows.set_aside(note, None, "the row is a note", _IF_SO, values=rows["_first"])

    empty = missing.loc[rows.frame.index].all(axis=1)
    message = "the row has no value in any column that is read"
    rows.set_aside(empty, None, message, "Fill it in, if it is a record.")

    rows.refuse(rows["_long"], None, *LONG_ROW)
    rows.warn(
        rows["_short"].astype(bool) & (not header.layout.short_rows),
        None,
        "the row has fewer cells than the header, so the last ones are taken as empty",
        "Check that no cell was left out, and that the file was not cut short.",
    )


def _each(cells: pd.Series, test: Callable[..., object]) -> np.ndarray:
    """A test of each cell, made once for each distinct one."""
    codes, distinct = pd.factorize(cells)
    return np.array([bool(test(cell)) for cell in distinct], dtype=bool)[codes]


def _matches(rows: Rows, names: list[str], test: Callable[..., object]) -> np.ndarray:
    """Whether the text in any of these columns passes a test."""
    each = [_each(rows[name], lambda cell: isinstance(cell, str) and test(cell)) for name in names]
    return np.logical_or.reduce(each)


def _unlabelled_total(rows: Rows, header: Header, missing: pd.DataFrame) -> np.ndarray:
    """A last row that holds nothing but the sums of the columns above it."""
    total = np.zeros(len(rows.frame), bool)
    if len(rows.frame) > 3:
        read = [column for column, _ in header.found if not column.quiet]
        filled = [column for column in read if not missing[column.name].iloc[-1]]
        # With `values` for its names, a whole record can consist of numbers alone.
        record = header.layout.given and all(c in filled for c in read if c.required)
        keyed = record and any(column.name in rows.table.key for column in filled)
        total[-1] = (
            bool(filled)
            and not keyed
            and all(
                column.kind in ("count", "number") and _ends_in_sum(rows[column.name].tolist())
                for column in filled
            )
        )
    return total


def _ends_in_sum(cells: list[Cell]) -> bool:
    for mark in ("point", "comma"):
        *above, last = (0.0 if is_missing(c) else to_number(c, mark) or 0.0 for c in cells)
        if last and abs(sum(above) - last) <= 1e-6 * abs(last):
            return True
    return False
