"""A penalized spline beside linear terms. statsmodels has none that takes weights."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

_SEGMENTS = 7


@dataclass(frozen=True)
class AdditiveFit:
    """Called with linear terms and x, it predicts."""

    #: The columns of the coefficients, from linear terms and x.
    design: Callable[[np.ndarray, np.ndarray], np.ndarray]
    coefficients: np.ndarray
    #: Times the residual variance at the mean weight, it is the coefficients' covariance.
    inverse: np.ndarray
    #: Their effective number.
    parameters: float

    def __call__(self, linear: np.ndarray, x: np.ndarray) -> np.ndarray:
        return self.design(linear, x) @ self.coefficients


def additive_fit(
    linear: np.ndarray, x: np.ndarray, response: np.ndarray, weights: np.ndarray
) -> AdditiveFit:
    """Fit linear terms plus a cubic P-spline of x, as smooth as generalized cross-validation likes.

    Beyond the data the spline is level.
    """
    low, high = x.min(), max(x.max(), x.min() + 1)
    knots = low + (high - low) * np.arange(-3, _SEGMENTS + 4) / _SEGMENTS

    def design(linear: np.ndarray, x: np.ndarray) -> np.ndarray:
        basis = BSpline.design_matrix(np.clip(x, low, high), knots, 3, extrapolate=True)
        return np.hstack([linear, basis.toarray()])

    whole, weights = design(linear, x), weights / weights.mean()
    moments = whole.T @ (weights[:, None] * whole)
    bends = np.diff(np.eye(whole.shape[1])[linear.shape[1] :], 2, axis=0)
    fits = []
    for smoothness in np.logspace(-3, 6, 28):
        inverse = np.linalg.inv(
            moments + smoothness * bends.T @ bends + 1e-7 * np.eye(len(moments))
        )
        coefficients = inverse @ (whole.T @ (weights * response))
        fit = AdditiveFit(design, coefficients, inverse, float(np.sum(inverse * moments)))
        df = max(len(x) - fit.parameters, 1e-3)
        fits.append((weights @ (response - whole @ coefficients) ** 2 / df**2, fit))
    return min(fits, key=lambda scored: scored[0])[1]
