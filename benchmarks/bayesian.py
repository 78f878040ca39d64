"""The Bayesian models against the truth, in lakes of 15 years and 12 trapped streams."""

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, record, show
from sealamprey.adults.bayesian import tables
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import METHODS, LakeRecords, lake_records
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.simulation import Simulation

LAKES = 100


def lake_of(seed: int, **truth: object) -> Simulation:
    """In every third lake, the survival of transformers is three times as variable."""
    rng = np.random.default_rng(seed)
    usual = {
        "first_year": 1990,
        "unmarked_seasons": 0,
        "lost_seasons": 0,
        "stream_sd": rng.uniform(0.2, 0.8),
        "area_exponent": rng.uniform(0.6, 1.1),
        "north_effect": rng.normal(0, 0.3),
        "survival_sd": (0.1 if seed % 3 else 0.3, 0.1),
    }
    return simulate_lake(Lake(**usual | truth), rng)


def records(lake: Simulation, method: str) -> LakeRecords:
    runs = stream_runs(lake.tables["trap_catches"], lake.tables["recaptures"])
    names = ["streams", "tag_releases", "tag_recoveries", "stream_treatments"]
    return lake_records(method, runs, *(lake.tables[name] for name in names))[0]


def simulate(seed: int, methods: list[str] = METHODS) -> pd.DataFrame:
    """One lake's integrated estimates, and each source alone, beside the truth."""
    from sealamprey.adults.bayesian import (
        fit as bayesian_fit,  # JAX must not be loaded before a fork.
    )

    lake, rng, fits = lake_of(seed), np.random.default_rng(seed), []
    for method in methods:
        data = records(lake, method)
        fits.append(LakeFit(data, method, getattr(bayesian_fit, f"fit_{method}")(data, rng)))
    alone = tables.sources(fits[-1:], rng)
    alone = alone[["year", "status"]].assign(
        method=alone["source"] + " alone", estimate=alone["estimate"] / alone["scale"]
    )
    rows = pd.concat([tables.abundance(fits), alone])
    truth = lake.truth["truth_lake"].set_index("year")["spawners"]
    return rows.assign(truth=rows["year"].map(truth), seed=seed, noisy=seed % 3 == 0)


def _converged(statuses: pd.Series) -> str:
    return "not converged" if (statuses == "not_converged").any() else "converged"


def main() -> None:
    rows = in_parallel(simulate, range(1000, 1000 + LAKES))
    show(accuracy(rows, ["method"]))
    show(accuracy(rows[rows["noisy"]], ["method"]), "noisy transformer tags")
    level = (rows["estimate"] / rows["truth"]).groupby([rows["seed"], rows["method"]])
    relative = rows.assign(estimate=rows["estimate"] / level.transform("mean"), lower=np.nan)
    show(accuracy(relative, ["method"]), "with the lake's level known")
    fitted = rows[rows["method"].isin(METHODS)]
    for method, own in fitted.groupby("method"):
        record(f"{method}, median upper ÷ lower", (own["upper"] / own["lower"]).median(), "2")
        record(
            f"{method}, fits",
            own.groupby("seed")["status"].agg(_converged).value_counts().to_dict(),
        )
