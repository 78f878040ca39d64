"""Delimited text, in each of the ways in which it could be split."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from sealamprey.inputs import limits
from sealamprey.inputs.files.encoding import decode, marked_encoding
from sealamprey.inputs.files.sheet import Cell, Sheet, Unreadable, past_limit

DELIMITERS = ",;\t| "
_RESAVE = "Save it from Excel as CSV UTF-8 or as a workbook"


def read_text(path: Path, encoding: str) -> tuple[list[Sheet], bool]:
    """The file split at each delimiter, and whether Windows-1252 had to be assumed."""
    _check_size(path)
    try:
        text, assumed = decode(path.read_bytes(), encoding)
    except UnicodeError:
        raise Unreadable(
            "the file is damaged, or in an encoding that it does not name",
            f"{_RESAVE}, or set reading.encoding.",
        ) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise Unreadable(
            "the file is damaged, or is neither text nor a workbook", f"{_RESAVE}.", line
        )
    return sheets_of(text.rstrip("\x1a")), assumed  # That is the end-of-file mark of DOS.


def sheets_of(text: str) -> list[Sheet]:
    quoted = text.startswith('"')
    return [Sheet(partial(_rows, text, d), delimiter=d, quoted=quoted) for d in DELIMITERS]


def _check_size(path: Path) -> None:
    """Count the lines, and measure the longest, before holding any in memory."""
    with path.open("rb") as file:
        encoding = marked_encoding(file.read(2000)) or "latin-1"
    lines = unfinished = 0
    with path.open(encoding=encoding, errors="replace") as text:
        while chunk := text.read(limits.LINE_CHARACTERS):
            lines += chunk.count("\n")
            if lines > limits.ROWS:
                raise past_limit("the file is", limits.ROWS, "rows")
            if unfinished + len(chunk.partition("\n")[0]) > limits.LINE_CHARACTERS:
                raise past_limit("a line is", limits.LINE_CHARACTERS, "characters")
            unfinished = len(chunk.rpartition("\n")[2]) + (0 if "\n" in chunk else unfinished)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    lines = _Lines(text)
    for number, row in enumerate(_split(lines, delimiter), start=1):
        if len(row) > 1 and lines.taken > 1 and _swallows_rows(row, delimiter):
            raise _open_quote(number)
        if lines.ended:  # The reader asked for more, so it was still inside quotes.
            raise _open_quote(number)
        lines.taken = 0
        cells: list[Cell] = [cell.strip() for cell in row]
        if any(cells):
            yield number, cells


def _split(lines: "_Lines", delimiter: str) -> Iterator[list[str]]:
    try:
        yield from csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    except csv.Error:  # A field of over 128 kB.
        raise _open_quote(lines.number - lines.taken + 1) from None


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a quoted cell with line breaks has the look of whole rows."""
    broken = [cell for cell in row if "\n" in cell]
    return delimiter != " " and any(cell.count(delimiter) >= len(row) - 1 > 0 for cell in broken)


def _open_quote(row: int) -> Unreadable:
    return Unreadable(
        "a quote opens here and is not closed in this row",
        "Close or remove the quote. If this is the last row, the file may have been cut short.",
        row,
    )


class _Lines:
    """The lines of a text, with a count of those taken for the current row."""

    def __init__(self, text: str) -> None:
        self._lines = _split_lines(text)
        self.number = self.taken = 0
        self.ended = False

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        line = next(self._lines, None)
        if line is None:
            self.ended = True
            raise StopIteration
        self.number += 1
        self.taken += 1
        return line


def _split_lines(text: str) -> Iterator[str]:
    for line in re.finditer(r"([^\r\n]*)(?:\r\r?\n|\r|\n)|([^\r\n]+)", text):
        yield f"{line[1] or line[2] or ''}\n"
