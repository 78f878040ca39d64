"""Mark-recapture estimators of one season's spawning run in one stream."""

from dataclasses import dataclass

import numpy as np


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


@dataclass(frozen=True)
class Run:
    estimate: float
    se: float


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
