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
    """Fit mean = exposure · exp(design · coefficients) by Newton's method, for a given size.

    `ridge` is each coefficient's prior precision. It keeps a level without a catch finite.
    statsmodels takes neither that prior with its covariance, nor a size for each count.
    """
    penalty = np.diag(np.broadcast_to(ridge, design.shape[1]))

    def information(weights: np.ndarray) -> np.ndarray:
        return design.T @ (weights[:, None] * design) + penalty

    def deviance(coefficients: np.ndarray) -> float:
        log_means = np.log(exposure) + design @ coefficients
        fit = (counts + size) @ np.logaddexp(log_means, np.log(size)) - counts @ log_means
        return float(fit + coefficients @ penalty @ coefficients / 2)

    level = np.log((counts.sum() + 0.5) / exposure.sum())
    coefficients = np.linalg.solve(information(np.ones(len(counts))), design.sum(axis=0) * level)
    for _ in range(100):
        means = exposure * np.exp(design @ coefficients)
        share = means / (means + size)
        score = design.T @ (counts - (counts + size) * share) - penalty @ coefficients
        step = np.linalg.solve(information((counts + size) * share * (1 - share)), score)
        if score @ step < 1e-10:
            break
        before = deviance(coefficients) + 1e-9
        while deviance(coefficients + step) > before:
            step /= 2
        coefficients = coefficients + step
    return CountFit(coefficients, np.linalg.inv(information(size * share)), means)


def fitted_size(counts: np.ndarray, means: Any) -> float:
    """The size of greatest likelihood. Counts need not be whole numbers."""

    def deviance(log_size: float) -> float:
        size = np.exp(log_size)
        terms = special.gammaln(counts + size) - special.gammaln(size) + size * log_size
        return float(np.sum((counts + size) * np.log(means + size) - terms))

    return float(np.exp(optimize.minimize_scalar(deviance, bounds=(-8, 8)).x))
