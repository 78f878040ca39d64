"""The Adult Index: the sum of the runs in a lake's index streams."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from sealamprey.adults.index import commission
from sealamprey.adults.index.change import change_table, stream_changes
from sealamprey.adults.index.great_lakes import IndexLake, index_lakes
from sealamprey.adults.index.record import with_record
from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import (
    season_records,
)
from sealamprey.adults.traps.runs import best_runs, stream_names, stream_runs, whole_years
from sealamprey.adults.traps.stakes import with_shortfall
from sealamprey.adults.traps.statuses import DOUBTFUL_CATCH
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import applying, each_joined, joined, qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import VALUES, estimates_table, imprecise, stacked

_STREAM_YEAR = ["stream", "year"]


@dataclass(frozen=True)
class AdultIndex:
    lakes: list[IndexLake]
    contributions: pd.DataFrame
    index: pd.DataFrame
    #: By lake, what takes a target of the Commission's to the footing of the recommended index.
    counted_once: dict[str, float]
    #: By lake, how the errors of its recommended index correlate among the years.
    correlations: dict[str, pd.DataFrame]
    #: The table `index_change`.
    changes: pd.DataFrame


def adult_index(
    runs: pd.DataFrame | None,
    history: pd.DataFrame | None = None,
    streams: pd.DataFrame | None = None,
    *,
    lakes: Mapping[str, Mapping[str, Any]] | None = None,
    estimator: str = "petersen",
    record: pd.DataFrame | None = None,
) -> AdultIndex:
    """Each index stream's contribution and each year's index, `commission` and `recommended`.

    `history` is the table `stream_estimates`, for the contributions already published.
    `estimator` says which estimate from weekly records the Commission's method takes.
    `record` is the table `index_history`, whose years stand as they were published.
    """
    runs = stream_runs() if runs is None else whole_years(runs)
    published = (runs.head(0) if history is None else history).reindex(
        columns=[*SEASON, *commission.PUBLISHED]
    )
    published = published.dropna(subset="index_contribution")
    seasons = pd.concat([runs[SEASON], published[SEASON]])
    measured = with_shortfall(best_runs(runs, [estimator, "reported"]), runs)
    found = index_lakes(seasons, streams, lakes or {}, [] if record is None else record["lake"])
    contributions, totals, changes, correlations = [], [], [], {}
    for lake in (lake for lake in found if len(_of(seasons, lake, only_index=True))):
        years = _of(seasons, lake, only_index=True)[["year"]].drop_duplicates()
        wanted = pd.DataFrame({"stream": lake.streams}).merge(years, how="cross")
        trapped = _of(runs, lake, only_index=True).dropna(subset="catch")
        catches = trapped.drop_duplicates(_STREAM_YEAR)[[*_STREAM_YEAR, "catch"]]
        theirs = commission.contributions(
            wanted.merge(catches, how="left"),
            _of(measured, lake, only_index=True),
            _of(published, lake, only_index=True),
        )
        their_totals = {year: commission.index_of(rows) for year, rows in theirs.groupby("year")}
        records = season_records(_of(runs, lake, only_index=False))
        ours = recommended_contributions(wanted, records)
        methods = {"commission": (theirs, their_totals), "recommended": (ours.parts, ours.sums)}
        correlations[lake.name] = ours.correlation
        changes += (
            [stream_changes(ours.parts, ours.sums).assign(lake=lake.name)] if ours.sums else []
        )
        for method, (parts, sums) in methods.items():
            keys = {"lake": lake.name, "method": method}
            contributions.append(parts.assign(**keys))
            for year, rows in parts.groupby("year"):
                counts = {"streams": len(rows), **rows[["measured", "doubtful_catch"]].sum()}
                total = _with_doubts(sums.get(year, {"status": "missing_streams"}), rows)
                totals.append(keys | {"year": year} | counts | total)
    by_stream, by_year = [*SEASON, "method"], ["lake", "year", "method"]
    parts = stacked(contributions, [*by_stream, *VALUES, "status", "measured", "doubtful_catch"])
    names = stream_names(history, streams)
    parts["name"] = [names.get(key, "") for key in zip(parts["lake"], parts["stream"], strict=True)]
    index = estimates_table(totals, by_year, ["streams", "measured", "doubtful_catch", "in_doubt"])
    ours = index["method"] == "recommended"
    index = qualified(index, "imprecise", ours & imprecise(index))
    parts = estimates_table(
        parts.sort_values(by_stream), by_stream, ["measured", "doubtful_catch", "name"]
    )
    return AdultIndex(
        found,
        parts,
        with_record(index, record).sort_values(by_year, ignore_index=True),
        {lake.name: _share_counted_once(_of(runs, lake, only_index=True), lake) for lake in found},
        correlations,
        change_table(changes, names),
    )


def _share_counted_once(runs: pd.DataFrame, lake: IndexLake) -> float:
    """The index streams' runs over the same with their marked fish counted twice, in the target's
    years or else in all.
    """
    measured = best_runs(runs, ["recommended"])
    if lake.target_years and (within := measured["year"].between(*lake.target_years)).any():
        measured = measured[within]
    twice = measured["marked"].astype(float)[measured["marked_at"] != "elsewhere"].sum()
    once = measured["estimate"].sum()
    return float(once / (once + twice)) if once else 1.0


def _with_doubts(total: dict[str, Any], parts: pd.DataFrame) -> dict[str, Any]:
    """A stream's doubt counts by its part of the sum."""
    if "estimate" not in total:
        return total
    shares = parts["estimate"] / parts["estimate"].sum()
    doubts = inherited(parts["doubt"], parts["stake"] * shares)
    return total | doubts | {"status": joined([total["status"], doubts["status"]])}


