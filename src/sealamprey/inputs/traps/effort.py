"""How much of each week was fished, and in what water."""

import numpy as np
import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.keys import SEASON, WEEK_OF_GEAR, is_among, numbered

CONDITIONS = ["temperature_c", "discharge_m3s"]
_GEAR = [*SEASON, "gear"]
#: The usual time between visits is this quantile of the gaps, so that weekends are usual.
_USUAL_GAP = 0.9
#: So many absent days beyond the usual are a closure, even within the weeks that have visits.
_CLOSURE_DAYS = 4


def apply_zero_hours(catches: Rows) -> None:
    """No hours is not fishing, unless fish were caught."""
    frame = catches.frame
    for column in ("hours_fished", "share_fished"):
        none = frame[column] == 0
        with_fish = none & (frame["caught"] > 0)
        message = "fish were caught in no time fished; the catch is used, and this is left empty"
        catches.warn(with_fish, column, message, "Correct it, if it is known.")
        frame[column] = frame[column].mask(with_fish)
        frame["caught"] = frame["caught"].mask(none & ~with_fish)


def take_left_out(catches: Rows) -> pd.DataFrame:
    """Drop the rows that `where` leaves out. Returns a catch of zero for visits only they show."""
    left_out = catches.frame[~catches.kept]
    catches.drop(~catches.kept)
    kept = catches.frame
    in_season = is_among(left_out, kept, _GEAR)
    lost = left_out[~is_among(left_out, kept, SEASON) & is_among(left_out, kept, SEASON[:-1])]
    for _, stream, year in lost[SEASON].drop_duplicates().itertuples(index=False):
        catches.problems.add(
            "warning",
            catches.table.name,
            "`where` keeps no row of this season, so it is left out, and not a catch of zero",
            value=f"{stream} {year:.0f}",
            remedy="If the trap fished and caught none, add a row with a catch of 0.",
        )
    trap = [*WEEK_OF_GEAR, "trap"]
    shown = is_among(left_out, kept, [*trap, "date"])
    shown |= is_among(left_out, kept[kept["date"] == ""], trap)
    shown |= is_among(left_out, kept, trap) & (left_out["date"] == "")
    visits = left_out[in_season & ~shown].sort_values("caught", kind="stable")
    visits = visits.drop_duplicates([*trap, "date", "_date_clock"])
    return visits.assign(caught=visits["caught"] * 0, marked=0.0)


def weekly_effort(records: pd.DataFrame, catches: Rows) -> pd.DataFrame:
    """By week and gear: `share_fished`, `hours_fished` and the mean conditions."""
    visits = _visits(records, catches)
    days = visits.groupby([*WEEK_OF_GEAR, "date"])["share"].mean()
    weekly = visits.groupby(WEEK_OF_GEAR)[CONDITIONS].mean()
    covered = (
        _covered(visits) - _short_closures(visits, catches).reindex(weekly.index).fillna(0) / 7
    )
    weekly["share_fished"] = days.groupby(WEEK_OF_GEAR).mean() * covered.clip(lower=1 / 7)
    weekly["hours_fished"] = _hours(visits, catches)
    return weekly


def _visits(records: pd.DataFrame, catches: Rows) -> pd.DataFrame:
    """One row for each visit to a trap. What its fish have in common counts once."""
    own_row = records.index.to_series().mask(records["_by_fish"], -1)
    number = numbered(records[[*WEEK_OF_GEAR, "date", "_date_clock", "trap"]], own_row)
    share = records["caught"].notna() * records["share_fished"].fillna(1)
    by_visit = records.assign(share=share).groupby(number)
    hours = by_visit["hours_fished"]
    uneven = (hours.transform("nunique") > 1) & ~number.duplicated()
    catches.warn(
        catches.frame.index.isin(records.index[uneven]),
        "hours_fished",
        "the rows of one visit differ in their hours, so the longest count",
        "If they are of several traps, name that column in config.yaml: `columns: {trap: HEADER}`.",
    )
    first = ~number.duplicated()
    kept = [*WEEK_OF_GEAR, "date", "trap", "_day", "_position", "_by_fish"]
    means = by_visit[["share", *CONDITIONS]].transform("mean")
    return records.loc[first, kept].join(means).assign(hours=hours.transform("max"))


