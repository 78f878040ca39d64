"""Forecasts by regression on plot and years since treatment: Robinson (2013), chapter 2."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.larvae.planning.history import History
from sealamprey.larvae.survey.density import KEYS
from sealamprey.larvae.survey.gear import M2_A_HECTARE
from sealamprey.stats.counts import CountFit, fitted_size, log_linear
from sealamprey.stats.smoothing import additive_fit

#: Guards against overflow in an extrapolation, far above any real density or sample's catch.
MOST_LOG_DENSITY, MOST_LOG_CATCH = 20, 10
#: The catch model's size starts here, and is fitted in turn with the means this many times. A
#: judgement; a test holds the result to within 0.5% of the joint fit by statsmodels.
FIRST_SIZE, SIZE_ROUNDS = 0.1, 4


@dataclass(frozen=True)
class Predictors:
    #: A column of indicators for each plot that was sampled.
    plot: np.ndarray
    #: Less its mean in the surveys that are fitted.
    years_since_treatment: np.ndarray

    @property
    def matrix(self) -> np.ndarray:
        return np.column_stack([self.plot, self.years_since_treatment])


@dataclass(frozen=True)
class Design:
    #: The rows of the history's surveys that are fitted, and their predictors.
    surveys: pd.DataFrame
    past: Predictors
    #: Of every plot in the year of the forecast, before its treatments.
    ahead: Predictors
    #: What was taken from the years since treatment.
    mean_years_since: float


@dataclass(frozen=True)
class CatchFit:
    line: CountFit
    size: float
    #: Of each sample, as corrected and as fitted.
    catches: np.ndarray
    means: np.ndarray


@dataclass(frozen=True)
class LogDensities:
    """log(density + constant), with the weight of each."""

    values: np.ndarray
    weights: np.ndarray
    constant: float

    def back_transformed(self, logs: np.ndarray) -> np.ndarray:
        """As medians, with no correction for the bias of the logarithm."""
        return np.maximum(np.exp(np.minimum(logs, MOST_LOG_DENSITY)) - self.constant, 0)


def years_since_treatment(
    history: History, year: np.ndarray, position: np.ndarray, post: bool
) -> np.ndarray:
    """With `post`, the year's own treatment counts.

    A plot never treated gets the length of the series plus one, as in the paper. None gets more.
    """
    treatment_years = np.where(history.treated > 0, history.years[:, None], -np.inf)
    last_treated = np.maximum.accumulate(treatment_years)
    up_to = year if post else year - 1
    time = np.minimum(up_to - history.years[0], len(history.years) - 1)
    series_length = np.ptp(history.surveys["year"]) + 1
    return np.minimum(year - last_treated[time, position], series_length + 1)


def design_for(history: History, year: int) -> Design:
    """Only post-treatment surveys are fitted, as in the paper, unless there are none.

    A plot never sampled gets the mean of the other plots' effects.
    """
    surveys = history.surveys
    post = bool((surveys["period"] == "post").any())
    if post:
        surveys = surveys[surveys["period"] == "post"]
    position, every_plot = surveys["position"].to_numpy(), np.arange(len(history.plots))
    indicators = 1.0 * (every_plot[:, None] == np.unique(position))
    never_sampled = ~indicators.any(axis=1)
    indicators[never_sampled] = 1 / indicators.shape[1]

    since = years_since_treatment(history, surveys["year"].to_numpy(), position, post)
    ahead = years_since_treatment(history, np.full(len(every_plot), year), every_plot, post=False)
    varies_within_a_plot = pd.Series(since).groupby(position).nunique().max() > 1
    if not varies_within_a_plot:  # The plot effects would explain it just as well.
        since, ahead = 0 * since, 0 * ahead
    return Design(
        surveys,
        past=Predictors(indicators[position], since - since.mean()),
        ahead=Predictors(indicators, ahead - since.mean()),
        mean_years_since=since.mean(),
    )


def density_glm(design: Design) -> np.ndarray:
    """Equation 2.3, by weighted least squares: log(density + c) = plot + slope × years since."""
    logs = log_densities(design.surveys)
    root = np.sqrt(logs.weights)
    # Not statsmodels, which warns whenever the slope is idle, as it is without treatments.
    coefficients = np.linalg.lstsq(design.past.matrix * root[:, None], logs.values * root)[0]
    return logs.back_transformed(design.ahead.matrix @ coefficients)


def density_gam(design: Design) -> np.ndarray:
    """Equation 2.6: log(density + c) = plot + a spline of the years since treatment."""
    logs, past, ahead = log_densities(design.surveys), design.past, design.ahead
    predict = additive_fit(past.plot, past.years_since_treatment, logs.values, logs.weights)
    return logs.back_transformed(predict(ahead.plot, ahead.years_since_treatment))


def log_densities(surveys: pd.DataFrame) -> LogDensities:
    """c is half the least positive density. A weight is the reciprocal of equation 2.4,

        variance of the log = log(1 + (se / (density + c))²),

    which is printed with the variance where the standard error belongs.
    """
    density = surveys["estimate"].to_numpy()
    constant = density[density > 0].min() / 2 if density.any() else 1.0
    cv = surveys["se"].to_numpy() / (density + constant)
    return LogDensities(np.log(density + constant), 1 / np.log1p(cv**2), constant)


def catch_glm(history: History, design: Design) -> np.ndarray:
    """The larvae a hectare that `catch_fit` forecasts."""
    if not design.surveys["larvae"].any():
        return np.zeros(len(history.plots))
    log_catch = design.ahead.matrix @ catch_fit(history, design).line.coefficients
    return M2_A_HECTARE / history.sample_area_m2 * np.exp(np.minimum(log_catch, MOST_LOG_CATCH))


def catch_fit(history: History, design: Design) -> CatchFit:
    """Equation 2.5: a sample's corrected catch is negative binomial, with
    log(mean) = plot + slope × years since treatment.

    A plot's n samples in one survey share a mean, so their sum, of n times the size, is enough to
    fit the means. The size needs the single samples.
    """
    surveys = design.surveys
    per_hectare, samples = M2_A_HECTARE / history.sample_area_m2, surveys["samples"].to_numpy(float)
    summed_catch = surveys["estimate"].to_numpy() * samples / per_hectare
    singles = history.samples.merge(surveys[KEYS].assign(survey_row=np.arange(len(surveys))))
    catches, size = singles["adjusted_catch"].to_numpy(), FIRST_SIZE
    for _ in range(SIZE_ROUNDS):
        fit = log_linear(design.past.matrix, summed_catch, samples, size * samples)
        mean_catch = (fit.means / samples)[singles["survey_row"]]
        size = fitted_size(catches, mean_catch)
    return CatchFit(fit, size, catches, mean_catch)
