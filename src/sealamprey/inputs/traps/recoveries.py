"""Recaptures against the marks that were released, and the weeks that were fished."""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.keys import SEASON, WEEK, is_among
from sealamprey.inputs.traps.weekly import at_recovery, main_gears


def check_releases(recaptures: Rows, catches: Rows, releases: Rows) -> None:
    """Every recapture needs a season with a catch, and a mark that it could carry."""
    unknown = ~is_among(recaptures.frame, catches.frame, SEASON) & (recaptures["recaptured"] > 0)
    unknown &= catches.whole
    recaptures.refuse(
        unknown,
        "stream",
        "trap_catches has no row in this recapture's stream and season",
        "Add the season's catches, or correct this row. If the season crosses New Year, check "
        "stream_runs.season_start_month.",
        detail=recaptures["year"].map("season {:.0f}".format),
    )
    marks = pd.concat([rows.frame[[*WEEK, "marked"]] for rows in (catches, releases)])
    if releases.whole and catches.whole:
        message = "more recaptured than were marked in the release week"
        _exceeds(recaptures, "release_week", marks, "marked", message)


def with_recovery_visits(records: pd.DataFrame, recaptures: Rows, *, whole: bool) -> pd.DataFrame:
    """Deal with recaptures in weeks without a catch, and return the records that then hold.

    Where the catch leaves recaptures out, they show a visit at which nothing else was caught.
    """
    recovered = at_recovery(recaptures)
    fished = records[records["caught"].notna()]
    unfished = ~is_among(recovered, fished, WEEK) & (recovered["recaptured"] > 0) & whole
    shows_visit = unfished & is_among(recovered, records[records["_unmarked"]], SEASON)
    recaptures.warn(
        shows_visit,
        "recaptured",
        "trap_catches has no catch in this week, so the trap is taken to have caught only these",
        "Add the week's unmarked catch, if there was any.",
    )
    recaptures.set_aside(
        unfished & ~shows_visit,
        "recaptured",
        "the recapture is in a week in which trap_catches has no catch",
        "Add that week's catch, or correct the week of recovery.",
    )
    if not shows_visit.any():
        return records
    visits = recovered.loc[shows_visit, [*WEEK, "recovery_date", "_day", "_position"]]
    visits = visits.rename(columns={"recovery_date": "date"}).drop_duplicates()
    visits = visits.merge(main_gears(records), on=SEASON).assign(
        caught=0.0, marked=0.0, trap="", _date_clock=0.0, _by_fish=False, _unmarked=True
    )
    visits.index += records.index.max() + 1
    # An empty row for the same day, or for the whole week, no longer means a closed trap.
    reopened = is_among(records, visits, [*WEEK, "gear", "date"])
    reopened |= is_among(records, visits, [*WEEK, "gear"]) & (records["date"] == "")
    records = records.copy()
    records.loc[reopened, ["caught", "hours_fished", "share_fished"]] = [0.0, None, None]
    return pd.concat([records, visits])


def check_recoveries(recaptures: Rows, weekly: pd.DataFrame) -> None:
    message = "more recaptured than were caught in the recovery week"
    advice = " If the catch leaves recaptures out, its column is unmarked."
    _exceeds(recaptures, "recovery_week", weekly, "caught", message, advice)


def _exceeds(
    recaptures: Rows, week: str, other: pd.DataFrame, limit: str, message: str, advice: str = ""
) -> None:
    by = [*SEASON, week]
    total = recaptures.frame.groupby(by)["recaptured"].transform("sum")
    limits = other.astype({"year": float, "week": float, limit: float}).groupby(WEEK)[limit].sum()
    allowed = recaptures.lookup(limits, by).fillna(0)
    over = (total > allowed) & (recaptures["recaptured"] > 0)
    if over.any():
        detail = total.map("{:.0f} recaptured in all, ".format) + allowed.map("{:.0f} ".format)
        remedy = f"Correct this row, or the number {limit}.{advice}"
        recaptures.error(over, "recaptured", message, remedy, detail=detail + limit)
