"""Spawning runs of every stream and year: Young (2005), chapter 3."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM, among
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.efficiency import FEWEST_FOR_USUAL, by_efficiency
from sealamprey.adults.traps.marks_in_totals import counted_once
from sealamprey.adults.traps.season.records import trap_seasons
from sealamprey.adults.traps.weekly import ABOUT, COUNTS, WeeklyResults, weekly_results
from sealamprey.doubts.reasons import JUDGEMENT, applying, has, judged, qualified
from sealamprey.doubts.statuses.catalog import NO
from sealamprey.stats.estimates import VALUES, estimates_table, lognormal

METHODS = ["schaefer", "petersen", "efficiency", "reported", "recommended"]
#: A reported run is odd with a CV under this, which takes some 10,000 recaptures; or with a trap
#: so many times less efficient than its median of at least so many years. All are judgements.
LEAST_CV_PERCENT, ODD_FACTOR = 1, 10
_KEYS = [*SEASON, "method"]
_TEXT = ["gear", "marked_at", "doubtful_weeks", "cut_short", "note"]


def stream_runs(
    catches: pd.DataFrame | None = None,
    recaptures: pd.DataFrame | None = None,
    reported: pd.DataFrame | None = None,
    *,
    min_recaptures: int = 3,
    marked_at: str = "trap",
    under_way: bool | None = None,
) -> pd.DataFrame:
    """Runs from weekly records, from reported season totals, or from both."""
    weekly = weekly_results(
        catches,
        recaptures,
        reported,
        min_recaptures=min_recaptures,
        marked_at=marked_at,
        under_way=under_way,
    )
    return with_other_methods(weekly, reported, marked_at)


def with_other_methods(
    weekly: WeeklyResults, reported: pd.DataFrame | None, marked_at: str = "trap"
) -> pd.DataFrame:
    """Add the reported runs, and an `efficiency` row for each catch that has no estimate.

    A reported run also gives the recommended one, unless weekly records measure that.
    """
    runs = _table(weekly.runs.to_dict("records"))
    if reported is not None:
        totals = _reported(reported)
        own = totals[totals["estimate"].notna() & ~among(totals, best_runs(runs, ["recommended"]))]
        once = counted_once(own, runs, marked_at)
        once = once.assign(**lognormal(once["estimate"], once["se"]))
        own = own[[*SEASON, "catch", "status"]].join(once).assign(method="recommended")
        kept = runs[~(among(runs, own) & (runs["method"] == "recommended"))]
        parts = (kept, totals.drop(columns="marked", errors="ignore"), own)
        runs = _table([row for part in parts for row in part.to_dict("records")])
    runs = pd.concat([runs, _table(_by_efficiency(runs).to_dict("records"))], ignore_index=True)
    runs[_TEXT] = runs[_TEXT].astype("str").fillna("")
    runs = runs.astype(dict.fromkeys([*COUNTS, "weeks_filled"], "Int64") | {"year": int})
    runs["under_way"] = runs["year"] == runs["lake"].map(weekly.under_way)
    runs = qualified(runs, statuses.UNDER_WAY, runs["under_way"] & (runs["cut_short"] != ""))
    runs["order"] = runs["method"].map(METHODS.index)
    return runs.sort_values([*SEASON, "order"], ignore_index=True).drop(columns="order")


def whole_years(runs: pd.DataFrame) -> pd.DataFrame:
    """Without any year that is under way, on which no lake is judged."""
    return (
        runs[~runs["under_way"].astype(bool)].reset_index(drop=True)
        if "under_way" in runs
        else runs
    )


def fish_handled(runs: pd.DataFrame) -> pd.Series:
    """Each season's catch, with a fish that was recaptured counted once."""
    return runs["catch"].astype(float) - runs["recaptured"].astype(float).fillna(0)


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """With a mark on each run that is smaller than the fish that its trap handled."""
    runs = estimates_table(rows, _KEYS, [*COUNTS, *ABOUT])
    impossible = runs["estimate"] < fish_handled(runs) * (1 - 1e-9)
    return qualified(runs, statuses.BELOW_CATCH, impossible)


def with_gaps_mended(runs: pd.DataFrame) -> pd.DataFrame:
    """The table, with the recommended run in place of Schaefer's and Petersen's where a week was
    doubtful or missing. It stays on their scale, on which a fish marked at the trap counts twice.
    """
    mendable = runs["method"].isin(["schaefer", "petersen"]) & has(
        runs, statuses.DOUBTFUL_WEEK, statuses.WEEKS_MISSING
    )
    if not mendable.any():
        return runs
    recommended = runs[runs["method"] == "recommended"]
    better = runs.loc[mendable, SEASON].merge(recommended, how="left", on=SEASON)
    counted_twice = better["marked"].astype(float) * (better["marked_at"] == "trap")
    for name in ("estimate", "lower", "upper"):
        better[name] += counted_twice
    mended = runs.copy()
    for name in (*VALUES, *JUDGEMENT):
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

    A run that rests on the stream's other years was not measured, and is passed over. So is a
    recommended one that is not to be used.
    """
    runs = judged(runs[runs["method"].isin(methods) & (runs["estimate"] > 0)])
    refused = (runs["method"] == "recommended") & (runs["use"] == NO)
    preferred = runs[~has(runs, statuses.BORROWED) & ~refused].sort_values(
        "method", key=lambda m: m.map(list(methods).index), kind="stable"
    )
    return preferred.drop_duplicates(SEASON).sort_values(SEASON, ignore_index=True)


def far_above_its_catch(reported: pd.DataFrame) -> pd.Series:
    """Where a run implies a trap far less efficient than in the stream's usual year."""
    efficiency = reported["catch"].astype(float) / reported["estimate"].astype(float)
    by_stream = efficiency.groupby([reported[key] for key in STREAM])
    enough = by_stream.transform("count") >= FEWEST_FOR_USUAL
    return enough & (efficiency * ODD_FACTOR < by_stream.transform("median"))


def _reported(reported: pd.DataFrame) -> pd.DataFrame:
    rows = reported.dropna(how="all", subset=["catch", "estimate"])
    estimate = rows["estimate"].astype(float)
    faults = {
        "no_estimate": estimate.isna(),
        statuses.ODD_EFFICIENCY: far_above_its_catch(rows),
        statuses.ODD_CV: rows["cv_percent"] < LEAST_CV_PERCENT,
        "no_cv": rows["cv_percent"].isna() & estimate.notna(),
    }
    values = lognormal(estimate, estimate * rows["cv_percent"] / 100)
    given = rows.filter([*SEASON, "catch", "cv_percent", "marked", "estimator"])
    return given.assign(**values, method="reported", status=applying(faults))


def _by_efficiency(runs: pd.DataFrame) -> pd.DataFrame:
    """Schaefer's estimate measures a trap only where it leaves nothing out."""
    partial = (runs["method"] == "schaefer") & (runs["status"] != "ok")
    of_totals = (runs["method"] == "recommended") & runs["marked_at"].isna()
    measured = best_runs(runs[~partial & ~of_totals], ["schaefer", "recommended", "reported"])
    trapped = runs.dropna(subset="catch").drop_duplicates(SEASON)
    return by_efficiency(
        trapped.loc[~among(trapped, measured), [*SEASON, *COUNTS, *ABOUT]], measured
    )


def stream_names(*tables: pd.DataFrame | None) -> dict[tuple[str, str], str]:
    """The name behind each lake's stream code, from the last of the tables that gives one."""
    return {
        (row.lake, row.stream): row.name
        for table in tables
        if table is not None and "name" in table
        for row in table[table["name"] != ""].itertuples()
    }
