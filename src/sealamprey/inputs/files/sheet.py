"""A grid of cells, from a text file or a workbook."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, NamedTuple

#: Text without its outer spaces, or a number that a workbook stored as one.
Cell = str | float

#: Stands in a cell whose formula has no stored result.
UNCALCULATED = "#UNCALCULATED!"
#: #REF!, #DIV/0! and #NAME? in any language, LibreOffice's Err:502, and the ### of a narrow column.
_ERROR = re.compile(r"#[¡¿]?[^\W\d]{3,20}(/0)?[!?]|Err:\d{3}|#{3,}")


LONG_ROW = (
    "the row has more cells than the header",
    "Put quotes around a value that holds the separator, or add the missing header.",
)


def cell_of(text: str) -> str:
    return text.strip().rstrip("\x1a")  # That is the end-of-file mark of DOS.


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_error(cell: Cell) -> bool:
    """Whether a spreadsheet has put an error in place of the value. #N/A is a missing value."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


class Unreadable(Exception):
    """Nothing can be taken from this file."""

    def __init__(self, cause: str, remedy: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.row = cause, remedy, row


def past_limit(what: str, limit: int, unit: str) -> Unreadable:
    return Unreadable(
        f"{what} past the limit of {limit:,} {unit}",
        "Check that this is the right file. If so, keep only the table, or split it and list the "
        "parts.",
    )


class Span(NamedTuple):
    """A block of cells, ends included. Rows count from 1, as shown, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    #: Gives the rows that are not empty, each with its number as a spreadsheet shows it.
    rows: Callable[[], Iterator[tuple[int, list[Cell]]]]
    name: str = ""
    #: None for a workbook.
    delimiter: str | None = None
    #: For text: all its rows in DuckDB, the empty ones too, as the columns c0, c1 and so on.
    grid: Callable[[], AbstractContextManager[Any]] | None = None
    lines: int = 0
    #: The text is not Unicode, and is taken to be Windows-1252.
    assumed_encoding: bool = False
    #: The file starts with a quote, as R's do.
    quoted: bool = False
    #: The merged cells that hold a value. It stands in their left column, on each of their rows.
    merged: tuple[Span, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    #: The sheet has formulas, and was saved without calculating them again.
    stale: bool = False
    hidden: bool = False
    #: An error, a formula without a result, or a merged cell may have come as an empty cell or a 0.
    blind: bool = False
