"""What weekly records give: each season's run by three methods, its weeks and its timing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.mark_recapture import petersen, schaefer
from sealamprey.adults.traps.notes import season_notes
from sealamprey.adults.traps.progress import progress_curves
from sealamprey.adults.traps.season.course import courses
from sealamprey.adults.traps.season.extent import Extent, extents, years_under_way
from sealamprey.adults.traps.season.model import SeasonEstimate, estimate_seasons
from sealamprey.adults.traps.season.records import TrapSeason, trap_seasons
from sealamprey.adults.traps.season.totals import TIMING_SHARES
from sealamprey.adults.traps.stratified import stratified
from sealamprey.doubts.reasons import applying, joined, reasons_in
from sealamprey.stats.estimates import VALUES, estimates_table, imprecise

COUNTS = ["catch", "marked", "recaptured"]
#: What every method's row says of its season.
ABOUT = ["gear", "marked_at", "weeks_filled", "filled_catch", "filled_catch_se", "doubtful_weeks"]
ABOUT += ["cut_short", "borrowed_share", "note", "projected_share"]
_EFFICIENCY = ["efficiency", "efficiency_lower", "efficiency_upper"]
_OF_A_WEEK = [*_EFFICIENCY, "week_of_season", "effort", "unmarked", "marked", "recaptured"]
_OF_A_WEEK += ["cut_short"]


@dataclass(frozen=True)
class WeeklyResults:
    #: The rows `schaefer`, `petersen` and `recommended` of `stream_runs`.
    runs: pd.DataFrame
    weeks: pd.DataFrame
    timing: pd.DataFrame
    #: Each lake's year that is under way, and the `progress_curves` of its seasons.
    under_way: dict[str, int]
    curves: pd.DataFrame


@dataclass(frozen=True)
class _Verdict:
    """A season's estimate, and whether its marks allow it to be given."""

    estimate: SeasonEstimate
    #: Why its own marks give no run, if they give none.
    lack: str
    extent: Extent

    @property
    def has_run(self) -> bool:
        return _has_run(self.estimate, self.lack)

    def of_the_weeks(self, gaps: str = statuses.WEEKS_FILLED) -> dict[str, Any]:
        """Whether each doubt about its records holds. `gaps` is the reason that a gap gives."""
        return {
            statuses.DOUBTFUL_WEEK: self.estimate.doubtful.any(),
            gaps: self.estimate.season.gaps.any(),
            statuses.CUT_SHORT: bool(self.extent.missed),
        }

    @property
    def of_the_fit(self) -> str:
        """The doubt that all its weeks share."""
        if not self.has_run:
            return self.lack
        faults = {"not_converged": not self.estimate.converged, statuses.BORROWED: bool(self.lack)}
        return str(applying(faults))

    @property
    def status(self) -> str:
        """Of the weeks that were fished."""
        if not self.has_run:
            return self.lack
        return joined([self.of_the_fit, applying(self.of_the_weeks())])

    @property
    def of_the_run(self) -> str:
        """Of the recommended run, which has the fish that are projected."""
        projection = self.extent.projection
        if not (projection and self.has_run):
            return self.status
        doubts = self.of_the_weeks() | {
            statuses.CUT_SHORT: projection.ends != self.extent.missed,
            statuses.PROJECTED: True,
            statuses.MOSTLY_PROJECTED: 1 - projection.share > statuses.MOSTLY,
            statuses.BORROWED_TIMING: projection.borrowed,
            "imprecise": imprecise(projection.run.columns()),
        }
        return joined([self.of_the_fit, applying(doubts)])


def _has_run(estimate: SeasonEstimate, lack: str) -> bool:
    return not lack or estimate.borrowed_share > 0


def weekly_results(
    catches: pd.DataFrame | None,
    recaptures: pd.DataFrame | None,
    reported: pd.DataFrame | None = None,
    *,
    min_recaptures: int = 3,
    marked_at: str = "trap",
    under_way: bool | None = None,
) -> WeeklyResults:
    """The `reported` season totals only show which other years a lake has."""
    seasons = []
    if catches is not None:
        seasons = trap_seasons(catches, recaptures, catches["year"].max() if under_way else None)
    fished = [season for season in seasons if not season.missed_its_run]
    estimates = estimate_seasons(fished, marked_elsewhere=marked_at == "elsewhere")
    lacks = [_lack(season, min_recaptures) for season in fished]
    in_time = courses(estimates, list(map(_has_run, estimates, lacks)))
    found = extents(in_time)
    if years := years_under_way(found, reported, said=under_way):
        found = extents(in_time, years)
    verdicts = list(map(_Verdict, estimates, lacks, found))
    runs = [row for verdict in verdicts for row in _runs(verdict, marked_at)]
    runs += [row for season in seasons if season.missed_its_run for row in _not_fished(season)]
    weeks = _joined([_weeks(verdict, marked_at) for verdict in verdicts])
    return WeeklyResults(
        estimates_table(runs, [*SEASON, "method"], [*COUNTS, *ABOUT]),
        estimates_table(weeks, [*SEASON, "week"], _OF_A_WEEK),
        estimates_table(_joined(list(map(_timing, verdicts))), [*SEASON, "share"]),
        years,
        progress_curves([e for e in found if years.get(e.course.lake) == e.course.year]),
    )


