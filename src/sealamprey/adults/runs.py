"""Spawning runs of every stream and year: Young (2005), chapter 3."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.mark_recapture import Run, Season, petersen, schaefer, stratified
from sealamprey.stats.estimates import estimates_table, lognormal

STREAM = ["lake", "stream"]
SEASON = [*STREAM, "year"]
METHODS = ["schaefer", "petersen", "efficiency", "reported", "recommended"]
_COUNTS = ["catch", "marked", "recaptured"]


def stream_runs(
    catches: pd.DataFrame | None = None,
    recaptures: pd.DataFrame | None = None,
    reported: pd.DataFrame | None = None,
    *,
    min_recaptures: int = 3,
    marked_at: str = "trap",
) -> pd.DataFrame:
    """Runs from weekly records, from reported season totals, or from both.

    A season with a catch but no mark-recapture estimate also gets an `efficiency` row.
    """
    rows: list[dict[str, Any]] = []
    if catches is not None:
        if recaptures is None:
            recaptures = pd.DataFrame(
                columns=[*SEASON, "release_week", "recovery_week", "recaptured"]
            )
        for keys, season in seasons(catches, recaptures):
            rows += [keys | row for row in _weekly(season, min_recaptures, marked_at)]
    if reported is not None:
        rows += _reported(reported)
    runs = estimates_table(rows, [*SEASON, "method"], [*_COUNTS, "gear"])
    runs = pd.concat([runs, _by_efficiency(runs)], ignore_index=True)
    runs = runs.astype(dict.fromkeys(_COUNTS, "Int64") | {"year": int, "gear": "str"})
    runs["gear"] = runs["gear"].fillna("")
    runs["order"] = runs["method"].map(METHODS.index)
    return runs.sort_values([*SEASON, "order"], ignore_index=True).drop(columns="order")


def seasons(
    catches: pd.DataFrame, recaptures: pd.DataFrame
) -> Iterator[tuple[dict[str, Any], Season]]:
    """Each stream-year's keys and weekly records, with its gears summed."""
    weekly = catches[["week", "caught", "marked"]].to_numpy(float)
    gears = catches["gear"].to_numpy()
    found = recaptures[recaptures["recaptured"] > 0]
    cells = found[["release_week", "recovery_week", "recaptured"]].to_numpy(float)
    cells_of = found.groupby(SEASON).indices
    for key, positions in catches.groupby(SEASON).indices.items():
        week, caught, marked = weekly[positions].T
        release, recovery, count = cells[cells_of.get(key, [])].T
        weeks = np.unique(np.concatenate([week, release, recovery]))
        recaptured = np.zeros((len(weeks), len(weeks)))
        np.add.at(recaptured, (weeks.searchsorted(release), weeks.searchsorted(recovery)), count)
        caught, marked = (
            np.bincount(weeks.searchsorted(week), v, len(weeks)) for v in (caught, marked)
        )
        keys = dict(zip(SEASON, key, strict=True)) | {
            "gear": " + ".join(sorted(set(gears[positions])))
        }
        yield keys, Season(caught, marked, recaptured)


def compare_estimators(
    runs: pd.DataFrame, catches: pd.DataFrame, recaptures: pd.DataFrame
) -> pd.DataFrame:
    """Schaefer and Petersen as multiples of `recommended`, beside what drives them from it."""
    methods = ["schaefer", "petersen", "recommended"]
    estimates = {
        key: rows.set_index("method")["estimate"].reindex(methods).to_numpy()
        for key, rows in runs.groupby(SEASON)
    }
    rows = []
    for keys, season in seasons(catches, recaptures):
        key = tuple(keys[name] for name in SEASON)
        *older, run = estimates[key]
        if run > 0:
            rows.append((*key, season.marked.sum() / run, season.efficiency_change, *older / run))
    return pd.DataFrame(rows, columns=[*SEASON, "marked_share", "efficiency_change", *methods[:2]])


def schaefer_against_petersen(runs: pd.DataFrame) -> pd.DataFrame:
    """The seasons that have both estimates, as in Figure 4.2."""
    by_method = {
        method: runs[runs["method"] == method].set_index(SEASON)["estimate"]
        for method in ("schaefer", "petersen")
    }
    return pd.DataFrame(by_method).dropna().reset_index()


def best_runs(runs: pd.DataFrame, methods: Sequence[str]) -> pd.DataFrame:
    """For each stream-year, the positive estimate of the first of these methods that has one."""
    usable = runs[runs["method"].isin(methods) & (runs["estimate"] > 0)]
    preferred = usable.sort_values(
        "method", key=lambda m: m.map(list(methods).index), kind="stable"
    )
    return preferred.drop_duplicates(SEASON).sort_values(SEASON, ignore_index=True)


def _weekly(season: Season, min_recaptures: int, marked_at: str) -> Iterator[dict[str, Any]]:
    totals = (season.caught.sum(), season.marked.sum(), season.recaptured.sum())
    counts: dict[str, Any] = dict(zip(_COUNTS, totals, strict=True))
    recommended = partial(stratified, marked_elsewhere=marked_at == "elsewhere")
    estimators: dict[str, Callable[[Season], Run]] = {"schaefer": schaefer, "petersen": petersen}
    for method, estimator in (estimators | {"recommended": recommended}).items():
        row = counts | {"method": method}
        if counts["marked"] == 0:
            yield row | {"status": "no_marks"}
        elif counts["recaptured"] < min_recaptures:
            yield row | {"status": "few_recaptures"}
        else:
            run = estimator(season)
            if method == "schaefer" and season.has_weeks_without_recaptures:
                row["status"] = "weeks_without_recaptures"
            yield row | run.with_interval()


def _reported(reported: pd.DataFrame) -> list[dict[str, Any]]:
    rows = reported.dropna(how="all", subset=["catch", "estimate"])
    estimate = rows["estimate"].astype(float)
    status = np.select([estimate.isna(), rows["cv_percent"].isna()], ["no_estimate", "no_cv"], "ok")
    values = lognormal(estimate, estimate * rows["cv_percent"] / 100)
    return list(
        rows[[*SEASON, "catch"]]
        .assign(**values, method="reported", status=status)
        .to_dict("records")
    )


def _by_efficiency(runs: pd.DataFrame) -> pd.DataFrame:
    """The catch over the stream's mean trap efficiency, with the mean CV of its measured years."""
    measured = best_runs(runs, ["schaefer", "reported"])
    known = measured[measured["catch"] > 0]
    history = (
        known.assign(
            efficiency=known["catch"] / known["estimate"], cv=known["se"] / known["estimate"]
        )
        .groupby(STREAM, as_index=False)[["efficiency", "cv"]]
        .mean()
    )
    trapped = runs.dropna(subset="catch").drop_duplicates(SEASON)
    gaps = trapped[~_among(trapped, measured, SEASON)]
    gaps = gaps[[*SEASON, *_COUNTS, "gear"]].merge(history, how="left", on=STREAM)
    estimate = (gaps["catch"] / gaps["efficiency"]).astype(float)
    other_gear = gaps["gear"].notna() & ~_among(gaps, known, [*STREAM, "gear"])
    other_gear &= _among(gaps, known.dropna(subset="gear"), STREAM)
    status = np.select(
        [estimate.isna(), estimate == 0, other_gear],
        ["no_efficiency", "no_catch", "other_gear"],
        "ok",
    )
    values = lognormal(estimate, (estimate * gaps["cv"]).astype(float).where(estimate > 0))
    gaps = gaps.assign(**values, method="efficiency", status=status)
    return estimates_table(gaps, [*SEASON, "method"], [*_COUNTS, "gear"])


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
