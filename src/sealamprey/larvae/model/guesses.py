"""Rough values that tell the sampler where to start, and on what scale to move.

Their constants are judgements. They change the sampler's speed, and not the posterior, but for
`weights_by_size`, which is also the mean of the published prior.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sealamprey.larvae.model.ages import AgeKey
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.river import River

#: The precision of the log recruits of a cohort that a survey met at age 1, and of any other.
_SEEN_PRECISION, _UNSEEN_PRECISION = 20, 2
#: An outer area's density as a share of a plot's, before any data. A judgement: Table 1.4 puts 37%
#: of the recruits on 6,980 ha and the rest on 830 ha, a ratio of 0.07.
OUTSIDE_DENSITY = 0.1


class Guess(NamedTuple):
    """What the data alone say of some parameters, about."""

    value: np.ndarray
    precision: np.ndarray


def typical_log_recruits(river: River) -> float:
    """A quarter of the river's larvae, where the electrofisher catches about half."""
    surveys = river.surveys.groupby("area")[["larvae", "samples"]].sum()
    hectares = river.areas["area_ha"][surveys.index]
    catchable = (surveys["larvae"] / surveys["samples"] @ hectares) / river.sample_area_ha
    return float(np.log(catchable / 2))


def weights_by_size(river: River) -> np.ndarray:
    """Each area's likely weight in the recruits, with a mean of 1."""
    weights = river.hectares * np.where(river.areas["in_plot"], 1, OUTSIDE_DENSITY)
    return weights / weights.mean()


def short_log_odds(key: AgeKey) -> Guess:
    """Each age's log odds of being short. The years' growth adds about 0.05 to their variance."""
    short, long = key.short.sum(axis=1), (key.aged - key.short).sum(axis=1)
    information = short * long / (short + long + 1e-9)
    return Guess(np.log((short + 0.5) / (long + 0.5)), information / (1 + 0.05 * information))


def growth(river: River, aged: np.ndarray) -> Guess:
    """Each year's shift in the log odds of being long. `aged` is as (ages, years)."""
    measured = np.bincount(river.surveys["time"], river.surveys["measured"], aged.shape[1])
    precision = measured / (20 + 0.2 * measured) + aged[:2].sum(axis=0) / 5
    return Guess(np.zeros(len(measured)), precision)


def log_recruits(river: River) -> Guess:
    """Of the cohorts up to that of the last survey."""
    cohorts = np.arange(len(river.era) - 1)
    seen = np.isin(cohorts - EARLIER, river.surveys["time"])
    return Guess(
        np.full(len(cohorts), typical_log_recruits(river)),
        np.where(seen, _SEEN_PRECISION, _UNSEEN_PRECISION).astype(float),
    )


def log_densities(river: River, surveys: pd.DataFrame) -> Guess:
    """Each area's log density against that of the usual plot, in these surveys.

    Its variance is taken as 2 / larvae caught + 0.05.
    """
    totals = surveys.groupby("area")[["larvae", "samples"]].sum()
    larvae, samples = totals.reindex(range(len(river.areas)), fill_value=0).to_numpy(float).T
    log_catch = np.log((larvae + 0.5) / (samples + 0.5))
    usual_plot = np.average(log_catch, weights=samples * river.areas["in_plot"] + 1e-9)
    return Guess(log_catch - usual_plot, precision=larvae / (2 + 0.05 * larvae))


def shifts(river: River) -> Guess:
    """The change in each area's log share between the eras. Old larvae outlast it by two years.

    Its precision is half that of a difference between the two eras' guesses.
    """
    later = river.era[river.surveys["time"] + EARLIER - 2] == 1
    before = log_densities(river, river.surveys[~later])
    after = log_densities(river, river.surveys[later])
    precision = before.precision * after.precision / (before.precision + after.precision + 1e-9)
    return Guess(after.value - before.value, precision / 2)
