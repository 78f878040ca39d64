"""Darroch's estimate of a run, with a trap efficiency for each period of pooled weeks."""

import itertools
from dataclasses import dataclass

import numpy as np

from sealamprey.adults.traps.mark_recapture import Run, Season

#: Weeks are pooled until each period can expect this many recaptures. A judgement: a period's
#: efficiency then has a CV of about 30%.
RECAPTURES_A_PERIOD = 10
#: Where those periods fail, each new attempt asks for so many times as many recaptures.
COARSER = 1.5
#: Periods are too alike to tell apart where their shares of recaptures have a singular value
#: below this. A judgement: solving would then magnify an error nearly sevenfold.
DISTINCT = 0.15


@dataclass(frozen=True)
class _Periods:
    """A season's counts by period. Each has Chapman's extra fish, marked and recaptured."""

    marked: np.ndarray
    #: By period of release (rows) and of recovery (columns).
    recaptured: np.ndarray
    #: The catch without its recaptures.
    unmarked: np.ndarray

    @property
    def are_distinct(self) -> bool:
        shares = self.recaptured / self.recaptured.sum(axis=1)[:, None]
        return bool(np.linalg.svdvals(shares).min() > DISTINCT)

    @property
    def expansion(self) -> np.ndarray:
        """The fish that one caught fish stands for in each period, which is 1 / efficiency."""
        return np.linalg.solve(self.recaptured, self.marked)


def stratified(season: Season, *, marked_elsewhere: bool = False) -> Run:
    """The run is Σ expansion · unmarked catch, where recaptured · expansion = marked.

    So a fish from the trap counts once however often it is caught. Fish marked at another site
    are added.
    """
    periods = _finest_sound_periods(season)
    run = periods.unmarked @ periods.expansion
    never_in_the_catch = season.marked.sum() * marked_elsewhere
    return Run(
        estimate=run + never_in_the_catch,
        se=np.sqrt(_variance(periods)),
        certain=periods.unmarked.sum() + never_in_the_catch,
    )


def _variance(periods: _Periods) -> float:
    """By the delta method, with ρ the expansion, taking the pooling of the weeks as given:

    Σ_j ρ_j · (ρ_j − 1) · (unmarked_j + Σ_i leverage_i² · recaptured_ij)
    """
    # Half a marked fish is taken to have escaped, or a perfect recovery would leave no doubt.
    expansion = np.maximum(periods.expansion, 1 + 0.5 / periods.marked)
    variance_a_fish = expansion * (expansion - 1)
    # The change in the run for one more fish marked in each period.
    leverage = np.linalg.solve(periods.recaptured.T, periods.unmarked)
    weighted_recaptures = leverage**2 @ periods.recaptured
    return (periods.unmarked + weighted_recaptures) @ variance_a_fish


def _finest_sound_periods(season: Season) -> _Periods:
    """Take fewer periods until they can be told apart, and none is more than fully efficient."""
    poolings = (_pooled(season, RECAPTURES_A_PERIOD * COARSER**n) for n in itertools.count())
    return next(
        periods
        for periods in poolings
        if len(periods.marked) == 1 or (periods.are_distinct and (periods.expansion >= 1).all())
    )


def _pooled(season: Season, recaptures_a_period: float) -> _Periods:
    """A period's recoveries follow its releases by the commonest delay."""
    period_of_release = _periods_of_release(season, recaptures_a_period)
    weeks = np.arange(len(period_of_release))
    delay = np.argmax([np.trace(season.recaptured, offset) for offset in weeks])
    period_of_recovery = period_of_release[np.maximum(weeks - delay, 0)]

    # By period and week: 1 where the period holds the week.
    periods = np.arange(period_of_release[-1] + 1)[:, None]
    releases, recoveries = (
        1.0 * (period_of_release == periods),
        1.0 * (period_of_recovery == periods),
    )
    return _Periods(
        marked=releases @ season.marked + 1,
        recaptured=releases @ season.recaptured @ recoveries.T + np.eye(len(periods)),
        unmarked=recoveries @ (season.caught - season.recaptured.sum(axis=0)),
    )


def _periods_of_release(season: Season, recaptures_a_period: float) -> np.ndarray:
    """A period ends once it, and the weeks that remain, can each expect enough recaptures."""
    expected = season.marked * season.recaptured.sum() / season.marked.sum()
    period, expected_so_far = np.zeros(len(expected), int), 0.0
    for week in range(1, len(expected)):
        expected_so_far += expected[week - 1]
        if min(expected_so_far, expected[week:].sum()) >= recaptures_a_period:
            period[week:] += 1
            expected_so_far = 0.0
    return period
