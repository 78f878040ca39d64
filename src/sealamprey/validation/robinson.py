"""Robinson (2013), chapters 1, 3 and 4."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sealamprey.larvae.planning import strategies, strategy_outcomes, strategy_river, tradeoff
from sealamprey.larvae.planning.pseudo_population import Sampling, pseudo_population
from sealamprey.larvae.survey.density import plot_density
from sealamprey.larvae.survey.gear import adjusted_catches
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.pairs import pairs_as_given, with_covariates
from sealamprey.recruitment.ricker.parameters import parameters

RUNS = 3000


def values(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, float]]:
    pairs = with_covariates(pairs_as_given(tables["stock_recruit"]), None, None)
    for row in parameters(fit_models(pairs)).itertuples():
        yield f"Table 1.1 {row.parameter}", row.estimate
    catches = adjusted_catches(tables["larval_samples"], tables["larval_lengths"])
    for row in plot_density(catches).itertuples():
        yield f"Table 3.1 density of plot {row.plot} in {row.year}", row.estimate
    rng, sampling = np.random.default_rng(2013), Sampling(river_plots_ha=830)
    plots = pseudo_population(catches, tables["plots"], sampling)
    assert plots
    runs = tradeoff.resampling(plots, sampling).run(RUNS, rng)
    for row in tradeoff.budget_splits(plots, sampling, runs).itertuples():
        design = f"with ${row.budget_usd / 1e6:g} million and {row.intensity:g} samples a ha"
        yield f"chapter 3 mean kill {design}", row.estimate
        yield f"chapter 3 fifth percentile of the kill {design}", row.percentile_5
    line = plots.dispersion_line()
    yield "chapter 4 dispersion intercept", line.intercept
    yield "chapter 4 dispersion slope", line.slope
    # Under a fixed schedule, two plots can stand for all: one in area one, and one elsewhere.
    river = strategy_river.from_paper(np.array([141, 688]), np.array([2, 1]), None)
    runs = strategy_outcomes.simulation(river, (), strategies.SCENARIOS[:2]).run(RUNS, rng)
    for row in strategy_outcomes.outcomes(river, runs).itertuples():
        yield f"Table 4.2 transformers with {row.strategy} ({row.scenario})", row.estimate
