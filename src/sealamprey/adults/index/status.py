"""What managers read: each lake's latest Adult Index, against its target, and its trend."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.index.adult_index import AdultIndex
from sealamprey.adults.index.chances import CHANCES, chances
from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.adults.index.judging import (
    MEAN_YEARS,
    MIN_TREND_YEARS,
    TREND,
    TREND_YEARS,
    against_target,
    trend,
    verdict,
)
from sealamprey.adults.index.record import standing
from sealamprey.adults.index.series import with_targets
from sealamprey.adults.traps.stakes import stakes_of
from sealamprey.adults.traps.statuses import DOUBTFUL_CATCH
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import doubts_of, has, joined, reasons_in, without
from sealamprey.doubts.statuses.catalog import OK, STATUSES
from sealamprey.stats.estimates import VALUES, estimates_table
from sealamprey.stats.origins import RECORD, listed_years

_EXTRAS = ["three_year_mean", "target", "against_target", *TREND, "lake_wide", "streams"]
_EXTRAS += ["measured", "sentence", "change", "lake_wide_lower", "lake_wide_upper", "origin"]
_EXTRAS += ["failed_traps", *CHANCES[1:]]
#: A sentence's first clause tells of these.
_IN_THE_OPENING = ("filled", "doubtful_catch", "few_streams", "missing_streams")


def status(index: AdultIndex, estimator: str = "petersen") -> pd.DataFrame:
    """The latest year of each lake and method. `trend` is the change a year over the last five."""
    lakes = {lake.name: lake for lake in index.lakes}
    rows = []
    every = with_targets(index, estimator)
    for (name, _), every_year in every.groupby(["lake", "method"]):
        series = standing(every_year)
        row = series.iloc[-1].to_dict()
        row |= trend(series, row["year"])
        row["against_target"] = against_target(row["three_year_mean"], row["target"])
        best = every[(every["lake"] == name) & (every["method"] == "recommended")]
        row |= chances(_with_errors_of(series, best), row["target"], index.correlations.get(name))
        earlier = list(_earlier_doubts(series, lakes[name]))
        row["failed_traps"] = _failed_traps(index.contributions, row)
        own = "; ".join([*_index_clauses(row), *verdict(row)]) + "."
        reasons = (name for name in reasons_in(row["reasons"]) if name not in _IN_THE_OPENING)
        said = [f"{STATUSES[name].brief}." for name in reasons]
        sentence = " ".join([own, *said, *(doubt.sentence for doubt in earlier)])
        row["status"] = joined([row["status"], *(doubt.status for doubt in earlier)])
        rows.append(row | {"sentence": sentence})
    return estimates_table(rows, ["lake", "year", "method"], _EXTRAS)


def _with_errors_of(series: pd.DataFrame, best: pd.DataFrame) -> pd.DataFrame:
    """The Commission's own interval is too narrow, so its chances take the recommended one."""
    known = series[["year"]].merge(best, how="left").set_axis(series.index)
    limits = {
        end: series["estimate"] * known[end] / known["estimate"] for end in ("lower", "upper")
    }
    return series.assign(**{end: values.fillna(series[end]) for end, values in limits.items()})


def both_methods(lake: pd.DataFrame) -> str:
    """From one lake's `status`: the recommended index, then the Commission's and its verdict."""
    rows = {row["method"]: row for row in lake.to_dict("records")}
    theirs, ours = rows["commission"], rows.get("recommended")
    if ours is None or ours["year"] != theirs["year"] or np.isnan(ours["estimate"]):
        return str(theirs["sentence"])
    record = theirs["sentence"].partition(f"{theirs['year']} index ")[2]
    said = f"{'; '.join(_index_clauses(ours))}. The Commission's index {record}"
    if ours["against_target"] and theirs["against_target"] not in ("", ours["against_target"]):
        said += f" By the recommended index, {verdict(ours)[0]}."
    return said


@dataclass(frozen=True)
class _Doubt:
    status: str
    sentence: str


def _earlier_doubts(series: pd.DataFrame, lake: IndexLake) -> Iterator[_Doubt]:
    """What the mean, the trend and the target inherit from the years before the latest."""
    latest, known = series.iloc[-1], series.dropna(subset="estimate")
    year = known["year"]
    doubts = without(doubts_of(known), "no_cv")  # A mean takes no errors.
    passed_on = stakes_of(known.assign(status=doubts, reasons="")).where(year < latest["year"], 0)

    periods = {}
    if not np.isnan(latest["three_year_mean"]):
        periods["three-year mean"] = range(latest["year"] - MEAN_YEARS + 1, latest["year"] + 1)
    elif len(known) > 1 and not np.isnan(latest["estimate"]):
        yield _Doubt("years_missing", "Neither of the two years before it has an index.")
    if lake.target is None and lake.target_years and not np.isnan(latest["target"]):
        periods["target"] = range(lake.target_years[0], lake.target_years[1] + 1)
    # A target from the record is the Commission's decision. Its faults are said, and no more.
    settled = (known.loc[year.isin(periods.get("target", ())), "origin"] == RECORD).all()
    weights = {}
    for what, period in periods.items():
        within = known["estimate"] * year.isin(period)
        weights[what] = within / within.sum()
        if lacking := sorted(set(period) - set(year)):
            doubt = OK if what == "target" and settled else "years_missing"
            yield _Doubt(doubt, f"The {what} lacks {listed_years(lacking)}.")
    recent = year > latest["year"] - TREND_YEARS
    if recent.sum() >= MIN_TREND_YEARS:
        # A year's pull on the line's latest point, against its middle.
        from_middle = (year - year[recent].mean()) * recent
        weights["trend"] = from_middle.abs() * from_middle.max() / (from_middle @ from_middle)

    for what, weight in weights.items():
        stakes = weight * passed_on
        for doubt in reasons_in(inherited(doubts, stakes)["status"]):
            years = listed_years(year[(stakes > 0) & has(doubts, doubt)])
            said = f"The {what} rests on {years} [{doubt.replace('_', ' ')}]."
            yield _Doubt(OK if what == "target" and settled else doubt, said)


def _failed_traps(contributions: pd.DataFrame, row: dict[str, Any]) -> str:
    """The streams whose doubtful catches are material to this index."""
    if DOUBTFUL_CATCH not in row["reasons"] or np.isnan(row["lower"]):
        return ""
    keys = ["lake", "year", "method"]
    own = contributions[(contributions[keys] == pd.Series(row)[keys]).all(axis=1)]
    doubtful = own[own["doubtful_catch"].astype(bool)]
    return ", ".join(doubtful["name"].where(doubtful["name"] != "", doubtful["stream"]))


def _index_clauses(row: dict[str, Any]) -> list[str]:
    estimate, _, lower, upper = (row[name] for name in VALUES)
    where = f"{row['lake']}: the" if row["lake"] else "The"
    filled = row["streams"] - row["measured"]
    value = "could not be made" if np.isnan(estimate) else f"is {estimate:,.0f}"
    interval = "" if np.isnan(lower) else f" ({lower:,.0f} to {upper:,.0f})"
    opening = f"{where} {row['year']} index {value}{interval}"
    if filled > 0 and not np.isnan(estimate):
        opening += f", with {filled:.0f} of its {row['streams']:.0f} streams filled"
        if row["failed_traps"]:
            opening += f" from catches so low that traps may have failed in {row['failed_traps']}"
    clauses = [opening]
    if not np.isnan(change := row["change"]):
        clauses.append(f"that is {abs(change):.0%} {'above' if change >= 0 else 'below'} last year")
    return clauses
