"""Mark-recapture estimators of one season's spawning run in one stream."""

import itertools
from dataclasses import dataclass

import numpy as np

from sealamprey.stats.estimates import lognormal

#: Weeks are pooled until each period can expect this many recaptures.
RECAPTURES_A_PERIOD = 10
#: The least singular value of the periods' shares of recaptures, below which they are too alike.
DISTINCT = 0.15


@dataclass(frozen=True)
class Season:
    """Weekly records, with the weeks in order."""

    #: All fish examined each week, recaptures among them.
    caught: np.ndarray
    marked: np.ndarray
    #: By week of release (rows) and week of recovery (columns).
    recaptured: np.ndarray

    @property
    def has_weeks_without_recaptures(self) -> bool:
        """Whether any week's marks or catch has no recapture to go with it."""
        marks_unseen = (self.marked > 0) & (self.recaptured.sum(axis=1) == 0)
        catch_unmarked = (self.caught > 0) & (self.recaptured.sum(axis=0) == 0)
        return bool(marks_unseen.any() or catch_unmarked.any())

    @property
    def efficiency_change(self) -> float:
        """The share recaptured of the later half of the marks, less that of the earlier half."""
        late = np.cumsum(self.marked) - self.marked / 2 > self.marked.sum() / 2
        if not (self.marked[late].any() and self.marked[~late].any()):
            return np.nan
        later, earlier = (self.recaptured[w].sum() / self.marked[w].sum() for w in (late, ~late))
        return float(later - earlier)


@dataclass(frozen=True)
class Run:
    estimate: float
    se: float
    #: Fish that were handled, and so are certain. The interval is for the rest.
    certain: float = 0

    def with_interval(self) -> dict[str, float]:
        rest = self.estimate - self.certain
        # Where every mark came back, nothing is left to be lognormal about.
        limits = lognormal(rest if rest > 1e-6 else max(self.se / 2, 1e-9), self.se)
        lower, upper = self.certain + min(limits["lower"], rest), self.certain + limits["upper"]
        return {"estimate": self.estimate, "se": self.se, "lower": lower, "upper": upper}


def schaefer(season: Season) -> Run:
    """Schaefer's estimate and its variance: Young (2005), chapter 3, equations 1 and 2.

    Each pair of weeks stands for W = R · marked · caught / (R's row total · R's column total) fish.
    The variance is Σ W · (W's row total) · (W's column total) / (marked · caught). Weeks without
    recaptures add nothing to either.
    """
    release, recovery = np.nonzero(season.recaptured)
    marked, caught = season.marked[release], season.caught[recovery]
    recaptured = season.recaptured[release, recovery]

    def totals(values: np.ndarray) -> np.ndarray:
        return np.bincount(release, values)[release] * np.bincount(recovery, values)[recovery]

    fish = recaptured * marked * caught / totals(recaptured)
    return Run(float(fish.sum()), float(np.sqrt(np.sum(fish * totals(fish) / (marked * caught)))))


def petersen(season: Season) -> Run:
    """Chapman's form of the Petersen estimate on the season's totals, with Seber's variance."""
    m, c, r = (float(v.sum()) for v in (season.marked, season.caught, season.recaptured))
    variance = (m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) ** 2 * (r + 2))
    return Run((m + 1) * (c + 1) / (r + 1) - 1, float(np.sqrt(variance)))


def stratified(season: Season, *, marked_elsewhere: bool = False) -> Run:
    """Darroch's estimate, with a trap efficiency for each period of pooled weeks.

    The fish that one caught fish stands for in each period, ρ, solve (R + I) · ρ = marked + 1,
    which has Chapman's correction in it. The run is Σ ρ · unmarked catch, so a fish from the trap
    counts once however often it is caught. Fish marked at another site are added. Where the
    periods cannot be told apart, or one comes out more than fully efficient, fewer are taken.
    """
    unmarked_by_week = season.caught - season.recaptured.sum(axis=0)
    for attempt in itertools.count():
        release, recovery = _pooled_weeks(season, RECAPTURES_A_PERIOD * 1.5**attempt)
        recaptured = release @ season.recaptured @ recovery.T + np.eye(len(release))
        marked, unmarked = release @ season.marked + 1, recovery @ unmarked_by_week
        if np.linalg.svdvals(recaptured / recaptured.sum(axis=1)[:, None]).min() > DISTINCT:
            expansion = np.linalg.solve(recaptured, marked)
            if (expansion >= 1).all() or len(release) == 1:
                break
    # By the delta method: from the unmarked catch, and from each period's marked fish.
    # Half a marked fish is taken to have escaped, or a perfect recovery would leave no doubt.
    leverage, unsure = (
        np.linalg.solve(recaptured.T, unmarked),
        np.maximum(expansion, 1 + 0.5 / marked),
    )
    variance = (unmarked + leverage**2 @ recaptured) @ (unsure * (unsure - 1))
    added = season.marked.sum() * marked_elsewhere
    return Run(unmarked @ expansion + added, np.sqrt(variance), unmarked.sum() + added)


def _pooled_weeks(season: Season, recaptures: float) -> tuple[np.ndarray, np.ndarray]:
    """Which weeks of release, and of recovery, each period (row) holds.

    Each has the marks to expect so many recaptures. Its recoveries follow by the usual delay.
    """
    expected = season.marked * season.recaptured.sum() / season.marked.sum()
    period, held = np.zeros(len(expected), int), 0.0
    for week in range(1, len(expected)):
        held += expected[week - 1]
        if min(held, expected[week:].sum()) >= recaptures:
            period[week:], held = period[week] + 1, 0.0
    weeks = np.arange(len(period))
    delay = np.argmax([np.trace(season.recaptured, offset) for offset in weeks])
    rows = np.arange(period[-1] + 1)[:, None]
    return 1.0 * (period == rows), 1.0 * (period[np.maximum(weeks - delay, 0)] == rows)
