"""Whether the first cohort after a treatment outgrows the second: Jones and others (2003)."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, symmetric

#: The paper's first and third rules.
MOST_DAYS_APART, FEWEST_LARVAE = 20, 25
#: Its second, easy separation: the cohorts' means are so many of their SDs apart. One normal
#: distribution cut in two gives 2.6.
SEPARATION = 3.5
_AUTUMN = 9
_EXTRAS = ["age", "first_mm", "first_se", "second_mm", "second_se", "larger"]


def growth(lengths: pd.DataFrame) -> pd.DataFrame:
    """The first cohort's mean length less the second's a year later, for each treatment."""
    lengths = lengths.assign(date=pd.to_datetime(lengths["date"], format="ISO8601"))
    rows = [
        {"stream": stream, "treatment_year": year} | _compared(larvae)
        for (stream, year), larvae in lengths.groupby(["stream", "treatment_year"])
    ]
    return estimates_table(rows, ["stream", "treatment_year"], _EXTRAS).astype({"age": "Int64"})


def _compared(larvae: pd.DataFrame) -> dict[str, Any]:
    """The earliest two surveys that meet the rules. A longer pause than 20 days ends a survey."""
    larvae = larvae.sort_values("date")
    visit = (larvae["date"].diff().dt.days > MOST_DAYS_APART).cumsum()
    surveys = [(own["date"].median(), own) for _, own in larvae.groupby(visit)]
    found = [day for day, own in surveys if len(own) >= FEWEST_LARVAE] or [surveys[0][0]]
    # From the next autumn, the second cohort is large enough to be caught beside the first.
    last_year = found[0].year + (found[0].month >= _AUTUMN)
    pairs = [
        (first, later, abs(day.day_of_year - then.day_of_year) <= MOST_DAYS_APART)
        for day, first in surveys
        for then, later in surveys
        if then.year == day.year + 1 and (day.year, day.month) < (last_year, _AUTUMN)
    ]
    rows = [_difference(first, later) for first, later, matched in pairs if matched]
    rows = rows or [{"status": "dates_apart" if pairs else "few_years"}]
    return next((row for row in rows if "estimate" in row), rows[0])


def _difference(first: pd.DataFrame, later: pd.DataFrame) -> dict[str, Any]:
    aged = later["cohort"].notna().all()
    second = later.loc[later["cohort"] == 2, "length_mm"] if aged else _youngest(later["length_mm"])
    if second is None:
        return {"status": "cohorts_overlap"}
    cohorts = [first.loc[first["cohort"].fillna(1) == 1, "length_mm"], second]
    if min(map(len, cohorts)) < FEWEST_LARVAE:
        return {"status": "few_larvae"}
    means, errors = np.array([(cohort.mean(), cohort.sem()) for cohort in cohorts]).T
    values = symmetric(means[0] - means[1], np.hypot(*errors), min(map(len, cohorts)) - 1)
    larger = "first" if values["lower"] > 0 else "second" if values["upper"] < 0 else "neither"
    age = int(first["date"].dt.month.median() < _AUTUMN)
    return values | dict(
        zip(_EXTRAS, [age, means[0], errors[0], means[1], errors[1], larger], strict=True)
    )


def _youngest(lengths: pd.Series) -> pd.Series | None:
    """A first cut may only part off the large survivors of the treatment, so try a second."""
    small = _smaller(lengths)
    if small is None or (smaller := _smaller(small)) is None:
        return small
    return smaller if min(len(smaller), len(small) - len(smaller)) >= FEWEST_LARVAE else small


def _smaller(lengths: pd.Series) -> pd.Series | None:
    """The smaller of two groups of lengths, cut where most variance lies between them."""
    ordered = lengths.sort_values()
    if len(ordered) < 4:
        return ordered.head(0)
    below, size = np.arange(1, len(ordered)), len(ordered)
    between = (ordered - ordered.mean()).cumsum().to_numpy()[:-1] ** 2 / (below * (size - below))
    cut = below[between.argmax()]
    small, large = ordered.iloc[:cut], ordered.iloc[cut:]
    spread = np.sqrt((small.var(ddof=0) + large.var(ddof=0)) / 2)
    return small if large.mean() - small.mean() > SEPARATION * spread else None
