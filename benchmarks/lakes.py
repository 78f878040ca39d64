"""Each estimator against the truth, in lakes that vary in how well size predicts a run."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, show
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.lake.integration import integrate, sources
from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.cpe import cpe_index, gear_cpe
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.recruitment.ricker import pairs
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.simulation import Simulation

LAKES = 200
BY = ["result", "method"]


def simulate(seed: int, first_year: int = 1959) -> pd.DataFrame:
    """One lake's estimates, each beside its truth."""
    rng = np.random.default_rng(seed)
    lake = Lake(
        first_year=first_year, stream_sd=rng.uniform(0.2, 1), area_exponent=rng.uniform(0.6, 1.1)
    )
    scored = pd.concat(_estimates(simulate_lake(lake, rng), whole_chain=first_year < 1977))
    fit = "size predicts " + ("well" if lake.stream_sd < 0.6 else "poorly")
    return scored[[*BY, "estimate", "lower", "upper", "truth"]].assign(fit=fit)


def _estimates(lake: Simulation, *, whole_chain: bool) -> Iterator[pd.DataFrame]:
    tables, streams = lake.tables, lake.tables["streams"]
    totals, true_runs = lake.truth["truth_lake"], lake.truth["truth_streams"]
    true_runs = true_runs.rename(columns={"run": "truth"})
    runs = stream_runs(tables["trap_catches"], tables["recaptures"])
    yield runs[runs["status"] != "other_gear"].merge(true_runs).assign(result="stream_runs")
    spawners = lake_spawners(runs, streams)
    yield spawners.merge(totals.assign(truth=totals["spawners"])).assign(result="lake_spawners")
    if not whole_chain:
        return

    in_index = true_runs.merge(streams.loc[streams["index"], ["stream"]])
    index = adult_index(runs, streams=streams.assign(name="")).index
    yield index.merge(in_index.groupby("year", as_index=False)["truth"].sum()).assign(
        result="adult_index"
    )
    tags = tag_abundance(tables["tag_releases"], tables["tag_recoveries"])
    alive = totals.melt("year", ["transformer", "parasitic"], "stage", "truth")
    yield tags.merge(alive.assign(feeding_year=alive["year"] - 1)).assign(
        result="tag_abundance", method="published"
    )
    integrated = integrate(sources(spawners, tags)).abundance
    yield integrated.merge(totals.assign(truth=totals["transformer"])).assign(
        result="integrated_abundance", method="published"
    )

    truth = lake.truth["truth_parameters"].set_index("parameter")["value"]
    cpe, biology = cpe_index(gear_cpe(tables["trap_catches"], streams)), tables["spawner_biology"]
    gears = cpe.catchability[~cpe.catchability["reference"]]
    yield gears.assign(
        result="gear_catchability",
        method=gears["gear"],
        truth=("catchability_" + gears["gear"]).map(truth),
    )
    paired = pairs.pairs_from_cpe(cpe.index, biology, pairs.lake_index(None, spawners))
    fitted = parameters(
        fit_models(pairs.with_covariates(paired, biology, tables["stream_treatments"]))
    ).query("model == 'D'")
    yield fitted.assign(
        result="ricker D", method=fitted["parameter"], truth=fitted["parameter"].map(truth)
    )


def main() -> None:
    rows = in_parallel(simulate, range(LAKES))
    show(accuracy(rows, BY), f"{LAKES} lakes of 46 years")
    show(accuracy(rows[rows["result"] == "lake_spawners"], ["fit", "method"]))
    one_year = partial(simulate, first_year=2004)
    show(accuracy(in_parallel(one_year, range(LAKES, 6 * LAKES)), BY), "lakes of one year")
