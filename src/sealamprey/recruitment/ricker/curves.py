"""The fitted Ricker curves beside their data, ready to draw."""

import numpy as np
import pandas as pd

from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import RECENT_YEARS
from sealamprey.stats.estimates import from_log, stacked

#: The curves end a little past the largest stock.
_REACH = 1.05
_POINTS = 60


def fitted_curves(fits: list[Fit]) -> pd.DataFrame:
    """Model A's pairs (`observed`), and its median curve with a 95% confidence band (`fitted`).

    Where there is a model C, also its curves at the weights of the first and last ten years.
    """
    fits = [fit for fit in fits if fit.status == "ok"]
    model_c = {fit.model.lake: fit for fit in fits if fit.model.name == "C"}
    frames = []
    for fit in (fit for fit in fits if fit.model.name == "A"):
        counts = fit.counts
        stocks = np.linspace(0, _REACH * counts.stock.max(), _POINTS + 1)[1:]
        observed = {"series": "observed", "stock": counts.stock, "estimate": counts.recruits}
        series = [pd.DataFrame(observed), _median_curve(fit, stocks)]
        if fit.model.lake in model_c:
            series += _curves_by_weight(model_c[fit.model.lake], stocks)
        frames += [one.assign(lake=fit.model.lake, units=fit.model.units) for one in series]
    return stacked(frames, ["lake", "units", "series", "stock", "estimate", "lower", "upper"])


def _median_curve(fit: Fit, stocks: np.ndarray) -> pd.DataFrame:
    """log recruits = log stock + x · (log α, β) for x = (1, −stock), with the variance x'Σx."""
    design = np.column_stack([np.ones(len(stocks)), -stocks])
    log_se = np.sqrt(np.vecdot(design @ fit.covariance[:2, :2], design))
    log_recruits = np.log(stocks) + fit.log_productivity(stocks, [])
    recruits = from_log(log_recruits, log_se, fit.model.df)
    return pd.DataFrame({"series": "fitted", "stock": stocks, **recruits})


def _curves_by_weight(fit: Fit, stocks: np.ndarray) -> list[pd.DataFrame]:
    model = fit.model
    weights = {
        "first": model.pairs.sort_values("year")["weight_g"].head(RECENT_YEARS).mean(),
        "last": model.recent("weight_g"),
    }
    curves = []
    for period, weight in weights.items():
        log_productivity = fit.log_productivity(stocks, [weight - model.centre("weight_g")])
        curve = pd.DataFrame({"stock": stocks, "estimate": stocks * np.exp(log_productivity)})
        curves.append(curve.assign(series=f"model C, {period} ten years' weight"))
    return curves
