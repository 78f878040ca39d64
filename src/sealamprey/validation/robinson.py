"""Robinson (2013), chapters 1, 3 and 4."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sealamprey.larvae.planning import strategies, strategy_outcomes, strategy_river, tradeoff
from sealamprey.larvae.planning.pseudo_population import (
    PseudoPopulation,
    Sampling,
    pseudo_population,
)
from sealamprey.larvae.survey.density import plot_density
from sealamprey.larvae.survey.gear import adjusted_catches
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.pairs import pairs_as_given, with_covariates
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.stats.resampling import Replicates
from sealamprey.validation.value import PAPERS_RUNS, Value, monte_carlo_error, simulated_mean

#: Of chapter 3, each as large as the paper's one. Their scatter gives its Monte Carlo error.
BATCHES = 20
#: A run of the strategies that follow a survey needs every plot, and takes far longer.
FIXED_RUNS, SURVEY_RUNS = 2000, 80
RIVER_PLOTS_HA = 830


def values(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, float | Value]]:
    pairs = with_covariates(pairs_as_given(tables["stock_recruit"]), None, None)
    for row in parameters(fit_models(pairs)).itertuples():
        yield f"Table 1.1 {row.parameter}", row.estimate
    catches = adjusted_catches(tables["larval_samples"], tables["larval_lengths"])
    for row in plot_density(catches).itertuples():
        yield f"Table 3.1 density of plot {row.plot} in {row.year}", row.estimate
    sampling = Sampling(
        intensities=(0.15, 0.66, 1.32), budgets_usd=(4e5, 1e6, 1.8e6), river_plots_ha=RIVER_PLOTS_HA
    )
    plots = pseudo_population(catches, tables["plots"], sampling)
    assert plots
    rng = np.random.default_rng(2013)
    yield from _kills(plots, sampling, rng)
    line = plots.dispersion_line()
    yield "chapter 4 dispersion intercept", line.intercept
    yield "chapter 4 dispersion slope", line.slope
    yield from _table_4_2(plots, rng)


def _kills(
    plots: PseudoPopulation, sampling: Sampling, rng: np.random.Generator
) -> Iterator[tuple[str, Value]]:
    resampling = tradeoff.resampling(plots, sampling)
    batches = pd.concat(
        tradeoff.budget_splits(plots, sampling, resampling.run(PAPERS_RUNS, own))
        for own in rng.spawn(BATCHES)
    )
    for (budget, intensity), rows in batches.groupby(["budget_usd", "intensity"]):
        design = f"with ${budget / 1e6:g} million and {intensity:g} samples a ha"
        for name, column in (("mean", "estimate"), ("fifth percentile of the", "percentile_5")):
            error = monte_carlo_error(rows[column].std() * PAPERS_RUNS**0.5, BATCHES * PAPERS_RUNS)
            yield f"chapter 3 {name} kill {design}", Value(rows[column].mean(), error)


def _table_4_2(plots: PseudoPopulation, rng: np.random.Generator) -> Iterator[tuple[str, Value]]:
    # Under a fixed schedule, two plots can stand for all: one in area one, and one elsewhere.
    river = strategy_river.from_paper(np.array([141, 688]), np.array([2, 1]), None)
    runs = strategy_outcomes.simulation(river, (), strategies.SCENARIOS[:4]).run(FIXED_RUNS, rng)
    yield from _transformers(runs, surveyed=False)
    river = strategy_river.from_paper(plots.hectares, plots.larvae / plots.hectares, RIVER_PLOTS_HA)
    runs = strategy_outcomes.simulation(river).run(SURVEY_RUNS, rng)
    yield from _transformers(runs, surveyed=True)


def _transformers(runs: Replicates, *, surveyed: bool) -> Iterator[tuple[str, Value]]:
    """The means over the runs of each one's mean and SD, as `strategy_outcomes` has them."""
    labels = {"mean": "transformers", "sd": "SD of the transformers"}
    for row in runs.quantities[runs.quantities["quantity"].isin(list(labels))].itertuples():
        if row.strategy.startswith("survey") == surveyed:
            name = f"Table 4.2 {labels[row.quantity]} with {row.strategy} ({row.scenario})"
            yield name, simulated_mean(runs.values(row.Index))
