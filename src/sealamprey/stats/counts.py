"""Negative binomial models of clumped catches. A count's variance is mean + mean² / size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special


@dataclass(frozen=True)
class CountFit:
    coefficients: np.ndarray
    covariance: np.ndarray
    means: np.ndarray


def log_linear(
    design: np.ndarray, counts: np.ndarray, exposure: np.ndarray, size: Any, ridge: Any = 1e-4
) -> CountFit:
    """Fit mean = exposure · exp(design · coefficients) by Fisher scoring, for a given size.

    `ridge` is each coefficient's prior precision. It keeps a level without a catch finite.
    """
    means = (counts + exposure * (counts.sum() + 0.5) / exposure.sum()) / 2
    predictor, penalty = np.log(means / exposure), np.diag(np.broadcast_to(ridge, design.shape[1]))
    for _ in range(200):
        weights = means / (1 + means / size)
        information = design.T @ (weights[:, None] * design) + penalty
        working = predictor + np.minimum(counts / means - 1, 3)
        coefficients = np.linalg.solve(information, design.T @ (weights * working))
        previous, predictor = means, design @ coefficients
        means = exposure * np.exp(predictor)
        if np.allclose(means, previous, rtol=1e-9, atol=1e-9):
            break
    return CountFit(coefficients, np.linalg.inv(information), means)


def fitted_size(counts: np.ndarray, means: Any) -> float:
    """The size of greatest likelihood. Counts need not be whole numbers."""

    def deviance(log_size: float) -> float:
        size = np.exp(log_size)
        terms = special.gammaln(counts + size) - special.gammaln(size) + size * log_size
        return float(np.sum((counts + size) * np.log(means + size) - terms))

    return float(np.exp(optimize.minimize_scalar(deviance, bounds=(-8, 8)).x))
