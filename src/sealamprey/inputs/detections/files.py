"""A file of detections as a DuckDB relation of text cells, whatever its size."""

import csv
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs.files.encoding import decode, marked_encoding
from sealamprey.inputs.files.sheet import Cell, Unreadable, is_error
from sealamprey.inputs.files.text_files import sheets_of
from sealamprey.inputs.files.workbooks.reader import is_workbook
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.header import Header, Layout, find_header, positions_of
from sealamprey.inputs.parsing.header_checks import check_header
from sealamprey.inputs.parsing.mapping import (
    given_values,
    mapped_layouts,
    matching_cells,
    undecided_by,
)
from sealamprey.inputs.reader import OTHER_LAYOUTS, read_cells, source_of
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.schema import InputColumn

#: DuckDB splits a text file above this size. Smaller ones go the way of every other table.
LARGE_BYTES = 5_000_000
_HEAD_BYTES = 200_000


@dataclass(frozen=True)
class Cells:
    source: Source
    layout: Layout
    #: The columns that the file has, under our names, as text; and `kept`, as `where` decides.
    relation: duckdb.DuckDBPyRelation
    #: From positions in the relation to rows as a spreadsheet numbers them.
    rows_at: Callable[[np.ndarray], np.ndarray]
    delimiter: str | None
    #: The rows that were set aside before the relation.
    set_aside: int = 0
    #: Whether a number of rows is all that the file holds.
    is_all: Callable[[int], bool] = lambda rows: True


def is_large_text(path: Path, file: InputFile) -> bool:
    try:
        if not path.is_file() or path.stat().st_size <= LARGE_BYTES or is_workbook(path):
            return False
        with path.open("rb") as opened:
            marked = marked_encoding(opened.read(2000))
    except OSError:
        return False  # The usual reader will say why.
    return marked in (None, "utf-8-sig") and file.encoding == "auto" and file.sheet is None


def small_cells(
    rows: Rows, file: InputFile, path: Path, database: duckdb.DuckDBPyConnection
) -> Cells | None:
    """None where the header cannot be used, which `rows` has then heard."""
    header, source, usable = read_cells(rows, file, path)
    if not usable or given_values(rows, header, source, file) is None:
        return None
    text = pd.DataFrame(
        {c.name: rows[c.name].map(partial(_as_text, column=c)) for c, _ in header.found}
    )
    selected = ["COLUMNS(*)::VARCHAR", *_given(file), "true AS kept"]
    relation = database.from_df(text.astype(object)).project(", ".join(selected))
    numbers, aside = rows["_row"].to_numpy(int), rows.read - len(rows.frame)
    return Cells(source, header.layout, relation, numbers.take, header.sheet.delimiter, aside)


def _as_text(cell: Cell, column: InputColumn) -> str:
    """A workbook's number, as text that reads the same with either decimal mark."""
    if isinstance(cell, str):
        return cell
    if column.kind == "number" and not cell.is_integer():
        negative, digits, exponent = Decimal(repr(cell)).as_tuple()
        return f"{'-' * negative}{''.join(map(str, digits))}e{exponent}"
    return f"{cell:.15g}"


def large_cells(
    scratch: Path, rows: Rows, file: InputFile, path: Path, database: duckdb.DuckDBPyConnection
) -> Cells | None:
    """The same. DuckDB can lose rows where line ends are mixed, so those are made alike first."""
    with path.open("rb") as opened:
        head = opened.read(_HEAD_BYTES)
    try:
        text, _ = decode(head[: max(head.rfind(b"\n"), head.rfind(b"\r"))])
    except UnicodeError:
        raise Unreadable("the file is damaged, or is not text", "Export it again.") from None
    layouts = mapped_layouts(rows.table, file, OTHER_LAYOUTS[rows.table.name])
    header = find_header(sheets_of(text), layouts)
    source = source_of(file, header)
    if not check_header(rows, header, source) or given_values(rows, header, source, file) is None:
        return None
    header, (feeds, returns) = _beside_row_names(header), _line_ends(path)
    if feeds and returns and feeds != returns:
        with (
            path.open(encoding="latin-1") as mixed,
            (path := scratch / "alike.csv").open("w", encoding="latin-1") as alike,
        ):
            shutil.copyfileobj(mixed, alike)
    relation = database.read_csv(
        re.sub(r"[*?\[]", r"[\g<0>]", str(path.absolute())),  # A file's name is no pattern.
        auto_detect=False,
        header=False,
        skiprows=header.row,
        sep=header.sheet.delimiter,
        quotechar='"',
        escapechar='"',
        compression="none",
        hive_partitioning=False,
        columns={f"c{position}": "VARCHAR" for position in range(len(header.cells))},
    )
    found = [f"c{positions[0]} AS {column.name}" for column, positions in header.found]
    kept = _condition(rows, source, file, header, relation)
    names = ", ".join([*found, *_given(file), f"{kept} AS kept"])

    def is_all(count: int) -> bool:
        plain = max(feeds, returns) - header.row == count
        return plain or count == sum(1 for _ in _filled_rows(path, header))

    def rows_at(positions: np.ndarray) -> np.ndarray:
        return np.fromiter(islice(_filled_rows(path, header), positions.max() + 1), int)[positions]

    delimiter = header.sheet.delimiter
    return Cells(source, header.layout, relation.project(names), rows_at, delimiter, 0, is_all)


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _given(file: InputFile) -> list[str]:
    return [f"{_literal(value)} AS {name}" for name, value in file.values.items()]


