"""Which seasons were fished only in part, and which years are still under way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.adults.traps.season.course import RunCourse
from sealamprey.adults.traps.season.projection import RunProjection, project, usual_share

ENDS = ("start", "end")
#: The seasons nearest in years give the usual timing, since runs and climates drift. One shows a
#: timing only with so many weeks and so many fish.
MOST_MODELS, FEWEST_WEEKS, FEWEST_FISH = 12, 3, 20
#: Records that stop at a slack time have missed fish if both the usual timing and the projection
#: put this share of the run beyond them. It is a judgement, as are the next two.
MISSED_SHARE = 0.15
#: A year is under way if seasons with this share of its catch may go on, as they may if they
#: were fished within so many weeks of its last record.
UNFINISHED_SHARE, STILL_FISHED_WEEKS = 0.25, 1
#: Seasons that lie further apart in the calendar do not number their weeks alike.
NEAR_WEEKS = 3


@dataclass(frozen=True)
class Extent:
    course: RunCourse
    #: `start`, `end`, both or neither: where fish ran outside the weeks that were fished.
    missed: tuple[str, ...]
    #: None where nothing was missed, or no whole season shows how much.
    projection: RunProjection | None


def extents(
    courses: Sequence[RunCourse], under_way: Mapping[str, int] | None = None
) -> list[Extent]:
    """Every season of a lake's year that is `under_way` has fish still to come.

    The first round finds the seasons that stop early in a lull, which then lend no timing.
    """
    latest = {course.lake: course.year for course in sorted(courses, key=lambda c: c.year)}
    going_on = {c: ("end",) * ((under_way or {}).get(c.lake) == c.year) for c in courses}
    plain = [Extent(course, course.in_full_flow + going_on[course], None) for course in courses]
    found = plain
    for _ in range(2):
        models = _Models(found)
        found = [_extent(e, models, latest[e.course.lake]) for e in plain]
    return found


class _Models:
    """The seasons that can lend their timing."""

    def __init__(self, seasons: Sequence[Extent]) -> None:
        self._of: dict[tuple[str, str | None], list[Extent]] = defaultdict(list)
        for extent in seasons:
            course = extent.course
            if len(course.edges) > FEWEST_WEEKS and course.catch >= FEWEST_FISH:
                self._of[course.lake, course.stream].append(extent)
                self._of[course.lake, None].append(extent)

    def whole_at(self, ends: Sequence[str], course: RunCourse) -> list[RunCourse]:
        """The stream's own nearest years, or else those of the lake's other streams."""
        for stream in (course.stream, None):
            whole = [
                other.course
                for other in self._of[course.lake, stream]
                if other.course is not course
                and set(ends).isdisjoint(other.missed)
                and other.course.edges[0] < course.edges[-1] + NEAR_WEEKS
                and course.edges[0] < other.course.edges[-1] + NEAR_WEEKS
            ]
            if whole:
                return sorted(whole, key=lambda other: abs(other.year - course.year))[:MOST_MODELS]
        return []


def _extent(plain: Extent, models: _Models, latest_year: int) -> Extent:
    course = plain.course
    missed = tuple(
        end
        for end in ENDS
        if end in plain.missed or _misses(course, models.whole_at([end], course), end)
    )
    # A week or two are a season's totals typed as weeks, unless the season has just begun.
    if len(course.edges) <= FEWEST_WEEKS and not (
        course.year == latest_year and missed == ("end",)
    ):
        return Extent(course, (), None)
    for ends in (missed, missed[1:], missed[:1]):
        if ends and (whole := models.whole_at(ends, course)):
            return Extent(course, missed, project(course, whole, ends))
    return Extent(course, missed, None)


def _misses(course: RunCourse, models: Sequence[RunCourse], end: str) -> bool:
    """A run that plainly rose and fell is whole, however far from the usual weeks."""
    if not models or usual_share(course, models, [end]) >= 1 - MISSED_SHARE:
        return False
    projection = project(course, models, (end,))
    return projection.share < 1 - MISSED_SHARE and projection.is_plausible


def years_under_way(
    seasons: Sequence[Extent], reported: pd.DataFrame | None, *, said: bool | None
) -> dict[str, int]:
    """By lake. Only the latest year of all the data can be, and the user's word decides.

    Without it, a lake that has no earlier year is taken to be done, since it has no other to judge.
    """
    years = {(extent.course.lake, extent.course.year) for extent in seasons}
    if reported is not None:
        known = reported.dropna(how="all", subset=["catch", "estimate"])
        years |= set(zip(known["lake"], known["year"], strict=True))
    latest = max((year for _, year in years), default=0)
    with_history = {lake for lake, year in years if year < latest}
    found = {}
    for lake in sorted(lake for lake, year in years if year == latest):
        own = [e for e in seasons if (e.course.lake, e.course.year) == (lake, latest)]
        earlier = [e for e in seasons if e.course.lake == lake and e.course.year < latest]
        if said or (said is None and lake in with_history and _is_unfinished(own, earlier)):
            found[lake] = int(latest)
    return found


def _is_unfinished(seasons: Sequence[Extent], earlier: Sequence[Extent]) -> bool:
    last_record = max((extent.course.edges[-1] for extent in seasons), default=0)
    fish = [(e.projection.catch.estimate if e.projection else e.course.catch) + 1 for e in seasons]
    going_on = [_may_go_on(extent, last_record, earlier) for extent in seasons]
    return bool(np.dot(fish, going_on) > UNFINISHED_SHARE * sum(fish))


def _may_go_on(season: Extent, last_record: float, earlier: Sequence[Extent]) -> bool:
    """Not if its trap is always pulled by then, or the lake's records go on past its usual run."""
    course, end = season.course, season.course.edges[-1]
    usual_ends = [e.course.edges[-1] for e in earlier if e.course.stream == course.stream]
    if "end" not in season.missed or (usual_ends and end >= np.median(usual_ends)):
        return False
    models = season.projection.models if season.projection else []
    in_by_then = np.median([float(model.share_by(last_record)) for model in models] or [1.0])
    return bool(end >= last_record - STILL_FISHED_WEEKS or in_by_then < 1 - MISSED_SHARE)
