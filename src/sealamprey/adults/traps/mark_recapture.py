"""Schaefer's and Petersen's estimates of one season's spawning run in one stream."""

from dataclasses import dataclass

import numpy as np

from sealamprey.stats.estimates import lognormal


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
        later = self.recaptured[late].sum() / self.marked[late].sum()
        earlier = self.recaptured[~late].sum() / self.marked[~late].sum()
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

    def row_total_times_column_total(values: np.ndarray) -> np.ndarray:
        return np.bincount(release, values)[release] * np.bincount(recovery, values)[recovery]

    fish = recaptured * marked * caught / row_total_times_column_total(recaptured)
    variance = np.sum(fish * row_total_times_column_total(fish) / (marked * caught))
    return Run(float(fish.sum()), float(np.sqrt(variance)))


def petersen(season: Season) -> Run:
    """Chapman's form of the Petersen estimate on the season's totals, with Seber's variance."""
    marked, caught = float(season.marked.sum()), float(season.caught.sum())
    recaptured = float(season.recaptured.sum())
    run = (marked + 1) * (caught + 1) / (recaptured + 1) - 1
    variance = ((marked + 1) * (caught + 1) * (marked - recaptured) * (caught - recaptured)) / (
        (recaptured + 1) ** 2 * (recaptured + 2)
    )
    return Run(run, float(np.sqrt(variance)))
