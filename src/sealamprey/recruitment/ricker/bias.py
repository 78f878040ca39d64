"""Bias of the Ricker fits under observation error: Young (2005), chapter 2, equation 5."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.parameters import keys_of
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.regression import least_squares
from sealamprey.stats.resampling import Part, Replicates, Sampler, each_quantity, summarize

KEYS = ["lake", "model", "observation_error", "parameter"]
#: On the log scale, about the observed recruits. It keeps a stock without compensation finite.
_WIDEST = 20


def _truth(fit: Fit) -> dict[str, float]:
    names = [*fit.model.coefficient_names, "sigma"]
    return dict(zip(names, [*fit.coefficients, fit.sigma], strict=True))


def simulation(fits: list[Fit], observation_errors: Sequence[float], lag: int = 6) -> Sampler:
    """Simulate each fitted model's series anew, count it with error, and refit it.

    Equation 5 prints the error for the stock alone. Here the recruits have it too, being the same
    counts; only that makes σ grow as it does in the paper's Table 2.5.
    """
    errors = pd.DataFrame({"observation_error": observation_errors}, dtype=float).drop_duplicates()
    parts = [
        Part(
            f"{fit.model.lake} {fit.model.name}",
            errors.merge(pd.DataFrame(keys_of(fit) | {"parameter": list(_truth(fit))}), "cross"),
            partial(_refit, fit, _parents(fit, lag), list(errors["observation_error"])),
        )
        for fit in fits
        if fit.status == "ok"
    ]
    return Sampler(parts, KEYS)


def _parents(fit: Fit, lag: int) -> dict[int, int]:
    """For each pair whose stock is what was left of an earlier pair's recruits, that pair.

    Ready-made pairs have none, since their recruits need not be spawners.
    """
    if fit.model.units == "as_given":
        return {}
    position = {year: i for i, year in enumerate(fit.model.pairs["year"])}
    return {position[y]: position[y - lag] for y in sorted(position) if y - lag in position}


def _refit(
    fit: Fit, parents: dict[int, int], errors: list[float], runs: int, rng: np.random.Generator
) -> np.ndarray:
    observed_stock, observed_recruits = fit.stock_and_recruits
    covariates = fit.model.covariate_values
    process, stock_error, recruit_error = rng.normal(size=(3, runs, len(observed_stock)))
    stock = np.tile(observed_stock, (runs, 1))
    for child, parent in parents.items():
        growth = fit.log_productivity(stock[:, parent], [x[parent] for x in covariates])
        growth += fit.sigma * process[:, parent]
        # The same share of the recruits is female and escapes the traps as in the real year.
        change = growth + np.log(stock[:, parent] / observed_recruits[parent])
        stock[:, child] *= np.exp(np.clip(change, -_WIDEST, _WIDEST))
        stock_error[:, child] = recruit_error[:, parent]  # One count serves both pairs.
    growth = fit.log_productivity(stock, covariates) + fit.sigma * process

    columns = []
    for error in errors:
        line = least_squares(
            [-stock * np.exp(error * stock_error), *covariates],
            growth + error * (recruit_error - stock_error),
            np.ones_like(stock),
        )
        columns += [line.coefficients, np.sqrt(line.rss / fit.model.df)]
    return np.column_stack(columns)


def bias(fits: list[Fit], runs: Replicates) -> pd.DataFrame:
    """Table 2.5: the mean of each refitted parameter, beside the value that was simulated."""
    truth = {tuple(keys_of(fit).values()): _truth(fit) for fit in fits}
    rows = [
        keys
        | summarize(values, mean=True)
        | {"truth": truth[keys["lake"], keys["model"]][keys["parameter"]]}
        for keys, values in each_quantity(runs)
    ]
    rows += [keys_of(fit) | {"status": fit.status} for fit in fits if fit.status != "ok"]
    table = estimates_table(rows, KEYS, ["truth"]).astype({"truth": float})
    return table.assign(bias_percent=100 * (table["estimate"] / table["truth"] - 1))
