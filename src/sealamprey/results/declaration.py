"""What a result table is. Its provenance and its reference page come from this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The Snakefile must not import pandas.
    import pandas as pd

#: Gives a study's result table, or input table, by its name; or None where the study lacks it.
Tables = Callable[[str], "pd.DataFrame | None"]


@dataclass(frozen=True)
class Column:
    name: str
    #: In plain words, as a heading for a reader who has not seen the code.
    label: str
    unit: str = ""
    #: What the label leaves unsaid, such as the values that a key takes.
    about: str = ""
    #: Only some studies have this column.
    optional: bool = False
    #: It stands for any number of columns, whose names start with its own.
    prefix: bool = False
    #: It holds dates or times, which a workbook stores as such.
    dated: bool = False


@dataclass(frozen=True)
class Main:
    """How the report shows a main result."""

    #: Those beside its keys, estimate and use. None shows no table.
    columns: tuple[str, ...] | None = ()
    #: A query for the rows to show, of which the latest years come first.
    rows: str = ""
    #: By default, the one of its own name.
    figures: tuple[str, ...] | None = None
    #: All the query's rows are shown, and not only those of the latest years.
    every_year: bool = False


@dataclass(frozen=True)
class Result:
    name: str
    #: What a row holds, in a sentence.
    about: str
    #: The columns that identify a row.
    keys: tuple[Column, ...]
    values: tuple[Column, ...]
    #: Any other result is supporting, and the report only names it.
    main: Main | None = None

    @property
    def key_names(self) -> list[str]:
        return [column.name for column in self.keys]

    @property
    def columns(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.keys, *self.values)}


JUDGEMENT_COLUMNS = (
    Column("status", "Status"),
    Column("reasons", "Reasons"),
    Column("use", "Use"),
)


def estimate(label: str, unit: str = "", about: str = "") -> tuple[Column, ...]:
    """An estimate with its standard error, its 95% interval and its status."""
    return (
        Column("estimate", label, unit, about),
        Column("se", "Standard error", unit),
        Column("lower", "Lower 95% limit", unit),
        Column("upper", "Upper 95% limit", unit),
        *JUDGEMENT_COLUMNS,
    )
