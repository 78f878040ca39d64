"""Routes, detection and seasonal curves against the truth, in simulated migrations."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, show
from sealamprey.inputs.study import check_study
from sealamprey.synthetic import migration
from sealamprey.synthetic.simulation import Simulation
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import track
from sealamprey.telemetry.routes import shares

MIGRATIONS = 20


def checked(simulation: Simulation) -> dict[str, pd.DataFrame]:
    """The simulated tables, once written as files and read like anyone's."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: Path(folder, f"{name}.csv") for name in simulation.tables}
        for name, table in simulation.tables.items():
            table.to_csv(paths[name], index=False)
        return check_study({name: [{"path": name}] for name in paths}, paths, {}).tables


def simulate(seed: int, **truth: Any) -> pd.DataFrame:
    from sealamprey.telemetry.routes import seasonal  # JAX must not be loaded before a fork.

    rng = np.random.default_rng(seed)
    simulation = migration.simulate_migration(migration.Migration(**truth), rng)
    tables, network = checked(simulation), Network.of(migration.SITES)
    arrivals = track(tables["detections"], tables["tagged_fish"], network).arrivals

    rates = shares.detection_rates(arrivals, network).merge(simulation.truth["truth_detection"])
    choices = shares.choices(arrivals, network).query("site != 'DCK'")
    true = [migration.ONWARD[row.site][row.branch] for row in choices.itertuples()]
    curves = seasonal.curves(seasonal.trials(arrivals, network, ["ECH"], ["SSM", "ISL"]), None, rng)
    curves = curves[curves["out_of"] > 0]
    seasons = [
        migration.stopping(row.site, "", row.value + 0.5)
        if row.quantity == "stopping"
        else migration.entering_echo(row.value + 0.5)
        for row in curves.itertuples()
    ]
    final = (
        shares.final_sites(arrivals, network).merge(_true_final_sites(rng)).query("truth > 0.03")
    )
    scored = {
        "detection": rates.assign(truth=rates["detection"]).query("truth < 0.99"),
        "choice": choices.assign(truth=true),
        "season": curves.assign(truth=np.array(seasons, float)),
        "final site": final,
    }
    columns = ["estimate", "lower", "upper", "truth"]
    return pd.concat(
        [t[columns].assign(result=name) for name, t in scored.items()], ignore_index=True
    )


def _true_final_sites(rng: np.random.Generator) -> pd.DataFrame:
    """From the true tracks of many other fish."""
    many = migration.simulate_migration(migration.Migration((2000,), 6000), rng)
    visits = many.truth["truth_arrivals"].query("site not in ('SMT', 'ECT')").groupby("animal_id")
    ends = visits["site"].agg(release_site="first", site="last").groupby("release_site")["site"]
    return ends.value_counts(normalize=True).reset_index(name="truth")


def main() -> None:
    show(accuracy(in_parallel(simulate, range(MIGRATIONS)), ["result"]))
