"""Whether tagged fish reach a trap when the others do: Holbrook (2015), Figure 2.4."""

import numpy as np
import pandas as pd
from scipy import stats

from sealamprey.stats.estimates import estimates_table, stacked

TAGS = ["acoustic", "cwt"]
KEYS = ["trap_site", "year", "tag"]
#: A share that equals a limit is inside it, whatever their last digits.
_ROUNDING = 1e-9


def cumulative_catches(daily: pd.DataFrame) -> pd.DataFrame:
    """The share of the unmarked catch taken by each day, beside the `tagged` fish's.

    The interval holds 95% of resamples of as many unmarked fish as there were tagged ones. The
    count of a resample by any day is Binomial(tagged fish, share), so the band is exact.
    """
    frames = []
    for (site, year), days in daily.groupby(["trap_site", daily["date"].str[:4]]):
        days = days.sort_values("date")
        for tag in TAGS:
            if days[tag].sum() and days["unmarked"].sum():
                frames.append(_curves(days, tag).assign(trap_site=site, year=int(year), tag=tag))
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    return estimates_table(table, [*KEYS, "date"], ["tagged", "fish"])


def _curves(days: pd.DataFrame, tag: str) -> pd.DataFrame:
    share, fish = days["unmarked"].cumsum() / days["unmarked"].sum(), days[tag].sum()
    lower, upper = stats.binom.ppf([[0.025], [0.975]], fish, share) / fish
    return days[["date"]].assign(
        estimate=share,
        se=np.sqrt(share * (1 - share) / fish),
        # With few tagged fish, both limits can be the same whole number of them.
        lower=np.minimum(lower, share),
        upper=np.maximum(upper, share),
        tagged=days[tag].cumsum() / fish,
        fish=fish,
    )


def median_dates(curves: pd.DataFrame) -> pd.DataFrame:
    """How many days later than the unmarked fish half the tagged ones were caught."""
    rows = []
    for keys, days in curves.groupby(KEYS):
        unmarked = days["date"][days["estimate"] >= 0.5].iloc[0]
        tagged = days["date"][days["tagged"] >= 0.5].iloc[0]
        later = (pd.Timestamp(tagged) - pd.Timestamp(unmarked)).days
        inside = days["tagged"].between(days["lower"] - _ROUNDING, days["upper"] + _ROUNDING)
        rows.append((*keys, days["fish"].iloc[0], unmarked, tagged, later, (~inside).sum()))
    columns = [*KEYS, "fish", "unmarked_median", "tagged_median", "days_later", "days_outside"]
    return stacked([pd.DataFrame(rows, columns=columns)], columns)
