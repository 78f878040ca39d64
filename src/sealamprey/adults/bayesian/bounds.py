"""The bounds of the published model's flat priors: Young (2005), Table 4.1, on the log scale.

Those of the mean run and the year effects are left out. Equation 4 ties both to the abundance,
whose bounds are far tighter.
"""

import numpy as np

from sealamprey.adults.bayesian.records import LakeRecords

LOG_ABUNDANCE, LOG_SCALE, EFFECT = (8.0, 18.0), (-10.0, 10.0), (-20.0, 20.0)
#: A 95% interval that ends this near a bound was cut off by it. A judgement.
_NEAR = 0.25


def log_abundance(lake: LakeRecords) -> tuple[float, float]:
    """The lower bound, 2,981 spawners, was meant to be far below Lake Huron's numbers.

    In a smaller lake it gives way, to stay a factor of e below each year's measured runs.
    """
    seasons = lake.season_arrays
    measured = np.bincount(seasons["year"], np.exp(seasons["log_run"]))
    low, high = LOG_ABUNDANCE
    return min(low, float(np.log(measured[measured > 0].min())) - 1), high


def reached(draws: np.ndarray, bounds: tuple[float, float]) -> np.ndarray:
    """Whether a bound, and not the data, ends the interval of the draws along the first axis."""
    lower, upper = np.quantile(draws, [0.025, 0.975], axis=0)
    return (lower < bounds[0] + _NEAR) | (upper > bounds[1] - _NEAR)
