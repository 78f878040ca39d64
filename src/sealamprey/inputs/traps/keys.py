"""The keys and the advice that the steps share."""

import pandas as pd

from sealamprey.adults.keys import among

STREAM = ["lake", "stream"]
SEASON = [*STREAM, "year"]
WEEK = [*SEASON, "week"]
WEEK_OF_GEAR = [*WEEK, "gear"]
PAIR_OF_WEEKS = [*SEASON, "release_week", "recovery_week"]

SET_START_MONTH = (
    "If trapping goes on over New Year, set stream_runs.season_start_month to the month in which "
    "a season starts."
)


def is_among(frame: pd.DataFrame, other: pd.DataFrame, on: list[str]) -> pd.Series:
    """For each row, whether the other frame has a row with its values in these columns."""
    return pd.Series(among(frame, other, on), frame.index)


def numbered(frame: pd.DataFrame, *more: pd.Series) -> pd.Series:
    """A number for each distinct row, in the order in which they first appear."""
    keys = [*(column for _, column in frame.items()), *more]
    return frame.groupby(keys, sort=False, dropna=False).ngroup()
