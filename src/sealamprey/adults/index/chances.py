"""Is it real? The chances that a series meets its target and is falling, and its last change."""

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.adults.index import judging
from sealamprey.stats.estimates import critical_value
from sealamprey.stats.normal_points import normal_points

CHANCES = ["change", "change_lower", "change_upper", "chance_met", "chance_falling"]


def chances(
    series: pd.DataFrame, target: float, correlation: pd.DataFrame | None = None
) -> dict[str, float]:
    """For the last year of a series. Years that `correlation` lacks have independent errors."""
    found, latest = dict.fromkeys(CHANCES, np.nan), series["year"].max()
    recent = series[series["year"] > latest - judging.TREND_YEARS].dropna(subset="estimate")
    recent = recent.set_index("year")[["estimate", "lower", "upper"]].astype(float)
    if recent.empty:
        return found
    draws = true_values(recent, correlation)
    in_mean = draws.loc[:, draws.columns > latest - judging.MEAN_YEARS]
    found["chance_met"] = chance_met(in_mean, target)
    if len(recent) >= judging.MIN_TREND_YEARS:
        found["chance_falling"] = _chance_falling(recent["estimate"], draws)
    if latest in draws and recent["estimate"].get(latest - 1, 0) > 0:
        found["change"] = change = recent["estimate"][latest] / recent["estimate"][latest - 1] - 1
        limits = np.quantile(draws[latest] / draws[latest - 1].clip(1e-9) - 1, [0.025, 0.975])
        found["change_lower"], found["change_upper"] = np.clip(
            limits, [-1, change], [change, np.inf]
        )
    return found


def chance_met(draws: pd.DataFrame, target: float) -> float:
    """That the mean of these years' `true_values` meets the target."""
    values = draws.to_numpy()
    if values.shape[1] < judging.MIN_MEAN_YEARS or np.isnan(values.sum() + target):
        return np.nan
    return float(np.mean(values.mean(axis=1) <= target * (1 + 1e-9)))


def true_values(by_year: pd.DataFrame, correlation: pd.DataFrame | None = None) -> pd.DataFrame:
    """Points (rows) for what each year truly had. Each arm of an interval is lognormal, unless it
    reaches zero. A year without an interval has NaN.
    """
    years = by_year.index
    shared = pd.DataFrame(correlation).reindex(index=years, columns=years).fillna(0).to_numpy(float)
    shared = np.where(np.eye(len(years)), 1 + 1e-9, shared)
    z = normal_points(len(years)) @ np.linalg.cholesky(shared).T / critical_value()
    estimate, lower, upper = by_year[["estimate", "lower", "upper"]].to_numpy(float).T
    limit = np.where(z < 0, lower, upper)
    with np.errstate(divide="ignore", invalid="ignore"):
        in_logs = estimate * (limit / estimate) ** np.abs(z)
    plain = np.maximum(estimate + (limit - estimate) * np.abs(z), 0)
    return pd.DataFrame(np.where(lower > 0, in_logs, plain), columns=years)


def _chance_falling(estimates: pd.Series, draws: pd.DataFrame) -> float:
    """That the line about which the years scatter slopes down, by Student's t.

    A few years may lie on a line by luck, so the slope is no surer than their own errors allow.
    """
    years, df = estimates.index.to_numpy(float), len(estimates) - 2
    slope, from_scatter = judging.fitted_slope(years, estimates)
    year = years - years.mean()
    from_errors = np.var(draws.to_numpy() @ year / (year @ year))
    least = (1e-9 * (abs(estimates.mean()) + 1)) ** 2
    return float(special.stdtr(df, -slope / np.sqrt(np.nanmax([from_scatter, from_errors, least]))))
