"""Maximum sustained yield of a Ricker stock: Young (2005), chapter 2, Table 2.6."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.reasons import applying, joined
from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.bootstrap import drawn
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import EFFECTS, Model
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.resampling import Replicates, summarize

KEYS = ["lake", "model", "method", "quantity"]
#: The fields of `MaximumYield`.
QUANTITIES = ["u_msy", "s_msy", "msy"]
#: Hilborn and Walters fitted their approximation for log α up to this.
APPROXIMATION_HOLDS = 3
#: For central differences, as a share of each parameter, since β is many powers of ten below log α.
_RELATIVE_STEP = 1e-6


@dataclass(frozen=True)
class MaximumYield:
    """The harvest rate, the stock and the yield at MSY, under their usual names."""

    u_msy: np.ndarray
    s_msy: np.ndarray
    msy: np.ndarray


def maximum_yield(
    log_alpha: Any, beta: Any, *, exact: bool = True, proportion_female: float = 1
) -> MaximumYield:
    """The reference points of recruits = α · stock · exp(−β · stock).

    With a = log α, the rate is 1 − W(exp(1 − a)) exactly, or 0.5a − 0.07a² by Hilborn and Walters
    (1992). The stock is rate / β, and the yield is stock · (exp(a − rate) − 1).

    Where the stock is females and the recruits are of both sexes, only `proportion_female` of them
    replace it: a = log(α · that share), and the yield of both sexes is the females' over the share.
    A stock with a ≤ 0 bears no harvest.
    """
    log_growth = np.maximum(log_alpha + np.log(proportion_female), 0)
    if exact:
        rate = 1 - special.wrightomega(1 - log_growth)  # Wright's ω(x) is Lambert's W(exp(x)).
    else:
        rate = 0.5 * log_growth - 0.07 * log_growth**2
    rate = np.where(rate >= 0, rate, np.nan)
    stock = rate / np.where(beta > 0, beta, np.nan)
    with np.errstate(over="ignore"):
        surplus = stock * np.expm1(log_growth - rate) / proportion_female
    return MaximumYield(u_msy=rate, s_msy=stock, msy=surplus)


@dataclass(frozen=True)
class Method:
    name: str
    exact: bool
    proportion_female: float = 1

    def solve(self, log_alpha: Any, beta: Any) -> MaximumYield:
        return maximum_yield(
            log_alpha, beta, exact=self.exact, proportion_female=self.proportion_female
        )


@dataclass(frozen=True)
class RecentCurve:
    """A fit's curve at the covariates of its last ten years, whose effects join log α."""

    log_alpha: float
    #: 0 where the fit does not compensate.
    beta: float
    covariance: np.ndarray
    log_alpha_replicates: np.ndarray
    beta_replicates: np.ndarray


def reference_points(fits: list[Fit], replicates: Replicates) -> pd.DataFrame:
    """Each model's values at the covariates of its last ten years, with bootstrap intervals.

    `published` is the approximation and `exact` its exact form. Both count females and recruits
    of either sex as one unit, as the paper does; `recommended` is exact and allows for sex.
    """
    rows = []
    for fit in fits:
        curve = recent_curve(fit, replicates) if fit.status == "ok" else None
        inherited = doubts.of_curve(fit)
        for method in methods(fit.model):
            points = _points(curve, method) if curve else {}
            about = {**fit.model.keys, "method": method.name, "units": fit.model.units}
            about["reasons"] = joined([inherited, _doubts(fit, curve, method) if curve else "ok"])
            rows += [about | {"quantity": name} | points.get(name, {}) for name in QUANTITIES]
    return judged_table(rows, KEYS, ["asymptotic_se", "units"])


def methods(model: Model) -> list[Method]:
    found = [Method("published", exact=False), Method("exact", exact=True)]
    female = model.recent("proportion_female")
    if not np.isnan(female):
        found.append(Method("recommended", exact=True, proportion_female=female))
    return found


