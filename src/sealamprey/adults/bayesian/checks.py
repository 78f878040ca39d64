"""Posterior predictive checks of the Bayesian fits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import (
    SPAWNER,
    STAGES,
    Counts,
    counts_of,
)
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import summary, tail_chance
from sealamprey.stats.resampling import substream


def predictive_checks(fits: list[LakeFit], rng: np.random.Generator) -> pd.DataFrame:
    """What each run, tag count and wounding rate gave, beside what the fit would give anew.

    A replicate has new process noise and new counts. `tail` is the chance of a higher value.
    """
    rows = [
        records.assign(
            **fit.keys,
            **summary(np.exp(replicated)),
            observed=np.exp(observed),
            tail=tail_chance(replicated, observed),
        )
        for fit in fits
        if fit.posterior.draws
        for records, observed, replicated in _replicates(fit, substream(rng, fit.lake.lake))
    ]
    keys, extras = ["lake", "method", "source", "year", "stream"], ["observed", "tail"]
    table = pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()
    return estimates_table(table, keys, extras).fillna({"stream": ""})


def _replicates(
    fit: LakeFit, rng: np.random.Generator
) -> Iterator[tuple[pd.DataFrame, np.ndarray, np.ndarray]]:
    lake, draws = fit.lake, fit.posterior.draws
    seasons = lake.season_arrays
    runs = np.exp(rng.normal(draws["log_predicted"], draws["season_sd"][:, None]))
    unmarked = _recounted(seasons, np.log(np.maximum(runs - seasons["unseen"], 1)), rng)
    records = lake.seasons[["year", "stream"]].assign(source=SPAWNER)
    yield records, seasons["log_run"], np.log(np.exp(unmarked) + seasons["unseen"])
    for source, rows in lake.indices.groupby("source"):
        counts = {name: column.to_numpy() for name, column in rows.items()}
        sd = draws.get(f"process_sd_{source}", np.sqrt([fit.process_variance]))
        expected = draws["log_abundance"][:, lake.years.searchsorted(rows["year"])]
        values = rng.normal(expected + draws[f"log_scale_{source}"][:, None], sd[:, None])
        if source in STAGES:
            values = _recounted(counts, values, rng)
        else:
            values = rng.normal(values, counts["precision"] ** -0.5)
        yield rows[["year", "source"]], counts["guess"], values


def _recounted(counts: Counts, log_unmarked: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    share = special.expit(np.log(counts["marked"]) - log_unmarked)
    recaptured = rng.binomial(counts["examined"].astype(int), share)
    return counts_of(counts["marked"], counts["examined"], recaptured)["guess"]
