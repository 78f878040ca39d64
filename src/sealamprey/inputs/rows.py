"""A table's rows while they are checked. Each remembers its file and row, for the messages."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.problems import Level, Problems
from sealamprey.inputs.schema import InputTable


@dataclass(frozen=True)
class Ignored:
    """The columns of a file that are not read."""

    #: Text by row number and folded header, without any column that only numbers the rows.
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: Each of those headers as the file has it.
    titles: dict[str, str] = field(default_factory=dict)
    #: The file numbers its rows.
    numbered: bool = False


@dataclass(eq=False)
class Source:
    """One file or sheet of a table."""

    file: str
    sheet: str = ""
    #: The user's own header for each of our columns that the file has.
    headers: dict[str, str] = field(default_factory=dict)
    commission: bool = False
    #: Our columns that `values` gives, and that an alias found.
    given: frozenset[str] = frozenset()
    aliased: frozenset[str] = frozenset()
    #: The columns of the forms that the file uses, such as a date in place of a week.
    form: frozenset[str] = frozenset()
    read_ignored: Callable[[], Ignored] = Ignored
    #: It is one of the Commission's histories, and not the file of a new year.
    history: bool = False

    @cached_property
    def ignored(self) -> Ignored:
        return self.read_ignored()


@dataclass
class Rows:
    """Text columns hold "" where empty; all others are floats, with NaN."""

    table: InputTable
    problems: Problems
    #: The table's columns, then `_source` and `_row`.
    frame: pd.DataFrame
    read: int
    #: False once an error has cost a row or a file: a row's absence then proves nothing.
    whole: bool = True
    #: Rows that are used, but were added into another.
    merged: int = 0
    #: Where one row stands for many like it, as among detections: how many, by its number.
    counts: dict[int, int] = field(default_factory=dict)
    #: The rows that each correction left out, once their cells had been read.
    excluded: list[pd.DataFrame] = field(default_factory=list)
    #: For each file in one of the Commission's layouts, what gives all the cells of its data rows.
    cells_of: dict[Source, Callable[[], pd.DataFrame]] = field(default_factory=dict)

    def __getitem__(self, column: str) -> pd.Series:
        return self.frame[column]

    def has(self, column: str) -> pd.Series:
        """For each row, whether its file has this column."""
        return self.whose_source(lambda source: column in source.headers)

    def uses(self, column: str) -> pd.Series:
        """For each row, whether its file's form rests on this column."""
        return self.whose_source(lambda source: column in source.form)

    @property
    def of_history(self) -> pd.Series:
        return self.whose_source(lambda source: source.history)

    @property
    def of_commission(self) -> pd.Series:
        return self.whose_source(lambda source: source.commission)

    @property
    def kept(self) -> np.ndarray:
        """The rows that `where` does not leave out. Only these can have a problem."""
        if "_left_out" not in self.frame:
            return np.ones(len(self.frame), bool)
        return ~self.frame["_left_out"].to_numpy(bool)

    def of_source(self, attribute: Any) -> pd.Series:
        """For each row, something about its file."""
        return self["_source"].map({s: attribute(s) for s in self["_source"].unique()})

    def whose_source(self, test: Callable[[Source], bool]) -> pd.Series:
        return self.of_source(test).astype(bool)

    def places(self) -> pd.Series:
        """Each row's file and row, in words."""
        files = self.of_source(lambda s: f"{s.file}, sheet {s.sheet}" if s.sheet else s.file)
        return files.astype(str) + ", row " + self["_row"].astype(str)

    def report(
        self,
        level: Level,
        where: Any,
        column: str | None,
        message: str,
        remedy: str,
        *,
        detail: pd.Series | None = None,
        values: pd.Series | None = None,
        correction: int | None = None,
    ) -> None:
        """Report a problem in each row where the mask is true."""
        found = self.frame[np.asarray(where, dtype=bool) & self.kept]
        if values is None and column in found:
            values = found[column]
        for source, rows in found.groupby("_source", sort=False):
            self.problems.add(
                level,
                self.table.name,
                message,
                file=source.file,
                sheet=source.sheet,
                row=rows["_row"].to_numpy(),
                column=source.headers.get(column, column or ""),
                value="" if values is None else [shown(v) for v in values[rows.index]],
                detail="" if detail is None else detail[rows.index].to_numpy(),
                remedy=remedy,
                correction=correction,
            )

    def report_file(self, level: Level, source: Source, message: str, **more: Any) -> None:
        """Report one problem of a whole file or sheet."""
        place = {"file": source.file, "sheet": source.sheet}
        self.problems.add(level, self.table.name, message, **place, **more)

    def error(self, where: Any, column: str | None, message: str, remedy: str, **more: Any) -> None:
        self.report("error", where, column, message, remedy, **more)

    def warn(self, where: Any, column: str | None, message: str, remedy: str, **more: Any) -> None:
        self.report("warning", where, column, message, remedy, **more)

    def set_aside(
        self, where: Any, column: str | None, message: str, remedy: str, **more: Any
    ) -> None:
        """Warn about these rows, and go on without them."""
        self.warn(where, column, f"{message}, so it is set aside", remedy, **more)
        self.drop(where)

    def refuse(
        self, where: Any, column: str | None, message: str, remedy: str, **more: Any
    ) -> None:
        """Report an error in these rows, and go on without them."""
        self.error(where, column, message, remedy, **more)
        self.drop(where, faulty=True)

    def drop(self, where: Any, *, faulty: bool = False) -> None:
        where = np.asarray(where, dtype=bool)
        if where.any():
            self.whole = self.whole and not (faulty and (where & self.kept).any())
            self.frame = self.frame[~where]

    def lookup(self, values: pd.Series, on: list[str]) -> pd.Series:
        """For each row, the entry of `values` whose index equals the row's columns `on`."""
        keys = pd.MultiIndex.from_frame(self.frame[on]) if len(on) > 1 else self.frame[on[0]]
        return pd.Series(values.reindex(keys).to_numpy(), index=self.frame.index)


def as_dates(texts: pd.Series) -> pd.Series:
    """A column of dates or times as `Rows` holds it: ISO text, or "" for none."""
    return pd.to_datetime(texts.replace("", None), format="ISO8601")


def trap_seasons(dates: pd.Series, season_start_month: int) -> pd.Series:
    """The year that names each date's season. New Year does not split a week."""
    if season_start_month == 1:
        return dates.dt.isocalendar().year.astype(float)
    return dates.dt.year + (dates.dt.month >= season_start_month)


def shown(value: Any) -> str:
    """A cell as a message quotes it."""
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.12g}"
    text = "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in str(value)[:81])
    return text if len(text) <= 80 else f"{text[:77]}..."
