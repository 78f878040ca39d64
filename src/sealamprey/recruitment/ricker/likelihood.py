"""The likelihood of a Ricker model, and its maximum: Young (2005), chapter 2, equation 4.

Equation 4 adds two normal likelihoods, one of the Ricker residuals and one of a lake-wide index
about the scaled recruits. With each variance at its maximum, and without constants,

    −log L = pairs / 2 · log(RSS / pairs) + index years / 2 · log(index RSS / index years).

For a given scale the Ricker coefficients follow by least squares, so only the scale is searched.
The paper prints the index's residuals untransformed. They are logs here, as the size of their SD
in its Table 2.3 implies.

Everything is for a batch of replicates, one a row. `times_used` is (replicates, pairs), and says
how often each replicate has each pair. `index_shift` is added to the log of a replicate's index.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sealamprey.recruitment.ricker.counting_errors import process_variance, without_errors
from sealamprey.recruitment.ricker.model import Counts, Model
from sealamprey.stats.regression import LeastSquares, least_squares

#: The search for the log of the scale reaches this far either side of the index's own value.
#: A judgement: a scale 20 times what the index implies is no fit to it.
_SEARCH_WIDTH = 3.0
#: A minimum this near an end of the search is that end. It is well above the search's precision.
_AT_THE_END = 1e-4
#: Keeps the logarithm of a perfect fit's variance finite.
_LEAST_VARIANCE = 1e-20
_GOLDEN = (np.sqrt(5) - 1) / 2
#: Each step leaves 0.618 of the range, so these leave about 1e-7 of it.
_GOLDEN_STEPS = 33


@dataclass(frozen=True)
class Batch:
    """Fits to a batch of replicates, one a row. One that failed is NaN."""

    #: Its coefficients are in the order of `Model.coefficient_names`.
    line: LeastSquares
    #: 0 where the scale is not fitted.
    log_scale: np.ndarray
    index_rss: np.ndarray
    negative_log_likelihood: np.ndarray
    #: Of recruitment itself, without the errors of the counts.
    sigma: np.ndarray


def maximize(model: Model, times_used: np.ndarray, index_shift: np.ndarray | float = 0.0) -> Batch:
    """The fit of greatest likelihood, for each replicate."""
    if not model.scaled:
        return at_scale(model, np.zeros(len(times_used)), times_used)

    index_used = times_used[:, model.has_index]
    with np.errstate(divide="ignore", invalid="ignore"):
        # At a smaller scale the traps would have taken every spawner of some year.
        smallest = np.log(np.max(model.removed / model.unscaled.stock)) + 1e-9
        by_index_alone = index_used @ model.index_log_scales / index_used.sum(axis=1) + index_shift
        middle = np.maximum(by_index_alone, smallest)
    low, high = np.maximum(middle - _SEARCH_WIDTH, smallest), middle + _SEARCH_WIDTH

    def objective(log_scale: np.ndarray) -> np.ndarray:
        return _profile(model, log_scale, times_used, index_shift)[-1]

    best = _golden_section(objective, low, high)
    # One index year alone would be matched exactly, with a variance of zero.
    several_index_years = np.count_nonzero(index_used, axis=1) > 1
    inside = np.minimum(best - low, high - best) > _AT_THE_END
    log_scale = np.where(several_index_years & inside, best, np.nan)
    return at_scale(model, log_scale, times_used, index_shift)


def at_scale(
    model: Model,
    log_scale: np.ndarray,
    times_used: np.ndarray,
    index_shift: np.ndarray | float = 0.0,
) -> Batch:
    """The fit with each replicate's scale held fixed, freed of the errors of the counts."""
    counts, line, index_rss, profile = _profile(model, log_scale, times_used, index_shift)
    line = without_errors(line, model, counts, times_used)
    sigma = np.sqrt(process_variance(line, model, counts, times_used))
    return Batch(line, log_scale, index_rss, profile, sigma)


def _profile(
    model: Model, log_scale: np.ndarray, times_used: np.ndarray, index_shift: np.ndarray | float
) -> tuple[Counts, LeastSquares, np.ndarray, np.ndarray]:
    """Plain least squares at these scales, with the index's RSS and −log L."""
    counts = model.counts_at(log_scale[:, None] if model.scaled else 0.0)
    predictors = [-counts.stock, *model.covariate_values]
    line = least_squares(predictors, counts.log_productivity, times_used)
    negative_log_likelihood = _normal_profile(line.rss, len(model.pairs))
    index_rss = np.zeros(len(times_used))
    if model.scaled:
        index_used = times_used[:, model.has_index]
        index_residuals = model.index_log_scales - (log_scale - index_shift)[:, None]
        index_rss = np.vecdot(index_used, index_residuals**2)
        negative_log_likelihood += _normal_profile(index_rss, index_used.sum(axis=1))
    return counts, line, index_rss, negative_log_likelihood


def _normal_profile(rss: np.ndarray, points: np.ndarray | int) -> np.ndarray:
    """−log L of normal residuals with their variance at its maximum, less its constants."""
    variance = rss / np.maximum(points, 1)
    return points / 2 * np.log(np.maximum(variance, _LEAST_VARIANCE))


def _golden_section(
    objective: Callable[[np.ndarray], np.ndarray], low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """The minima of a batch of functions of one variable, each within its own range."""
    best = high - _GOLDEN * (high - low)
    at_best = objective(best)
    for _ in range(_GOLDEN_STEPS):
        upper_is_longer = high - best > best - low
        reach = _GOLDEN * (high - low)
        trial = np.where(upper_is_longer, low + reach, high - reach)
        at_trial = objective(trial)
        improved = at_trial < at_best
        loser = np.where(improved, best, trial)
        best = np.where(improved, trial, best)
        at_best = np.where(improved, at_trial, at_best)
        # The worse of the two points becomes the end of the range on its side.
        low = np.where(loser < best, loser, low)
        high = np.where(loser > best, loser, high)
    return best
