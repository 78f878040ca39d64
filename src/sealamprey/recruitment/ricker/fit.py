"""The Ricker model with covariates: Young (2005), chapter 2, equations 2 to 4.

log(recruits / stock) = log α − β · stock + Σ effect · covariate + ε, with ε ~ N(0, σ²).

Equation 4 prints the index's residuals untransformed. They are logs here, as the size of their SD
in the paper's Table 2.3 implies.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.regression import LeastSquares, least_squares

MODELS = {"A": (), "B": ("treated_ha",), "C": ("weight_g",), "D": ("weight_g", "treated_ha")}
EFFECTS = {"weight_g": "weight_effect", "treated_ha": "treatment_effect"}
SCALE = "spawners_per_cpe"
RECENT_YEARS = 10

_SEARCH_WIDTH = 3.0
_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Batch:
    """Fits to a batch of replicates, one a row."""

    line: LeastSquares
    log_scale: np.ndarray
    index_rss: np.ndarray
    #: Equation 4, with both variances at their maxima and without its constants.
    negative_log_likelihood: np.ndarray


@dataclass(frozen=True, eq=False)
class Model:
    """One model on one lake's table of `pairs`."""

    lake: str
    name: str
    #: All the lake's rows, incomplete ones too: they tell the recent conditions.
    series: pd.DataFrame

    @property
    def covariates(self) -> tuple[str, ...]:
        return MODELS[self.name]

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return self.series.dropna(subset=["stock", "recruits", *self.covariates])

    @cached_property
    def units(self) -> str:
        return str(self.series["units"].iloc[0])

    @cached_property
    def scaled(self) -> bool:
        """Whether the spawners that a unit of CPE stands for are fitted too."""
        return self.units == "scaled_cpe"

    @cached_property
    def coefficient_names(self) -> list[str]:
        return ["log_alpha", "beta", *(EFFECTS[name] for name in self.covariates)]

    @property
    def df(self) -> int:
        return len(self.pairs) - len(self.coefficient_names)

    @cached_property
    def index_error(self) -> float:
        return float(self.series["index_error"].iloc[0])

    def centre(self, covariate: str) -> float:
        """Weight is taken from its mean, as in the paper, so that α holds for a typical spawner."""
        return float(self.pairs[covariate].mean()) if covariate == "weight_g" else 0.0

    def recent(self, column: str) -> float:
        """The mean of a column's last ten years, or of all its rows where they have no years."""
        known = self.series.dropna(subset=column)
        last = np.unique(known["year"].dropna())[-RECENT_YEARS:]
        return float((known[known["year"].isin(last)] if len(last) else known)[column].mean())

    @cached_property
    def covariate_values(self) -> list[np.ndarray]:
        return [self.pairs[name].to_numpy(float) - self.centre(name) for name in self.covariates]

    @cached_property
    def _columns(self) -> np.ndarray:
        return np.array(self.pairs[["stock", "removed", "recruits", "index"]].to_numpy(float).T)

    def stock_and_recruits(self, log_scale: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        """Equation 2, for one scale or for a column of them."""
        stock, removed, recruits, _ = self._columns
        scale = np.exp(log_scale)
        return scale * stock - removed, scale * recruits

    def fit(self, counts: np.ndarray, shift: np.ndarray | float = 0.0) -> Batch:
        """Maximum likelihood for each row of `counts`, which says how often each pair is used.

        `shift` is added to the log of each row's index.
        """
        if not self.scaled:
            return self.fit_at(np.zeros(len(counts)), counts)
        stock, removed, *_ = self._columns
        with np.errstate(divide="ignore", invalid="ignore"):
            # At this scale the traps would have taken every spawner of some year.
            floor = np.log(np.max(removed / stock)) + 1e-9
            index_counts, log_ratio = self._index(counts)
            middle = np.maximum(index_counts @ log_ratio / index_counts.sum(axis=1) + shift, floor)
        low, high = np.maximum(middle - _SEARCH_WIDTH, floor), middle + _SEARCH_WIDTH
        best = _golden_section(
            lambda x: self.fit_at(x, counts, shift).negative_log_likelihood, low, high
        )
        # One index year alone would be matched exactly, with a variance of zero.
        sound = (np.count_nonzero(index_counts, axis=1) > 1) & (
            np.minimum(best - low, high - best) > 1e-4
        )
        return self.fit_at(np.where(sound, best, np.nan), counts, shift)

    def fit_at(
        self, log_scale: np.ndarray, counts: np.ndarray, shift: np.ndarray | float = 0.0
    ) -> Batch:
        """The fit with the scale held fixed, which is plain least squares."""
        stock, recruits = self.stock_and_recruits(log_scale[:, None] if self.scaled else 0.0)
        line = least_squares([-stock, *self.covariate_values], np.log(recruits / stock), counts)
        objective = _normal_profile(line.rss, len(self.pairs))
        index_rss = np.zeros(len(counts))
        if self.scaled:
            index_counts, log_ratio = self._index(counts)
            index_rss = np.vecdot(index_counts, (log_ratio - (log_scale - shift)[:, None]) ** 2)
            objective += _normal_profile(index_rss, index_counts.sum(axis=1))
        return Batch(line, log_scale, index_rss, objective)

    def _index(self, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        *_, recruits, index = self._columns
        known = ~np.isnan(index)
        return counts[:, known], np.log(index[known] / recruits[known])


@dataclass(frozen=True)
class Fit:
    """A model fitted to its data."""

    model: Model
    status: str
    #: In the order of `model.coefficient_names`, and then the log of the scale (0 if not fitted).
    values: np.ndarray
    covariance: np.ndarray
    sigma: float = np.nan
    index_sigma: float = np.nan
    negative_log_likelihood: float = np.nan

    @property
    def coefficients(self) -> np.ndarray:
        return self.values[:-1]

    @property
    def stock_and_recruits(self) -> tuple[np.ndarray, np.ndarray]:
        return self.model.stock_and_recruits(self.values[-1])

    @property
    def compensates(self) -> bool:
        """Whether β is above zero by more than rounding."""
        return bool(self.coefficients[1] * self.stock_and_recruits[0].max() > 1e-9)

    def log_productivity(self, stock: np.ndarray, covariates: list[Any]) -> np.ndarray:
        """The expected log(recruits / stock). Covariates are measured from their centres."""
        log_alpha, beta, *effects = self.coefficients
        return (
            log_alpha - beta * stock + sum(e * x for e, x in zip(effects, covariates, strict=True))
        )


def models(pairs: pd.DataFrame) -> Iterator[Model]:
    """For each lake, model A and those of B, C and D whose covariates it has."""
    for lake, series in pairs.groupby("lake"):
        for name, covariates in MODELS.items():
            if series[list(covariates)].notna().any().all():
                yield Model(lake, name, series)


def fit_models(pairs: pd.DataFrame) -> list[Fit]:
    return [fit_model(model) for model in models(pairs)]


def fit_model(model: Model) -> Fit:
    """The estimates and their asymptotic covariance. σ has its degrees of freedom, as in R's lm."""
    size = len(model.coefficient_names) + 1

    def failed(status: str) -> Fit:
        return Fit(model, status, np.full(size, np.nan), np.full((size, size), np.nan))

    index_years = model.pairs["index"].count()
    if model.df < 1 or (model.scaled and index_years < 2):
        return failed("few_pairs")
    once = np.ones((1, len(model.pairs)))
    best = model.fit(once)
    values = np.append(best.line.coefficients[0], best.log_scale)
    if np.isnan(values).any():
        alone = least_squares(
            [model.pairs["stock"].to_numpy(), *model.covariate_values], once[0], once
        )
        return failed("no_contrast" if np.isnan(alone.rss[0]) else "not_converged")

    variance = best.line.rss[0] / model.df
    covariance = np.zeros((size, size))
    covariance[:-1, :-1] = variance * best.line.unscaled_covariance[0]
    index_sigma = np.nan
    if model.scaled:
        index_sigma = np.sqrt(best.index_rss[0] / (index_years - 1))
        covariance += _scale_uncertainty(model, best)
    objective = best.negative_log_likelihood[0]
    return Fit(model, "ok", values, covariance, np.sqrt(variance), index_sigma, objective)


def _scale_uncertainty(model: Model, best: Batch) -> np.ndarray:
    """The scale's variance, from its likelihood and the index's error, carried to the others."""
    step = 5e-5
    around = model.fit_at(
        best.log_scale + np.array([-step, 0, step]), np.ones((3, len(model.pairs)))
    )
    below, middle, above = around.negative_log_likelihood
    slopes = np.append((around.line.coefficients[2] - around.line.coefficients[0]) / (2 * step), 1)
    curvature = (below - 2 * middle + above) / step**2
    return np.outer(slopes, slopes) * (
        1 / (curvature if curvature > 0 else np.nan) + model.index_error**2
    )


def _normal_profile(rss: np.ndarray, points: np.ndarray | int) -> np.ndarray:
    return points / 2 * np.log(np.maximum(rss / np.maximum(points, 1), 1e-20))


def _golden_section(
    objective: Callable[[np.ndarray], np.ndarray], low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """The minima of a batch of functions of one variable, to about 1e-7 of each range."""
    best = high - _GOLDEN * (high - low)
    at_best = objective(best)
    for _ in range(33):
        upper_is_longer = high - best > best - low
        trial = np.where(
            upper_is_longer, low + _GOLDEN * (high - low), high - _GOLDEN * (high - low)
        )
        at_trial = objective(trial)
        better = at_trial < at_best
        worse = np.where(better, best, trial)
        best, at_best = np.where(better, trial, best), np.where(better, at_trial, at_best)
        low, high = np.where(worse < best, worse, low), np.where(worse > best, worse, high)
    return best
