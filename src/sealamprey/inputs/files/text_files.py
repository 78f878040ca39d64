"""Text to cells, by DuckDB's CSV reader. A file of any size is streamed."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

import duckdb
import numpy as np

from sealamprey.inputs import limits
from sealamprey.inputs.files.encoding import encoding_of
from sealamprey.inputs.files.sheet import LONG_ROW, Cell, Sheet, Unreadable, cell_of, past_limit

#: The header shows which it is. DuckDB's sniffer is misled by decimal commas and by titles.
DELIMITERS = ",;\t| "
_BLOCK_BYTES, _HEAD_ROWS = 2**19, 2000
#: Room for rows that are longer than any in the first block.
_SPARE_COLUMNS = 4
_RESAVE = "Save it from Excel as CSV UTF-8 or as a workbook"
_OPEN_QUOTE = (
    "a quote opens here and is not closed in this row",
    "Close or remove the quote. If this is the last row, the file may have been cut short.",
)
_MIXED = (
    "the file is damaged, mixes encodings, or is in one that it does not name",
    f"{_RESAVE}, or set reading.encoding.",
)
#: By a sign in DuckDB's message, the cause and the remedy.
_FAULTS = {"Expected Number of": LONG_ROW, "unterminated quote": _OPEN_QUOTE, "unicode": _MIXED}
#: A letter of UTF-8 that is read as Windows-1252.
_GARBLED = re.compile("Ã[\x80-\xbf]|Â[°²³µ\xa0]|â€")


@dataclass(frozen=True)
class _Lines:
    count: int
    #: The last with an odd number of quotes, or 0. If there is one, a cell may hold a line break.
    wrapped: int


def read_text(
    path: Path, encoding: str, database: duckdb.DuckDBPyConnection, copy: Path
) -> list[Sheet]:
    """The file as each delimiter splits it. `copy` is a free name, in case it must be rewritten."""
    try:
        with path.open("rb") as file:
            used = encoding_of(file) if encoding == "auto" else encoding
        assumed = encoding == "auto" and used == "cp1252"
        lines = _lines(path) if codecs.lookup(used).name == "utf-8" else None
        if not lines or lines.wrapped:
            _rewrite(path, used, path := copy, assumed=assumed)
            lines = _lines(path) or _Lines(0, wrapped=0)
    except UnicodeError:
        raise Unreadable(*_MIXED) from None
    with path.open("rb") as file:
        head = file.read(_BLOCK_BYTES).removeprefix(codecs.BOM_UTF8)
    sheets = []
    for delimiter in [d for d in DELIMITERS if d.encode() in head] or [","]:
        width = 1 + max(line.count(delimiter.encode()) for line in head.split(b"\n"))
        split = _Split(database, path, delimiter, width, lines)
        quoted = head.startswith(b'"')
        sheets.append(Sheet(split.rows, "", delimiter, split.grid, lines.count, assumed, quoted))
    return sheets


def _lines(path: Path) -> _Lines | None:
    """None where DuckDB would miscount them: it skips empty lines, and takes one kind of end."""
    count, wrapped, kinds = 0, 0, set()
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES) + file.readline(limits.LINE_CHARACTERS + 1):
            if (at := block.find(b"\0")) >= 0:
                cause = "the file is damaged, or is neither text nor a workbook"
                raise Unreadable(cause, f"{_RESAVE}.", count + block.count(b"\n", 0, at) + 1)
            content = np.frombuffer(block, np.uint8)
            ends = np.flatnonzero(content == ord("\n"))
            lengths = np.diff(ends, prepend=-1, append=len(block))
            if has_returns := b"\r" in block:
                kinds.add(np.array_equal(np.flatnonzero(content == ord("\r")) + 1, ends))
            kinds.add(has_returns)
            if len(kinds) > 1 or (lengths[:-1] <= 1 + has_returns).any():
                return None
            if lengths.max() > limits.LINE_CHARACTERS:
                raise past_limit("a line is", limits.LINE_CHARACTERS, "characters")
            if b'"' in block:
                quotes = np.flatnonzero(content == ord('"'))
                odd = np.diff(quotes.searchsorted(np.append(ends, len(block))), prepend=0) % 2
                wrapped = count + 1 + int(odd.nonzero()[0][-1]) if odd.any() else wrapped
            count += len(ends) + (not block.endswith(b"\n"))
    return _Lines(count, wrapped)


def _rewrite(path: Path, encoding: str, copy: Path, *, assumed: bool) -> None:
    """As UTF-8, with one kind of line end and a space on each empty line.

    One more such line follows, which a quote that is never closed will be seen to swallow.
    """
    lines = "\n"
    with path.open(encoding=encoding) as text, copy.open("w", encoding="utf-8", newline="") as out:
        while block := text.read(_BLOCK_BYTES) + text.readline(limits.LINE_CHARACTERS + 1):
            if assumed and not block.isascii() and _GARBLED.search(block):
                raise Unreadable(*_MIXED)
            lines = "\n" + block.removeprefix("\ufeff")
            out.write(lines.replace("\n\n", "\n \n").replace("\n\n", "\n \n")[1:])
        out.write(" \n" if lines.endswith("\n") else "\n \n")


@dataclass
class _Split:
    """A file as one delimiter splits it."""

    database: duckdb.DuckDBPyConnection
    path: Path
    delimiter: str
    width: int
    lines: _Lines

    def rows(self) -> Iterator[tuple[int, list[Cell]]]:
        for number, row in enumerate(chain(self._head, self._rest()), start=1):
            cells: list[Cell] = [cell_of(cell) for cell in row if cell is not None]
            if any(cells):
                yield number, cells

    @contextmanager
    def grid(self) -> Iterator[duckdb.DuckDBPyRelation]:
        with self._opened() as cursor:
            self._refuse_swallowed_rows(cursor.view("lines"))
            yield cursor.view("lines")

    @cached_property
    def _head(self) -> list[tuple[str | None, ...]]:
        with self._opened() as cursor:
            return cursor.execute(f"FROM lines LIMIT {_HEAD_ROWS}").fetchall()

    def _rest(self) -> Iterator[tuple[str | None, ...]]:
        if len(self._head) == _HEAD_ROWS or self.lines.wrapped:
            with self._opened() as cursor:
                self._refuse_swallowed_rows(cursor.view("lines"))
                cursor.execute(f"FROM lines OFFSET {_HEAD_ROWS}")
                while rows := cursor.fetchmany(_HEAD_ROWS):
                    yield from rows

    @contextmanager
    def _opened(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """With the view `lines`. A cell that its row lacks is NULL, as is a gap between spaces."""
        if self.width > limits.COLUMNS:
            raise past_limit("the table is", limits.COLUMNS, "columns")
        try:
            with self.database.cursor() as cursor:
                lines = cursor.read_csv(
                    re.sub(r"[*?\[]", r"[\g<0>]", str(self.path.absolute())),  # It is no pattern.
                    columns={f"c{at}": "VARCHAR" for at in range(self.width + _SPARE_COLUMNS)},
                    auto_detect=False,
                    header=False,
                    sep=self.delimiter,
                    quotechar='"',
                    escapechar='"',
                    null_padding=True,
                    na_values=["" if self.delimiter == " " else "\0"],
                    allow_quoted_nulls=False,
                    parallel=not self.lines.wrapped,
                    compression="none",
                    hive_partitioning=False,
                )
                yield cursor.register("lines", lines)
        except duckdb.Error as error:
            line = re.search(r"CSV Error on Line: (\d+)", str(error))
            other = "the file cannot be split into rows and cells", f"{_RESAVE}."
            fault = next((fault for sign, fault in _FAULTS.items() if sign in str(error)), other)
            raise Unreadable(*fault, line and int(line[1])) from None

    def _refuse_swallowed_rows(self, relation: duckdb.DuckDBPyRelation) -> None:
        """Two stray quotes make one cell of all the rows between them. And DuckDB can drop a
        last row whose quote is never closed.
        """
        if not self.lines.wrapped:
            return
        broken = f"contains(concat({', '.join(relation.columns)}), chr(10))"
        (rows,) = relation.aggregate("count(*)").fetchall()[0]
        breaks = 0
        for number, *row in relation.project("row_number() OVER (), *").filter(broken).fetchall():
            cells = [cell for cell in row if cell is not None]
            breaks += sum(cell.count("\n") for cell in cells)
            most = max(cell.count(self.delimiter) for cell in cells if "\n" in cell)
            if self.delimiter != " " and most >= len(cells) - 1 > 0:
                raise Unreadable(*_OPEN_QUOTE, number)
        if rows + breaks < self.lines.count:
            raise Unreadable(*_OPEN_QUOTE, self.lines.wrapped - breaks)
