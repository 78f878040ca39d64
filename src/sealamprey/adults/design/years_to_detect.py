"""The years needed to detect a change in abundance: Young (2005), chapter 3, Discussion.

The paper gives the result of a power analysis, but not its test. Ours is that of its chapter 4: a
one-sided t-test at 5%, here of the mean log abundance before a lasting fall against that after it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.reasons import applying, doubts_of, has, joined, usable
from sealamprey.stats.estimates import critical_value, estimates_table

KEYS = ["lake", "series", "decline"]
SIGNIFICANCE = 0.05
#: The variation is that of the last ten years, the span of the paper's chapter 4.
RECENT_YEARS = 10
#: A judgement: with fewer, the SD's upper limit is nearly four times its estimate, or more.
FEWEST_YEARS = 5
#: A judgement: nobody waits longer for an answer.
MOST_YEARS = 50
_EXTRAS = ["years_on_each_side", "cv", "years_used"]


@dataclass(frozen=True)
class Detection:
    """The settings of that name. The paper has a change of 30%, and this power and these years."""

    declines: Sequence[float] = (0.2, 0.3, 0.5, 0.75)
    power: float = 0.8
    years_before: int = 4


def power(log_sd: float, decline: float, before: Any, after: Any) -> Any:
    """The chance that the test finds the fall, from the noncentral t distribution."""
    df = before + after - 2
    shift = -np.log1p(-decline) / (log_sd * np.sqrt(1 / before + 1 / after))
    missed = special.nctdtr(df, shift, special.stdtrit(df, 1 - SIGNIFICANCE))
    return 1 - np.nan_to_num(missed)  # It gives NaN for a chance too small to compute.


def years_needed(log_sd: float, decline: float, wanted: float, before: int | None) -> float:
    """The fewest years after the fall that give this power, or NaN where 50 do not.

    Without `before`, there are as many years before the fall as after it.
    """
    after = np.arange(1 if before else 2, MOST_YEARS + 1)
    enough = after[power(log_sd, decline, before or after, after) >= wanted]
    return float(enough[0]) if len(enough) else np.nan


def years_to_detect(series: Mapping[str, pd.DataFrame], detection: Detection) -> pd.DataFrame:
    """For each table of yearly abundance, by its name, the years needed to detect each fall.

    The SD of its logs among years holds both the error of measurement and the lake's own variation.
    An error that all years share cancels. The interval is that of the SD.
    """
    rows = []
    for name, table in series.items():
        if "method" in table:
            table = table[table["method"] == "recommended"]
        for lake, years in table.groupby("lake"):
            # A year that was only predicted varies less than a measured one.
            measured = usable(years[(years["estimate"] > 0) & ~has(years, "filled")])
            recent = measured.sort_values("year").tail(RECENT_YEARS)
            rows += [
                {"lake": lake, "series": name, "decline": decline, "years_used": len(recent)}
                | _needed(recent, decline, detection)
                for decline in sorted(set(detection.declines))
            ]
    return estimates_table(rows, KEYS, _EXTRAS)


def _needed(recent: pd.DataFrame, decline: float, detection: Detection) -> dict[str, Any]:
    if len(recent) < FEWEST_YEARS:
        return {"status": "few_years"}
    logs, df = np.log(recent["estimate"].to_numpy(float)), len(recent) - 1
    if np.ptp(logs) == 0:
        return {"status": "no_contrast"}
    sd = logs.std(ddof=1)
    lowest_sd, highest_sd = sd * np.sqrt(df / special.chdtri(df, [0.025, 0.975]))
    estimate, lower, upper = (
        years_needed(one, decline, detection.power, detection.years_before)
        for one in (sd, lowest_sd, highest_sd)
    )
    faults = {
        "not_detectable": np.isnan(estimate),
        "years_alike": _years_alike(logs),
        "no_upper_limit": np.isnan(upper) and not np.isnan(estimate),
    }
    status = joined([applying(faults), *doubts_of(recent)])
    return {
        "estimate": estimate,
        "lower": lower,
        "upper": upper,
        "status": status,
        "years_on_each_side": years_needed(sd, decline, detection.power, None),
        "cv": np.sqrt(np.expm1(sd**2)),
    }


def _years_alike(logs: np.ndarray) -> bool:
    """Von Neumann's test: successive years differ less than their variance implies.

    For n independent years, 1 − Σ(successive difference)² / 2Σ(deviation)² has a mean of 0 and a
    variance of (n − 2) / (n² − 1).
    """
    n = len(logs)
    likeness = 1 - np.sum(np.diff(logs) ** 2) / (2 * n * logs.var())
    return bool(likeness > critical_value() * np.sqrt((n - 2) / (n**2 - 1)))