def _not_fished(season: TrapSeason) -> Iterator[dict[str, Any]]:
    row = season.keys | {"status": "not_fished", "gear": season.gear}
    note = ""
    if season.counted.any():
        first, last = season.weeks[np.flatnonzero(season.counts.marked)[[0, -1]]]
        note = (
            f"Marked fish were released in weeks {first} to {last}, but the trap has no record "
            "while most of them passed, so there is no estimate."
        )
    yield from (row | {"method": method} for method in ("schaefer", "petersen"))
    yield row | {"method": "recommended", "note": note}


def _lack(season: TrapSeason, min_recaptures: int) -> str:
    if not season.counts.marked.any():
        return "no_marks"
    return "few_recaptures" if season.counts.recaptured.sum() < min_recaptures else ""


def _runs(verdict: _Verdict, marked_at: str) -> Iterator[dict[str, Any]]:
    estimate, season = verdict.estimate, verdict.estimate.season
    missed, projection = estimate.totals.missed_catch.columns(), verdict.extent.projection
    if projection:
        whole = projection.catch.columns()
        missed["estimate"] = whole["estimate"] - season.unmarked.sum()
        missed["se"] = np.hypot(missed["se"], whole["se"])
    about = season.keys | {
        "catch": season.counts.caught.sum(),
        "marked": season.counts.marked.sum(),
        "recaptured": season.counts.recaptured.sum(),
        "gear": season.gear,
        "marked_at": marked_at,
        "weeks_filled": season.gaps.sum(),
        "filled_catch": season.counts.caught.sum() + missed["estimate"],
        "filled_catch_se": missed["se"],
        "doubtful_weeks": " and ".join(map(str, season.weeks[estimate.doubtful])),
        "cut_short": " and ".join(verdict.extent.missed),
        "projected_share": 1 - projection.share if projection else 0,
    }
    counts = season.fished_counts
    # These two fill nothing.
    doubts = verdict.of_the_weeks(gaps=statuses.WEEKS_MISSING)
    for method, estimator in (("schaefer", schaefer), ("petersen", petersen)):
        row = about | {"method": method, "marked": counts.marked.sum()}
        unseen_weeks = method == "schaefer" and counts.has_weeks_without_recaptures
        if verdict.lack:
            yield row | {"status": verdict.lack}
        else:
            status = applying(doubts | {statuses.UNSEEN_WEEKS: unseen_weeks})
            yield row | estimator(counts).with_interval() | {"status": status}
    yield (
        about
        | (projection.run.floats() if projection and verdict.has_run else _run(verdict, marked_at))
        | {
            "method": "recommended",
            "status": verdict.of_the_run,
            "borrowed_share": estimate.borrowed_share,
            "note": " ".join(
                season_notes(estimate, verdict.extent, borrowed=statuses.BORROWED in verdict.status)
            ),
        }
    )


def _run(verdict: _Verdict, marked_at: str) -> dict[str, Any]:
    """In the weeks fished. A single whole week has no course to model, and gets Chapman's."""
    season = verdict.estimate.season
    if len(season.weeks) == 1 and not verdict.lack and not season.gaps.any():
        return stratified(season.counts, marked_elsewhere=marked_at == "elsewhere").with_interval()
    if verdict.has_run:
        return verdict.estimate.totals.run.floats()
    return dict.fromkeys(VALUES, np.nan)


def _weeks(verdict: _Verdict, marked_at: str) -> dict[str, np.ndarray]:
    estimate, season = verdict.estimate, verdict.estimate.season
    run = (
        estimate.totals.weekly_run.columns() if len(season.weeks) > 1 else _run(verdict, marked_at)
    )
    efficiency = dict(zip(_EFFICIENCY, vars(estimate.totals.efficiency).values(), strict=True))
    values = run | efficiency if verdict.has_run else dict.fromkeys([*run, *efficiency], np.nan)
    doubts = {
        statuses.DOUBTFUL_WEEK: estimate.doubtful,
        statuses.WEEKS_MISSING: season.beyond_reach,
        statuses.WEEKS_FILLED: season.gaps & ~season.beyond_reach,
    }
    status = applying(doubts | dict.fromkeys(reasons_in(verdict.of_the_fit), True))
    columns = (
        season.keys
        | values
        | {
            "cut_short": " and ".join(verdict.extent.missed),
            "week": season.weeks,
            "status": status,
            "week_of_season": np.cumsum(season.counted),
            "effort": season.effort,
            "unmarked": np.where(season.effort > 0, season.unmarked, np.nan),
            "marked": season.counts.marked,
            "recaptured": season.counts.recaptured.sum(axis=1),
        }
    )
    return {name: np.full(len(season.weeks), v)[season.counted] for name, v in columns.items()}


def _timing(verdict: _Verdict) -> dict[str, np.ndarray]:
    """The limits count on from the estimate's week, so that they hold it across New Year too."""
    season, places = verdict.estimate.season, verdict.estimate.totals.timing
    values = places.plus(season.weeks[places.estimate] - places.estimate).columns()
    status = verdict.status if verdict.has_run else "catch_only"
    if not season.unmarked.any():
        values, status = dict.fromkeys(VALUES, np.array(np.nan)), "no_catch"
    columns = season.keys | values | {"share": TIMING_SHARES, "status": status}
    return {name: np.full(len(TIMING_SHARES), value) for name, value in columns.items()}


def _joined(parts: list[dict[str, np.ndarray]]) -> pd.DataFrame:
    names = parts[0] if parts else ()
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in names})
