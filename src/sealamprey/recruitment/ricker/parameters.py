"""Tables of the Ricker parameters, with asymptotic and with bootstrap errors."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.recruitment.ricker.fit import RECENT_YEARS, SCALE, Fit, Model
from sealamprey.stats.estimates import estimates_table, from_log, stacked, symmetric
from sealamprey.stats.resampling import Part, Replicates, Sampler, resampling_counts, summarize

KEYS = ["lake", "model", "parameter"]


def keys_of(fit: Fit) -> dict[str, Any]:
    return {"lake": fit.model.lake, "model": fit.model.name}


def _drawn_names(model: Model) -> list[str]:
    return [*model.coefficient_names, "sigma", *([SCALE, "index_sigma"] if model.scaled else [])]


def parameters(fits: list[Fit]) -> pd.DataFrame:
    """Each model's parameters. `beta` is positive where recruitment is compensatory."""
    rows = [
        keys_of(fit)
        | {
            "parameter": name,
            "status": fit.status,
            "pairs": len(fit.model.pairs),
            "units": fit.model.units,
        }
        | values
        for fit in fits
        for name, values in _asymptotic(fit)
    ]
    return _flagged(estimates_table(rows, KEYS, ["pairs", "units"]))


def _flagged(table: pd.DataFrame) -> pd.DataFrame:
    table.loc[(table["parameter"] == "beta") & (table["estimate"] <= 0), "status"] = (
        "no_compensation"
    )
    return table


def _asymptotic(fit: Fit) -> Iterator[tuple[str, dict[str, Any]]]:
    model, se = fit.model, np.sqrt(np.diag(fit.covariance))
    df = max(model.df, 1)
    yield "alpha", from_log(fit.values[0], se[0], df)
    for position, name in enumerate(model.coefficient_names):
        yield name, symmetric(fit.values[position], se[position], df)
    yield "sigma", _standard_deviation(fit.sigma, df)
    if model.scaled:
        index_df = max(model.pairs["index"].count() - 1, 1)
        yield SCALE, from_log(fit.values[-1], se[-1], index_df)
        yield "index_sigma", _standard_deviation(fit.index_sigma, index_df)


def _standard_deviation(sigma: float, df: int) -> dict[str, Any]:
    lower, upper = sigma * np.sqrt(df / special.chdtri(df, [0.025, 0.975]))
    return {"estimate": sigma, "se": sigma / np.sqrt(2 * df), "lower": lower, "upper": upper}


def bootstrap(fits: list[Fit]) -> Sampler:
    """Resample the pairs, each with its covariates and its index, and fit every replicate anew."""
    parts = [
        Part(
            f"{fit.model.lake} {fit.model.name}",
            pd.DataFrame(keys_of(fit) | {"parameter": _drawn_names(fit.model)}),
            partial(
                _resample,
                fit.model,
                len(fit.model.pairs),
                fit.model.pairs["index"].notna().to_numpy(),
            ),
        )
        for fit in fits
        if fit.status == "ok"
    ]
    return Sampler(parts, KEYS)


def _resample(
    model: Model, pairs: int, indexed: np.ndarray, replicates: int, rng: np.random.Generator
) -> np.ndarray:
    counts = resampling_counts(pairs, replicates, rng)
    batch = model.fit(counts, rng.normal(0, model.index_error, replicates) if model.scaled else 0.0)
    columns = [batch.line.coefficients, np.sqrt(batch.line.rss / model.df)]
    if model.scaled:
        index_df = np.maximum(counts[:, indexed].sum(axis=1) - 1, 1)
        columns += [np.exp(batch.log_scale), np.sqrt(batch.index_rss / index_df)]
    return np.column_stack(columns)


def drawn(replicates: Replicates, fit: Fit, parameter: str) -> np.ndarray:
    """The bootstrap replicates of one parameter."""
    wanted = [*keys_of(fit).values(), "log_alpha" if parameter == "alpha" else parameter]
    values = replicates.values(int((replicates.quantities[KEYS] == wanted).all(axis=1).argmax()))
    with np.errstate(over="ignore"):
        return np.exp(values) if parameter == "alpha" else values


def bootstrap_parameters(fits: list[Fit], replicates: Replicates) -> pd.DataFrame:
    """The median, SD and percentile interval of each parameter's replicates."""
    rows = [
        keys_of(fit)
        | {"parameter": name, "status": fit.status}
        | (summarize(drawn(replicates, fit, name)) if fit.status == "ok" else {})
        for fit in fits
        for name in ["alpha", *_drawn_names(fit.model)]
    ]
    return _flagged(estimates_table(rows, KEYS, ["replicates"])).astype({"replicates": "Int64"})


def bootstrap_histograms(fits: list[Fit], replicates: Replicates, bins: int = 40) -> pd.DataFrame:
    """The share of replicates in equal bins over the middle 99% of each coefficient's."""
    frames = []
    for fit in (fit for fit in fits if fit.status == "ok"):
        for name, estimate in zip(fit.model.coefficient_names, fit.coefficients, strict=True):
            values = drawn(replicates, fit, name)
            values = values[np.isfinite(values)]
            if len(values):
                low, high = np.quantile(values, [0.005, 0.995], overwrite_input=True)
                margin = 1e-6 * max(abs(low), abs(high))
                counts, edges = np.histogram(values, bins, (low - margin, high + margin))
                bars = {"value": (edges[1:] + edges[:-1]) / 2, "share": counts / len(values)}
                frames.append(
                    pd.DataFrame(keys_of(fit) | {"parameter": name, "estimate": estimate} | bars)
                )
    return stacked(frames, [*KEYS, "estimate", "value", "share"])


def fitted_curves(fits: list[Fit], points: int = 60) -> pd.DataFrame:
    """Model A's pairs (`observed`), and its median curve with a 95% confidence band (`fitted`).

    Where there is a model C, also its curves at the weights of the first and last ten years.
    """
    frames = []
    by_weight = {f.model.lake: f for f in fits if f.model.name == "C" and f.status == "ok"}
    for fit in (fit for fit in fits if fit.model.name == "A" and fit.status == "ok"):
        stock, recruits = fit.stock_and_recruits
        keys = {"lake": fit.model.lake, "units": fit.model.units}
        frames.append(
            pd.DataFrame(keys | {"series": "observed", "stock": stock, "estimate": recruits})
        )
        grid = np.linspace(0, 1.05 * stock.max(), points + 1)[1:]
        design = np.column_stack([np.ones(points), -grid])
        se = np.sqrt(np.vecdot(design @ fit.covariance[:2, :2], design))
        curve = from_log(np.log(grid) + fit.log_productivity(grid, []), se, fit.model.df)
        frames.append(pd.DataFrame(keys | {"series": "fitted", "stock": grid} | curve))
        if weighed := by_weight.get(fit.model.lake):
            model = weighed.model
            first = model.pairs.sort_values("year")["weight_g"].head(RECENT_YEARS).mean()
            for years, weight in (("first", first), ("last", model.recent("weight_g"))):
                growth = weighed.log_productivity(grid, [weight - model.centre("weight_g")])
                series = f"model C, {years} ten years' weight"
                line = {"series": series, "stock": grid, "estimate": grid * np.exp(growth)}
                frames.append(pd.DataFrame(keys | line))
    columns = ["lake", "units", "series", "stock", "estimate", "lower", "upper"]
    return stacked(frames, columns)
