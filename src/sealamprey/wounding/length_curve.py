"""How marks rise with a trout's length: the logistic curve of Rutter and Bence (2003).

    marks a fish = the year's height / (1 + exp(−steepness × (length − midpoint)))

The shape is fitted to which fish of a lift carry its marks. So it does not matter if the places
or years with large trout also have more lampreys.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

#: The normal priors of the midpoint, as mm over the length limit, and of the log of the steepness
#: a mm. They are judgements: wide enough for a curve that is flat, or that never levels off.
_PRIOR_MEAN, _PRIOR_SD = np.array([50, np.log(0.012)]), np.array([250, 1.0])
#: Lifts with fewer trout tell little by themselves, so a year's small lifts count as one.
_FEWEST_IN_LIFT = 5
#: The posterior is summed on a grid of so many points a side, out to so many prior SDs.
_POINTS, _REACH = 41, 3.0
#: It closes in so many times on the points within this of the highest log density.
_ZOOMS, _NEGLIGIBLE = 2, 10
#: No trout's marks are less than exp(−this) times the longest one's, so that none underflows.
_LOG_RANGE = 30
#: Trout are tallied in classes of this width.
CLASS_MM = 10


@dataclass(frozen=True)
class LengthCurves:
    """The curves that the marks allow, each with its posterior probability."""

    #: As (curves, length classes): marks as a share of the height.
    shapes: np.ndarray
    probability: np.ndarray


def length_classes(over_limit_mm: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Each trout's class, and each class's mean length over the limit."""
    position = np.unique(over_limit_mm // CLASS_MM, return_inverse=True)[1]
    return position, over_limit_mm.groupby(position).mean().to_numpy()


def fit_curves(
    lengths: np.ndarray, fish: np.ndarray, marks: np.ndarray, year: np.ndarray, dispersion: float
) -> LengthCurves:
    """`fish` and `marks` are by lift and length class. `dispersion` is that among a lift's fish."""
    small = fish.sum(axis=1) < _FEWEST_IN_LIFT
    group = np.where(small, -1 - year, np.arange(len(fish)))
    grouped_fish, grouped_marks = (pd.DataFrame(v).groupby(group).sum() for v in (fish, marks))
    marked = grouped_marks.sum(axis=1) > 0
    exposed, totals = grouped_fish[marked].to_numpy(), grouped_marks[marked].sum(axis=1).to_numpy()

    def log_shapes(standard: np.ndarray) -> np.ndarray:
        midpoint, log_steepness = (_PRIOR_MEAN + _PRIOR_SD * standard).T
        logs = special.log_expit(np.exp(log_steepness)[:, None] * (lengths - midpoint[:, None]))
        return np.maximum(logs - logs.max(axis=1, keepdims=True), -_LOG_RANGE)

    def log_posterior(standard: np.ndarray) -> np.ndarray:
        logs = log_shapes(standard)
        likelihood = logs @ marks.sum(axis=0) - np.log(np.exp(logs) @ exposed.T) @ totals
        return likelihood / dispersion - (standard**2).sum(axis=1) / 2

    standard = _grid(np.full(2, -_REACH), np.full(2, _REACH))
    for _ in range(_ZOOMS):
        density = log_posterior(standard)
        likely = standard[density > density.max() - _NEGLIGIBLE]
        step = np.ptp(standard, axis=0) / (_POINTS - 1)
        standard = _grid(likely.min(axis=0) - step, likely.max(axis=0) + step)
    return LengthCurves(np.exp(log_shapes(standard)), special.softmax(log_posterior(standard)))


def _grid(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(*np.linspace(low, high, _POINTS).T), axis=-1).reshape(-1, 2)
