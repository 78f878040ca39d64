"""Add the records up into the weekly tables."""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.effort import CONDITIONS, weekly_effort
from sealamprey.inputs.traps.keys import PAIR_OF_WEEKS, SEASON, WEEK, WEEK_OF_GEAR, is_among
from sealamprey.inputs.traps.seasons import Seasons

_CATCH_COLUMNS = ["caught", "marked", "hours_fished", *CONDITIONS, "week_of_season", "share_fished"]
_WHOLE = ["year", "week", "caught", "marked", "week_of_season", "release_week", "recovery_week",
          "recaptured"]  # fmt: skip


def at_recovery(recaptures: Rows) -> pd.DataFrame:
    """The recaptures with their week of recovery as `week`."""
    return recaptures.frame.assign(week=recaptures["recovery_week"])


def weekly_catches(
    records: pd.DataFrame, catches: Rows, releases: Rows, recaptures: Rows, seasons: Seasons
) -> pd.DataFrame:
    """`records` are the catches' rows, and the visits that only other rows show."""
    by_week = records.groupby(WEEK_OF_GEAR)
    weekly = by_week[["caught", "marked"]].sum(min_count=1).join(weekly_effort(records, catches))
    weekly["unmarked"] = by_week["_unmarked"].any()
    weekly = _with_releases(weekly.reset_index(), releases)

    recovered = at_recovery(recaptures).groupby(WEEK)["recaptured"].sum()
    weekly["caught"] += _on_main_gear(weekly[weekly["unmarked"]], recovered, weekly.index)

    position = seasons.position(weekly, "week")
    first = position.groupby([weekly[name] for name in SEASON]).transform("min")
    weekly["week_of_season"] = position - first + 1
    return _tidy(weekly[[*WEEK_OF_GEAR, *_CATCH_COLUMNS]], [*SEASON, "week_of_season", "gear"])


def main_gears(records: pd.DataFrame) -> pd.DataFrame:
    """For each season, the gear that caught most."""
    totals = records.groupby([*SEASON, "gear"], as_index=False)["caught"].sum()
    totals = totals.sort_values("caught", ascending=False, kind="stable")
    return totals.drop_duplicates(SEASON)[[*SEASON, "gear"]]


def _with_releases(weekly: pd.DataFrame, releases: Rows) -> pd.DataFrame:
    released = releases.frame.groupby(WEEK)["marked"].sum()
    weeks = released.index.to_frame(index=False)
    unfished = weeks[~is_among(weeks, weekly, WEEK)].merge(main_gears(weekly), on=SEASON)
    unfished = unfished.assign(marked=0.0, share_fished=0.0, unmarked=False)
    weekly = pd.concat([weekly, unfished], ignore_index=True)
    weekly["marked"] += _on_main_gear(weekly, released, weekly.index)
    return weekly


def _on_main_gear(weekly: pd.DataFrame, counts: pd.Series, index: pd.Index) -> pd.Series:
    """Each week's count on the row of the gear that caught most, and 0 on all other rows."""
    main = weekly.sort_values("caught", ascending=False, kind="stable").drop_duplicates(WEEK)
    own = counts.reindex(pd.MultiIndex.from_frame(main[WEEK])).set_axis(main.index)
    return own.reindex(index).fillna(0)


def weekly_recaptures(recaptures: Rows, weekly: pd.DataFrame) -> pd.DataFrame:
    """A pair of weeks without recaptures stays only if it was listed, and its weeks are known."""
    frame = recaptures.frame
    known = is_among(at_recovery(recaptures), weekly, WEEK)
    known &= is_among(frame.assign(week=frame["release_week"]), weekly, WEEK)
    listed = ~recaptures.uses("matrix") & frame["_possible"] & (known | weekly.empty)
    frame = frame[(frame["recaptured"] > 0) | listed]
    return _tidy(frame.groupby(PAIR_OF_WEEKS, as_index=False)["recaptured"].sum(), PAIR_OF_WEEKS)


def dated_releases(releases: Rows) -> pd.DataFrame:
    """One row for each day and batch, with the season and week in which it counts."""
    key = list(releases.table.key)
    totals = releases.frame.groupby([*key, "year", "week"], as_index=False)["marked"].sum()
    return _tidy(totals[[*key, "marked", "year", "week"]], key)


def _tidy(frame: pd.DataFrame, order: list[str]) -> pd.DataFrame:
    whole = {name: "Int64" for name in _WHOLE if name in frame}
    return frame.astype(whole).sort_values(order, ignore_index=True)
