"""Maximum sustained yield of a Ricker stock: Young (2005), chapter 2, Table 2.6."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.recruitment.ricker.fit import EFFECTS, Fit
from sealamprey.recruitment.ricker.parameters import drawn, keys_of
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.resampling import Replicates, summarize

KEYS = ["lake", "model", "method", "quantity"]
QUANTITIES = ["u_msy", "s_msy", "msy"]
#: Hilborn and Walters fitted their approximation for log α up to this.
APPROXIMATION_HOLDS = 3


def maximum_yield(
    log_alpha: Any, beta: Any, *, exact: bool = True, proportion_female: float = 1
) -> dict[str, Any]:
    """The harvest rate, the stock and the yield at MSY.

    With a = log α, the rate is 1 − W(exp(1 − a)) exactly, or 0.5a − 0.07a² by Hilborn and Walters
    (1992), and the stock is rate / β. Where the stock is females and the recruits are of both
    sexes, only `proportion_female` of them replace it. A stock with a ≤ 0 bears no harvest.
    """
    a = np.maximum(log_alpha + np.log(proportion_female), 0)
    rate = 1 - special.wrightomega(1 - a) if exact else 0.5 * a - 0.07 * a**2
    rate = np.where(rate >= 0, rate, np.nan)
    stock = rate / np.where(beta > 0, beta, np.nan)
    with np.errstate(over="ignore"):
        return {
            "u_msy": rate,
            "s_msy": stock,
            "msy": stock * np.expm1(a - rate) / proportion_female,
        }


def reference_points(fits: list[Fit], replicates: Replicates) -> pd.DataFrame:
    """Each model's values at the covariates of its last ten years, with bootstrap intervals.

    `published` is the approximation and `exact` its exact form. Both count females and recruits
    of either sex as one unit, as the paper does; `recommended` is exact and allows for sex.
    """
    rows = []
    for fit in fits:
        methods: dict[str, dict[str, Any]] = {"published": {"exact": False}, "exact": {}}
        if not np.isnan(female := fit.model.recent("proportion_female")):
            methods["recommended"] = {"proportion_female": female}
        for method, options in methods.items():
            points = _points(fit, replicates, options) if fit.status == "ok" else {}
            keys = keys_of(fit) | {"method": method, "status": fit.status, "units": fit.model.units}
            rows += [keys | {"quantity": name} | points.get(name, {}) for name in QUANTITIES]
    return estimates_table(rows, KEYS, ["asymptotic_se", "units"])


def _points(fit: Fit, replicates: Replicates, options: dict[str, Any]) -> dict[str, dict[str, Any]]:
    model = fit.model
    recent = {EFFECTS[name]: model.recent(name) - model.centre(name) for name in model.covariates}
    # From the coefficients to log α in the recent years, and β.
    recast = np.array([[1, 0, *recent.values()], [0, 1, *[0] * len(recent)]])
    values = recast @ fit.coefficients * [1, fit.compensates]
    covariance = recast @ fit.covariance[:-1, :-1] @ recast.T
    steps = np.diag(1e-6 * np.maximum(np.abs(values), 1e-30))
    at, above, below = (maximum_yield(*(values + s).T, **options) for s in (0, steps, -steps))

    log_alpha = drawn(replicates, fit, "log_alpha")
    for effect, level in recent.items():
        log_alpha = log_alpha + level * drawn(replicates, fit, effect)
    beta = drawn(replicates, fit, "beta")
    resampled = maximum_yield(log_alpha, beta, **options)

    doubts = {
        "no_compensation": not fit.compensates,
        "no_surplus": values[0] + np.log(options.get("proportion_female", 1)) <= 0,
        "outside_approximation": "exact" in options and values[0] > APPROXIMATION_HOLDS,
    }
    doubt = next(({"status": name} for name, holds in doubts.items() if holds), {})
    points = {}
    for name in QUANTITIES:
        gradient = (above[name] - below[name]) / (2 * np.diag(steps))
        fitted = {"estimate": at[name], "asymptotic_se": np.sqrt(gradient @ covariance @ gradient)}
        unbounded = 0 if name == "u_msy" else int((beta <= 0).sum())
        interval = _interval(resampled[name], unbounded) if np.isfinite(at[name]) else {}
        # Ready-made recruits, such as larvae, may not replace the stock one for one.
        if model.units == "as_given" and interval.get("status") == "ok":
            interval["status"] = "check_units"
        points[name] = interval | {key: float(value) for key, value in fitted.items()} | doubt
    return points


def _interval(values: np.ndarray, unbounded: int) -> dict[str, Any]:
    """A replicate without compensation has no largest yield, so it ranks above all the others."""
    summary, finite = summarize(values), values[np.isfinite(values)]
    if not unbounded or len(finite) < 2:
        return summary
    low, high = np.array([0.025, 0.975]) * (1 + unbounded / len(finite))
    lower, upper = np.quantile(finite, np.minimum([low, high], 1))
    no_limit = {"upper": np.nan, "status": "no_upper_limit"} if high > 1 else {}
    return summary | {"lower": lower, "upper": upper} | no_limit
