"""The bootstrap of the Ricker parameters: Young (2005), chapter 2, Table 2.3."""

from functools import partial

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined
from sealamprey.recruitment.ricker import doubts, likelihood
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import SCALE, Model
from sealamprey.recruitment.ricker.parameters import KEYS
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.estimates import stacked
from sealamprey.stats.resampling import (
    Replicates,
    Sampler,
    SamplerPart,
    resampling_counts,
    summarize,
)

_BINS = 40


def bootstrap(fits: list[Fit]) -> Sampler:
    """Resample the pairs, each with its covariates and its index, and fit every replicate anew.

    Resampling cannot show the errors that the index's years share, or a gear's, so those are drawn.
    """
    parts = [
        SamplerPart(
            name=f"{fit.model.lake} {fit.model.name}",
            quantities=pd.DataFrame({**fit.model.keys, "parameter": _drawn_names(fit.model)}),
            draw=partial(_refit, fit),
        )
        for fit in fits
        if fit.status == "ok"
    ]
    return Sampler(parts, KEYS)


def _drawn_names(model: Model) -> list[str]:
    of_the_index = [SCALE, "index_sigma"] if model.scaled else []
    return [*model.coefficient_names, "sigma", *of_the_index]


def _refit(fit: Fit, replicates: int, rng: np.random.Generator) -> np.ndarray:
    """One row a replicate, in the order of `_drawn_names`."""
    model = fit.model
    times_used = resampling_counts(len(model.pairs), replicates, rng)
    index_shift = rng.normal(0, model.index_error, replicates) if model.scaled else 0.0
    batch = likelihood.maximize(model, times_used, index_shift)
    coefficients, log_scale = batch.line.coefficients, batch.log_scale
    if fit.by_gears.any():
        moved = np.outer(rng.normal(size=replicates), fit.by_gears)
        coefficients, log_scale = coefficients + moved[:, :-1], log_scale + moved[:, -1]
    if not model.scaled:
        return np.column_stack([coefficients, batch.sigma])
    index_df = np.maximum(times_used[:, model.has_index].sum(axis=1) - 1, 1)
    index_sigma = np.sqrt(batch.index_rss / index_df)
    return np.column_stack([coefficients, batch.sigma, np.exp(log_scale), index_sigma])


def drawn(replicates: Replicates, fit: Fit, parameter: str) -> np.ndarray:
    """The bootstrap replicates of one parameter."""
    if parameter == "alpha":
        with np.errstate(over="ignore"):
            return np.exp(drawn(replicates, fit, "log_alpha"))
    wanted = [fit.model.lake, fit.model.name, parameter]
    matches = (replicates.quantities[KEYS] == wanted).all(axis=1)
    return replicates.values(int(matches.argmax()))


def bootstrap_parameters(fits: list[Fit], replicates: Replicates) -> pd.DataFrame:
    """The median, SD and percentile interval of each parameter's replicates."""
    rows = []
    for fit in fits:
        of_each = doubts.by_parameter(fit)
        for name in ["alpha", *_drawn_names(fit.model)]:
            summary = summarize(drawn(replicates, fit, name)) if fit.status == "ok" else {}
            own = ["no_compensation"] if name == "beta" and summary.get("estimate", 1) <= 0 else []
            about = {**fit.model.keys, "parameter": name, "reasons": joined([of_each[name], *own])}
            rows.append(about | summary)
    return judged_table(rows, KEYS, ["replicates"]).astype({"replicates": "Int64"})


def bootstrap_histograms(fits: list[Fit], replicates: Replicates) -> pd.DataFrame:
    """The share of replicates in equal bins over the middle 99% of each coefficient's."""
    frames = []
    for fit in (fit for fit in fits if fit.status == "ok"):
        for name, estimate in zip(fit.model.coefficient_names, fit.coefficients, strict=True):
            values = drawn(replicates, fit, name)
            values = values[np.isfinite(values)]
            if len(values):
                bars = _histogram(values)
                frames.append(bars.assign(**fit.model.keys, parameter=name, estimate=estimate))
    return stacked(frames, [*KEYS, "estimate", "value", "share"])


def _histogram(values: np.ndarray) -> pd.DataFrame:
    low, high = np.quantile(values, [0.005, 0.995], overwrite_input=True)
    margin = 1e-6 * max(abs(low), abs(high))  # The bins have a width even if all values are equal.
    counts, edges = np.histogram(values, _BINS, (low - margin, high + margin))
    return pd.DataFrame({"value": (edges[1:] + edges[:-1]) / 2, "share": counts / len(values)})
