"""Marks on 100 lake trout, from the agencies' surveys.

`commission` is the plain rate on the trout over the length limit. `recommended` is the rate that
the year's attacks would give on trout of the lake's usual lengths, those of all its years together.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from sealamprey.doubts.reasons import applying
from sealamprey.stats.estimates import critical_value, estimates_table, imprecise
from sealamprey.wounding.length_curve import LengthCurves, fit_curves, length_classes
from sealamprey.wounding.marking_rules import Chosen, MarkingRule, rule_of

METHODS = ["commission", "recommended"]
#: These are judgements. A year needs so many lifts to stand for its lake ...
FEWEST_LIFTS = 5
#: ... and no more than this share of its trout left out, or from the other season.
MOST_IN_DOUBT = 0.1
#: With fewer marks in all, the curve is mostly its prior. That counts if it moves a rate so much.
FEWEST_MARKS, MATERIAL_CHANGE = 20, 0.1
#: The last month of a spring survey.
_JULY = 7
#: The variance among lifts is sought up to this, and taken to have this many degrees of freedom.
_MOST_AMONG_LIFTS, _FEWEST_DF = 25, 3
_EXTRAS = ["spawning_year", "lifts", "fish", "marks", "mean_length_mm", "lift_cv", "counted"]


def marking_rates(trout: pd.DataFrame, chosen: Chosen | None = None) -> pd.DataFrame:
    """From the checked table `trout_marks`, whose rows have their lifts' lakes and years."""
    frames = []
    for lake, own in trout.groupby("lake"):
        rule = rule_of(lake, chosen or {})
        own = own[own["month"].isin(rule.months)] if rule.months else own
        frames.append(_of_lake(own, rule).assign(lake=lake, counted=rule.units))
    table = estimates_table(
        pd.concat(frames) if frames else [], ["lake", "year", "method"], _EXTRAS
    )
    return table.sort_values(["lake", "year", "method"], ignore_index=True)


def _of_lake(trout: pd.DataFrame, rule: MarkingRule) -> pd.DataFrame:
    column = "a1" if rule.stages == "A1" else "a1_a3"
    trout = trout.assign(marks=trout[column].astype(float))
    eligible = trout[~(trout["length_mm"] <= rule.over_mm)]
    counted = eligible.dropna(subset=["length_mm", "marks"])
    years = pd.Index(np.unique(trout["year"]), name="year").astype(int)
    about = counted.groupby("year").agg(
        fish=("marks", "size"), marks=("marks", "sum"), mean_length_mm=("length_mm", "mean")
    )
    about = about.reindex(years).fillna({"fish": 0, "marks": 0})
    about["lifts"] = counted.drop_duplicates(["year", "agency", "lift"]).value_counts("year")
    about = about.fillna({"lifts": 0}).assign(spawning_year=years + rule.years_to_spawning)
    left_out = 1 - about["fish"] / eligible.value_counts("year").reindex(years)
    other_season = (counted["month"].astype(float) > _JULY) != (rule.season == "autumn")
    other_season = (other_season & counted["month"].notna()).groupby(counted["year"]).mean()

    fitted = _rates(counted, rule.over_mm) if len(counted) else {}
    frames = []
    for method in METHODS:
        rates = about.join(
            fitted.get(method, pd.DataFrame(columns=["lower", "upper", "adjustment"], dtype=float))
        )
        faults = {
            "no_fish": rates["fish"] == 0,
            "few_lifts": rates["lifts"] < FEWEST_LIFTS,
            "fish_left_out": left_out > MOST_IN_DOUBT,
            "other_season": (other_season.reindex(years) > MOST_IN_DOUBT) & (not rule.months),
            "assumed_curve": (method == "recommended")
            & (about["marks"].sum() < FEWEST_MARKS)
            & (rates["adjustment"].abs() > MATERIAL_CHANGE),
            "imprecise": imprecise(rates),
            "assumed_rule": rule.assumed,
        }
        frames.append(rates.assign(method=method, status=applying(faults)))
    return pd.concat(frames).reset_index()


@dataclass(frozen=True)
class _Clumping:
    """The variance of a lift's marks is among_fish × mean + among_lifts × mean²."""

    among_fish: float
    among_lifts: float
    #: Of the estimate of `among_lifts`.
    df: int


