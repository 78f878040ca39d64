"""Each lake's target for the Adult Index."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.stats.estimates import symmetric

TARGET = ["target", "target_lower", "target_upper"]


def index_targets(series: pd.DataFrame, lakes: Iterable[IndexLake]) -> pd.DataFrame:
    """Each lake's `target`, with `target_lower` and `target_upper`.

    `series` has lake, year and estimate: one method's rows of `adult_index`, or the record itself.
    The target is the lake's factor times the mean index of its target years, and its limits are
    1.96 standard errors of that mean away. A target that is given as a number has no limits.
    """
    rows = [
        {"lake": lake.name} | _target(lake, series[series["lake"] == lake.name]) for lake in lakes
    ]
    table = pd.DataFrame(rows, columns=["lake", *TARGET])
    return table.astype({"lake": str} | dict.fromkeys(TARGET, float))


def target_years(lake: IndexLake, series: pd.DataFrame) -> pd.DataFrame:
    """The rows of one lake's series whose mean sets its target."""
    if lake.target is not None or lake.target_years is None:
        return series.head(0)
    first, last = lake.target_years
    if not series["year"].min() <= first <= last <= series["year"].max():
        return series.head(0)  # The mean of a part of the period would pass for the target.
    counted = series["year"].between(first, last) & ~passed_over(series)
    return series[counted].dropna(subset="estimate")


def passed_over(series: pd.DataFrame) -> pd.Series:
    """The years of one lake that lie within its record, and yet were not published."""
    published = series.get("published", pd.Series(False, series.index)).astype(bool)
    years = series["year"].astype(float)
    return years.between(years[published].min(), years[published].max()) & ~published


def _target(lake: IndexLake, series: pd.DataFrame) -> dict[str, float]:
    if lake.target is not None:
        return {"target": lake.target}
    scaled = lake.target_factor * target_years(lake, series)["estimate"].astype(float)
    mean = symmetric(scaled.mean(), scaled.sem() if len(scaled) > 1 else np.nan)
    return dict(zip(TARGET, (mean["estimate"], mean["lower"], mean["upper"]), strict=True))
