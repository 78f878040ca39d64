"""How the Commission judges any yearly series: a three-year mean, a target, a five-year trend."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import symmetric

MEAN_YEARS, MIN_MEAN_YEARS = 3, 2
TREND_YEARS, MIN_TREND_YEARS = 5, 3
TREND = ["trend", "trend_lower", "trend_upper", "direction"]


def running_mean(series: pd.DataFrame) -> pd.Series:
    """For each row, the mean `estimate` of its year and the two before. Two of them suffice."""
    return series["year"].map(_by_year(series).rolling(MEAN_YEARS, MIN_MEAN_YEARS).mean())


def years_in_mean(series: pd.DataFrame) -> pd.Series:
    """How many years each `running_mean` has. It is missing where that is."""
    years = series["year"].map(_by_year(series).rolling(MEAN_YEARS, 0).count())
    return years.where(years >= MIN_MEAN_YEARS)


def _by_year(series: pd.DataFrame) -> pd.Series:
    by_year = series.set_index("year")["estimate"].astype(float)
    return by_year.reindex(range(int(by_year.index.min()), int(by_year.index.max()) + 1))


def against_target(mean: float, target: float) -> str:
    """A mean that equals its target meets it, whatever the rounding of the sum."""
    return "" if np.isnan(mean - target) else "above" if mean > target * (1 + 1e-9) else "met"


def trend(series: pd.DataFrame, latest: int) -> dict[str, Any]:
    """A least-squares line. It has a direction where its 95% interval leaves out zero."""
    recent = series[series["year"] > latest - TREND_YEARS].dropna(subset="estimate")
    if len(recent) < MIN_TREND_YEARS:
        return {"direction": ""}
    slope, variance = fitted_slope(recent["year"].to_numpy(float), recent["estimate"])
    line = symmetric(slope, np.sqrt(variance), len(recent) - 2)
    direction = "rising" if line["lower"] > 0 else "falling" if line["upper"] < 0 else "unclear"
    return dict(zip(TREND, (slope, line["lower"], line["upper"], direction), strict=True))


def fitted_slope(years: np.ndarray, estimates: pd.Series) -> tuple[float, float]:
    """The least-squares slope, and its variance from the scatter about the line."""
    year, values = years - years.mean(), estimates.to_numpy() - estimates.mean()
    slope = (year @ values) / (year @ year) if estimates.nunique() > 1 else 0.0
    residual_variance = ((values - slope * year) ** 2).sum() / (len(year) - 2)
    return slope, residual_variance / (year @ year)


def verdict(row: dict[str, Any], form: str = ",.0f") -> list[str]:
    """The clauses of a sentence about a row's mean, target and trend."""
    clauses = []
    if not np.isnan(row["three_year_mean"]):
        against = {"above": "is above", "met": "meets"}.get(row["against_target"])
        mean, target = f"{row['three_year_mean']:{form}}", f"the target of {row['target']:{form}}"
        judged = f"of {mean} {against} {target}" if against else f"is {mean}, with no target"
        clauses.append(f"the three-year mean {judged}")
    if row["direction"] == "unclear":
        clauses.append("the last five years show no clear trend")
    elif row["direction"]:
        pace = f"{abs(row['trend']):{form}} a year"
        clauses.append(f"over five years it has been {row['direction']} by {pace}")
    return clauses
