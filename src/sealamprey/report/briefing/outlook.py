"""Of a lake's latest index: which streams moved it, and what next year may bring."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.doubts.statuses.catalog import YES
from sealamprey.headlines import words
from sealamprey.report.study import ReportedStudy

#: So many streams are named, if each has this share of the largest one's part.
MOST_NAMED, WORTH_NAMING = 2, 0.33


def what_moved(study: ReportedStudy, latest: Any) -> Iterator[str]:
    rows = study["index_change"].query("lake == @latest.lake and year == @latest.year")
    size = rows["estimate"].abs()
    largest = rows.loc[size[size > WORTH_NAMING * size.max()].nlargest(MOST_NAMED).index]
    if len(rows) > 1 and len(largest):
        parts = [
            f"{study.name_of(row.stream)} ({', '.join(_about(row))})"
            for row in largest.itertuples()
        ]
        were = "changes were" if len(parts) > 1 else "change was"
        yield f"The largest {were} in {words.listed(parts)}."
    if treated := words.listed(map(study.name_of, rows["stream"][rows["treated"].isin([True])])):
        yield f"In {latest.year - 1:.0f} crews treated {treated}, which can lower the next run."


def _about(row: Any) -> Iterator[str]:
    yield f"{'up' if row.estimate > 0 else 'down'} {words.about(abs(row.estimate), 2)}"
    if row.filled:
        yield "partly predicted"
    if row.lower < 0 < row.upper:
        yield "within the error"


def next_year(study: ReportedStudy, latest: Any) -> Iterator[str]:
    own = "lake == @latest.lake and method == 'recommended'"
    for row in study["index_forecast"].query(own).itertuples():
        source = "The streams' projections" if row.under_way else "Earlier years alone"
        yield f"{source} put the index of {row.year} at {words.amount(row)}."
        for test in study["index_forecast_test"].query(own).itertuples():
            if test.use == YES and not row.under_way:
                factor = math.exp(test.estimate)
                yield f"Such forecasts have typically been out by a factor of {factor:.1f}."
        if pd.notna(row.chance_met):
            yield (
                "The chance that the mean of the best estimates will then meet the target is "
                f"{words.chance(row.chance_met)}."
            )
