"""Weighted least squares, for a batch of replicates at once, which statsmodels cannot do."""

from dataclasses import dataclass

import numpy as np

_SINGULAR = 1e-10


@dataclass(frozen=True)
class LeastSquares:
    """One row a replicate. A replicate whose predictors are collinear is all NaN."""

    coefficients: np.ndarray
    #: The weighted sum of squared residuals.
    rss: np.ndarray
    #: (X'WX)⁻¹: times the residual variance, the covariance of the coefficients.
    unscaled_covariance: np.ndarray


def least_squares(
    predictors: list[np.ndarray], response: np.ndarray, weights: np.ndarray
) -> LeastSquares:
    """Fit response = intercept + Σ slope · predictor for each row of `weights`.

    `weights` is (replicates, points); a bootstrap passes how often it drew each point. The other
    arrays are (points,) where all replicates share them, or else like `weights`.
    """
    columns = [np.ones(weights.shape[1]), *predictors, response]
    size = len(columns)
    # Replicates lie along the last axis, so that each operation below is one long loop.
    if all(column.ndim == 1 for column in columns):
        stacked = np.array(columns)
        products = (stacked[:, None] * stacked).reshape(size * size, -1)
        moments = (products @ weights.T).reshape(size, size, -1)
    else:
        moments = np.empty((size, size, len(weights)))
        for i, column in enumerate(columns):
            weighted = weights * column
            for j in range(i + 1):
                moments[i, j] = moments[j, i] = np.vecdot(weighted, columns[j])

    # Goodnight's sweep leaves the coefficients, their covariance and the RSS in the one matrix.
    scale = np.diagonal(moments).T.copy()
    for k in range(size - 1):
        pivot = np.where(moments[k, k] > _SINGULAR * scale[k], moments[k, k], np.nan)
        row = moments[k] / pivot
        moments -= moments[:, k, None] * row
        moments[k], moments[:, k] = row, row
        moments[k, k] = -1 / pivot
    return LeastSquares(
        coefficients=moments[:-1, -1].T,
        rss=np.maximum(moments[-1, -1], 0),
        unscaled_covariance=-moments[:-1, :-1].transpose(2, 0, 1),
    )
