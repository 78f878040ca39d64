"""Millions of detections, as the few kinds of row that they are.

Rows that differ only in their time and their lag are of one kind. The reader of every other table
then reads one row of each kind. SQL reads only the times and lags that can mean one thing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path

import duckdb
import pandas as pd

from sealamprey.inputs.detections.stored import LAG, TIME
from sealamprey.inputs.files.sheet import Cell, cell_of
from sealamprey.inputs.layouts.telemetry import DEVICE_TIME, RECORD
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.parsing.species import species_positions

#: SQL's casts take more than these, and would drop a PM or an offset. Before 1970, its table of
#: time zones can differ from Python's.
_PLAIN_TIME = r"(19[7-9]|20\d)\d-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d:\d\d(\.\d{1,6})?"
_PLAIN_LAG = r"\d{1,9}"
#: What a kind's row has in place of any time.
_SOME_TIME = "2000-01-01 00:00:00"


def scan(header: Header, database: duckdb.DuckDBPyConnection, stored: Path) -> None:
    """Make the view `scanned`: each row's `position`, `kind`, `time` or `odd_time`, and `lag` or
    `odd_lag`. It rests on a file, since Parquet stores each kind once.
    """
    at = {name: f"c{position}" for name, position in header.positions.items()}
    time, lag = at[TIME], at.get(LAG, "NULL::VARCHAR")
    if DEVICE_TIME in at:
        time = f"coalesce(nullif({time}, ''), {at[DEVICE_TIME]})"
    codes = [f"c{position}" for position in _code_positions(header)]
    with _grid(header, database) as grid:
        beyond = grid.columns[len(header.cells) :] or ["NULL"]
        shape = f"CASE WHEN c{header.last_titled} IS NULL THEN 'short' "
        shape += f"WHEN {beyond[0]} IS NULL THEN '' "
        shape += f"WHEN trim(concat({', '.join(beyond)})) <> '' THEN 'long' END"
        # A title, a note or a total may stand where the time does.
        stray = f"NOT regexp_matches({time}, '[0-9]') OR {time} IS NULL"
        stray += f" OR trim(concat({', '.join(codes)})) = ''"
        some_time = f"CASE WHEN time IS NOT NULL THEN '-' WHEN {stray} THEN {time} ELSE '-' END"
        # Merged and hidden cells are checked by their rows.
        apart = "row_number() OVER ()" if header.sheet.merged or header.sheet.hidden_rows else "''"
        parts = ", chr(0), ".join([*codes, some_time, shape, apart])
        wanted = f"upper(trim({at[RECORD]})) = 'DET'" if RECORD in at else "true"
        grid.project(
            f"*, TRY_CAST({_if_like(time, _PLAIN_TIME)} AS TIMESTAMP) AS time, "
            f"TRY_CAST({_if_like(lag, _PLAIN_LAG)} AS DOUBLE) AS lag"
        ).project(
            f"CASE WHEN {wanted} THEN concat({parts}) END AS kind, time, lag, "
            f"CASE WHEN time IS NULL THEN coalesce({time}, '') END AS odd_time, "
            f"CASE WHEN lag IS NULL THEN {lag} END AS odd_lag"
        ).write_parquet(str(stored), compression="uncompressed")
    rows = database.read_parquet(str(stored), file_row_number=True)
    rows = rows.project("* EXCLUDE file_row_number, (file_row_number + 1)::INT AS position")
    rows.filter(f"position > {header.row}").create_view("scanned")


def kinds_of_row(
    header: Header, database: duckdb.DuckDBPyConnection
) -> tuple[Header, pd.DataFrame]:
    """The header over one row of each kind. And by that row's number, its `kind` and `count`."""
    kinds = database.sql(
        "SELECT min(position) AS row, kind, count(*) AS count FROM scanned "
        "WHERE kind IS NOT NULL GROUP BY kind ORDER BY row"
    ).df()
    at, named = header.positions, header.last_titled
    positions, rows = _code_positions(header), []
    stripped = cache(cell_of)  # So that equal cells are one string.
    for number, kind in zip(kinds["row"].tolist(), kinds["kind"].tolist(), strict=True):
        *codes, time, shape, _ = map(stripped, kind.split("\0"))
        cells: list[Cell] = [""] * len(header.cells)
        cells[at[TIME]] = _SOME_TIME if time == "-" else time
        for position, code in zip(positions, codes, strict=False):
            cells[position] = code
        cells = cells[:named] if shape == "short" else cells + [shape] * (shape == "long")
        if any(cells):
            rows.append((number, cells))
    sheet = replace(header.sheet, rows=lambda: iter(rows))
    kinds = kinds.set_index("row").loc[[number for number, _ in rows]]
    return replace(header, sheet=sheet), kinds


def _code_positions(header: Header) -> list[int]:
    read = [at for name, at in header.positions.items() if name not in (TIME, LAG, DEVICE_TIME)]
    filters = [positions[0] for positions in header.filters]
    return sorted({*read, *filters, *species_positions(header)}) or [0]


def _if_like(cell: str, pattern: str) -> str:
    return f"CASE WHEN regexp_full_match({cell}, '{pattern}') THEN {cell} END"


@contextmanager
def _grid(header: Header, database: duckdb.DuckDBPyConnection) -> Iterator[duckdb.DuckDBPyRelation]:
    if header.sheet.grid:
        with header.sheet.grid() as relation:
            yield relation
        return
    numbers = {positions[0] for column, positions in header.found if column.kind == "number"}
    rows = {
        n: [_as_text(c, at in numbers) for at, c in enumerate(row)]
        for n, row in header.sheet.rows()
    }
    cells = pd.DataFrame.from_dict(rows, "index", object).reindex(range(1, max(rows) + 1))
    yield database.from_df(cells.fillna("").add_prefix("c")).project("COLUMNS(*)::VARCHAR")


def _as_text(cell: Cell, has_fraction: bool) -> str:
    """A workbook's number, as text that reads the same with either decimal mark."""
    if isinstance(cell, str):
        return cell
    if has_fraction and not cell.is_integer():
        negative, digits, exponent = Decimal(repr(cell)).as_tuple()
        return f"{'-' * negative}{''.join(map(str, digits))}e{exponent}"
    return f"{cell:.15g}"
