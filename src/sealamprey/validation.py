"""Our methods on the papers' own data, beside the values that were published.

A value is `printed` in its paper, or `recomputed` independently from the printed data.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sealamprey.adults.tags import modified_petersen
from sealamprey.larvae import strategies, strategy_river, tradeoff
from sealamprey.larvae.density import plot_density
from sealamprey.larvae.gear import adjusted_catches
from sealamprey.recruitment.pairs import pairs_as_given, with_covariates
from sealamprey.recruitment.parameters import parameters
from sealamprey.recruitment.reference_points import maximum_yield
from sealamprey.recruitment.ricker import fit_models

RUNS = 3000
KEYS = ["source", "quantity", "kind"]
ST_MARYS_TABLES = ["larval_samples", "larval_lengths", "plots", "stock_recruit"]
#: Young (2005), Table 2.3.
MODEL_A = {"log_alpha": 1.359, "beta": 6.16e-6}


def validate(published: pd.DataFrame, st_marys: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each published value beside ours. They agree within the row's absolute tolerance."""
    ours = {"Young (2005)": dict(_young()), "Robinson (2013)": dict(_robinson(st_marys))}
    table = published.assign(
        ours=[float(ours[row.source][row.quantity]) for row in published.itertuples()]
    )
    table["agrees"] = (table["ours"] - table["published"]).abs() <= table["tolerance"]
    return table[[*KEYS, "published", "ours", "agrees", "tolerance", "note"]]


def summary(table: pd.DataFrame) -> str:
    differing = table[~table["agrees"]]
    return (
        f"This installation's methods were run on the papers' own data. {table['agrees'].sum()} of "
        f"{len(table)} published values agree. Of the other {len(differing)}, "
        f"{differing['note'].notna().sum()} differ for a known reason, which the table gives."
    )


def _young() -> Iterator[tuple[str, float]]:
    for label, exact in (("", False), ("exact ", True)):
        for name, value in maximum_yield(*MODEL_A.values(), exact=exact).items():
            yield f"Table 2.6 model A {label}{name}", value
    abundance, _ = modified_petersen(555, 47_154, 40)
    yield "chapter 3 equation 5 for 555 tags and 40 recovered of 47154", abundance


def _robinson(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, float]]:
    pairs = with_covariates(pairs_as_given(tables["stock_recruit"]), None, None)
    for row in parameters(fit_models(pairs)).itertuples():
        yield f"Table 1.1 {row.parameter}", row.estimate
    catches = adjusted_catches(tables["larval_samples"], tables["larval_lengths"])
    for row in plot_density(catches).itertuples():
        yield f"Table 3.1 density of plot {row.plot} in {row.year}", row.estimate
    rng, sampling = np.random.default_rng(2013), tradeoff.Sampling(river_plots_ha=830)
    plots = tradeoff.pseudo_population(catches, tables["plots"], sampling)
    assert plots
    runs = tradeoff.resampling(plots, sampling).run(RUNS, rng)
    for row in tradeoff.budget_splits(plots, sampling, runs).itertuples():
        design = f"with ${row.budget_usd / 1e6:g} million and {row.intensity:g} samples a ha"
        yield f"chapter 3 mean kill {design}", row.estimate
        yield f"chapter 3 fifth percentile of the kill {design}", row.percentile_5
    for name, value in zip(("intercept", "slope"), plots.dispersion_line(), strict=True):
        yield f"chapter 4 dispersion {name}", value
    # Under a fixed schedule, two plots can stand for all: one in area one, and one elsewhere.
    river = strategy_river.from_paper(np.array([141, 688]), np.array([2, 1]), None)
    runs = strategies.simulation(river, (), strategies.SCENARIOS[:2]).run(RUNS, rng)
    for row in strategies.outcomes(river, runs).itertuples():
        yield f"Table 4.2 transformers with {row.strategy} ({row.scenario})", row.estimate
