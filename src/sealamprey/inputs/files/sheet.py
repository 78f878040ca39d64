"""A grid of cells, from a text file or a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

#: Text without its outer spaces, or a number that a workbook stored as one.
Cell = str | float


class Unreadable(Exception):
    """Nothing can be taken from this file."""

    def __init__(self, cause: str, remedy: str, row: int | None = None, sheet: str = "") -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.row, self.sheet = cause, remedy, row, sheet


def past_limit(what: str, limit: int, unit: str) -> Unreadable:
    return Unreadable(
        f"{what} past the limit of {limit:,} {unit}",
        "Check that this is the right file. If so, keep only the table, or split it and list the "
        "parts.",
    )


@dataclass(frozen=True)
class Sheet:
    #: Gives the rows that are not empty, each with its number as a spreadsheet shows it.
    rows: Callable[[], Iterator[tuple[int, list[Cell]]]]
    name: str = ""
    #: None for a workbook.
    delimiter: str | None = None
    #: The file starts with a quote, as R's do.
    quoted: bool = False
