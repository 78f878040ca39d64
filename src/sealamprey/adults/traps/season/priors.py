"""How the weeks of a season resemble each other.

    log run          = a bell + a smooth curve + surges + weekly noise + conditions
    logit efficiency = the season's level + a drift about it + weekly noise + conditions

Each part's SD is fitted to the season, about the typical values here.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sealamprey.adults.traps.season.likelihood import SeasonLayout
from sealamprey.adults.traps.season.records import CONDITIONS, TrapSeason
from sealamprey.stats.latent_gaussian import Prior


@dataclass(frozen=True)
class TypicalSd:
    median: float
    #: The SD of its log.
    spread: float


#: Between smooth simulated seasons and 37 real ones of salmon, whose surges had a median SD of 1.
SDS = {
    "run_curve": TypicalSd(1.0, 0.8),
    "run_surges": TypicalSd(0.3, 1.5),
    "run_noise": TypicalSd(0.15, 1.0),
    "efficiency_drift": TypicalSd(0.15, 1.0),
    "efficiency_noise": TypicalSd(0.15, 0.8),
    "slopes": TypicalSd(0.25, 0.6),
}
#: How many weeks the curve, a surge and the efficiency take to change. A drift that did not return
#: to the level would put an empty catch, far from any marks, down to a trap that caught nothing.
CURVE_WEEKS, SURGE_WEEKS, DRIFT_WEEKS = 6.0, 3.0, 6.0
#: Wide enough for any run, and for traps that take from 0.01% to 99%.
RUN_BELL_SD, LEVEL_MEAN, LEVEL_SD = 5.0, -1.5, 4.0
#: Warmth and freshets move fish too. Without this, their effect would be put down to the trap.
RUN_SLOPE_SD = 0.5
#: Each week of delay is taken to be half as common as the one before, give or take much.
DELAY_DECLINE, DELAY_SD = 0.7, 2.0
TIMING_MEAN, TIMING_SD = -1.0, 1.5
#: In an upset week, such as a flood, the odds of capture fall to between 2% and all of the usual.
UPSET_MEAN, UPSET_SD = -2.0, 1.0


@dataclass(frozen=True)
class StreamHistory:
    """What is known beforehand of a season's level of logit efficiency, and of its slopes."""

    level: float = LEVEL_MEAN
    level_variance: float = LEVEL_SD**2
    slopes: tuple[float, ...] = (0.0,) * len(CONDITIONS)


def season_prior(
    seasons: Sequence[TrapSeason], histories: Sequence[StreamHistory], layout: SeasonLayout
) -> Prior:
    count, weeks = len(seasons), layout.weeks
    run, trap = layout.log_run, layout.logit_efficiency
    unmarked = np.stack([season.unmarked for season in seasons])
    conditions = np.stack([season.conditions for season in seasons])
    level = np.array([history.level for history in histories])
    level_variance = np.array([history.level_variance for history in histories])
    slopes = np.array([history.slopes for history in histories])

    # How the level and the slopes enter the latent values: as themselves, and in every week.
    by_level = np.zeros(layout.size)
    by_level[trap] = by_level[layout.level] = 1
    by_slopes = np.zeros((count, layout.size, len(CONDITIONS)))
    by_slopes[:, trap], by_slopes[:, layout.slopes] = conditions, np.eye(len(CONDITIONS))

    mean = level[:, None] * by_level + np.matvec(by_slopes, slopes)
    mean[:, run] = (np.log(unmarked.mean(axis=1) + 0.5) + rough_log_expansion(seasons))[:, None]
    mean[:, layout.delay_logits] = -DELAY_DECLINE * np.arange(layout.delays)
    mean[:, layout.timing] = TIMING_MEAN
    fixed = level_variance[:, None, None] * np.outer(by_level, by_level)
    fixed[:, run, run] = RUN_BELL_SD**2 * bell_terms(weeks) @ bell_terms(weeks).T
    fixed[:, run, run] += RUN_SLOPE_SD**2 * conditions @ conditions.mT
    fixed[:, layout.delay_logits, layout.delay_logits] = DELAY_SD**2 * np.eye(layout.delays)
    fixed[:, layout.timing, layout.timing] = TIMING_SD**2

    apart = np.abs(np.subtract.outer(np.arange(weeks), np.arange(weeks)))
    parts = {name: np.zeros_like(fixed) for name in SDS}
    parts["run_curve"][:, run, run] = matern(apart / CURVE_WEEKS)
    parts["run_surges"][:, run, run] = np.exp(-apart / SURGE_WEEKS)
    parts["run_noise"][:, run, run] = np.eye(weeks)
    parts["efficiency_drift"][:, trap, trap] = centred(np.exp(-apart / DRIFT_WEEKS), unmarked + 1)
    parts["efficiency_noise"][:, trap, trap] = np.eye(weeks)
    parts["slopes"] = by_slopes @ by_slopes.mT
    return Prior(
        mean,
        fixed,
        np.stack(list(parts.values()), axis=1),
        np.tile([np.log(sd.median) for sd in SDS.values()], (count, 1)),
        np.tile([sd.spread for sd in SDS.values()], (count, 1)),
    )


def with_upsets(prior: Prior, upset: np.ndarray, layout: SeasonLayout) -> Prior:
    """The prior when these weeks, by season and week, each have their own fall in efficiency."""
    trap = np.arange(layout.size)[layout.logit_efficiency]
    mean, fixed = prior.mean.copy(), prior.fixed.copy()
    mean[:, trap] += UPSET_MEAN * upset
    fixed[:, trap, trap] += UPSET_SD**2 * upset
    return Prior(mean, fixed, prior.components, prior.typical_log_sds, prior.log_sd_spread)


def rough_log_expansion(seasons: Sequence[TrapSeason]) -> np.ndarray:
    """The log of the fish that one caught fish stands for, from the season's totals."""
    return np.log([(s.counts.marked.sum() + 3) / (s.counts.recaptured.sum() + 1) for s in seasons])


def bell_terms(weeks: int) -> np.ndarray:
    """1, time and its square (columns), with time from −1 to 1: the log of any bell-shaped run."""
    return np.vander(np.linspace(-1, 1, weeks), 3, increasing=True)


def matern(distance: np.ndarray) -> np.ndarray:
    """The Matérn 5/2 correlation: as smooth as a spline, but it stays bounded in long gaps."""
    scaled = np.sqrt(5) * distance
    return (1 + scaled + scaled**2 / 3) * np.exp(-scaled)


def centred(covariance: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The covariance of a series less its mean, for each row of weights."""
    centring = np.eye(len(covariance)) - (weights / weights.sum(axis=1, keepdims=True))[:, None, :]
    return centring @ covariance @ centring.mT
