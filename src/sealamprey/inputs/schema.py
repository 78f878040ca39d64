"""What a table is: the one declaration behind its reading, its template and its reference page."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

Kind = Literal["code", "text", "year", "count", "number", "choice", "boolean", "date", "time"]
#: Sets of columns of which a file needs one, such as a year and a week, or else a date.
Forms = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class InputColumn:
    name: str
    kind: Kind
    about: str = ""
    required: bool = True
    #: What an empty cell stands for.
    default: str | float | None = None
    #: For a required column: an empty cell costs its row and a warning, instead of being an error.
    #: The text says what such a row means.
    empty_means: str = ""
    #: An empty cell counts as 0, and only −9999 as not known.
    empty_is_zero: bool = False
    least: float | None = 0
    most: float | None = None
    positive: bool = False
    #: What "45%" is worth in this column, if it may be written so.
    percent: float | None = None
    #: From each spelling, folded, to the choice that it stands for.
    choices: Mapping[str, str] = field(default_factory=dict)
    #: What a file calls the column, where that is not its name.
    headers: tuple[str, ...] = ()
    #: Other common headers, which are read where the file lacks the column's own.
    aliases: tuple[str, ...] = ()
    #: Headers that may mean this column. They are proposed, but never read unasked.
    hints: tuple[str, ...] = ()
    #: What to add to the remedy for a cell that cannot be read.
    advice: str = ""
    #: A cell that cannot be read is left empty: with a warning, or if `quiet` without one.
    lenient: bool = False
    quiet: bool = False
    #: A number that is no amount, such as a week or a depth. Merged, it holds for each of its rows.
    describes: bool = False
    #: A time that is no use without its time of day.
    needs_clock: bool = False
    #: How far past the present a year may lie without a warning.
    years_ahead: int = 0
    #: Where a file's header names another unit, a value is (cell − zero) × scale.
    zero: float = 0
    scale: float = 1
    #: The time zone that a file's header names.
    zone: str = ""

    @property
    def is_number(self) -> bool:
        return self.kind in ("count", "number", "year")

    @property
    def is_text(self) -> bool:
        return self.kind in ("code", "text", "choice", "date", "time")

    @property
    def empty(self) -> str | float:
        """What the reader holds for a cell without a value."""
        return "" if self.is_text else math.nan

    @property
    def spellings(self) -> tuple[str, ...]:
        return self.headers or (self.name,)


@dataclass(frozen=True)
class InputTable:
    name: str
    about: str
    columns: tuple[InputColumn, ...]
    key: tuple[str, ...] = ()
    #: The key holds only for rows with a value in this column; other equal rows are all real.
    keyed_by: str | None = None
    #: What becomes of different rows with one key.
    conflict: Literal["error", "set_aside", "latest"] = "error"
    #: Columns that only serve the checks, and are left out of the checked table.
    passing: tuple[str, ...] = ()
    #: Columns that can stand in for each other. The first form of each is the usual one.
    forms: tuple[Forms, ...] = ()
    #: The columns that add up, where an ignored column tells rows with one key apart.
    adds: tuple[str, ...] = ()
    #: The rows that `where` leaves out stay, flagged, for the table's own checks.
    keeps_left_out: bool = False
    #: Its files hold shapes, and its columns are their properties.
    of_shapes: bool = False

    def column(self, name: str) -> InputColumn:
        return next(column for column in self.columns if column.name == name)


@lru_cache(maxsize=4096)
def fold_header(text: str) -> str:
    """A header without its letter case, spaces and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKC", text).casefold() if c.isalnum())


def fold_name(text: str) -> str:
    """A name without its letter case, spacing and Unicode form."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().replace("’", "'").split())


def choices(*names: str, **aliases: str) -> dict[str, str]:
    """Choices by their own names, and by other spellings such as `pretreatment="pre"`."""
    return {name: name for name in names} | aliases
