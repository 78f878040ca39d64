"""The larval estimates against the truth, in simulated rivers of 70 plots and 19 years."""

import time

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, record, show
from sealamprey.larvae.model import tables as population_tables
from sealamprey.larvae.model.river import river_of
from sealamprey.larvae.survey.gear import adjusted_catches
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.treatments import treatments_used
from sealamprey.synthetic.river import River, simulate_river
from sealamprey.synthetic.simulation import Simulation

SURVEYED, FITTED, ALSO_PUBLISHED = 100, 20, 4
BY = ["result", "method"]


def simulate(seed: int, **truth: int) -> tuple[Simulation, pd.DataFrame]:
    """A river that varies in its clumping and its treatments' effect, and its adjusted catches."""
    rng = np.random.default_rng(seed)
    rates = {"evenness": rng.uniform(0.1, 0.5), "treatment_mortality": rng.uniform(0.35, 0.85)}
    river = simulate_river(River(**rates, **truth), rng)
    lengths = river.tables["larval_lengths"].assign(metamorphosing=False)
    return river, adjusted_catches(river.tables["larval_samples"], lengths)


def survey(seed: int) -> pd.DataFrame:
    river, catches = simulate(seed)
    totals = river_abundance(catches, river.tables["strata"], plots=river.tables["plots"])
    totals = totals.query("period == 'post'")
    truth = river.truth["truth_river"].rename(columns={"larvae": "truth"})
    return totals.merge(truth).assign(result="river_abundance")


def fit(seed: int, method: str, **truth: int) -> pd.DataFrame:
    from sealamprey.larvae.model.fit import fitter  # JAX must not be loaded before a fork.

    simulated, catches = simulate(seed, **truth)
    plots, strata, females = (simulated.tables[n] for n in ("plots", "strata", "female_spawners"))
    treatments = treatments_used(catches, plots, simulated.tables["plot_treatments"])
    river, start = river_of(catches, plots, strata, treatments, females), time.perf_counter()
    fits = {method: fitter(river, method)(river, np.random.default_rng(seed))}
    seconds = time.perf_counter() - start
    abundance = population_tables.abundance(population_tables.history(river, fits), catches["year"])
    rates = population_tables.parameters(river, fits).merge(simulated.truth["truth_rates"])
    rows = [
        abundance.merge(simulated.truth["truth_river"].rename(columns={"larvae": "truth"})),
        rates.assign(truth=rates["value"], result=rates["parameter"]),
    ]
    return pd.concat([rows[0].assign(result="larval_abundance"), rows[1]]).assign(seconds=seconds)


def main() -> None:
    show(accuracy(in_parallel(survey, range(SURVEYED)), BY), f"{SURVEYED} rivers")
    seeds = [*range(FITTED), *range(ALSO_PUBLISHED)]
    rows = in_parallel(fit, seeds, ["recommended"] * FITTED + ["published"] * ALSO_PUBLISHED)
    show(accuracy(rows, BY))
    fits = rows.drop_duplicates("seconds").groupby("method")
    record("Median seconds a fit", fits["seconds"].median().round().to_dict())
    record("Fits", fits["status"].value_counts().to_dict())
