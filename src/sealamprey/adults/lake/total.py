"""Spawners in a whole lake: the measured runs, and the run model's fill for every other stream."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import STREAM
from sealamprey.adults.lake.regression import KEYS, lake_years, log_areas, published_spawners
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import season_records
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
    records = season_records(runs, ["recommended", "reported"]).merge(areas[STREAM])
    rows = published.to_dict("records")
    for lake, years in published.groupby("lake")["year"]:
        totals = _recommended(records[records["lake"] == lake], areas[areas["lake"] == lake])
        unmade = {"status": "few_streams", "streams": 0}
        keys = {"lake": lake, "method": "recommended"}
        rows += [keys | {"year": year} | totals.get(year, unmade) for year in years]
    table = estimates_table(rows, [*KEYS, "method"], _EXTRAS)
    return table.sort_values([*KEYS, "method"], ignore_index=True)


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
