"""Fixed points for integrating over a normal distribution, so that no seed is needed."""

from functools import cache

import numpy as np
import scipy


@cache
def normal_points(dimensions: int) -> np.ndarray:
    """Sobol points and their mirror images, with the exact mean and covariance of N(0, I)."""
    from scipy.stats import qmc  # Half a second to load, which reading the inputs is spared.

    count = max(9, (4 * dimensions).bit_length())
    points = scipy.special.ndtri(qmc.Sobol(dimensions, rng=0).random_base2(count))
    points = np.vstack([points, -points])
    return np.linalg.solve(np.linalg.cholesky(points.T @ points / len(points)), points.T).T
