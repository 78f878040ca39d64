"""Poisson counts whose log rates are correlated within groups, and independent among them.

    count ~ Poisson(exposure · exp(η)),  η = offset + design · β + ε,  cov(ε) = Σ θ · kernel + noise

Each group's posterior is the normal that is closest to it (Opper and Archambeau's variational
fit), which unlike Laplace's keeps the means right where counts are few. The variances θ take
MacKay's updates. A group may also be barren, with a rate of 0 throughout. The work grows in
proportion to the groups. A row without exposure is only predicted.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

#: Gives a column of the rows as two arrays, which broadcast to each pair of rows in a group.
Pairs = Callable[[str], tuple[np.ndarray, np.ndarray]]
Kernel = Callable[[Pairs], np.ndarray]
#: A variance's prior counts as so many effects, and the share of barren groups' as so many groups.
PRIOR_EFFECTS, PRIOR_GROUPS, PRIOR_BARREN = 4, 10, 0.02
_MOST_ROUNDS, _SETTLED = 200, 5e-3


@dataclass(frozen=True)
class GroupedFit:
    #: By row, the posterior of η in a group that is not barren, and the part of its variance that
    #: comes from β, which other groups share.
    mean: np.ndarray
    variance: np.ndarray
    shared_variance: np.ndarray
    #: By row, the chance that its group is not barren.
    occupied: np.ndarray
    variances: np.ndarray
    converged: bool


@dataclass
class _Batch:
    """Groups of about one size, as (groups, rows), filled up with rows that have no exposure."""

    positions: np.ndarray
    counts: np.ndarray
    exposure: np.ndarray
    offset: np.ndarray
    design: np.ndarray
    kernels: np.ndarray
    noise: np.ndarray
    mean: np.ndarray
    variance: np.ndarray
    occupied: np.ndarray
    #: The prior covariance, and the inverse of that of the working response.
    prior: np.ndarray = field(init=False)
    inverse: np.ndarray = field(init=False)
    working: np.ndarray = field(init=False)
    log_determinant: np.ndarray = field(init=False)

    @property
    def expected(self) -> np.ndarray:
        return np.maximum(self.exposure * np.exp(self.mean + self.variance / 2), 1e-10)

    def linearize(self, variances: np.ndarray) -> None:
        self.prior = np.tensordot(variances, self.kernels, 1) + self.noise
        expected = self.expected
        scale = np.sqrt(expected[:, :, None] * expected[:, None, :])
        scaled = np.eye(scale.shape[1]) + scale * self.prior
        self.inverse = scale * np.linalg.inv(scaled)
        self.working = self.mean + self.counts / expected - 1 - self.offset
        empty = ~self.counts.any(axis=1)
        self.log_determinant = np.zeros(len(scaled))
        self.log_determinant[empty] = np.linalg.slogdet(scaled[empty])[1]

    def update(self, effects: np.ndarray, barren: float) -> tuple[np.ndarray, np.ndarray, float]:
        """Returns each kernel's sum of squares and degrees of freedom, and the largest step."""
        fixed = self.design @ effects
        pull = np.einsum("gij,gj->gi", self.inverse, self.working - fixed)
        own = np.einsum("gij,gj->gi", self.prior, pull)
        explained = self.prior @ self.inverse
        variance = np.einsum("gii->gi", self.prior) - (explained * self.prior).sum(axis=2)
        step = self.offset + fixed + own - self.mean
        # Full steps overshoot, where a count is far from what is expected.
        self.mean = self.mean + np.where(self.exposure > 0, 0.7 * step.clip(-1, 1), step)
        self.variance = np.where(self.exposure > 0, (self.variance + variance) / 2, variance)

        divergence = (
            self.log_determinant + (pull * own).sum(axis=1) - np.einsum("gii->g", explained)
        )
        evidence = -self.expected.sum(axis=1) - divergence / 2
        chance = special.expit(evidence - special.logit(barren))
        self.occupied = np.where(self.counts.any(axis=1), 1, chance)
        outer, weights = pull[:, :, None] * pull[:, None, :], self.occupied[:, None, None]
        squares, degrees = (
            np.tensordot(self.kernels, weights * m, 3) for m in (outer, self.inverse)
        )
        return squares, degrees, float(np.abs(step * self.occupied[:, None]).max())


