"""Link each recapture that names a batch to its release."""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.keys import SEASON, STREAM

_BATCH = [*STREAM, "batch"]


def releases_of(recaptures: Rows, releases: Rows, recovered: pd.DataFrame) -> pd.DataFrame:
    """The `year`, `week` and `day` of release, for the rows whose batch is found. Others go.

    `recovered` has each row's `week` and `day` of recovery. A mark that is used again stands for
    its latest release before the recapture.
    """
    asking = recaptures.uses("batch") & ~recaptures.uses("release_date")
    wanted = recaptures.frame.loc[asking, _BATCH].assign(
        stated_year=recaptures["year"], recovery_week=recovered["week"], recovered=recovered["day"]
    )
    known = releases.frame[[*_BATCH, "year", "week", "_day", "_early", "_left_out"]]
    pairs = wanted.reset_index(names="row").merge(known.drop_duplicates(), on=_BATCH)

    days = (pairs["recovered"] - pairs["_day"]).dt.days
    calendar_year = pairs["year"] - pairs["_early"]
    pairs["other_year"] = days.isna() & (pairs["stated_year"] != pairs["year"])
    pairs["other_calendar_year"] = days.isna() & (pairs["stated_year"] != calendar_year)
    pairs["later"] = days < 0
    pairs["lag"] = days.abs().fillna((pairs["recovery_week"] - pairs["week"]) % 53)
    order = ["other_year", "other_calendar_year", "later", "lag", "_left_out"]
    linked = pairs.sort_values(order).drop_duplicates("row").set_index("row")

    def rows_among(labels: pd.Series | pd.Index) -> pd.Series:
        return pd.Series(recaptures.frame.index.isin(labels), recaptures.frame.index)

    undated = pairs[days.isna() & pairs["stated_year"].isna()]
    unsure = rows_among(undated["row"][undated.groupby("row")["year"].transform("nunique") > 1])
    message = "several seasons have a batch of this name, and the row has no year or date"
    recaptures.error(unsure, "batch", message, "Add a column year, or recovery_date.")

    spread = pairs.groupby(["row", *SEASON])["week"].transform("nunique") > 1
    recaptures.warn(
        rows_among(pairs["row"][spread & (pairs["year"] == pairs["row"].map(linked["year"]))]),
        "batch",
        "the batch was released in several weeks, so the fish is taken to be of the latest before "
        "its recapture",
        "Give each release its own batch, if the marks tell them apart.",
    )

    wrong_year = (
        linked["stated_year"].notna() & linked["other_year"] & linked["other_calendar_year"]
    )
    unknown = asking & ~rows_among(linked.index[~wrong_year])
    if releases.whole:
        recaptures.error(
            unknown,
            "batch",
            "mark_releases has no usable release of this batch in this stream and season",
            "Add the release there, with its batch, date and number. Without batches, give this "
            "file a column release_week or release_date.",
        )
    else:
        message = "the batch is not among the releases that could be read"
        recaptures.warn(unknown, "batch", message, "Correct the errors in mark_releases first.")
    recaptures.drop(unknown | unsure, faulty=True)
    recaptures.set_aside(
        rows_among(linked.index[linked["_left_out"]]),
        "batch",
        "the recapture is of a release that `where` leaves out",
        "Do nothing if that release should not count.",
    )
    return linked[["year", "week", "_day"]].rename(columns={"_day": "day"})
