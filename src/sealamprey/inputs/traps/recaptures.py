"""Give every recapture its season, its week of release and its week of recovery."""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.batches import releases_of
from sealamprey.inputs.traps.calendars import iso_weeks
from sealamprey.inputs.traps.keys import SET_START_MONTH, STREAM, WEEK, is_among
from sealamprey.inputs.traps.seasons import Seasons

_WHEN = ["year", "week", "day"]


def place_recaptures(recaptures: Rows, catches: Rows, releases: Rows, seasons: Seasons) -> Seasons:
    """Fill in `year` and both weeks, and drop the rows that fit no season.

    Returns the seasons with the weeks that only recaptures have.
    """
    recovered = _when(recaptures, "recovery", seasons)
    released = _when(recaptures, "release", seasons)
    linked = releases_of(recaptures, releases, recovered)
    released.loc[linked.index, _WHEN] = linked[_WHEN]

    frame = recaptures.frame
    released, recovered = released.loc[frame.index], recovered.loc[frame.index]
    frame["release_week"], frame["recovery_week"] = released["week"], recovered["week"]
    stated = _stated_season(recaptures, catches, releases, seasons)
    frame["year"] = released["year"].fillna(recovered["year"]).fillna(stated)
    frame["_day"] = recovered["day"]

    seasons = seasons.with_weeks(frame[frame["recaptured"] > 0], "recovery_week")

    later_season = recovered["year"] > released["year"]
    weeks = seasons.position(frame, "recovery_week") - seasons.position(frame, "release_week")
    early = (weeks < 0) | (recovered["year"] < released["year"])
    early = (early | (recovered["day"] < released["day"])) & ~later_season
    some = frame["recaptured"] > 0
    for column in ("recovery_week", "recovery_date"):
        recaptures.error(
            early & some & (recaptures.uses("recovery_date") == (column == "recovery_date")),
            column,
            "a recapture before its release",
            f"Correct the row; the two may be swapped. {SET_START_MONTH}",
        )
    recaptures.warn(
        later_season,
        "recovery_date",
        "the fish was recaptured in a later season than its release, so it is set aside",
        SET_START_MONTH,
    )
    frame["_possible"] = ~early  # A full grid of weeks has zeros below its diagonal.
    recaptures.drop((early & some) | later_season)
    return seasons


def _when(recaptures: Rows, event: str, seasons: Seasons) -> pd.DataFrame:
    """The week of an event. Its season and day are empty unless a date gives them."""
    dated = recaptures.uses(f"{event}_date")
    weeks = iso_weeks(recaptures, f"{event}_date")
    weeks["year"] += seasons.calendar.before_new_year(weeks)
    return pd.DataFrame(
        {
            "year": weeks["year"].where(dated),
            "week": weeks["week"].where(dated, recaptures[f"{event}_week"]),
            "day": weeks["day"].where(dated),
        }
    )


def _stated_season(recaptures: Rows, catches: Rows, releases: Rows, seasons: Seasons) -> pd.Series:
    """The season that a row's `year` means: its release's calendar year, or the season's name.

    Each file keeps to one meaning in a stream: the one under which more releases had marks.
    """
    frame = recaptures.frame
    as_name = frame[[*STREAM, "year"]].assign(week=frame["release_week"])
    if seasons.calendar.month == 1:
        return as_name["year"]
    as_calendar = as_name.assign(year=frame["year"] + seasons.calendar.before_new_year(as_name))
    marks = pd.concat([rows.frame.loc[rows["marked"] > 0, WEEK] for rows in (catches, releases)])
    name_fits, calendar_fits = (is_among(each, marks, WEEK) for each in (as_name, as_calendar))
    advantage = name_fits.astype(int) - calendar_fits.astype(int)
    by_file = [frame["_source"], *(frame[name] for name in STREAM)]
    advantage = advantage.groupby(by_file, sort=False).transform("sum")
    as_catches = pd.MultiIndex.from_frame(frame[STREAM]).isin(seasons.named.streams)
    is_name = (advantage > 0) | ((advantage == 0) & as_catches)
    # A fish that was at large over New Year may stand under the year of its recovery.
    is_name |= (frame["recovery_week"] < frame["release_week"]) & name_fits & ~calendar_fits
    return as_name["year"].where(is_name, as_calendar["year"])
