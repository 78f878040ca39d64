"""What was done to a season, in words: for its row, the screen and the report."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.season.extent import Extent
from sealamprey.adults.traps.season.model import SeasonEstimate

#: An explanation with this chance moves a 95% limit.
REACHES_THE_LIMIT = 0.02
MOST_LINES = 8
#: An earlier season's fill gets no line of its own unless it adds this share to the catch.
SLIGHT_FILL = 0.05


def season_notes(estimate: SeasonEstimate, extent: Extent, *, borrowed: bool) -> Iterator[str]:
    """What was discounted, filled, borrowed or missed, in words."""
    season = estimate.season
    counts, weekly_run = season.counts, estimate.totals.weekly_run.estimate
    for at in np.flatnonzero(estimate.failed):
        yield (
            f"The release of week {season.weeks[at]} is out of line with the rest "
            f"({counts.recaptured[at].sum():,.0f} of {counts.marked[at]:,.0f} came back), and was "
            "discounted."
        )
    if (estimate.chance_upset[estimate.failed] > REACHES_THE_LIMIT).any():
        yield "The upper limit allows for the chance that the trap failed then, and not the marks."
    if season.empty_amid_run.any():
        yield (
            f"Nothing was caught in {_week_list(season.weeks, season.empty_amid_run)}, between "
            "busy weeks. If the trap was not fishing, leave the catch empty."
        )
    for at in np.flatnonzero(season.spike):
        yield (
            f"Week {season.weeks[at]} has {season.unmarked[at] / season.unmarked.sum():.0%} of the "
            "catch, far more than the weeks beside it. It is used as it is, so check its counts."
        )
    for at in np.flatnonzero(estimate.upset):
        yield (
            f"The trap seems to have caught little of what passed in week {season.weeks[at]}, and "
            "few recaptures say how little."
        )
    if season.gaps.any():
        unfished = weekly_run @ (1 - np.minimum(season.effort, 1)) / max(weekly_run.sum(), 1e-9)
        spans = (
            f"{text} in {_week_list(season.weeks, weeks)}"
            for text, weeks in (
                ("not fished", season.gaps & (season.effort == 0)),
                ("fished in part", season.gaps & (season.effort > 0)),
            )
            if weeks.any()
        )
        share = f"{unfished:.0%}" if unfished >= 0.01 else "under 1%"
        yield f"The trap was {', and '.join(spans)}: {share} of the fish are filled in."
    if season.beyond_reach.any():
        far = _week_list(season.weeks, season.beyond_reach)
        yield f"No fish are counted in {far}, too far from any trapping to fill."
    if season.zeros_dropped:
        yield f"The zeros after week {season.weeks[-1]} are taken as weeks that were not fished."
    if extent.missed:
        yield _cut_short(extent)
    if borrowed:
        yield (
            f"Too few marks came back ({counts.recaptured.sum():.0f} of "
            f"{counts.marked.sum():,.0f}), so the trap's efficiency rests on other years."
        )


def _cut_short(extent: Extent) -> str:
    when = " and ".join({"start": "begin", "end": "end"}[end] for end in extent.missed)
    said = f"The records {when} while fish are running"
    if not (projection := extent.projection):
        return f"{said}, and no whole season shows how many were missed."
    whose = "other streams'" if projection.borrowed else "the stream's usual"
    warmth = " and the water's temperature" * projection.by_temperature
    share = f"{1 - projection.share:.0%}"
    return f"{said}, so {share} of the run is projected from {whose} timing{warmth}."


def _week_list(weeks: np.ndarray, chosen: np.ndarray) -> str:
    """Such as `week 3` or `weeks 3, 7 to 9`."""
    places = np.flatnonzero(chosen)
    spells = np.split(weeks[places], np.flatnonzero(np.diff(places) > 1) + 1)
    words = [f"{s[0]} to {s[-1]}" if len(s) > 2 else ", ".join(map(str, s)) for s in spells]
    return f"week{'s' * (len(places) > 1)} {', '.join(words)}"


def season_cautions(runs: pd.DataFrame, names: dict[tuple[str, str], str]) -> list[str]:
    """The latest year's notes, the weighty ones of earlier years, and how many more there are."""
    weekly = (runs["marked_at"] != "") | (runs["status"] == "not_fished")
    noted = runs[weekly & (runs["note"] != "") & ~runs["under_way"]].sort_values(
        "year", ascending=False, kind="stable"
    )
    slight = (noted["status"].isin([statuses.WEEKS_FILLED, "no_marks"])) & (
        noted["cut_short"] == ""
    )
    slight &= noted["filled_catch"] < (1 + SLIGHT_FILL) * noted["catch"].astype(float)
    if len(noted) > MOST_LINES:
        shown = noted[(noted["year"] == runs["year"].max()) | ~slight][:MOST_LINES]
    else:
        shown = noted
    several_lakes = runs["lake"].nunique() > 1
    lines = [
        f"{f'{row.lake}, ' * several_lakes}{names.get((row.lake, row.stream), row.stream)} "
        f"{row.year}: {row.note}"
        for row in shown.itertuples()
    ]
    if more := len(noted) - len(shown):
        lines.append(
            f"The column `note` of stream_runs has such notes on {more} more of the seasons."
        )
    return lines
