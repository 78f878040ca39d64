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
    since = larvae["date"].dt.year - larvae["date"].dt.year.min()
    first, later = larvae[since == 0], larvae[since == 1]
    if later.empty:
        return {"status": "few_years"}
    days = [survey["date"].dt.day_of_year.median() for survey in (first, later)]
    if abs(days[0] - days[1]) > MOST_DAYS_APART:
        return {"status": "dates_apart"}
    aged = later["cohort"].notna().all()
    second = later.loc[later["cohort"] == 2, "length_mm"] if aged else _smaller(later["length_mm"])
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
