"""A Ricker model fitted to its data, with asymptotic errors: Young (2005), chapter 2."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.recruitment.ricker import likelihood
from sealamprey.recruitment.ricker.model import Counts, Model, models
from sealamprey.stats.estimates import critical_value
from sealamprey.stats.regression import least_squares

#: Of the log of the scale, for central differences. A judgement: small beside the scale's error,
#: and large enough that rounding does not show in a second difference.
_SCALE_STEP = 5e-5
#: β times the largest stock, below which β is only rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Fit:
    """A model fitted to its data. Unless the status is `ok`, every number is NaN."""

    model: Model
    status: str
    #: In the order of `model.coefficient_names`.
    coefficients: np.ndarray
    #: Of the coefficients, and then of `log_scale`.
    covariance: np.ndarray
    #: The log of the spawners that a unit of CPE stands for; 0 where that is not fitted.
    log_scale: float = np.nan
    #: The SDs of log(recruits / stock) about the model, and of the log of the index.
    sigma: float = np.nan
    index_sigma: float = np.nan
    negative_log_likelihood: float = np.nan
    #: What the errors of the counts add to σ² in the residuals.
    counting_variance: float = 0.0
    #: How far one SD of the gears' error moves the coefficients, and then `log_scale`.
    by_gears: np.ndarray = field(default_factory=lambda: np.empty(0))

    @classmethod
    def failed(cls, model: Model, status: str) -> "Fit":
        size = len(model.coefficient_names)
        return cls(model, status, np.full(size, np.nan), np.full((size + 1, size + 1), np.nan))

    @property
    def beta(self) -> float:
        return self.coefficients[1]

    @property
    def counts(self) -> Counts:
        return self.model.counts_at(self.log_scale)

    @property
    def compensates(self) -> bool:
        """Whether β is above zero by more than rounding."""
        return bool(self.beta * self.counts.stock.max() > _ROUNDING)

    @property
    def residuals(self) -> np.ndarray:
        """Each pair's log(recruits / stock), less the model's."""
        counts = self.counts
        fitted = self.log_productivity(counts.stock, self.model.covariate_values)
        return counts.log_productivity - fitted

    def differs_from_zero(self, coefficient: str) -> bool:
        """Whether its 95% interval leaves zero out."""
        position = self.model.coefficient_names.index(coefficient)
        margin = critical_value(self.model.df) * np.sqrt(self.covariance[position, position])
        return bool(abs(self.coefficients[position]) > margin)

    def log_productivity(self, stock: np.ndarray, covariates: list[Any]) -> np.ndarray:
        """Equation 3: the expected log(recruits / stock).

        Covariates are measured from their centres.
        """
        log_alpha, beta, *effects = self.coefficients
        from_covariates = sum(
            effect * value for effect, value in zip(effects, covariates, strict=True)
        )
        return log_alpha - beta * stock + from_covariates


def fit_models(pairs: pd.DataFrame) -> list[Fit]:
    return [fit_model(model) for model in models(pairs)]


def fit_model(model: Model) -> Fit:
    """The estimates and their asymptotic covariance. σ has its degrees of freedom, as in R's lm.

    The covariance is σ²(X'X)⁻¹ at the fitted scale, plus what the doubt about the scale adds.
    """
    index_years = model.pairs["index"].count()
    if model.df < 1 or (model.scaled and index_years < 2):
        return Fit.failed(model, "few_pairs")
    best = likelihood.maximize(model, times_used=np.ones((1, len(model.pairs))))
    coefficients, log_scale = best.line.coefficients[0].copy(), best.log_scale[0]
    if np.isnan(coefficients).any() or np.isnan(log_scale):
        return Fit.failed(model, "no_contrast" if _collinear(model) else "not_converged")

    variance = best.line.rss[0] / model.df
    covariance = np.zeros((len(coefficients) + 1, len(coefficients) + 1))
    covariance[:-1, :-1] = variance * best.line.unscaled_covariance[0]
    index_sigma = np.nan
    if model.scaled:
        index_sigma = np.sqrt(best.index_rss[0] / (index_years - 1))
        covariance += _covariance_from_scale(model, log_scale)
        if not np.isfinite(covariance).all():  # The likelihood has no peak there.
            return Fit.failed(model, "not_converged")
    by_gears = _moved_by_gears(model, np.append(coefficients, log_scale))
    covariance += np.outer(by_gears, by_gears)
    return Fit(
        model,
        "ok",
        coefficients,
        covariance,
        log_scale,
        by_gears=by_gears,
        sigma=best.sigma[0],
        counting_variance=max(variance - best.sigma[0] ** 2, 0),
        index_sigma=index_sigma,
        negative_log_likelihood=best.negative_log_likelihood[0],
    )


def _moved_by_gears(model: Model, fitted: np.ndarray) -> np.ndarray:
    """A wrong catchability puts a step in the series where the gears change, which no residual
    shows. So the model is fitted again, with every count raised by the SD of that error.
    """
    series = model.series
    if not series["stock_gear_error"].any():
        return np.zeros(len(fitted))
    raised = {n: series[n] * np.exp(series[f"{n}_gear_error"]) for n in ("stock", "recruits")}
    moved = replace(model, series=series.assign(**raised))
    again = likelihood.maximize(moved, np.ones((1, len(model.pairs))))
    return np.nan_to_num(np.append(again.line.coefficients[0], again.log_scale) - fitted)


def _collinear(model: Model) -> bool:
    """Whether the stock and covariates leave a coefficient undecided, whatever the response."""
    ones = np.ones(len(model.pairs))
    predictors = [model.unscaled.stock, *model.covariate_values]
    return bool(np.isnan(least_squares(predictors, ones, ones[None]).rss[0]))


def _covariance_from_scale(model: Model, log_scale: float) -> np.ndarray:
    """The variance of the log of the scale, carried to the coefficients by the delta method.

    That variance is 1 / the curvature of the profile −log L, plus that of the error that all years
    of the index share, which their scatter cannot show.
    """
    nearby_scales = log_scale + np.array([-_SCALE_STEP, 0, _SCALE_STEP])
    nearby = likelihood.at_scale(model, nearby_scales, np.ones((3, len(model.pairs))))
    below, middle, above = nearby.negative_log_likelihood
    curvature = (below - 2 * middle + above) / _SCALE_STEP**2
    scale_variance = 1 / (curvature if curvature > 0 else np.nan) + model.index_error**2

    coefficients_below, _, coefficients_above = nearby.line.coefficients
    coefficient_slopes = (coefficients_above - coefficients_below) / (2 * _SCALE_STEP)
    slopes = np.append(coefficient_slopes, 1)
    return np.outer(slopes, slopes) * scale_variance
