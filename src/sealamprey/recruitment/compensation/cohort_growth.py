"""Whether the first cohort after a treatment outgrows the second: Jones and others (2003).

The first cohort's mean length in one survey is compared with the second's a year later, when that
has the same age. The paper has three rules for which surveys count.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, symmetric

#: The paper's first rule: the two surveys are at the same time of year.
MOST_DAYS_APART = 20
#: Its second, easy separation, which it judged by eye: here the cohorts' means are so many of their
#: SDs apart. A judgement, set above the 2.6 that one normal distribution cut in two gives.
SEPARATION = 3.5
#: Its third: the larvae of each cohort.
FEWEST_LARVAE = 25
#: The paper's autumn surveys caught larvae of age 0. A judgement: autumn starts in September.
_AUTUMN = 9
_EXTRAS = ["age", "first_mm", "first_se", "second_mm", "second_se", "larger"]


@dataclass(frozen=True)
class _Survey:
    #: The median date of its larvae.
    day: pd.Timestamp
    larvae: pd.DataFrame


def growth(lengths: pd.DataFrame) -> pd.DataFrame:
    """The first cohort's mean length less the second's a year later, in mm, for each treatment."""
    lengths = lengths.assign(date=pd.to_datetime(lengths["date"], format="ISO8601"))
    rows = [
        {"stream": stream, "treatment_year": year} | _compared(_surveys(larvae), year)
        for (stream, year), larvae in lengths.groupby(["stream", "treatment_year"])
    ]
    return estimates_table(rows, ["stream", "treatment_year"], _EXTRAS).astype({"age": "Int64"})


def _surveys(larvae: pd.DataFrame) -> list[_Survey]:
    """In order of date. A longer pause than 20 days ends a survey."""
    larvae = larvae.sort_values("date")
    starts_a_survey = larvae["date"].diff().dt.days > MOST_DAYS_APART
    by_survey = larvae.groupby(starts_a_survey.cumsum())
    return [_Survey(caught["date"].median(), caught) for _, caught in by_survey]


def _compared(surveys: list[_Survey], treatment_year: int) -> dict[str, Any]:
    """The earliest two surveys that meet the rules, or else why the earliest two do not."""
    # The first cohort hatches in the year of the treatment or the next. By the autumn after that,
    # a second has grown large enough to be caught, whatever the surveys have found.
    too_late = (treatment_year + 2, _AUTUMN)
    early = [s for s in _of_first_cohort_alone(surveys) if (s.day.year, s.day.month) < too_late]
    if not early:
        return {"status": "long_after_treatment"}
    a_year_apart = [
        (first, later)
        for first in early
        for later in surveys
        if later.day.year == first.day.year + 1
    ]
    if not a_year_apart:
        return {"status": "few_years"}
    comparisons = [
        _difference(first.larvae, later.larvae)
        for first, later in a_year_apart
        if abs(first.day.day_of_year - later.day.day_of_year) <= MOST_DAYS_APART
    ]
    if not comparisons:
        return {"status": "dates_apart"}
    return next((row for row in comparisons if "estimate" in row), comparisons[0])


def _of_first_cohort_alone(surveys: list[_Survey]) -> list[_Survey]:
    """From the autumn after the first cohort is found, the second is large enough to be caught."""
    large_enough = (survey for survey in surveys if len(survey.larvae) >= FEWEST_LARVAE)
    found = next(large_enough, surveys[0]).day
    next_autumn = (found.year + 1 if found.month >= _AUTUMN else found.year, _AUTUMN)
    return [survey for survey in surveys if (survey.day.year, survey.day.month) < next_autumn]


def _difference(first_survey: pd.DataFrame, later_survey: pd.DataFrame) -> dict[str, Any]:
    """The interval is Student's t with unequal variances, at the smaller cohort's df."""
    first = first_survey.loc[first_survey["cohort"].fillna(1) == 1, "length_mm"]
    second = _second_cohort(later_survey)
    if second is None:
        return {"status": "cohorts_overlap"}
    fewest = min(len(first), len(second))
    if fewest < FEWEST_LARVAE:
        return {"status": "few_larvae"}
    grown = later_survey["length_mm"].drop(second.index)
    if len(grown) > 1 and grown.mean() + 2 * np.hypot(grown.sem(), first.sem()) < first.mean():
        return {"status": "cohort_shrank"}
    se = np.hypot(first.sem(), second.sem())
    difference = symmetric(first.mean() - second.mean(), se, df=fewest - 1)
    larger = "neither"
    if difference["lower"] > 0:
        larger = "first"
    elif difference["upper"] < 0:
        larger = "second"
    return difference | {
        "age": 1 if first_survey["date"].dt.month.median() < _AUTUMN else 0,
        "first_mm": first.mean(),
        "first_se": first.sem(),
        "second_mm": second.mean(),
        "second_se": second.sem(),
        "larger": larger,
    }


def _second_cohort(larvae: pd.DataFrame) -> pd.Series | None:
    """Its lengths: by age where all larvae were aged, or else the smallest group that separates."""
    if larvae["cohort"].notna().all():
        return larvae.loc[larvae["cohort"] == 2, "length_mm"]
    small = _smaller_group(larvae["length_mm"])
    if small is None:
        return None
    # A first cut may only part off the large survivors of the treatment, so try a second.
    smaller = _smaller_group(small)
    if smaller is not None and min(len(smaller), len(small) - len(smaller)) >= FEWEST_LARVAE:
        return smaller
    return small


def _smaller_group(lengths: pd.Series) -> pd.Series | None:
    """The smaller of two groups of lengths, or None where they do not separate.

    The cut is where most variance lies between the groups. With k of n lengths below it, that is
    the square of their summed deviations from the mean, over k · (n − k).
    """
    ordered = lengths.sort_values()
    if len(ordered) < 4:
        return ordered.head(0)  # Too few to cut: an empty group, which says `few_larvae`.
    number_below = np.arange(1, len(ordered))
    number_above = len(ordered) - number_below
    deviations_below = (ordered - ordered.mean()).cumsum().to_numpy()[:-1]
    variance_between = deviations_below**2 / (number_below * number_above)
    cut = number_below[variance_between.argmax()]
    small, large = ordered.iloc[:cut], ordered.iloc[cut:]
    sd_within = np.sqrt((small.var(ddof=0) + large.var(ddof=0)) / 2)
    return small if large.mean() - small.mean() > SEPARATION * sd_within else None
