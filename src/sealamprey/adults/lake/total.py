"""Spawners in a whole lake: the measured runs, and the run model's fill for every other stream."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.adults.lake.regression import KEYS, lake_years, log_areas, published_spawners
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import lakes_counting_marks_twice, season_records
from sealamprey.adults.traps.statuses import gravest
from sealamprey.stats.estimates import estimates_table

#: The streams that must have been measured, in any years, to tell how size predicts a run.
MIN_STREAMS = 3
_EXTRAS = ["streams", "measured_share"]


def lake_spawners(
    runs: pd.DataFrame, streams: pd.DataFrame, secondary_discount: float = 0.12
) -> pd.DataFrame:
    """Each lake's total in each year with stream records, `published` and `recommended`.

    `streams` counts the runs that went in, and `measured_share` is their part of the total.
    """
    published = published_spawners(lake_years(runs, streams, secondary_discount))
    areas = log_areas(streams, secondary_discount)
    areas["secondary"] = streams["producer"] == "secondary"
    records = _on_one_basis(runs.merge(areas[STREAM]))
    rows = published.to_dict("records")
    for lake, years in published.groupby("lake")["year"]:
        totals = _recommended(records[records["lake"] == lake], areas[areas["lake"] == lake])
        unmade = {"status": "few_streams", "streams": 0}
        keys = {"lake": lake, "method": "recommended"}
        rows += [keys | {"year": year} | totals.get(year, unmade) for year in years]
    table = estimates_table(rows, [*KEYS, "method"], _EXTRAS)
    return table.sort_values([*KEYS, "method"], ignore_index=True)


def _on_one_basis(runs: pd.DataFrame) -> pd.DataFrame:
    """Beside reported totals, a season marked at the trap is taken as Petersen takes it."""
    twice = runs["lake"].isin(lakes_counting_marks_twice(runs)) & (runs["marked_at"] == "trap")
    twice = twice.groupby([runs[key] for key in SEASON]).transform("any")
    records = season_records(runs[~twice], ["recommended", "reported"])
    if not twice.any():
        return records
    like_reported = season_records(runs[twice], ["petersen", "reported"])
    return pd.concat([records, like_reported]).sort_values(SEASON, ignore_index=True)


def _recommended(records: pd.DataFrame, streams: pd.DataFrame) -> dict[int, dict[str, Any]]:
    measured = records.dropna(subset="estimate")
    if measured["stream"].nunique() < min(MIN_STREAMS, len(streams)):
        return {}
    years = np.unique(records.dropna(how="all", subset=["catch", "estimate"])["year"])
    wanted = streams[["stream"]].merge(pd.DataFrame({"year": years}), how="cross")
    totals = complete_runs(records, wanted, streams).totals
    for year, total in totals.items():
        kept = measured.loc[measured["year"] == year, "estimate"]
        doubt = gravest(records.loc[records["year"] == year, "doubt"])
        total |= {
            "status": doubt if len(kept) else "filled",
            "streams": len(kept),
            "measured_share": kept.sum() / total["estimate"],
        }
    return totals
