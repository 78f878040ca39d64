"""Why Ricker model D covers less than 95%: the same lakes, with each error of CPE in or out."""

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, record, show
from sealamprey.adults.traps.cpe import cpe_index, gear_cpe
from sealamprey.recruitment.ricker import pairs
from sealamprey.recruitment.ricker.fit import fit_model
from sealamprey.recruitment.ricker.model import Model
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.synthetic.lake import LAKE, Lake, simulate_lake

LAKES = range(20_000, 20_300)
#: The SDs of the log of the lake totals' error: that which all years share, and each year's own.
#: Together they give about the log RMSE of the recommended total in `lakes`.
SHARED_ERROR, YEARLY_ERROR = 0.16, 0.08


def simulate(seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    lake = Lake(stream_sd=rng.uniform(0.2, 1), area_exponent=rng.uniform(0.6, 1.1))
    simulation = simulate_lake(lake, rng)
    tables, totals = simulation.tables, simulation.truth["truth_lake"][["lake", "year", "spawners"]]
    cpe = cpe_index(gear_cpe(tables["trap_catches"], tables["streams"])).index.merge(totals)
    index = totals[totals["year"] >= lake.first_marked_year].assign(error=SHARED_ERROR)
    index["spawners"] *= rng.lognormal(0, SHARED_ERROR) * rng.lognormal(0, YEARLY_ERROR, len(index))

    # The weirs give way to portable traps when marking begins.
    error, weirs = np.log(cpe["estimate"] / cpe["spawners"]), cpe["year"] < lake.first_marked_year
    of_era = error.groupby(weirs).transform("mean")
    errors = {
        "CPE as it is": error,
        "only the yearly error": error - of_era,
        "only the step between gears": of_era,
        "true counts": 0,
    }
    truth = simulation.truth["truth_parameters"].set_index("parameter")["value"]
    biology, frames = tables["spawner_biology"], []
    for name, log_error in errors.items():
        counted = cpe.assign(estimate=cpe["spawners"] * np.exp(log_error))
        paired = pairs.pairs_from_cpe(counted, biology, index)
        paired = pairs.with_covariates(paired, biology, tables["stream_treatments"])
        fitted = parameters([fit_model(Model(LAKE, "D", paired))])
        frames.append(fitted.assign(counts=name, truth=fitted["parameter"].map(truth)))
    step = error[weirs].mean() - error[~weirs].mean()
    return pd.concat(frames).assign(step=step, yearly=(error - of_era).std())


def main() -> None:
    rows = pd.concat(map(simulate, LAKES))
    show(accuracy(rows, ["counts", "parameter"]), f"{len(LAKES)} lakes")
    record("SD of the yearly error of log CPE", float(rows["yearly"].mean()))
    record("SD of the step in log CPE between gears", float(rows["step"].std()))
