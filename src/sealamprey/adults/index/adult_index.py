"""The Adult Index: the sum of the runs in a lake's index streams."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.index.great_lakes import IndexLake, index_lakes
from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.run_model import complete_runs, season_records
from sealamprey.adults.traps.runs import best_runs, stream_names
from sealamprey.adults.traps.statuses import DOUBTS, gravest
from sealamprey.stats.estimates import VALUES, estimates_table, lognormal, stacked, symmetric

#: The Commission fills no gap in a year with fewer measured index streams.
MIN_MEASURED = 2
_STREAM_YEAR = ["stream", "year"]
_HISTORY = [*SEASON, "index_contribution", "index_cv_percent"]


@dataclass(frozen=True)
class AdultIndex:
    lakes: list[IndexLake]
    contributions: pd.DataFrame
    index: pd.DataFrame


def adult_index(
    runs: pd.DataFrame,
    history: pd.DataFrame | None = None,
    streams: pd.DataFrame | None = None,
    *,
    lakes: Mapping[str, Mapping[str, Any]] | None = None,
    estimator: str = "petersen",
) -> AdultIndex:
    """Each index stream's contribution and each year's index, `commission` and `recommended`.

    `history` is the table `stream_estimates`, for the contributions already published.
    `estimator` says which estimate from weekly records the Commission's method takes.
    """
    published = (runs.head(0) if history is None else history).reindex(columns=_HISTORY)
    published = published.dropna(subset="index_contribution")
    seasons = pd.concat([runs[SEASON], published[SEASON]])
    measured = best_runs(runs, [estimator, "reported"])
    found = index_lakes(seasons, streams, lakes or {})
    contributions, totals = [], []
    for lake in found:
        years = _of(seasons, lake, only_index=True)[["year"]].drop_duplicates()
        wanted = pd.DataFrame({"stream": lake.streams}).merge(years, how="cross")
        theirs = commission_contributions(
            wanted, _of(measured, lake, only_index=True), _of(published, lake, only_index=True)
        )
        their_totals = {year: commission_index(rows) for year, rows in theirs.groupby("year")}
        # Reported runs and a given target count marked fish twice. New years must then do so too.
        like_theirs = (
            lake.target or (_of(measured, lake, only_index=True)["method"] == "reported").any()
        )
        basis = [estimator if like_theirs else "recommended", "reported"]
        records = season_records(_of(runs, lake, only_index=False), basis)
        methods = {
            "commission": (theirs, their_totals),
            "recommended": recommended_contributions(wanted, records),
        }
        for method, (parts, sums) in methods.items():
            keys = {"lake": lake.name, "method": method}
            contributions.append(parts.assign(**keys))
            for year, rows in parts.groupby("year"):
                counts = {"streams": len(rows), **rows[["measured", "doubtful_catch"]].sum()}
                total = sums.get(year, {"status": "missing_streams"})
                if total["status"] == "ok":
                    total = total | {"status": gravest(rows["doubt"])}
                totals.append(keys | {"year": year} | counts | total)
    by_stream, by_year = [*SEASON, "method"], ["lake", "year", "method"]
    parts = stacked(contributions, [*by_stream, *VALUES, "status", "doubtful_catch"])
    names = stream_names(history, streams)
    parts["name"] = [names.get(key, "") for key in zip(parts["lake"], parts["stream"], strict=True)]
    index = estimates_table(totals, by_year, ["streams", "measured", "doubtful_catch"])
    return AdultIndex(
        found,
        estimates_table(parts.sort_values(by_stream), by_stream, ["doubtful_catch", "name"]),
        index.sort_values(by_year, ignore_index=True),
    )


def _of(table: pd.DataFrame, lake: IndexLake, *, only_index: bool) -> pd.DataFrame:
    rows = table[table["lake"] == lake.name]
    return rows[rows["stream"].isin(lake.streams)] if only_index else rows


def commission_contributions(
    wanted: pd.DataFrame, measured: pd.DataFrame, published: pd.DataFrame
) -> pd.DataFrame:
    """A published contribution as it is; else the measured run; else the regression's fill."""
    rows = wanted.merge(measured[[*_STREAM_YEAR, "estimate", "se", "status"]], how="left").merge(
        published[_HISTORY[1:]], how="left"
    )
    in_doubt = rows["status"].isin(DOUBTS) & rows["index_contribution"].isna()
    rows["doubt"] = rows["status"].where(in_doubt, "ok")
    is_measured, cv = rows["estimate"].notna(), rows["se"] / rows["estimate"]
    enough = is_measured.groupby(rows["year"]).transform("sum") >= MIN_MEASURED
    fill, fill_cv = regression_fill(measured, rows)
    cv = (rows["index_cv_percent"].astype(float) / 100).fillna(cv)
    estimate = rows["index_contribution"].astype(float).fillna(rows["estimate"])
    cv = cv.mask(estimate.isna(), fill_cv)
    estimate = estimate.fillna(fill.where(enough))
    status = np.select(
        [estimate.isna() & ~enough, estimate.isna(), cv.isna(), ~is_measured],
        ["few_streams", "no_fill", "no_cv", "filled"],
        rows["doubt"].to_numpy(str),
    )
    values = lognormal(estimate, estimate * cv)
    return rows.assign(**values, status=status, measured=is_measured, doubtful_catch=False)


