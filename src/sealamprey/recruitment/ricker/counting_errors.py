"""The known errors of the counts, taken out of a Ricker fit by Fuller's method of moments.

A stock that was counted too high seems less productive, which passes for compensation, and the
errors of both counts pass for variation in recruitment. A stock of S females, G before the traps'
catch, that is counted with a log error e, moves by G·e and its log productivity by −(G/S)·e.
"""

import numpy as np

from sealamprey.recruitment.ricker.model import Counts, Model
from sealamprey.stats.regression import LeastSquares

#: The most of the stock's variance, and of the residuals', that is put down to errors of counting.
#: Judgements: beyond them, the errors of the stated errors would decide the result.
MOST_OF_STOCK, MOST_OF_RESIDUALS = 0.5, 0.75


def without_errors(
    line: LeastSquares, model: Model, counts: Counts, times_used: np.ndarray
) -> LeastSquares:
    """The line whose moments lack the errors', by Sherman and Morrison's update of the inverse."""
    if not model.stock_variance.any():
        return line
    gross = counts.stock + model.removed
    in_stock = np.vecdot(times_used, gross**2 * model.stock_variance)
    in_both = np.vecdot(times_used, gross**2 / counts.stock * model.stock_variance)
    with_beta = line.unscaled_covariance[:, 1]
    of_beta = with_beta[:, 1]
    taken = np.minimum(1, MOST_OF_STOCK / (in_stock * of_beta).clip(1e-300))
    reliability = 1 - taken * in_stock * of_beta
    shift = taken * (in_stock * line.coefficients[:, 1] - in_both) / reliability
    widening = (reliability**-2 - 1) / of_beta
    return LeastSquares(
        line.coefficients + with_beta * shift[:, None],
        line.rss + shift**2 * of_beta,
        line.unscaled_covariance + np.einsum("r,ri,rj->rij", widening, with_beta, with_beta),
    )


def process_variance(
    line: LeastSquares, model: Model, counts: Counts, times_used: np.ndarray
) -> np.ndarray:
    """σ²: the residuals' variance, less what the errors of the two counts give it."""
    gross, total = counts.stock + model.removed, line.rss / model.df
    if not (model.stock_variance.any() or model.recruits_variance.any()):
        return total
    slope = gross / counts.stock - line.coefficients[:, 1:2] * gross
    of_pairs = model.recruits_variance + slope**2 * model.stock_variance
    of_counts = np.vecdot(times_used, of_pairs) / times_used.sum(axis=1)
    return total - np.minimum(of_counts, MOST_OF_RESIDUALS * total)
