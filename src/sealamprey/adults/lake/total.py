"""Spawners in a whole lake: the measured runs, and the run model's fill for every other stream."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import STREAM
from sealamprey.adults.lake.regression import KEYS, lake_years, log_areas, published_spawners
from sealamprey.adults.lake.selection import shortfall
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import season_records
from sealamprey.adults.traps.runs import whole_years
from sealamprey.adults.traps.statuses import BELOW_CATCH, DOUBTFUL_CATCH
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import applying, joined, qualified, usable
from sealamprey.stats.estimates import estimates_table, mixture, stacked, with_interval_faults

#: The streams that must have been measured, in any years, to tell how size predicts a run.
MIN_STREAMS = 3
#: What streams that were never trapped may hold, as a multiple of what the trapped ones predict.
UNTRAPPED_FACTORS = (1.0, 0.75, 0.5, 0.25)
#: The factor between the two methods' totals at which they disagree. A judgement.
FAR_APART = 2
_EXTRAS = ["streams", "measured_share", "extrapolated_share", "in_doubt", "untrapped_ratio"]


@dataclass(frozen=True)
class LakeTotals:
    #: By lake, year and method. `streams` counts the runs that went in, `measured_share` is their
    #: part of the total, and `extrapolated_share` that of the streams that were never trapped.
    spawners: pd.DataFrame
    #: The total if each of the `UNTRAPPED_FACTORS` were known to be true.
    sensitivity: pd.DataFrame


def lake_spawners(
    runs: pd.DataFrame, streams: pd.DataFrame, secondary_discount: float = 0.12
) -> pd.DataFrame:
    """Each lake's total in each year with stream records, `published` and `recommended`."""
    return lake_totals(runs, streams, secondary_discount).spawners


def lake_totals(
    runs: pd.DataFrame, streams: pd.DataFrame, secondary_discount: float = 0.12
) -> LakeTotals:
    published = published_spawners(lake_years(runs, streams, secondary_discount))
    areas = log_areas(streams, secondary_discount)
    records = season_records(whole_years(runs).merge(areas[STREAM]))
    rows = []
    for lake, years in published.groupby("lake")["year"]:
        totals = _recommended(records[records["lake"] == lake], areas[areas["lake"] == lake])
        unmade = {"status": "few_streams", "streams": 0}
        rows += [
            {"lake": lake, "year": year, "untrapped_factor": factor}
            | totals.get((year, factor), unmade)
            for year in years
            for factor in (None, *UNTRAPPED_FACTORS)
        ]
    totals_table = with_interval_faults(estimates_table(rows, [*KEYS, "untrapped_factor"], _EXTRAS))
    scaled = totals_table.dropna(subset="untrapped_factor").reset_index(drop=True)
    recommended = totals_table[totals_table["untrapped_factor"].isna()].assign(method="recommended")
    published = qualified(published, "methods_disagree", _far_apart(published, recommended))
    both = stacked([published, recommended], list(dict.fromkeys([*published, *_EXTRAS])))
    table = estimates_table(both, [*KEYS, "method"], _EXTRAS)
    return LakeTotals(
        table.sort_values([*KEYS, "method"], ignore_index=True), scaled.drop(columns=_EXTRAS)
    )


def _far_apart(published: pd.DataFrame, recommended: pd.DataFrame) -> pd.Series:
    """One huge run tilts a year's regression, and its own interval does not show that."""
    ours = published[KEYS].merge(usable(recommended), how="left", on=KEYS)
    too_high = published["estimate"] > np.maximum(FAR_APART * ours["estimate"], ours["upper"])
    too_low = published["estimate"] < np.minimum(ours["estimate"] / FAR_APART, ours["lower"])
    return too_high | too_low


def _recommended(
    records: pd.DataFrame, streams: pd.DataFrame
) -> dict[tuple[int, float | None], dict[str, Any]]:
    """One lake's totals, by year and by the factor on its untrapped streams. None is fitted."""
    if records.dropna(subset="estimate")["stream"].nunique() < min(MIN_STREAMS, len(streams)):
        return {}
    records = records.dropna(how="all", subset=["catch", "estimate"])
    wanted = streams[["stream"]].merge(pd.DataFrame({"year": np.unique(records["year"])}), "cross")
    untrapped = shortfall(records, streams)
    factors = list(dict.fromkeys([*UNTRAPPED_FACTORS, *untrapped.factors]))
    completed = complete_runs(records, wanted, streams, untrapped_factors=factors)
    runs = completed.runs.merge(records[["stream", "year", "catch", "doubt", "stake"]], how="left")
    by_factor = completed.scaled_totals
    totals: dict[tuple[int, float | None], dict[str, Any]] = {}
    for year, of_year in runs.groupby("year"):
        each_rho = [by_factor[factor][year] for factor in untrapped.factors]
        averaged = mixture(each_rho, untrapped.chances)
        total = averaged["estimate"]
        measured = of_year.loc[of_year["measured"], "estimate"]
        # The total is linear in the factor, but for the slight skew of a sum.
        with_traps = 2 * by_factor[0.5][year]["estimate"] - by_factor[1][year]["estimate"]
        doubts = _doubts(of_year, total)
        faults = {"filled": measured.empty, BELOW_CATCH: total < of_year["catch"].sum()}
        about = doubts | {
            "status": joined([doubts["status"], applying(faults)]),
            "streams": len(measured),
            "measured_share": measured.sum() / total,
            "extrapolated_share": max(1 - with_traps / total, 0),
            "untrapped_ratio": untrapped.factors @ untrapped.chances,
        }
        totals[year, None] = averaged | about
        totals |= {(year, factor): by_factor[factor][year] | about for factor in UNTRAPPED_FACTORS}
    return totals


def _doubts(runs: pd.DataFrame, total: float) -> dict[str, Any]:
    """A season counts by its own run, and by an equal part of the runs that the year's seasons
    help to predict. A doubtful catch puts at stake what a failed trap would have missed.
    """
    seasons = runs.dropna(subset="doubt")
    own_shares = seasons["estimate"] / total
    shares = own_shares + (1 - own_shares.sum()) / len(seasons)
    suspect = seasons[seasons["doubtful_catch"]]
    missed = (suspect["if_trap_failed"] - suspect["estimate"]) / total
    return inherited(
        [*seasons["doubt"], *[DOUBTFUL_CATCH] * len(suspect)], [*seasons["stake"] * shares, *missed]
    )
