"""From a season's fit to numbers of fish, with their intervals."""

from dataclasses import dataclass

import numpy as np
import scipy

from sealamprey.adults.traps.season.doubts import SeasonFit
from sealamprey.adults.traps.season.records import TrapSeason
from sealamprey.stats.estimates import critical_value
from sealamprey.stats.normal_points import normal_points

TIMING_SHARES = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Interval:
    """Estimates with their 95% limits."""

    estimate: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, draws: np.ndarray, estimate: np.ndarray | None = None) -> "Interval":
        """From draws along the last axis. The estimate is their median, unless it is given."""
        ordered = np.sort(draws)
        lower, median, upper = (ordered[..., int(q * draws.shape[-1])] for q in (0.025, 0.5, 0.975))
        if estimate is None:
            return cls(median, lower, upper)
        return cls(estimate, np.minimum(lower, estimate), np.maximum(upper, estimate))

    def plus(self, certain: np.ndarray | float) -> "Interval":
        return Interval(self.estimate + certain, self.lower + certain, self.upper + certain)

    def columns(self) -> dict[str, np.ndarray]:
        """With the standard error that the width implies, which a long tail cannot swell."""
        se = (self.upper - self.lower) / (2 * critical_value())
        return {"estimate": self.estimate, "se": se, "lower": self.lower, "upper": self.upper}

    def floats(self) -> dict[str, float]:
        """The `columns` of a single estimate."""
        return {name: float(value) for name, value in self.columns().items()}


@dataclass(frozen=True)
class SeasonTotals:
    run: Interval
    weekly_run: Interval
    #: Of a week that is fished throughout.
    efficiency: Interval
    #: The place in the season of the week by which each of TIMING_SHARES had arrived.
    timing: Interval
    #: The unmarked fish that the trap would have caught in the time that it was not fishing.
    missed_catch: Interval


def totals(season: TrapSeason, fit: SeasonFit, *, marked_elsewhere: bool) -> SeasonTotals:
    """The run is the fish that were handled, which are certain, and those that passed unseen."""
    weeks = len(season.weeks)
    points = normal_points(3 * weeks).T
    log_run, logit = np.split(_draws(fit, points[: 2 * weeks]), 2)
    efficiency = scipy.special.expit(logit + np.log(np.maximum(season.effort, 1))[:, None])
    in_run = season.counted & ~season.beyond_reach
    expected_run = np.exp(log_run) * (season.length * in_run)[:, None]
    share_fished = np.minimum(season.effort, 1)[:, None]
    unseen = _with_poisson_noise(
        expected_run * (1 - share_fished * efficiency), points[2 * weeks :]
    )
    missed = (expected_run * efficiency * (1 - share_fished)).sum(axis=0)

    handled = season.unmarked + marked_elsewhere * _marks_passing(season, fit)
    unseen_total = Interval.of(unseen.sum(axis=0))
    # Weekly medians would not add up to the season's. The draws with a middling total do.
    middling = np.argsort(unseen.sum(axis=0))[unseen.shape[1] // 4 : -unseen.shape[1] // 4]
    weekly = unseen[:, middling].mean(axis=1)
    weekly *= unseen_total.estimate / max(weekly.sum(), 1e-12)
    return SeasonTotals(
        run=unseen_total.plus(handled.sum()),
        weekly_run=Interval.of(unseen, weekly).plus(handled),
        efficiency=Interval.of(efficiency),
        timing=Interval.of(_timing(unseen + handled[:, None]), _timing(weekly + handled)),
        missed_catch=Interval.of(_with_poisson_noise(missed, points[-1])),
    )


def _draws(fit: SeasonFit, points: np.ndarray) -> np.ndarray:
    """Log runs and logit efficiencies (rows). Each explanation gets its share of the points."""
    size, count = points.shape
    ends = np.round(np.cumsum(fit.weights) * count).astype(int)
    draws = []
    for explanation, own in zip(fit.explanations, np.split(points, ends[:-1], 1), strict=True):
        if own.size:
            covariance = explanation.covariance[:size, :size]
            root = np.linalg.cholesky((covariance + covariance.T) / 2 + 1e-7 * np.eye(size))
            draws.append(explanation.latent[:size, None] + root @ own)
    return np.hstack(draws)


def _with_poisson_noise(mean: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Lognormal, with the mean and variance of a Poisson count."""
    log_variance = np.log1p(1 / (mean + 1e-9))
    return mean * np.exp(np.sqrt(log_variance) * points - log_variance / 2)


def _marks_passing(season: TrapSeason, fit: SeasonFit) -> np.ndarray:
    """The marked fish by the week in which they are expected at the trap, within the run."""
    delay_shares = scipy.special.softmax(fit.best.latent[fit.layout.delay_logits])
    passing = np.convolve(season.counts.marked, delay_shares)
    first, last = np.flatnonzero(season.counted)[[0, -1]]
    return np.bincount(np.arange(len(passing)).clip(first, last), passing, len(season.weeks))


def _timing(weekly_run: np.ndarray) -> np.ndarray:
    arrived = np.cumsum(weekly_run, axis=0)
    return np.array([(arrived < share * arrived[-1]).sum(axis=0) for share in TIMING_SHARES])