def _rates(trout: pd.DataFrame, limit_mm: float) -> dict[str, pd.DataFrame]:
    """By method, each year's values."""
    lift = trout.groupby(["year", "agency", "lift"]).ngroup().to_numpy()
    years, year = np.unique(trout["year"].groupby(lift).first().astype(int), return_inverse=True)
    position, lengths = length_classes(trout["length_mm"] - limit_mm)
    fish, marks = np.zeros((2, len(year), len(lengths)))
    np.add.at(fish, (lift, position), 1)
    np.add.at(marks, (lift, position), trout["marks"].to_numpy())

    curves = fit_curves(lengths, fish, marks, year, dispersion=1)
    among_fish = _among_fish(trout["marks"].to_numpy(), lift, _mean_shape(curves, fish)[position])
    curves = fit_curves(lengths, fish, marks, year, among_fish)
    usual = fish.sum(axis=0) / fish.sum()
    # A lift's exposure: the trout of the usual lengths that would draw as many marks as its own.
    exposures = (curves.shapes / (curves.shapes @ usual)[:, None]) @ fish.T
    exposure, found = curves.probability @ exposures, marks.sum(axis=1)
    clumping = _among_lifts(found, exposure, year, among_fish)

    plain, plain_variance = _plain_rate(found, fish.sum(axis=1), exposure, year, clumping)
    weight = _weights(found, exposure, year, clumping)
    in_year = weight[:, None] * np.eye(len(years))[year]
    rate = found @ in_year / (exposure @ in_year)
    of_curves = np.log(exposures @ in_year)
    curve_variance = curves.probability @ (of_curves - curves.probability @ of_curves) ** 2
    adjusted = _with_interval(rate, 1 / (exposure @ in_year) + rate * curve_variance, clumping.df)
    change = np.bincount(year, fish.sum(axis=1)) / np.bincount(year, exposure) - 1
    values = {
        "commission": _with_interval(plain, plain_variance, clumping.df),
        "recommended": adjusted,
    }
    lift_cv = np.sqrt(clumping.among_lifts)
    return {
        name: pd.DataFrame(v, years).assign(lift_cv=lift_cv, adjustment=change)
        for name, v in values.items()
    }


def _mean_shape(curves: LengthCurves, fish: np.ndarray) -> np.ndarray:
    return curves.probability @ (curves.shapes / (curves.shapes @ fish.sum(axis=0))[:, None])


def _among_fish(marks: np.ndarray, lift: np.ndarray, shape: np.ndarray) -> float:
    """The scatter of marks among the trout of a lift, over that of a random share-out."""
    share = shape / np.bincount(lift, shape)[lift]
    expected = np.bincount(lift, marks)[lift] * share
    at_random = expected @ (1 - share)
    return max(((marks - expected) ** 2).sum() / at_random, 1) if at_random > 0 else 1


def _lift_means(found: Any, exposure: Any, year: Any, weight: Any = 1) -> np.ndarray:
    return (
        exposure * (np.bincount(year, weight * found) / np.bincount(year, weight * exposure))[year]
    )


def _weights(found: Any, exposure: Any, year: Any, clumping: _Clumping) -> np.ndarray:
    """Each lift's mean over its variance. So one large lift counts for less than its trout."""
    weight = np.ones(len(found))
    for _ in range(3):
        mean = _lift_means(found, exposure, year, weight)
        weight = 1 / (clumping.among_fish + clumping.among_lifts * mean)
    return weight


def _among_lifts(found: Any, exposure: Any, year: Any, among_fish: float) -> _Clumping:
    """By Breslow's method of moments: Pearson's statistic equals its degrees of freedom."""
    used = _lift_means(found, exposure, year) > 0
    df = int(used.sum()) - len(np.unique(year[used]))

    def excess(among_lifts: float) -> float:
        weight = _weights(found, exposure, year, _Clumping(among_fish, among_lifts, df))
        mean = _lift_means(found, exposure, year, weight)
        return float((weight * (found - mean) ** 2)[used] @ (1 / mean[used])) - df

    if df < 1 or excess(0) <= 0:
        return _Clumping(among_fish, 0, max(df, 1))
    widest = _MOST_AMONG_LIFTS
    among_lifts = optimize.brentq(excess, 0, widest) if excess(widest) < 0 else widest
    return _Clumping(among_fish, among_lifts, df)


def _plain_rate(
    found: Any, fish: Any, exposure: Any, year: Any, clumping: _Clumping
) -> tuple[np.ndarray, np.ndarray]:
    """Marks a fish, and its variance over itself."""
    total, examined = np.bincount(year, found), np.bincount(year, fish)
    squares = np.bincount(year, _lift_means(found, exposure, year) ** 2)
    dispersion = clumping.among_fish + clumping.among_lifts * squares / np.maximum(total, 1)
    return total / examined, dispersion / examined


def _with_interval(rate: Any, one_mark: Any, df: int) -> dict[str, Any]:
    """Jeffreys' gamma interval for rate / one_mark independent marks, widened as by Student's t.

    `one_mark` is the rate's variance over the rate.
    """
    widened = one_mark * (critical_value(max(df, _FEWEST_DF)) / critical_value()) ** 2
    lower, upper = (widened * special.gammaincinv(rate / widened + 0.5, p) for p in (0.025, 0.975))
    values = {"estimate": rate, "se": np.sqrt(rate * one_mark), "lower": lower * (rate > 0)}
    return {name: 100 * value for name, value in (values | {"upper": upper}).items()}


def as_samples(rates: pd.DataFrame) -> pd.DataFrame:
    """Laid out as the table wound_rates, with a group for each lake and method."""
    group = (rates["lake"] + " trout, ").str.lstrip() + rates["method"] + " rate"
    return rates.assign(group=group).drop(columns="method")


def as_index(rates: pd.DataFrame, method: str) -> pd.DataFrame:
    """One method's rates, laid out as the input table wounding_rates."""
    yearly = rates[rates["method"] == method].dropna(subset="estimate")
    columns = {"spawning_year": "year", "estimate": "wounds_per_100_fish"}
    return yearly[["lake", *columns, "se"]].rename(columns=columns)
