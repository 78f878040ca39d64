"""The steps from trap records, in any of their forms, to the checked weekly tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sealamprey.inputs.reader import empty_table
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.tables.adults import TRAP_TABLES
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.inputs.traps import effort, marks, recoveries, suspects, tally, weekly
from sealamprey.inputs.traps.equal_rows import resolve_equal_rows
from sealamprey.inputs.traps.overlaps import name_gear_of_copies, resolve_overlaps
from sealamprey.inputs.traps.recaptures import place_recaptures
from sealamprey.inputs.traps.seasons import place_in_seasons
from sealamprey.inputs.traps.totals import set_totals_aside


def check_traps(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    """The checked tables. In `tables`, the rows that were used stay, each with its season."""
    if not any(name in tables for name in TRAP_TABLES):
        return {}
    catches, releases, recaptures = (
        tables.get(name) or empty_table(TABLES[name]) for name in TRAP_TABLES
    )
    _fill_counts(catches, recaptures)

    month = settings.get("stream_runs.season_start_month", 1)
    seasons = place_in_seasons(catches, releases, recaptures, month)
    seasons = place_recaptures(recaptures, catches, releases, seasons)
    releases.drop(~releases.kept)

    name_gear_of_copies(catches)
    for rows, own in (
        (catches, tally.CATCHES),
        (releases, tally.RELEASES),
        (recaptures, tally.RECAPTURES),
    ):
        rows.frame["_position"] = seasons.position(rows.frame, own.week)
        set_totals_aside(rows, own)
        resolve_equal_rows(rows, own)
        resolve_overlaps(rows, own)
        suspects.report_added_rows(rows, own)
    suspects.report_lone_days(catches, tally.CATCHES)
    suspects.report_like_names(catches)

    effort.apply_zero_hours(catches)
    empty_visits = effort.take_left_out(catches)
    has_catches = "trap_catches" in tables
    if has_catches:
        marks.reconcile_marks(catches, releases)
        recoveries.check_releases(recaptures, catches, releases)
    records = pd.concat([catches.frame, empty_visits])
    comparable = has_catches and catches.whole
    records = recoveries.with_recovery_visits(records, recaptures, whole=comparable)

    by_week = weekly.weekly_catches(records, catches, releases, recaptures, seasons)
    if comparable:
        recoveries.check_recoveries(recaptures, by_week)
    if settings.get("stream_runs.marked_at", "trap") == "trap":
        marks.warn_of_marks_above_catch(catches, releases, by_week)
    checked = {
        "trap_catches": by_week,
        "mark_releases": weekly.dated_releases(releases),
        "recaptures": weekly.weekly_recaptures(recaptures, by_week),
    }
    return {name: table for name, table in checked.items() if name in tables}


def _fill_counts(catches: Rows, recaptures: Rows) -> None:
    """`caught` holds either kind of catch until the recaptures are added."""
    catches.frame["_unmarked"] = catches.uses("unmarked")
    catches.frame["caught"] = catches["caught"].mask(catches["_unmarked"], catches["unmarked"])
    recaptures.frame["recaptured"] = recaptures["recaptured"].fillna(1)
