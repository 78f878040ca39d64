"""A negative binomial model of every sample, fitted at its posterior mode.

    catch ~ negative binomial(mean = exposure × density, size)
    log density = the survey's level + habitat + depth + the plot + lasting fields + drifting fields

Barren samples say nothing of these terms, since their density is 0.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import linalg

from sealamprey.larvae.surface.samples import Samples
from sealamprey.larvae.surface.terms import Constant, Depth, Drifting, Field, Groups, Term
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.stats.counts import fitted_size

#: The groups of terms.
LEVEL, BED, PLOT = "level", "bed", "plot"
LASTING, DRIFTING, FOLLOW_UP = "lasting", "drifting", "follow-up"
#: Newton's method stops when it expects to gain less log density than this.
TOLERANCE, MOST_STEPS = 0.005, 60
#: The sizes that the data may choose among.
SIZES = (0.05, 20)
#: The yearly correlation of what a programme of treatments does. A judgement.
_SLOW = 0.9
#: With fewer catches than this among the samples held out, the size stays at its default.
_FEWEST_CATCHES = 10


@dataclass(frozen=True)
class SurfacePriors:
    """SDs are on the log scale. A field is its mesh's spacing in metres, and its SD.

    The defaults were chosen by their forecasts of the St. Marys surveys of 2004 to 2011:
    see `benchmarks/surface.py`.
    """

    lasting: tuple[tuple[float, float], ...] = ((3000, 0.7), (500, 0.6), (120, 0.55))
    drifting: tuple[tuple[float, float], ...] = ((3000, 0.3), (500, 0.55))
    #: The correlation of a drifting field from one year to the next.
    persistence: float = 0.75
    plot_sd: float = 0.45
    #: Of all the plots together in one survey, for treatments that are not on record. A part
    #: with twice this SD changes slowly, as a programme of treatments does.
    in_plot_sd: float = 0.3
    #: Of the negative binomial.
    size: float = 0.5
    #: False leaves habitat and depth out.
    bed: bool = True


def _terms(samples: pd.DataFrame, settings: SurfacePriors) -> dict[str, list[Term]]:
    """The other SDs are judgements, wide enough to leave their terms to the data."""
    years = samples["year"].to_numpy(int)
    return {
        LEVEL: [Constant(10), Groups(samples, SURVEY, 2)],
        BED: [Groups(samples, ["habitat"], 1), Depth(samples, 0.5)] if settings.bed else [],
        PLOT: [
            Groups(samples, ["in_plot"], 1),
            Groups(samples, [*SURVEY, "in_plot"], settings.in_plot_sd),
            Drifting(Groups(samples, ["in_plot"], 2 * settings.in_plot_sd), years, _SLOW),
            Groups(samples, ["plot"], settings.plot_sd),
        ],
        LASTING: [Field(samples, *field) for field in settings.lasting],
        DRIFTING: [
            Drifting(Field(samples, *field, shift=0.37), years, settings.persistence)
            for field in settings.drifting
        ],
        # A follow-up is taken beside a catch, in the same clump of larvae.
        FOLLOW_UP: [Groups(samples, ["adaptive"], 2)],
    }


@dataclass(frozen=True)
class SurfaceFit:
    samples: Samples
    settings: SurfacePriors
    terms: dict[str, list[Term]]
    #: The samples that were fitted, and a row of `design` for each.
    rows: pd.DataFrame
    design: sparse.csr_array
    root: sparse.csr_array
    coefficients: np.ndarray
    converged: bool = False

    def at(self, places: pd.DataFrame, *groups: str) -> sparse.csr_array:
        """The design of these groups of terms at other places."""
        return _design(self.terms, places, groups)

    def unexplained(self, places: pd.DataFrame, *groups: str) -> np.ndarray:
        variances = (term.unexplained(places) for group in groups for term in self.terms[group])
        return sum(variances, np.zeros(len(places)))

    def holds_larvae(self, places: pd.DataFrame) -> np.ndarray:
        return ~places["barren"].to_numpy(bool) | (not self.settings.bed)

    @cached_property
    def expected(self) -> np.ndarray:
        """The catch of each of `rows`."""
        return self.rows["exposure"].to_numpy() * np.exp(self.design @ self.coefficients)

    def draws(self, number: int, rng: np.random.Generator) -> np.ndarray:
        """Of the coefficients (rows), from the normal approximation at the mode.

        With precision H = AᵀWA + RᵀR, H⁻¹(AᵀW^½ e + Rᵀ e′) has the covariance H⁻¹.
        """
        weights = self.expected / (1 + self.expected / self.settings.size)
        scaled = sparse.vstack([sparse.diags_array(np.sqrt(weights)) @ self.design, self.root])
        factors = linalg.splu(
            sparse.csc_array(scaled.T @ scaled),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        noise = np.column_stack(
            [scaled.T @ rng.normal(size=scaled.shape[0]) for _ in range(number)]
        )
        return self.coefficients[:, None] + factors.solve(noise)


def _design(
    terms: dict[str, list[Term]], places: pd.DataFrame, groups: Iterable[str]
) -> sparse.csr_array:
    blocks = [
        term.at(places) if group in groups else sparse.csr_array((len(places), term.root.shape[1]))
        for group, own in terms.items()
        for term in own
    ]
    return sparse.hstack(blocks, format="csr")


def fit_surface(samples: Samples, settings: SurfacePriors = SurfacePriors()) -> SurfaceFit:
    rows = samples.rows[~samples.rows["barren"]] if settings.bed else samples.rows
    terms = _terms(rows, settings)
    root = sparse.block_diag([term.root for own in terms.values() for term in own], format="csr")
    start = np.zeros(root.shape[1])
    start[0] = np.log(rows["larvae"].sum() / rows["exposure"].sum())
    design = _design(terms, rows, terms)
    return _at_mode(
        SurfaceFit(samples, settings, terms, rows, design, sparse.csr_array(root), start)
    )


def with_own_size(fit: SurfaceFit) -> SurfaceFit:
    """Fitted again with the size that best predicts every fifth sample from the others.

    A fit's own residuals would understate the clumping. Those held out include the error of the
    fields, and so overstate it a little.
    """
    initial = ~fit.rows["adaptive"].to_numpy()
    held_out = initial & (np.arange(len(fit.rows)) % 5 == 0)
    kept = np.flatnonzero(initial & ~held_out)
    catch = fit.rows["larvae"].to_numpy()
    if np.count_nonzero(catch[held_out]) < _FEWEST_CATCHES:
        return fit
    rest = _at_mode(replace(fit, rows=fit.rows.iloc[kept], design=fit.design[kept]))
    mean = replace(fit, coefficients=rest.coefficients).expected[held_out]
    size = np.clip(fitted_size(catch[held_out], mean), *SIZES)
    return _at_mode(replace(fit, settings=replace(fit.settings, size=round(float(size), 3))))


def _at_mode(fit: SurfaceFit) -> SurfaceFit:
    """Newton's method from the fit's coefficients. Conjugate gradients find each step."""
    design, across = fit.design, sparse.csr_array(fit.design.T)
    squares, prior = across.power(2), sparse.csr_array(fit.root.T @ fit.root)
    catch, size = fit.rows["larvae"].to_numpy(float), fit.settings.size
    offset = np.log(fit.rows["exposure"].to_numpy())

    def log_density(coefficients: np.ndarray) -> float:
        log_mean = offset + design @ coefficients
        likelihood = catch @ log_mean - (catch + size) @ np.logaddexp(np.log(size), log_mean)
        return float(likelihood - coefficients @ (prior @ coefficients) / 2)

    def newton_step(weights: np.ndarray, slope: np.ndarray) -> np.ndarray:
        curvature = linalg.LinearOperator(
            prior.shape, lambda v: across @ (weights * (design @ v)) + prior @ v, dtype=float
        )
        scaling = sparse.diags_array(1 / (squares @ weights + prior.diagonal()))
        return linalg.cg(curvature, slope, rtol=0.02, maxiter=500, M=scaling)[0]

    coefficients = fit.coefficients
    for _ in range(MOST_STEPS):
        mean = np.exp(offset + design @ coefficients)
        slope = across @ (size * (catch - mean) / (size + mean)) - prior @ coefficients
        step = newton_step(size * mean * (catch + size) / (size + mean) ** 2, slope)
        if slope @ step / 2 < TOLERANCE:
            return replace(fit, coefficients=coefficients + step, converged=True)
        before = log_density(coefficients)
        while log_density(coefficients + step) < before:
            step = step / 2
        coefficients = coefficients + step
    return replace(fit, coefficients=coefficients, converged=False)
