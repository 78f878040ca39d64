"""Ricker model D in simulated lakes: from true counts, and from CPE with and without its errors."""

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, show
from sealamprey.adults.traps.catchability import recommended_catchability, with_gear_error
from sealamprey.adults.traps.cpe import cpe_index, mean_cpe, season_cpe
from sealamprey.recruitment.ricker import pairs
from sealamprey.recruitment.ricker.fit import fit_model
from sealamprey.recruitment.ricker.model import Model
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.synthetic.lake import LAKE, Lake, simulate_lake

LAKES = range(20_000, 20_200)
#: The SDs of the log of the lake totals' error: that which all years share, and each year's own.
#: Together they give about the log RMSE of the recommended total in `lakes`.
SHARED_ERROR, YEARLY_ERROR = 0.16, 0.08


def simulate(seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    lake = Lake(stream_sd=rng.uniform(0.2, 1), area_exponent=rng.uniform(0.6, 1.1))
    simulation = simulate_lake(lake, rng)
    tables, totals = simulation.tables, simulation.truth["truth_lake"][["lake", "year", "spawners"]]
    seasons = season_cpe(tables["trap_catches"], tables["streams"])
    fit = cpe_index(by_gear := mean_cpe(seasons))
    catchability = recommended_catchability(seasons, fit.catchability)
    cpe = with_gear_error(fit.index, by_gear, fit.catchability, catchability).merge(totals)
    index = totals[totals["year"] >= lake.first_marked_year].assign(error=SHARED_ERROR)
    index["spawners"] *= rng.lognormal(0, SHARED_ERROR) * rng.lognormal(0, YEARLY_ERROR, len(index))

    as_exact = cpe.assign(se=0.0, gear_error=0.0)
    counts = {
        "CPE with its errors": cpe,
        "CPE taken as exact": as_exact,
        "true counts": as_exact.assign(estimate=cpe["spawners"]),
    }
    truth = simulation.truth["truth_parameters"].set_index("parameter")["value"]
    biology, frames = tables["spawner_biology"], []
    for name, counted in counts.items():
        paired = pairs.pairs_from_cpe(counted, biology, index)
        paired = pairs.with_covariates(paired, biology, tables["stream_treatments"])
        fitted = parameters([fit_model(Model(LAKE, "D", paired))])
        frames.append(fitted.assign(counts=name, truth=fitted["parameter"].map(truth)))
    return pd.concat(frames)


def main() -> None:
    show(accuracy(in_parallel(simulate, LAKES), ["counts", "parameter"]), f"{len(LAKES)} lakes")
