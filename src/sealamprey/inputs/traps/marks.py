"""Fold the releases into the catches' marks, so that none counts twice."""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.keys import SEASON, WEEK, is_among


def reconcile_marks(catches: Rows, releases: Rows) -> None:
    """Set aside releases that no catch follows, and clear the catches' marks that they replace."""
    releases.set_aside(
        ~is_among(releases.frame, catches.frame, SEASON) & catches.whole,
        "date",
        "trap_catches has no row in this release's stream and season",
        "Do nothing if the trap was not run then. Otherwise check the date and the stream, and "
        "stream_runs.season_start_month.",
    )
    if releases.frame.empty:
        return
    in_fished_week = is_among(releases.frame, catches.frame, WEEK)
    none = ~in_fished_week.groupby([releases[name] for name in SEASON]).transform("any")
    releases.warn(
        none & ~releases.frame.duplicated(SEASON) & catches.whole,
        "date",
        "no release of this season falls in a week with a catch",
        "A date falls in its ISO week. If trap_catches numbers its weeks otherwise, give it dates.",
    )

    def both(by: list[str]) -> tuple[pd.Series, pd.Series]:
        own = catches.frame.groupby(by)["marked"].transform("sum")
        return own, catches.lookup(releases.frame.groupby(by)["marked"].sum(), by)

    in_season, released_in_season = both(SEASON)
    in_week, released_in_week = both(WEEK)
    # With equal totals they are the same fish, even if some were released the week after.
    same_fish = (in_season == released_in_season) | (in_week == released_in_week)
    has_marks = catches["marked"] > 0
    replaced = has_marks & (same_fish | released_in_week.notna())
    message = "mark_releases holds these marks too, and they are counted once"
    catches.warn(replaced & same_fish, "marked", message, "Do nothing if they are the same fish.")
    catches.warn(
        replaced & ~same_fish,
        "marked",
        "mark_releases has another number of marks for this week, which is used in place of this",
        "Correct the one that is wrong. If they are different fish, list all in mark_releases.",
        detail=released_in_week.map("{:.0f} released".format),
    )
    catches.warn(
        has_marks & ~replaced & released_in_season.notna(),
        "marked",
        "mark_releases has this season but not this week, so these marks count beside its own",
        "Do nothing if they are different fish.",
    )
    catches.frame["marked"] = catches["marked"].mask(replaced, 0)


def warn_of_marks_above_catch(catches: Rows, releases: Rows, weekly: pd.DataFrame) -> None:
    totals = weekly.groupby(WEEK)[["marked", "caught"]].sum(min_count=1)
    over = totals[totals["marked"] > totals["caught"]].reset_index()
    for rows in (catches, releases):
        found = is_among(rows.frame, over, WEEK) & (rows["marked"] > 0)
        rows.warn(
            found,
            "marked",
            "more were marked than caught that week; the numbers are used as they are",
            "Check both, unless the fish were marked at another site (stream_runs.marked_at).",
        )
