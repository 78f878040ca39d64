"""What the three tables of trap records have in common: counts that add up within a week."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from sealamprey.inputs.problems import Level
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.traps.keys import PAIR_OF_WEEKS, WEEK, WEEK_OF_GEAR, numbered


@dataclass(frozen=True)
class Tally:
    #: The key of the weekly table, and the columns that say when a row was recorded.
    key: list[str]
    week: str
    date: str
    #: The other columns that tell rows of one day apart.
    labels: list[str]
    #: The counts, of which the first is the table's own.
    counts: list[str]
    #: How to say that two rows are both real.
    if_both_real: str

    @property
    def clock(self) -> str:
        return f"_{self.date}_clock"

    def visits(self, frame: pd.DataFrame) -> pd.Series:
        """For each row, the number of its file's visit."""
        return numbered(frame[["_source", *self.key, self.date, self.clock, *self.labels]])

    def counts_each_row(self, source: Source) -> bool:
        """Whether a file has no column for the count, so that each of its rows is a fish."""
        own = (
            {self.counts[0]} if self.counts[0] != "caught" else source.form & {"caught", "unmarked"}
        )
        return all(name in source.given or name not in source.headers for name in own)

    def report(
        self, rows: Rows, level: Level, labels: pd.Index, message: str, remedy: str, **more: Any
    ) -> None:
        """Report rows at their date, or at their week where the file goes by weeks."""
        if labels.empty:
            return
        where = rows.frame.index.isin(labels)
        by_week = rows.uses(self.week) & ~rows.uses(self.date)
        rows.report(level, where & by_week, self.week, message, remedy, **more)
        rows.report(level, where & ~by_week, self.date, message, remedy, **more)


CATCHES = Tally(
    WEEK_OF_GEAR,
    "week",
    "date",
    ["trap"],
    ["caught", "marked"],
    "If they are of two traps, name each in a column trap, or give each file "
    "`values: {trap: NAME}` in config.yaml. If they are of two days, give each its date.",
)
RELEASES = Tally(
    WEEK,
    "week",
    "date",
    ["batch"],
    ["marked"],
    "If they are two releases, name each in a column batch.",
)
RECAPTURES = Tally(
    PAIR_OF_WEEKS,
    "recovery_week",
    "recovery_date",
    ["batch", "release_date"],
    ["recaptured"],
    "If both are real, tell them apart in a column, such as a trap or a tag. If each row is one "
    "fish, add `values: {recaptured: 1}` in config.yaml.",
)