def _condition(
    rows: Rows, source: Source, file: InputFile, header: Header, relation: duckdb.DuckDBPyRelation
) -> str:
    """`where` in SQL. Its columns' distinct cells are matched as in any other table."""
    conditions, possible = ["true"], ["true"]
    errors: dict[tuple[str, str], str] = {}
    for name, wanted in file.where.items():
        cell = f"coalesce(c{positions_of(name, header.cells)[0]}, '')"
        raw = sorted(text for (text,) in relation.project(cell).distinct().fetchall())
        matches = matching_cells(rows, source, name, wanted, sorted({text.strip() for text in raw}))
        kept = [text for text in raw if text.strip() in matches]
        unknown = [text for text in raw if is_error(text.strip()) and text not in kept]
        conditions.append(_among(cell, kept))
        possible.append(_among(cell, kept + unknown))
        errors |= {(name, text.strip()): _among(cell, [text]) for text in unknown}
    for (name, error), holds in errors.items():
        if relation.filter(" AND ".join([holds, *possible])).limit(1).fetchall():
            fault = undecided_by(error)
            about = {"file": source.file, "column": name, "value": error, "remedy": fault.remedy}
            rows.problems.add("error", rows.table.name, fault.message, **about)
            rows.whole = False
    return f"({' AND '.join(conditions)})"


def _among(cell: str, texts: list[str]) -> str:
    return f"{cell} IN ({', '.join(map(_literal, texts))})" if texts else "false"


def _line_ends(path: Path) -> tuple[int, int]:
    feeds = returns = 0
    with path.open("rb") as opened:
        while chunk := opened.read(2**19):
            feeds += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
            returns += chunk.count(b"\r") if b"\r" in chunk else 0
    return feeds, returns


def _beside_row_names(header: Header) -> Header:
    """R's write.table starts each row with a number that has no header."""
    first = next((cells for number, cells in header.sheet.rows() if number > header.row), [])
    if len(first) != len(header.cells) + 1 or not str(first[0]).isdigit() or first[-1] == "":
        return header
    found = [(column, [positions[0] + 1]) for column, positions in header.found]
    return replace(header, cells=["", *header.cells], found=found)


def _filled_rows(path: Path, header: Header) -> Iterator[int]:
    """The numbers of the rows that DuckDB reads, which leaves out empty lines."""
    with path.open(encoding="latin-1", newline="") as text, suppress(csv.Error):
        rows = csv.reader(text, delimiter=header.sheet.delimiter or ",")
        yield from (n for n, cells in enumerate(rows, start=1) if cells and n > header.row)


def unreadable(error: duckdb.Error) -> Unreadable:
    """What DuckDB's failure to split a file means, in our words."""
    said = str(error)
    line = re.search(r"CSV Error on Line: (\d+)", said)
    cause, remedy = next(
        (
            advice
            for sign, advice in {
                "Expected Number of Columns": (
                    "the row has more or fewer cells than the header",
                    "Correct the row. If it is the last, the file may be cut short.",
                ),
                "unterminated quote": (
                    "a quote opens here and is not closed in this row",
                    "Close or remove the quote.",
                ),
                "unicode": ("a file this large must be UTF-8", "Save it as CSV UTF-8."),
            }.items()
            if sign in said
        ),
        ("the file cannot be split into rows and cells", "Export it again, as CSV UTF-8."),
    )
    return Unreadable(cause, remedy, int(line[1]) if line else None)