def regression_fill(measured: pd.DataFrame, wanted: pd.DataFrame) -> tuple[pd.Series, float]:
    """exp(μ + s²/2) and its CV, from log estimate ~ stream + year with weights 1 / (CV in %)².

    A stream and year that no chain of measured runs links get NaN.
    """
    known = measured[measured["se"] > 0]

    def design(rows: pd.DataFrame) -> np.ndarray:
        levels = (
            rows[name].to_numpy()[:, None] == np.unique([*wanted[name], *known[name]])
            for name in _STREAM_YEAR
        )
        return np.hstack(list(levels), dtype=float)

    root_weight = (known["estimate"] / (100 * known["se"])).to_numpy(float)
    weighted = design(known) * root_weight[:, None]
    response = np.log(known["estimate"].to_numpy(float)) * root_weight
    inverse = np.linalg.pinv(weighted, rtol=1e-10)
    coefficients, projection = inverse @ response, inverse @ weighted
    df = len(known) - round(np.trace(projection))
    variance = np.sum((response - weighted @ coefficients) ** 2) / df if df else np.nan
    points = design(wanted)
    linked = np.isclose(points @ projection, points, atol=1e-6).all(axis=1)
    fill = pd.Series(np.exp(points @ coefficients + variance / 2), wanted.index)
    return fill.where(linked), np.sqrt(np.expm1(variance))


def commission_index(contributions: pd.DataFrame) -> dict[str, Any]:
    """The sum of n streams ± t(n − 1) · √(Σ variances) / √n, with that quotient as its `se`."""
    streams = len(contributions)
    if contributions["estimate"].isna().any():
        few = (contributions["status"] == "few_streams").any()
        return {"status": "few_streams" if few else "missing_streams"}
    se = np.sqrt((contributions["se"] ** 2).sum(skipna=False) / streams)
    index = symmetric(contributions["estimate"].sum(), se, streams - 1 or np.inf)
    return index | {"lower": np.maximum(index["lower"], 0), "status": "ok" if se >= 0 else "no_cv"}


def recommended_contributions(
    wanted: pd.DataFrame, records: pd.DataFrame
) -> tuple[pd.DataFrame, dict[int, dict[str, Any]]]:
    """Measured runs and the run model's fills, and each year's sum. All the lake's streams help."""
    records = records.dropna(how="all", subset=["catch", "estimate"])
    known = wanted["stream"].isin(records["stream"]) & records["estimate"].notna().any()
    unknown = wanted[~known].assign(status="no_records", measured=False, doubtful_catch=False)
    if not known.any():
        return unknown, {}
    completed = complete_runs(records, wanted[known], as_estimates=True)
    runs = completed.runs.merge(records[[*_STREAM_YEAR, "doubt"]], how="left", on=_STREAM_YEAR)
    # Without one measured year, a stream's trap is taken to be as efficient as the others'.
    runs["never_measured"] = ~runs["stream"].isin(records.dropna(subset="estimate")["stream"])
    runs["status"] = np.select(
        [runs["measured"], runs["never_measured"]], [runs["doubt"], "never_measured"], "filled"
    )
    if len(unknown):
        return pd.concat([runs, unknown]), {}
    years = runs.groupby("year")[["measured", "doubtful_catch", "never_measured"]].any()
    doubts = {
        "never_measured": years["never_measured"],
        "filled": ~years["measured"],
        "doubtful_catch": years["doubtful_catch"],
    }
    status = np.select(list(doubts.values()), list(doubts), "ok")
    statuses = zip(years.index, status.tolist(), strict=True)
    return runs, {year: completed.totals[year] | {"status": text} for year, text in statuses}
