"""Each stream's run in the latest year, with its place, and its trap's efficiency in all years."""

from collections.abc import Sequence

import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.adults.traps.runs import best_runs, stream_names, whole_years
from sealamprey.doubts.reasons import JUDGEMENT
from sealamprey.stats.estimates import VALUES, estimates_table, stacked

PLACE = ["latitude", "longitude"]


def _described(
    rows: pd.DataFrame, contributions: pd.DataFrame, about: Sequence[pd.DataFrame | None]
) -> pd.DataFrame:
    """With `name` and `in_index`, and each lake's index streams first."""
    keys, names = list(zip(rows["lake"], rows["stream"], strict=True)), stream_names(*about)
    members = set(zip(contributions["lake"], contributions["stream"], strict=True))
    rows = rows.assign(
        name=pd.Series([names.get(key, "") for key in keys], rows.index, str),
        in_index=pd.Series([key in members for key in keys], rows.index, bool),
    )
    order = ["lake", "in_index", "stream", "year"]
    return rows.sort_values(order, ascending=[True, False, True, True], ignore_index=True)


def _catches(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.dropna(subset="catch").drop_duplicates(SEASON)[[*SEASON, "catch"]]


def latest_runs(
    contributions: pd.DataFrame,
    runs: pd.DataFrame,
    about: Sequence[pd.DataFrame | None],
) -> pd.DataFrame:
    """Each stream's recommended run. `about` are tables of names and places."""
    runs, parts = whole_years(runs), contributions[contributions["method"] == "recommended"]
    measured = best_runs(runs, ["recommended"]).assign(measured=True)
    trapped = _catches(runs).assign(status="no_estimate", measured=False)
    rows = stacked([parts, measured, trapped], [*SEASON, *VALUES, *JUDGEMENT, "measured"])
    rows = rows[rows["year"] == rows.groupby("lake")["year"].transform("max")]
    rows = rows.drop_duplicates(SEASON).merge(_catches(runs), how="left")
    places = stacked([table for table in about if table is not None], [*STREAM, *PLACE])
    rows = rows.merge(places.dropna().drop_duplicates(STREAM, keep="last"), how="left")
    extras = ["name", "in_index", "measured", "catch", *PLACE]
    return estimates_table(_described(rows, contributions, about), SEASON, extras)


def trap_efficiencies(
    contributions: pd.DataFrame,
    runs: pd.DataFrame,
    about: Sequence[pd.DataFrame | None],
    estimator: str,
) -> pd.DataFrame:
    """The catch over the estimated run, as the Commission checks it. The limits are the run's.

    Of `contributions`, only the lakes and streams count: they say which streams are in the index.
    """
    rows = best_runs(runs, [estimator, "reported"]).dropna(subset="catch")
    catch, run = rows["catch"].astype(float), rows["estimate"]
    rows = rows.assign(
        run=run,
        estimate=catch / run,
        se=catch * rows["se"] / run**2,
        lower=catch / rows["upper"],
        upper=(catch / rows["lower"]).clip(upper=(catch / run).clip(lower=1)),
    )
    extras = ["name", "in_index", "catch", "run"]
    return estimates_table(_described(rows, contributions, about), SEASON, extras)
