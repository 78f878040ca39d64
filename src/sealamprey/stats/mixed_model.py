"""A linear mixed model of series through the years, which predicts their gaps.

Each random effect is a first-order autoregression, of one group or shared by all. The groups'
covariances are small blocks, and Woodbury's identity adds what they share, so that the cost grows
in step with the number of groups.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg, optimize

#: The prior SD of the log of each effect's SD. It matters only where the data are few.
PRIOR_SPREAD = 0.8


@dataclass(frozen=True)
class Effect:
    #: The column that multiplies the effect.
    on: str
    #: Its correlation from one year to the next: 0 is new each year, and 1 never changes.
    persistence: float
    #: The median of its SD's prior.
    typical_sd: float
    shared: bool = False


@dataclass(frozen=True)
class Prediction:
    """A normal distribution. Points of different groups covary by loadings · loadings'."""

    mean: np.ndarray
    loadings: np.ndarray
    own_variance: np.ndarray

    @property
    def variance(self) -> np.ndarray:
        return np.vecdot(self.loadings, self.loadings) + self.own_variance


class MixedModel:
    """`observed` has the columns group, year, value and noise (a known variance), and those that
    `effects` and `fixed` name. `fixed` gives the prior SD of each column's coefficient. The search
    for `log_sds` begins at `start`, or else at the typical ones.
    """

    def __init__(
        self,
        observed: pd.DataFrame,
        effects: Sequence[Effect],
        fixed: Mapping[str, float],
        years: Sequence[int],
        start: np.ndarray | None = None,
    ) -> None:
        self._own = [effect for effect in effects if not effect.shared]
        self._shared = [effect for effect in effects if effect.shared]
        self._fixed, self._years = fixed, np.unique(years)
        self._typical = np.log([effect.typical_sd for effect in (*self._own, *self._shared)])
        self._start = self._typical if start is None else start
        self._rows = observed.groupby("group").indices
        self._observed = self._points(observed)
        self._value, self._noise = observed[["value", "noise"]].to_numpy(float).T
        self._kernels = {
            group: self._own_kernels(self._observed[rows], self._observed[rows])
            for group, rows in self._rows.items()
        }
        self._design = self._shared_design(observed)

    @cached_property
    def log_sds(self) -> np.ndarray:
        """The posterior mode of the effects' log SDs: the groups' own first, then the shared."""
        bounds = [(typical - 5, typical + 3) for typical in self._typical]
        return optimize.minimize(
            self.objective, self._start, jac=True, bounds=bounds, options={"ftol": 1e-12}
        ).x

    def nearby_log_sds(self) -> list[np.ndarray]:
        """The mode moved by one posterior SD along each principal axis, after Laplace."""
        step, at_mode = 1e-4, self.objective(self.log_sds)[1]
        moved = self.log_sds + step * np.eye(len(self.log_sds))
        hessian = np.array([self.objective(point)[1] - at_mode for point in moved]) / step
        curvatures, axes = np.linalg.eigh((hessian + hessian.T) / 2)
        axes *= np.where(axes.sum(axis=0) < 0, -1, 1)
        return list(self.log_sds + (axes / np.sqrt(np.maximum(curvatures, PRIOR_SPREAD**-2))).T)

    def objective(self, log_sds: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log posterior of the log SDs, up to a constant, and its gradient."""
        solved = self._solve(log_sds)
        own = np.zeros(len(self._own))
        for group, rows in self._rows.items():
            half, weights = solved.half[rows], solved.weights[rows]
            inverse = solved.inverses[group] - half @ half.T
            own += np.tensordot(self._kernels[group], inverse - np.outer(weights, weights))
        by_column = 1 - np.vecdot(solved.root, solved.root) - solved.coefficients**2
        shared = by_column[len(self._fixed) :].reshape(len(self._shared), -1).sum(axis=1)
        off = (log_sds - self._typical) / PRIOR_SPREAD
        return (
            (solved.log_determinant + self._value @ solved.weights + off @ off) / 2,
            np.append(own * np.exp(2 * log_sds[: len(own)]), shared) + off / PRIOR_SPREAD,
        )

    def predict(self, wanted: pd.DataFrame, at: Sequence[np.ndarray]) -> Iterator[Prediction]:
        """The values at other points, without noise, for each of several sets of log SDs.

        A column that `wanted` lacks is zero.
        """
        names = [*self._fixed, *(effect.on for effect in (*self._own, *self._shared))]
        wanted = wanted.assign(**{name: 0.0 for name in names if name not in wanted})
        points, design = self._points(wanted), self._shared_design(wanted)
        crossed = [
            (group, rows, self._own_kernels(points[rows], self._observed[self._rows[group]]))
            for group, rows in wanted.groupby("group").indices.items()
            if group in self._rows
        ]
        for log_sds in at:
            solved, variances = self._solve(log_sds), np.exp(2 * log_sds[: len(self._own)])
            scaled = design * solved.scales
            mean, own = scaled @ solved.coefficients, points[:, 1:] ** 2 @ variances
            loadings = scaled @ solved.root
            for group, rows, kernels in crossed:
                covariance, seen = np.tensordot(variances, kernels, 1), self._rows[group]
                mean[rows] += covariance @ solved.weights[seen]
                loadings[rows] -= covariance @ solved.half[seen]
                own[rows] -= np.vecdot(covariance @ solved.inverses[group], covariance)
            yield Prediction(mean, loadings, np.maximum(own, 0))

    def predict_at_mode(self, wanted: pd.DataFrame) -> Prediction:
        return next(self.predict(wanted, [self.log_sds]))

    def own_covariances(self, wanted: pd.DataFrame) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each group's rows of `wanted`, and how they covary at the mode beyond their loadings."""
        solved, variances = self._solve(self.log_sds), np.exp(2 * self.log_sds[: len(self._own)])
        every = self._points(wanted)
        for group, rows in wanted.groupby("group").indices.items():
            covariance = np.tensordot(variances, self._own_kernels(every[rows], every[rows]), 1)
            if group in self._rows:
                kernels = self._own_kernels(every[rows], self._observed[self._rows[group]])
                crossed = np.tensordot(variances, kernels, 1)
                covariance -= crossed @ solved.inverses[group] @ crossed.T
            yield rows, covariance

    def _points(self, frame: pd.DataFrame) -> np.ndarray:
        return np.array(frame[["year", *(effect.on for effect in self._own)]], dtype=float)

    def _own_kernels(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        apart = np.abs(left[:, :1] - right[:, 0])
        return np.array(
            [
                effect.persistence**apart * np.outer(left[:, k], right[:, k])
                for k, effect in enumerate(self._own, start=1)
            ]
        )

    def _shared_design(self, frame: pd.DataFrame) -> np.ndarray:
        """Columns whose coefficients are independent: the fixed ones, then each effect's years."""
        apart = np.abs(self._years[:, None] - self._years)
        year = self._years.searchsorted(frame["year"])
        bases = (
            frame[[e.on]].to_numpy(float) * np.linalg.cholesky(float(e.persistence) ** apart)[year]
            for e in self._shared
        )
        return np.hstack([frame[list(self._fixed)].to_numpy(float), *bases])

    def _solve(self, log_sds: np.ndarray) -> "_Solution":
        own, shared = np.split(np.exp(log_sds), [len(self._own)])
        scales = np.append(list(self._fixed.values()), shared.repeat(len(self._years)))
        design = self._design * scales
        inverses, log_determinant = {}, 0.0
        whitened, weights = np.empty_like(design), np.empty(len(design))
        for group, rows in self._rows.items():
            block = np.tensordot(own**2, self._kernels[group], 1) + np.diag(self._noise[rows])
            inverses[group] = inverse = np.linalg.inv(block)
            log_determinant += np.linalg.slogdet(block)[1]
            whitened[rows], weights[rows] = inverse @ design[rows], inverse @ self._value[rows]
        lower = np.linalg.cholesky(np.eye(len(scales)) + design.T @ whitened)
        root = linalg.solve_triangular(lower, np.eye(len(scales)), lower=True).T
        coefficients = root @ (root.T @ (design.T @ weights))
        return _Solution(
            scales,
            inverses,
            root,
            whitened @ root,
            coefficients,
            weights - whitened @ coefficients,
            log_determinant + 2 * np.log(np.diag(lower)).sum(),
        )


@dataclass(frozen=True)
class _Solution:
    """For the covariance V = B + Z·Z' of the observations, where B holds the groups' blocks."""

    #: The prior SDs by which Z's columns were multiplied.
    scales: np.ndarray
    #: The blocks of B⁻¹.
    inverses: dict[object, np.ndarray]
    #: root · root' is the posterior covariance of Z's coefficients.
    root: np.ndarray
    #: V⁻¹ = B⁻¹ − half · half'.
    half: np.ndarray
    coefficients: np.ndarray
    #: V⁻¹ · value.
    weights: np.ndarray
    log_determinant: float
