"""What managers read: each lake's latest Adult Index, against its target, and its trend."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.index.adult_index import AdultIndex
from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.adults.traps import inheritance, statuses
from sealamprey.stats.estimates import OK, VALUES, estimates_table, symmetric

#: As in the Commission's reports of status.
MEAN_YEARS, TREND_YEARS = 3, 5
MIN_TREND_YEARS = 3
_EXTRAS = ["three_year_mean", "target", "against_target", "trend", "trend_lower", "trend_upper"]
_EXTRAS += ["direction", "lake_wide", "streams", "measured", "sentence"]
_DOUBTS = {
    statuses.NOT_CONVERGED: ", and the fit of a stream's season did not converge",
    inheritance.IMPRECISE: ", which gives only its order of magnitude",
    inheritance.ASSUMED_CV: ", and its interval rests on an assumed CV",
    inheritance.COUNTED_TWICE: ", and marked fish count twice, as in the older season totals",
    statuses.BELOW_CATCH: ", and a run is below that stream's own catch, so it is too low",
    statuses.DOUBTFUL_WEEK: ", and a stream's marking has a doubtful week",
    statuses.WEEKS_MISSING: ", and it leaves out weeks in which a trap was not fished",
    statuses.WEEKS_FILLED: ", and weeks in which a trap was not fished are filled in",
    statuses.UNSEEN_WEEKS: ", and Schaefer's estimates leave out weeks without recaptures",
    statuses.CUT_SHORT: ", and a trap missed the start or the end of its run",
}


def with_targets(index: AdultIndex) -> pd.DataFrame:
    """The index with its running mean, for which two of the three years suffice, and its target."""
    table = index.index.assign(three_year_mean=np.nan, target=np.nan)
    lakes = {lake.name: lake for lake in index.lakes}
    for (name, _), rows in table.groupby(["lake", "method"]):
        series = rows.set_index("year")["estimate"]
        series = series.reindex(range(series.index.min(), series.index.max() + 1))
        mean = series.rolling(MEAN_YEARS, min_periods=2).mean()
        table.loc[rows.index, "three_year_mean"] = mean[rows["year"]].to_numpy()
        table.loc[rows.index, "target"] = _target(lakes[name], series)
    return table


def _target(lake: IndexLake, series: pd.Series) -> float:
    if lake.target is not None or lake.target_years is None:
        return lake.target or np.nan
    first, last = lake.target_years
    if first < series.index.min() or last > series.index.max():
        return np.nan  # The mean of a part of the period would pass for the target.
    return lake.target_factor * series.loc[first:last].mean()


def status(index: AdultIndex, estimator: str = "petersen") -> pd.DataFrame:
    """The latest year of each lake and method. `trend` is the change a year over the last five."""
    lakes = {lake.name: lake for lake in index.lakes}
    rows = []
    for (name, _), series in with_targets(index).groupby(["lake", "method"]):
        row = series.iloc[-1].to_dict()
        row |= _trend(series[series["year"] > row["year"] - TREND_YEARS].dropna(subset="estimate"))
        above = row["three_year_mean"] - row["target"]
        row["against_target"] = "" if np.isnan(above) else "above" if above > 0 else "met"
        factor = getattr(lakes[name], f"{estimator}_factor")
        if factor and row["method"] == "commission":
            row["lake_wide"] = row["estimate"] * factor
        earlier = list(_earlier_doubts(series, lakes[name]))
        sentence = " ".join([_sentence(row), *(doubt.sentence for doubt in earlier)])
        if row["status"] in inheritance.GRAVITY:
            found = [row["status"], *(doubt.status for doubt in earlier)]
            row["status"] = min(found, key=inheritance.GRAVITY.index)
        rows.append(row | {"sentence": sentence})
    return estimates_table(rows, ["lake", "year", "method"], _EXTRAS)


@dataclass(frozen=True)
class _Doubt:
    status: str
    sentence: str


def _earlier_doubts(series: pd.DataFrame, lake: IndexLake) -> Iterator[_Doubt]:
    """What the mean, the trend and the target inherit from the years before the latest."""
    latest, known = series.iloc[-1], series.dropna(subset="estimate")
    year = known["year"]
    passed_on = inheritance.stakes_of(known).where(known["status"].isin(inheritance.GRAVITY), 0)
    passed_on = passed_on.where(year < latest["year"], 0)

    periods = {}
    if not np.isnan(latest["three_year_mean"]):
        periods["three-year mean"] = range(latest["year"] - MEAN_YEARS + 1, latest["year"] + 1)
    if lake.target is None and lake.target_years and not np.isnan(latest["target"]):
        periods["target"] = range(lake.target_years[0], lake.target_years[1] + 1)
    weights = {}
    for what, period in periods.items():
        within = known["estimate"] * year.isin(period)
        weights[what] = within / within.sum()
        if lacking := sorted(set(period) - set(year)):
            yield _Doubt("years_missing", f"The {what} lacks {_listed(lacking)}.")
    recent = year > latest["year"] - TREND_YEARS
    if recent.sum() >= MIN_TREND_YEARS:
        # A year's pull on the line's latest point, against its middle.
        from_middle = (year - year[recent].mean()) * recent
        weights["trend"] = from_middle.abs() * from_middle.max() / (from_middle @ from_middle)

    for what, weight in weights.items():
        stakes = weight * passed_on
        if (doubt := inheritance.inherited(known["status"], stakes)["status"]) != OK:
            years = _listed(year[(stakes > 0) & (known["status"] == doubt)])
            yield _Doubt(doubt, f"The {what} rests on {years} [{doubt.replace('_', ' ')}].")


def _listed(years: Iterable[int]) -> str:
    return ", ".join(map(str, years))


def _trend(recent: pd.DataFrame) -> dict[str, Any]:
    """A least-squares line. It has a direction where its 95% interval leaves out zero."""
    if len(recent) < MIN_TREND_YEARS:
        return {"direction": ""}
    year = recent["year"] - recent["year"].mean()
    index = recent["estimate"] - recent["estimate"].mean()
    slope = (year @ index) / (year @ year)
    df = len(recent) - 2
    residual_variance = ((index - slope * year) ** 2).sum() / df
    line = symmetric(slope, np.sqrt(residual_variance / (year @ year)), df)
    direction = "rising" if line["lower"] > 0 else "falling" if line["upper"] < 0 else "unclear"
    limits = {"trend_lower": line["lower"], "trend_upper": line["upper"]}
    return {"trend": slope, "direction": direction} | limits


def _sentence(row: dict[str, Any]) -> str:
    estimate, _, lower, upper = (row[name] for name in VALUES)
    where = f"{row['lake']}: the" if row["lake"] else "The"
    value = "could not be made" if np.isnan(estimate) else f"is {estimate:,.0f}"
    interval = "" if np.isnan(lower) else f" ({lower:,.0f} to {upper:,.0f})"
    clauses = [f"{where} {row['year']} index {value}{interval}"]
    if (filled := row["streams"] - row["measured"]) and not np.isnan(estimate):
        clauses[0] += f", with {filled} of its {row['streams']} streams filled"
        if row["status"] == "never_measured":
            clauses[0] += " and a stream whose run was never measured, so it may be far off"
        elif row["doubtful_catch"] and row["status"] != OK:
            clauses[0] += " and catches so low that traps may have failed, so it may be too low"
    clauses[0] += _DOUBTS.get(row["status"], "")
    if not np.isnan(row["three_year_mean"]):
        against = {"above": "is above", "met": "meets"}.get(row["against_target"])
        mean, target = f"{row['three_year_mean']:,.0f}", f"the target of {row['target']:,.0f}"
        judged = f"of {mean} {against} {target}" if against else f"is {mean}, with no target"
        clauses.append(f"the three-year mean {judged}")
    if row["direction"] == "unclear":
        clauses.append("the last five years show no clear trend")
    elif row["direction"]:
        pace = f"{abs(row['trend']):,.0f} a year"
        clauses.append(f"over five years it has been {row['direction']} by {pace}")
    return "; ".join(clauses) + "."
