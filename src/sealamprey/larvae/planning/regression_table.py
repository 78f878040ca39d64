"""The regressions behind the forecasts, as Robinson (2013) gives them in Table 2.1."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, special

from sealamprey.doubts.reasons import qualified
from sealamprey.larvae.planning import regressions
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.regressions import Design
from sealamprey.stats.estimates import estimates_table, symmetric
from sealamprey.stats.smoothing import additive_fit

_KEYS = ["method", "parameter"]
_EXTRAS = ["response", "deviance_explained", "statistic", "p_value", "smooth_df", "observations"]
_RESPONSES = {"density_glm": "log_density", "catch_glm": "catch", "gam": "log_density"}
_SLOPE = "years_since_treatment"
#: With fewer residual degrees of freedom there is no table. A judgement.
FEWEST_DF = 5
#: A slope of log catch a year with a standard error above this is held only by the fit's ridge.
_UNBOUNDED_SE = 5


@dataclass(frozen=True)
class _WeightedFit:
    coefficients: np.ndarray
    #: Of the weighted cross products. Times the residual variance, it is their covariance.
    inverse: np.ndarray
    deviance: float
    df: int


def regression_table(history: History) -> pd.DataFrame:
    """Each model's intercept and its effect of the years since treatment, from all the surveys.

    As R codes a factor, the intercept is that of the first plot: at 0 years since treatment for a
    line, and at the spline's mean for the GAM. Here that is the first plot that had a catch, since
    one without has no finite effect on catches. The other plots' effects are not given.
    """
    if not history.surveys["larvae"].any():
        return _without_estimates("no_catch")
    design = regressions.design_for(history, history.next_year)
    if not design.surveys["larvae"].any():
        return _without_estimates("no_catch")
    if len(design.surveys) - design.past.matrix.shape[1] < FEWEST_DF:
        return _without_estimates("few_years")
    if (design.surveys.groupby("plot")["estimate"].nunique() == 1).all():
        return _without_estimates("no_contrast")
    table = _table([*_density_glm(design), *_catch_glm(history, design), *_gam(design)])
    treatments = history.treatments
    if treatments is None or treatments.empty:
        table["status"] = table["status"].mask(table["parameter"] == _SLOPE, "no_treatments")
    inferred = treatments is not None and treatments["inferred"].astype(bool).any()
    return qualified(table, "inferred_treatments", inferred)


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    rows = [row | {"response": _RESPONSES[row["method"]]} for row in rows]
    return estimates_table(rows, _KEYS, _EXTRAS)


def _without_estimates(status: str) -> pd.DataFrame:
    keys = [(method, name) for method in _RESPONSES for name in ("intercept", _SLOPE)]
    return _table([{"method": m, "parameter": name, "status": status} for m, name in keys])


def _density_glm(design: Design) -> list[dict[str, Any]]:
    """Equation 2.3."""
    logs = regressions.log_densities(design.surveys)
    line = _weighted_fit(design.past.matrix, logs.values, logs.weights)
    about = {"method": "density_glm", "observations": len(logs.values)}
    about["deviance_explained"] = _explained(line.deviance, logs.values, logs.weights)
    covariance = line.inverse * line.deviance / line.df
    return _line_rows(design, line.coefficients, covariance, line.df, about)


def _catch_glm(history: History, design: Design) -> list[dict[str, Any]]:
    """Equation 2.5. The null model has one mean and the same size, as in R's `glm.nb`."""
    fit = regressions.catch_fit(history, design)

    def deviance(means: Any) -> float:
        catches, size = fit.catches, fit.size
        of_size = (catches + size) * np.log((catches + size) / (means + size))
        return 2 * float(np.sum(special.xlogy(catches, catches / means) - of_size))

    about = {"method": "catch_glm", "observations": len(fit.catches)}
    null = deviance(fit.catches.mean())
    about["deviance_explained"] = 1 - deviance(fit.means) / null if null > 0 else np.nan
    rows = _line_rows(design, fit.line.coefficients, fit.line.covariance, np.inf, about)
    # Where all catches fall at one end of the years since treatment, the slope has no bound.
    if rows[1].get("se", 0) > _UNBOUNDED_SE:
        return [about | {"parameter": row["parameter"], "status": "no_contrast"} for row in rows]
    return rows