def _hours(visits: pd.DataFrame, catches: Rows) -> pd.Series:
    """The hours of the visits with a catch. One without hours gets the mean of its week's."""
    week = [visits[name] for name in WEEK_OF_GEAR]
    fished = visits["share"] > 0
    hours = visits["hours"].where(fished)
    known = hours.groupby(week).transform("mean")
    catches.warn(
        catches.frame.index.isin(visits.index[fished & hours.isna() & known.notna()]),
        "hours_fished",
        "the visit has a catch but no hours, so it gets the mean of its week's other visits",
        "Fill them in, if they are known.",
    )
    hours = hours.fillna(known).where(fished)
    # Where each fish has its own time of day, a trap's day would count many times over.
    day = hours.groupby([*week, visits["date"], visits["trap"]])
    longest, total = day.transform("max"), day.transform("sum")
    hours = hours.mask(visits["_by_fish"] & (total >= longest + 24), hours * longest / total)
    closed = ~fished.groupby(week).any() & visits["hours"].notna().groupby(week).any()
    return hours.groupby(week).sum(min_count=1).mask(closed, 0)


def _covered(visits: pd.DataFrame) -> pd.Series:
    """The share of each week outside a closure: a run of absent days with a whole absent week."""
    weeks = visits.groupby(WEEK_OF_GEAR).agg(
        position=("_position", "first"), first=("_day", "min"), last=("_day", "max")
    )
    weeks = weeks.sort_values("position")
    position = weeks.groupby(_GEAR)["position"]
    # A visit stands for the days up to the next that would usually follow.
    allowed = _usual_gap(visits).reindex(weeks.index.droplevel("week")).fillna(7).to_numpy() - 1
    before = (weeks["first"].dt.day_of_week - allowed).where(position.diff() > 1)
    after = (6 - weeks["last"].dt.day_of_week - allowed).where(position.diff(-1) < -1)
    absent = before.clip(lower=0).fillna(0) + after.clip(lower=0).fillna(0)
    return 1 - absent / 7


def _short_closures(visits: pd.DataFrame, catches: Rows) -> pd.Series:
    """Each week's days in a long wait between visits of the same or the next week.

    A file of fish has no rows for days without a catch, so its waits say nothing.
    """
    days = visits.dropna(subset="_day").sort_values("_day").drop_duplicates([*_GEAR, "_day"])
    earlier = days.groupby(_GEAR)[["_day", "_position", "week"]].shift()
    usual = _usual_gap(visits).reindex(pd.MultiIndex.from_frame(days[_GEAR])).to_numpy()
    absent = (days["_day"] - earlier["_day"]).dt.days - (2 * usual - 1)
    closed = (absent >= _CLOSURE_DAYS) & (days["_position"] - earlier["_position"] <= 1)
    closed &= ~days["_by_fish"].astype(bool)
    catches.warn(
        catches.frame.index.isin(days.index[closed]),
        "date",
        "far more days than usual are absent before this one, so they count as not fished",
        "If the trap fished and caught nothing, add those days with a catch of 0.",
    )
    in_own_week = (days["_day"].dt.day_of_week - (usual - 1)).clip(0, absent)
    parts = [
        days.assign(absent=in_own_week)[closed],
        days.assign(absent=absent - in_own_week, week=earlier["week"])[closed],
    ]
    return pd.concat(parts).groupby(WEEK_OF_GEAR)["absent"].sum()


def _usual_gap(visits: pd.DataFrame) -> pd.Series:
    days = visits.dropna(subset="_day").drop_duplicates([*_GEAR, "_day"]).sort_values("_day")
    by_gear = days.groupby(_GEAR)
    gaps = by_gear["_day"].diff().dt.days.where(by_gear["_position"].diff() <= 1)
    usual = gaps.astype(float).groupby([days[name] for name in _GEAR])
    return np.minimum(usual.quantile(_USUAL_GAP, interpolation="higher"), 7)
