"""Spawning runs of every stream and year: Young (2005), chapter 3."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.inheritance import (
    DOUBTFUL_CATCH,
    GRAVITY,
    OF_SEASONS,
    inherited,
    season_stakes,
    with_shortfall,
)
from sealamprey.adults.traps.season.records import trap_seasons
from sealamprey.adults.traps.weekly import ABOUT, COUNTS, weekly_results
from sealamprey.stats.estimates import VALUES, estimates_table, lognormal

METHODS = ["schaefer", "petersen", "efficiency", "reported", "recommended"]
#: A reported run is odd with a CV under this, which takes some 10,000 recaptures; or with a trap
#: so many times less efficient than its median of at least so many years. All are judgements.
LEAST_CV_PERCENT, ODD_FACTOR, _FEWEST_FOR_USUAL = 1, 10, 3
#: A trap may have failed if it caught so many times fewer than its median in the years that
#: measured it. A judgement: about two SDs of a stream's log catches.
LOW_CATCH_FACTOR = 4
_KEYS = [*SEASON, "method"]
_TEXT = ["gear", "marked_at", "doubtful_weeks", "cut_short", "note"]


def stream_runs(
    catches: pd.DataFrame | None = None,
    recaptures: pd.DataFrame | None = None,
    reported: pd.DataFrame | None = None,
    *,
    min_recaptures: int = 3,
    marked_at: str = "trap",
) -> pd.DataFrame:
    """Runs from weekly records, from reported season totals, or from both."""
    weekly = weekly_results(catches, recaptures, min_recaptures=min_recaptures, marked_at=marked_at)
    return with_other_methods(weekly.runs, reported)


def with_other_methods(weekly: pd.DataFrame, reported: pd.DataFrame | None) -> pd.DataFrame:
    """Add the reported runs, and an `efficiency` row for each catch that has no estimate."""
    rows = weekly.to_dict("records") + ([] if reported is None else _reported(reported))
    runs = estimates_table(rows, _KEYS, [*COUNTS, *ABOUT])
    runs = _with_impossible_runs_marked(runs)
    runs = pd.concat([runs, _with_impossible_runs_marked(_by_efficiency(runs))], ignore_index=True)
    runs[_TEXT] = runs[_TEXT].astype("str").fillna("")
    runs = runs.astype(dict.fromkeys([*COUNTS, "weeks_filled"], "Int64") | {"year": int})
    runs["order"] = runs["method"].map(METHODS.index)
    return runs.sort_values([*SEASON, "order"], ignore_index=True).drop(columns="order")


def _with_impossible_runs_marked(runs: pd.DataFrame) -> pd.DataFrame:
    """A run cannot be smaller than the fish that its trap handled."""
    handled = runs["catch"].astype(float) - runs["recaptured"].astype(float).fillna(0)
    impossible = runs["estimate"] < handled * (1 - 1e-9)
    otherwise_usable = runs["status"].isin(["ok", "no_cv", statuses.UNSEEN_WEEKS])
    status = runs["status"].mask(impossible & otherwise_usable, statuses.BELOW_CATCH)
    return runs.assign(status=status)


def with_gaps_mended(runs: pd.DataFrame) -> pd.DataFrame:
    """The table, with the recommended run in place of Schaefer's and Petersen's where a week was
    doubtful or missing. It stays on their scale, on which a fish marked at the trap counts twice.
    """
    mendable = runs["method"].isin(["schaefer", "petersen"]) & runs["status"].isin(
        [statuses.DOUBTFUL_WEEK, statuses.WEEKS_MISSING]
    )
    if not mendable.any():
        return runs
    recommended = runs[runs["method"] == "recommended"]
    better = runs.loc[mendable, SEASON].merge(recommended, how="left", on=SEASON)
    counted_twice = better["marked"].astype(float) * (better["marked_at"] == "trap")
    for name in ("estimate", "lower", "upper"):
        better[name] += counted_twice
    mended = runs.copy()
    for name in (*VALUES, "status"):
        mended.loc[mendable, name] = better[name].to_numpy()
    return mended


def compare_estimators(
    runs: pd.DataFrame, catches: pd.DataFrame, recaptures: pd.DataFrame
) -> pd.DataFrame:
    """Schaefer and Petersen as multiples of `recommended`, beside what drives them from it."""
    estimates = {
        key: rows.set_index("method")["estimate"].to_dict() for key, rows in runs.groupby(SEASON)
    }
    rows = []
    for season in trap_seasons(catches, recaptures):
        by_method = estimates[tuple(season.keys.values())]
        run = by_method["recommended"]
        if run > 0:
            ratios = {
                "marked_share": season.counts.marked.sum() / run,
                "efficiency_change": season.counts.efficiency_change,
                "schaefer": by_method["schaefer"] / run,
                "petersen": by_method["petersen"] / run,
            }
            rows.append(season.keys | ratios)
    columns = [*SEASON, "marked_share", "efficiency_change", "schaefer", "petersen"]
    return pd.DataFrame(rows, columns=columns)


def schaefer_against_petersen(runs: pd.DataFrame) -> pd.DataFrame:
    """The seasons that have both estimates, as in Figure 4.2."""
    by_method = {
        method: runs[runs["method"] == method].set_index(SEASON)["estimate"]
        for method in ("schaefer", "petersen")
    }
    return pd.DataFrame(by_method).dropna().reset_index()


def best_runs(runs: pd.DataFrame, methods: Sequence[str]) -> pd.DataFrame:
    """For each stream-year, the positive estimate of the first of these methods that has one.

    A run that rests on the stream's other years was not measured, and is passed over.
    """
    own = runs["status"] != statuses.BORROWED
    usable = runs[runs["method"].isin(methods) & (runs["estimate"] > 0) & own]
    preferred = usable.sort_values(
        "method", key=lambda m: m.map(list(methods).index), kind="stable"
    )
    return preferred.drop_duplicates(SEASON).sort_values(SEASON, ignore_index=True)


def far_above_its_catch(reported: pd.DataFrame) -> pd.Series:
    """Where a run implies a trap far less efficient than in the stream's usual year."""
    efficiency = reported["catch"].astype(float) / reported["estimate"].astype(float)
    by_stream = efficiency.groupby([reported[key] for key in STREAM])
    enough = by_stream.transform("count") >= _FEWEST_FOR_USUAL
    return enough & (efficiency * ODD_FACTOR < by_stream.transform("median"))