def _gam(design: Design) -> list[dict[str, Any]]:
    """Equation 2.6. The spline is tested against the plots alone, on its effective parameters:

    F = (fall in deviance / spline's parameters) / (deviance / residual degrees of freedom)

    Its estimate is its mean slope, from the fewest years since treatment to the most.
    """
    logs, past = regressions.log_densities(design.surveys), design.past
    weights = logs.weights / logs.weights.mean()
    spline = additive_fit(past.plot, past.years_since_treatment, logs.values, weights)
    deviance = weights @ (logs.values - spline(past.plot, past.years_since_treatment)) ** 2
    df, about = len(weights) - spline.parameters, {"method": "gam", "observations": len(weights)}
    about["deviance_explained"] = _explained(deviance, logs.values, weights)

    first_plot = np.tile(_first_plot(design), (len(weights), 1))
    intercept = spline.design(first_plot, past.years_since_treatment).mean(axis=0)
    covariance = spline.inverse * deviance / df
    rows = [about | _coefficient("intercept", intercept, spline.coefficients, covariance, df)]
    if not past.years_since_treatment.any():
        return [*rows, about | {"parameter": _SLOPE, "status": "no_contrast"}]
    smooth_df = spline.parameters - past.plot.shape[1]
    fall = _weighted_fit(past.plot, logs.values, weights).deviance - deviance
    f = max(fall, 0) / smooth_df / (deviance / df)
    test = {"statistic": f, "p_value": special.fdtrc(smooth_df, df, f), "smooth_df": smooth_df}
    ends = np.array([past.years_since_treatment.min(), past.years_since_treatment.max()])
    slope = np.diff(spline.design(first_plot[:2], ends), axis=0)[0] / np.ptp(ends)
    return [*rows, about | _coefficient(_SLOPE, slope, spline.coefficients, covariance, df) | test]


def _line_rows(
    design: Design, coefficients: np.ndarray, covariance: np.ndarray, df: float, about: Any
) -> list[dict[str, Any]]:
    """The design's years since treatment are less their mean, which the intercept puts back."""
    intercept = np.append(_first_plot(design), -design.mean_years_since)
    rows = [about | _coefficient("intercept", intercept, coefficients, covariance, df)]
    if not design.past.years_since_treatment.any():
        return [*rows, about | {"parameter": _SLOPE, "status": "no_contrast"}]
    slope = np.eye(len(coefficients))[-1]
    return [*rows, about | _coefficient(_SLOPE, slope, coefficients, covariance, df)]


def _first_plot(design: Design) -> np.ndarray:
    """Its indicators."""
    larvae = design.surveys["larvae"].to_numpy() @ design.past.plot
    return np.eye(len(larvae))[np.argmax(larvae > 0)]


def _coefficient(
    name: str, contrast: np.ndarray, coefficients: np.ndarray, covariance: np.ndarray, df: float
) -> dict[str, Any]:
    estimate, se = contrast @ coefficients, np.sqrt(contrast @ covariance @ contrast)
    test = {"statistic": estimate / se, "p_value": 2 * special.stdtr(df, -abs(estimate / se))}
    return {"parameter": name} | symmetric(estimate, se, df) | test


def _explained(deviance: float, values: np.ndarray, weights: np.ndarray) -> float:
    return 1 - deviance / (weights @ (values - np.average(values, weights=weights)) ** 2)


def _weighted_fit(matrix: np.ndarray, values: np.ndarray, weights: np.ndarray) -> _WeightedFit:
    inverse, rank = linalg.pinvh(matrix.T @ (weights[:, None] * matrix), return_rank=True)
    coefficients = inverse @ (matrix.T @ (weights * values))
    deviance = weights @ (values - matrix @ coefficients) ** 2
    return _WeightedFit(coefficients, inverse, deviance, len(values) - rank)