def _of(table: pd.DataFrame, lake: IndexLake, *, only_index: bool) -> pd.DataFrame:
    rows = table[table["lake"] == lake.name]
    return rows[rows["stream"].isin(lake.streams)] if only_index else rows


@dataclass(frozen=True)
class Contributions:
    parts: pd.DataFrame
    #: By year. There are none if a stream has no records.
    sums: dict[int, dict[str, Any]] = field(default_factory=dict)
    correlation: pd.DataFrame = field(default_factory=pd.DataFrame)


def recommended_contributions(wanted: pd.DataFrame, records: pd.DataFrame) -> Contributions:
    """Measured runs and the run model's fills, and each year's sum. All the lake's streams help."""
    records = records.dropna(how="all", subset=["catch", "estimate"])
    known = wanted["stream"].isin(records["stream"]) & records["estimate"].notna().any()
    unknown = wanted[~known].assign(status="no_records", measured=False, doubtful_catch=False)
    if not known.any():
        return Contributions(unknown)
    completed = complete_runs(records, wanted[known], as_estimates=True)
    runs = completed.runs.merge(records[[*_STREAM_YEAR, "doubt", "stake"]], how="left")
    # Without one measured year, a stream's trap is taken to be as efficient as the others'.
    runs["never_measured"] = ~runs["stream"].isin(records.dropna(subset="estimate")["stream"])
    predicted = {"filled": ~runs["measured"], "never_measured": runs["never_measured"]}
    # A doubtful catch puts at stake what a failed trap would have missed.
    missed = runs["if_trap_failed"] / runs["estimate"] - 1
    runs["doubt"] = runs["doubt"].fillna(OK).mask(runs["doubtful_catch"], DOUBTFUL_CATCH)
    runs["stake"] = runs["stake"].mask(runs["doubtful_catch"], missed)
    runs["status"] = each_joined(runs["doubt"], applying(predicted))
    if len(unknown):
        return Contributions(pd.concat([runs, unknown]))
    years = runs.groupby("year")[["measured", "never_measured"]].any()
    doubts = {"never_measured": years["never_measured"], "filled": ~years["measured"]}
    statuses = zip(years.index, applying(doubts), strict=True)
    sums = {year: completed.totals[year] | {"status": text} for year, text in statuses}
    return Contributions(runs, sums, completed.correlation)