def _reported(reported: pd.DataFrame) -> list[dict[str, Any]]:
    rows = reported.dropna(how="all", subset=["catch", "estimate"])
    estimate = rows["estimate"].astype(float)
    faults = {
        "no_estimate": estimate.isna(),
        statuses.ODD_EFFICIENCY: far_above_its_catch(rows),
        statuses.ODD_CV: rows["cv_percent"] < LEAST_CV_PERCENT,
        "no_cv": rows["cv_percent"].isna(),
    }
    status = np.select(list(faults.values()), list(faults), "ok")
    values = lognormal(estimate, estimate * rows["cv_percent"] / 100)
    return list(
        rows[[*SEASON, "catch"]]
        .assign(**values, method="reported", status=status)
        .to_dict("records")
    )


def _by_efficiency(runs: pd.DataFrame) -> pd.DataFrame:
    """The filled catch over the stream's mean efficiency, with its measured years' mean CV."""
    measured = with_shortfall(best_runs(runs, ["schaefer", "reported"]), runs)
    known = _years_that_measure_the_trap(measured)
    trapped = runs.dropna(subset="catch").drop_duplicates(SEASON)
    gaps = trapped[~_among(trapped, measured, SEASON)]
    gaps = gaps[[*SEASON, *COUNTS, *ABOUT]].merge(_usual_efficiency(known), how="left", on=STREAM)
    catch = gaps["filled_catch"].fillna(gaps["catch"]).astype(float)
    estimate = catch / gaps["efficiency"].astype(float)
    cv_of_catch = (gaps["filled_catch_se"] / catch).fillna(0)
    cv = np.hypot(gaps["cv"].astype(float), cv_of_catch)

    other_gear = gaps["gear"].notna() & ~_among(gaps, known, [*STREAM, "gear"])
    other_gear &= _among(gaps, known.dropna(subset="gear"), STREAM)
    low = catch * LOW_CATCH_FACTOR < gaps["usual_catch"].astype(float)
    doubts = zip(
        statuses.season_doubts(gaps),
        gaps["inherited"].fillna("ok"),
        np.where(low, DOUBTFUL_CATCH, "ok"),
        strict=True,
    )
    status = np.select(
        [estimate.isna(), gaps["catch"] == 0, other_gear],
        ["no_efficiency", "no_catch", "other_gear"],
        np.array([min(found, key=GRAVITY.index) for found in doubts], str),
    )
    values = lognormal(estimate, (estimate * cv).where(estimate > 0))
    gaps = gaps.assign(**values, method="efficiency", status=status)
    return estimates_table(gaps, _KEYS, [*COUNTS, *ABOUT])


def _years_that_measure_the_trap(measured: pd.DataFrame) -> pd.DataFrame:
    """Doubtful and gappy years count only for a stream that has no others."""
    known = measured[measured["catch"] > 0]
    troubled = known["status"].isin([statuses.DOUBTFUL_WEEK, statuses.WEEKS_MISSING])
    has_sound_years = _among(known, known[~troubled], STREAM)
    return known[~troubled | ~has_sound_years]


def _usual_efficiency(known: pd.DataFrame) -> pd.DataFrame:
    """By stream: the mean efficiency and CV, the usual catch, and the doubt `inherited`."""
    by_year = known.assign(
        efficiency=known["catch"] / known["estimate"],
        cv=known["se"] / known["estimate"],
    )
    by_stream = by_year.groupby(STREAM, as_index=False)
    doubts = known["status"].where(known["status"].isin(OF_SEASONS), "ok")
    stakes = season_stakes(known, doubts)
    catches = known["catch"].astype(float).groupby([known[key] for key in STREAM])
    return (
        by_stream[["efficiency", "cv"]]
        .mean()
        .assign(
            usual_catch=catches.median().where(catches.size() >= _FEWEST_FOR_USUAL).to_numpy(),
            inherited=[
                inherited(doubts[years.index], stakes[years.index] / len(years))["status"]
                for _, years in by_stream
            ],
        )
    )


def _among(rows: pd.DataFrame, others: pd.DataFrame, keys: list[str]) -> np.ndarray:
    return pd.MultiIndex.from_frame(rows[keys]).isin(pd.MultiIndex.from_frame(others[keys]))


def stream_names(*tables: pd.DataFrame | None) -> dict[tuple[str, str], str]:
    """The name behind each lake's stream code, from the last of the tables that gives one."""
    return {
        (row.lake, row.stream): row.name
        for table in tables
        if table is not None and "name" in table
        for row in table[table["name"] != ""].itertuples()
    }