def recent_curve(fit: Fit, replicates: Replicates) -> RecentCurve:
    model = fit.model
    levels = {EFFECTS[name]: model.recent(name) - model.centre(name) for name in model.covariates}
    # Its rows turn the coefficients into log α + Σ effect · level, and into β.
    recast = np.array([[1, 0, *levels.values()], [0, 1, *[0] * len(levels)]])
    log_alpha, beta = recast @ fit.coefficients
    log_alpha_replicates = drawn(replicates, fit, "log_alpha")
    for effect, level in levels.items():
        log_alpha_replicates = log_alpha_replicates + level * drawn(replicates, fit, effect)
    return RecentCurve(
        log_alpha,
        beta if fit.compensates else 0.0,
        covariance=recast @ fit.covariance[:-1, :-1] @ recast.T,
        log_alpha_replicates=log_alpha_replicates,
        beta_replicates=drawn(replicates, fit, "beta"),
    )


def _points(curve: RecentCurve, method: Method) -> dict[str, dict[str, Any]]:
    """By quantity, its estimate, errors, interval and status."""
    fitted = method.solve(curve.log_alpha, curve.beta)
    resampled = method.solve(curve.log_alpha_replicates, curve.beta_replicates)
    errors = asymptotic_errors(curve.log_alpha, curve.beta, curve.covariance, method)
    without_compensation = int((curve.beta_replicates <= 0).sum())
    points = {}
    for name in QUANTITIES:
        estimate = float(getattr(fitted, name))
        point: dict[str, Any] = {}
        if np.isfinite(estimate):
            # The rate does not depend on β.
            unbounded = 0 if name == "u_msy" else without_compensation
            point = _interval(getattr(resampled, name), unbounded)
        points[name] = point | {"estimate": estimate, "asymptotic_se": errors[name]}
    return points


def asymptotic_errors(
    log_alpha: float, beta: float, covariance: np.ndarray, method: Method
) -> dict[str, float]:
    """By quantity, the delta method's √(g'Σg), for its gradient g in log α and β."""
    at = np.array([log_alpha, beta])
    steps = _RELATIVE_STEP * np.maximum(np.abs(at), 1e-30)
    # Each solves two curves: one with log α moved, and one with β.
    above = method.solve(*(at + np.diag(steps)).T)
    below = method.solve(*(at - np.diag(steps)).T)
    errors = {}
    for name in QUANTITIES:
        gradient = (getattr(above, name) - getattr(below, name)) / (2 * steps)
        errors[name] = float(np.sqrt(gradient @ covariance @ gradient))
    return errors


def _doubts(fit: Fit, curve: RecentCurve, method: Method) -> str:
    """Why the method may not apply to this curve."""
    holds = {
        "no_surplus": curve.log_alpha + np.log(method.proportion_female) <= 0,
        "outside_approximation": fit.compensates
        and not method.exact
        and curve.log_alpha > APPROXIMATION_HOLDS,
        # Ready-made recruits, such as larvae, may not replace the stock one for one.
        "check_units": fit.model.units == "as_given",
    }
    return str(applying(holds))


def _interval(values: np.ndarray, unbounded: int) -> dict[str, Any]:
    """The summary of the replicates, of which so many have no compensation.

    Those have no largest yield, so they rank above all the others.
    """
    summary, finite = summarize(values), values[np.isfinite(values)]
    if not unbounded or len(finite) < 2:
        return summary
    # Where the 2.5% and 97.5% points of all the replicates fall among the finite ones.
    low_rank, high_rank = np.array([0.025, 0.975]) * (1 + unbounded / len(finite))
    lower, upper = np.quantile(finite, np.minimum([low_rank, high_rank], 1))
    if high_rank > 1:
        return summary | {"lower": lower, "upper": np.nan, "status": "no_upper_limit"}
    return summary | {"lower": lower, "upper": upper}