def fit_groups(
    rows: pd.DataFrame,
    design: np.ndarray,
    prior_sds: np.ndarray,
    kernels: Sequence[tuple[Kernel, float]],
    noise: Kernel,
) -> GroupedFit:
    """`rows` has `group`, `count`, `exposure`, `offset`, and what the kernels read.

    `prior_sds` are those of β. Each kernel comes with the variance that is expected of it.
    """
    batches = _batches(rows, design, [kernel for kernel, _ in kernels], noise)
    usual = np.array([variance for _, variance in kernels])
    variances, barren = usual, PRIOR_BARREN
    for _ in range(_MOST_ROUNDS):
        precision, slope = np.diag(prior_sds**-2.0), np.zeros(len(prior_sds))
        for batch in batches:
            batch.linearize(variances)
            weighted = batch.occupied[:, None, None] * (batch.inverse @ batch.design)
            precision += np.tensordot(weighted, batch.design, ([0, 1], [0, 1]))
            slope += np.tensordot(batch.working, weighted, 2)
        effects = np.linalg.solve(precision, slope)
        squares, degrees, steps = zip(*(b.update(effects, barren) for b in batches), strict=True)
        variances = (variances**2 * sum(squares) + PRIOR_EFFECTS * usual) / (
            variances * sum(degrees) + PRIOR_EFFECTS
        )
        sampled = np.concatenate([b.occupied[b.exposure.any(axis=1)] for b in batches])
        barren = ((1 - sampled).sum() + PRIOR_GROUPS * PRIOR_BARREN) / (len(sampled) + PRIOR_GROUPS)
        if max(steps) < _SETTLED:
            break
    covariance, by_row = np.linalg.inv(precision), np.zeros((4, len(rows) + 1))
    for batch in batches:
        unexplained = batch.design - batch.prior @ batch.inverse @ batch.design
        shared = (unexplained @ covariance * unexplained).sum(axis=2)
        occupied = np.broadcast_to(batch.occupied[:, None], shared.shape)
        by_row[:, batch.positions] = batch.mean, batch.variance + shared, shared, occupied
    mean, variance, shared, occupied = by_row[:, :-1]
    return GroupedFit(mean, variance, shared, occupied, variances, max(steps) < 10 * _SETTLED)


def _batches(
    rows: pd.DataFrame, design: np.ndarray, kernels: Sequence[Kernel], noise: Kernel
) -> list[_Batch]:
    by_size: dict[int, list[np.ndarray]] = {}
    for own in rows.groupby("group").indices.values():
        size = -(-len(own) // 4) * 4
        by_size.setdefault(size, []).append(np.pad(own, (0, size - len(own)), constant_values=-1))
    return [_batch(rows, np.array(own), design, kernels, noise) for own in by_size.values()]


def _batch(
    rows: pd.DataFrame,
    positions: np.ndarray,
    design: np.ndarray,
    kernels: Sequence[Kernel],
    noise: Kernel,
) -> _Batch:
    def column(name: str) -> np.ndarray:
        return np.asarray(rows[name].to_numpy(float)[positions])

    def pairs(name: str) -> tuple[np.ndarray, np.ndarray]:
        return column(name)[:, :, None], column(name)[:, None, :]

    counts, exposure = (column(name) * (positions >= 0) for name in ("count", "exposure"))
    start = np.log((counts + 0.3) / np.where(exposure > 0, exposure, 1))
    return _Batch(
        positions,
        counts,
        exposure,
        column("offset"),
        design[positions],
        np.array([kernel(pairs) for kernel in kernels], float),
        noise(pairs),
        mean=start,
        variance=np.zeros(positions.shape),
        occupied=np.ones(len(positions)),
    )
