"""Checks of the published Adult Index, alone and against its streams."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.inputs.rows import Rows

#: A record that was rounded to whole fish, stream by stream, still agrees with its streams.
_ROUNDING = 0.5


def check_intervals(record: Rows) -> None:
    remedy = "Correct the row, or leave both limits empty."
    for column, outside in (
        ("lower", record["lower"] > record["index"]),
        ("upper", record["upper"] < record["index"]),
    ):
        record.error(outside, column, "the index lies outside its own interval", remedy)
    one_sided = record["lower"].isna() != record["upper"].isna()
    message = "the interval has only one limit, so the index is used without one"
    record.warn(one_sided, "index", message, "Give both limits.")
    record.frame.loc[one_sided, ["lower", "upper"]] = np.nan


def check_against_streams(record: Rows, seasons: pd.DataFrame, lakes: Sequence[IndexLake]) -> None:
    """`seasons` has each stream and year's `index_contribution` and `estimate`."""
    unknown = ~record["lake"].isin(seasons["lake"]) & ~record["lake"].duplicated()
    message = "the study has no streams of this lake, so its index is the record's alone"
    record.warn(unknown, "lake", message, "Add the lake's streams, or check its name.")
    for lake in lakes:
        own = seasons[(seasons["lake"] == lake.name) & seasons["stream"].isin(lake.streams)]
        parts = own["index_contribution"].fillna(own["estimate"])
        sums = parts.groupby(own["year"]).sum(min_count=len(lake.streams))
        total = record["year"].map(sums).where(record["lake"] == lake.name).astype(float)
        differs = (record["index"] - total).abs() > _ROUNDING * (len(lake.streams) + 1)
        record.warn(
            differs,
            "index",
            "the published index is not the sum of its streams' contributions, and is kept",
            "Check that the lake history and the stream history are of one edition.",
            detail=total[differs].map("they add up to {:,.0f}".format),
        )


def check_contributions(rows: Rows, record: Rows | None) -> None:
    """A contribution stands, so a corrected estimate changes nothing until it is cleared."""
    open_years = rows["year"] == rows.frame.groupby("lake")["year"].transform("max")
    if record is not None:
        open_years = ~(rows["year"] <= rows["lake"].map(record.frame.groupby("lake")["year"].max()))
    differs = (rows["estimate"] - rows["index_contribution"]).abs() > 2 * _ROUNDING
    rows.warn(
        open_years & differs,
        "index_contribution",
        "the contribution is not the stream's estimate, and the Commission's index keeps it",
        "If the estimate was corrected, empty this cell and its CV.",
    )
