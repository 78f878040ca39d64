"""Bias of the Ricker fits under observation error: Young (2005), chapter 2, equation 5."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import Model
from sealamprey.recruitment.ricker.pairs import RECRUITMENT_LAG
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.regression import least_squares
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart, each_quantity, summarize

KEYS = ["lake", "model", "observation_error", "parameter"]
#: The most that the log of simulated recruits may differ from that of the observed. A judgement:
#: far past any real series, it only keeps a stock without compensation finite.
_WIDEST = 20


def simulation(
    fits: list[Fit], observation_errors: Sequence[float], lag: int = RECRUITMENT_LAG
) -> Sampler:
    """Simulate each fitted model's series anew, count it with error, and refit it.

    An observation error is the SD of the log of a count. The scale is held at its estimate.
    Equation 5 prints the error for the stock alone. Here the recruits have it too, being the same
    counts; only that makes σ grow as it does in the paper's Table 2.5.
    """
    errors = pd.DataFrame({"observation_error": observation_errors}, dtype=float).drop_duplicates()
    parts = []
    for fit in (fit for fit in fits if fit.status == "ok"):
        parameters = pd.DataFrame({**fit.model.keys, "parameter": list(_truth(fit))})
        draw = partial(_refit, fit, _parents(fit.model, lag), list(errors["observation_error"]))
        name = f"{fit.model.lake} {fit.model.name}"
        parts.append(SamplerPart(name, errors.merge(parameters, how="cross"), draw))
    return Sampler(parts, KEYS)


def _truth(fit: Fit) -> dict[str, float]:
    coefficients = dict(zip(fit.model.coefficient_names, fit.coefficients, strict=True))
    return coefficients | {"sigma": fit.sigma}


def _parents(model: Model, lag: int) -> dict[int, int]:
    """For each pair whose stock is what was left of an earlier pair's recruits, that pair.

    Both are positions, in order of year. Ready-made pairs have none, since their recruits need not
    be spawners.
    """
    if model.units == "as_given":
        return {}
    position = {year: i for i, year in enumerate(model.pairs["year"])}
    return {
        position[year]: position[year - lag] for year in sorted(position) if year - lag in position
    }


def _refit(
    fit: Fit, parents: dict[int, int], errors: list[float], runs: int, rng: np.random.Generator
) -> np.ndarray:
    """One row a run: the coefficients and σ at each error in turn. All errors share their draws."""
    covariates = fit.model.covariate_values
    process_noise, stock_noise, recruit_noise = rng.normal(size=(3, runs, len(fit.model.pairs)))
    for child, parent in parents.items():
        stock_noise[:, child] = recruit_noise[:, parent]  # One count serves both pairs.
    stock = _simulated_stock(fit, parents, process_noise)
    log_productivity = fit.log_productivity(stock, covariates) + fit.sigma * process_noise

    columns = []
    for error in errors:
        counted_stock = stock * np.exp(error * stock_noise)
        counted_productivity = log_productivity + error * (recruit_noise - stock_noise)
        line = least_squares(
            [-counted_stock, *covariates], counted_productivity, np.ones_like(stock)
        )
        sigma = np.sqrt(line.rss / fit.model.df)
        columns += [line.coefficients, sigma]
    return np.column_stack(columns)


def _simulated_stock(fit: Fit, parents: dict[int, int], process_noise: np.ndarray) -> np.ndarray:
    """The true stocks, as (runs, pairs). A pair without a parent keeps its observed stock.

    The same share of the recruits is female and escapes the traps as in the real year, so a stock
    is the observed one times its parent's simulated recruits over the observed.
    """
    observed = fit.counts
    stock = np.tile(observed.stock, (len(process_noise), 1))
    for child, parent in parents.items():
        covariates = [values[parent] for values in fit.model.covariate_values]
        log_productivity = fit.log_productivity(stock[:, parent], covariates)
        log_productivity += fit.sigma * process_noise[:, parent]
        log_change = log_productivity + np.log(stock[:, parent] / observed.recruits[parent])
        stock[:, child] *= np.exp(np.clip(log_change, -_WIDEST, _WIDEST))
    return stock


def bias(fits: list[Fit], runs: Replicates) -> pd.DataFrame:
    """Table 2.5: the mean of each refitted parameter, beside the value that was simulated."""
    truths = {(fit.model.lake, fit.model.name): _truth(fit) for fit in fits}
    inherited = {(fit.model.lake, fit.model.name): doubts.of_curve(fit) for fit in fits}
    rows = []
    for keys, refits in each_quantity(runs):
        model = keys["lake"], keys["model"]
        about = {"truth": truths[model][keys["parameter"]], "reasons": inherited[model]}
        rows.append(keys | summarize(refits, mean=True) | about)
    rows += [{**fit.model.keys, "status": fit.status} for fit in fits if fit.status != "ok"]
    table = judged_table(rows, KEYS, ["truth"]).astype({"truth": float})
    return table.assign(bias_percent=100 * (table["estimate"] / table["truth"] - 1))
