"""A table's rows while they are checked. Each remembers its file and row, for the messages."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.problems import Level, Problems
from sealamprey.inputs.schema import Table


@dataclass(eq=False)
class Source:
    """One file or sheet of a table."""

    file: str
    sheet: str = ""
    #: The user's own header for each of our columns that the file has.
    headers: dict[str, str] = field(default_factory=dict)
    commission: bool = False


@dataclass
class Rows:
    """Text columns hold "" where empty; all others are floats, with NaN."""

    table: Table
    problems: Problems
    #: The table's columns, then `_source` and `_row`.
    frame: pd.DataFrame
    read: int
    #: False once an error has cost a row or a file: a row's absence then proves nothing.
    whole: bool = True

    def __getitem__(self, column: str) -> pd.Series:
        return self.frame[column]

    def has(self, column: str) -> pd.Series:
        """For each row, whether its file has this column."""
        return self.of_source(lambda source: column in source.headers).astype(bool)

    def of_source(self, attribute: Any) -> pd.Series:
        """For each row, something about its file."""
        return self["_source"].map({s: attribute(s) for s in self["_source"].unique()})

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
    ) -> None:
        """Report a problem in each row where the mask is true."""
        found = self.frame[np.asarray(where, dtype=bool)]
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
            )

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

    def drop(self, where: Any, *, faulty: bool = False) -> None:
        where = np.asarray(where, dtype=bool)
        if where.any():
            self.frame = self.frame[~where]
            self.whole = self.whole and not faulty

    def lookup(self, values: pd.Series, on: list[str]) -> pd.Series:
        """For each row, the entry of `values` whose index equals the row's columns `on`."""
        keys = pd.MultiIndex.from_frame(self.frame[on]) if len(on) > 1 else self.frame[on[0]]
        return pd.Series(values.reindex(keys).to_numpy(), index=self.frame.index)


def shown(value: Any) -> str:
    """A cell as a message quotes it."""
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.12g}"
    text = "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in str(value)[:81])
    return text if len(text) <= 80 else f"{text[:77]}..."
