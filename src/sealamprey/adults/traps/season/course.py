"""Each season's fish through the calendar."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sealamprey.adults.traps.season.model import SeasonEstimate

YEAR_WEEKS = 52


@dataclass(frozen=True, eq=False)
class RunCourse:
    lake: str
    stream: str
    year: int
    #: The start of each week from the first that was fished, and the end of the last. They count
    #: on across New Year.
    edges: np.ndarray
    #: The fish that had come by each edge: of the run, or of the catch where marks give no run.
    arrived: np.ndarray
    #: The run in those weeks, and the SD of its log. Both are NaN without marks.
    run: float
    log_sd: float
    #: The unmarked catch, with its gaps filled.
    catch: float
    #: `start`, `end`, both or neither.
    in_full_flow: tuple[str, ...]
    #: Each week's temperature, in SDs from the stream's mean. All 0 where it is unknown.
    warmth: np.ndarray
    #: As the records number it.
    last_week: int

    def share_by(self, week: np.ndarray | float) -> np.ndarray:
        return np.interp(week, self.edges, self.arrived / self.arrived[-1])

    def week_of(self, share: np.ndarray | float) -> np.ndarray:
        return np.interp(share * self.arrived[-1], self.arrived, self.edges)

    @cached_property
    def middle(self) -> float:
        return float(self.week_of(0.5))

    @cached_property
    def spread(self) -> float:
        """In weeks: the SD, were the run a bell."""
        return float(self.week_of(0.9) - self.week_of(0.1)) / 2.56


def courses(estimates: Sequence[SeasonEstimate], has_run: Sequence[bool]) -> list[RunCourse]:
    first_weeks = defaultdict(list)
    for estimate in estimates:
        season = estimate.season
        first_weeks[season.lake].append(season.weeks[season.counted][0])
    usual = {lake: _usual_week(np.array(weeks)) for lake, weeks in first_weeks.items()}
    return [
        _course(estimate, usual[estimate.season.lake], measured=measured)
        for estimate, measured in zip(estimates, has_run, strict=True)
    ]


def _usual_week(weeks: np.ndarray) -> float:
    """Their mean round the circle of the year."""
    turn = np.angle(np.exp(2j * np.pi * weeks / YEAR_WEEKS).sum()) / (2 * np.pi)
    return float(YEAR_WEEKS * (turn % 1))


def _course(estimate: SeasonEstimate, usual_start: float, *, measured: bool) -> RunCourse:
    season, totals = estimate.season, estimate.totals
    counted = season.counted
    first = season.weeks[counted][0]
    start = first + YEAR_WEEKS * round((usual_start - first) / YEAR_WEEKS)
    run = totals.run.floats()
    measured &= run["lower"] > 0
    return RunCourse(
        season.lake,
        season.stream,
        season.year,
        edges=start + np.append(0, season.length[counted].cumsum()),
        arrived=np.append(0, (totals.weekly_run.estimate[counted] + 1e-9).cumsum()),
        run=run["estimate"] if measured else np.nan,
        log_sd=np.log(run["upper"] / run["lower"]) / 3.92 if measured else np.nan,
        catch=float(season.unmarked.sum() + totals.missed_catch.estimate),
        in_full_flow=tuple(estimate.cut_short),
        warmth=season.conditions[counted, 0],
        last_week=int(season.weeks[counted][-1]),
    )
