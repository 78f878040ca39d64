"""Whether tagged fish reach a trap when the others do: Holbrook (2015), Figure 2.4."""

import numpy as np
import pandas as pd
from scipy import stats

from sealamprey.stats.estimates import estimates_table, stacked

TAGS = ["acoustic", "cwt"]
KEYS = ["trap_site", "year", "tag"]


def cumulative_catches(daily: pd.DataFrame) -> pd.DataFrame:
    """The share of the unmarked catch taken by each day, beside the `tagged` fish's.

    The interval holds 95% of resamples of as many unmarked fish as there were tagged ones. The
    count of a resample by any day is binomial, so the band is exact.
    """
    frames = []
    for (site, year), days in daily.groupby(["trap_site", daily["date"].str[:4]]):
        days = days.sort_values("date")
        for tag in (tag for tag in TAGS if days[tag].sum() and days["unmarked"].sum()):
            share, fish = days["unmarked"].cumsum() / days["unmarked"].sum(), days[tag].sum()
            lower, upper = stats.binom.ppf([[0.025], [0.975]], fish, share) / fish
            values = {"estimate": share, "se": np.sqrt(share * (1 - share) / fish)}
            keys = {"trap_site": site, "year": int(year), "tag": tag, "date": days["date"]}
            tagged = {"tagged": days[tag].cumsum() / fish, "fish": fish}
            frames.append(pd.DataFrame(keys | values | tagged).assign(lower=lower, upper=upper))
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    return estimates_table(table, [*KEYS, "date"], ["tagged", "fish"])


def median_dates(curves: pd.DataFrame) -> pd.DataFrame:
    """How many days later than the unmarked fish half the tagged ones were caught."""
    rows = []
    for keys, days in curves.groupby(KEYS):
        unmarked, tagged = (days["date"][days[c] >= 0.5].iloc[0] for c in ("estimate", "tagged"))
        outside = ~days["tagged"].between(days["lower"] - 1e-9, days["upper"] + 1e-9)
        later = (pd.Timestamp(tagged) - pd.Timestamp(unmarked)).days
        rows.append((*keys, days["fish"].iloc[0], unmarked, tagged, later, outside.sum()))
    columns = [*KEYS, "fish", "unmarked_median", "tagged_median", "days_later", "days_outside"]
    return stacked([pd.DataFrame(rows, columns=columns)], columns)
