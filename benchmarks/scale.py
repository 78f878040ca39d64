"""The whole command on ten times the seasons, samples, detections and studies."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import SEALAMPREY, Cost, cost, record
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.migration import Migration, simulate_migration
from sealamprey.synthetic.river import SimulatedRiver, simulate_river

PAIRS = Path(__file__).parents[1] / "resources/st_marys/stock_recruit.csv"
Studies = dict[str, dict[str, pd.DataFrame]]


def seasons(times: int) -> Studies:
    """Of so many times the streams, and the traps."""
    lake = Lake(streams=70 * times, marked_streams=12 * times, first_year=1990)
    return {"lake": simulate_lake(lake, np.random.default_rng(1)).tables}


def samples(times: int) -> Studies:
    """Each sample of a simulated survey is there so many times, under other ids."""
    tables = simulate_river(SimulatedRiver(first_year=2002), np.random.default_rng(1)).tables
    for name in ("larval_samples", "larval_lengths"):
        copies = (
            tables[name].assign(sample=tables[name]["sample"] + f"/{n}") for n in range(times)
        )
        tables[name] = pd.concat(copies)
    return {"river": tables}


def detections(times: int) -> Studies:
    """Of so many times the tagged fish."""
    truth = Migration(fish_a_year=Migration.fish_a_year * times)
    return {"fish": simulate_migration(truth, np.random.default_rng(1)).tables}


def studies(times: int) -> Studies:
    return {f"pairs {n}": {"stock_recruit": pd.read_csv(PAIRS)} for n in range(2 * times)}


def build(make: Callable[[int], Studies], times: int) -> Cost:
    """Every result of the studies and their reports, without the validation's fixed cost."""
    with tempfile.TemporaryDirectory() as name:
        folder, config = Path(name), {}
        for study, tables in make(times).items():
            config[study] = {"inputs": {table: f"{study} {table}.csv" for table in tables}}
            for table, frame in tables.items():
                frame.to_csv(folder / f"{study} {table}.csv", index=False)
        (folder / "config.yaml").write_text(json.dumps({"studies": config}))
        return cost([*SEALAMPREY, "run", *config, "--cores", 2], folder)


def main() -> None:
    for make in (seasons, samples, detections, studies):
        few, many = build(make, 1), build(make, 10)
        ratios = f"{many.seconds / few.seconds:.1f} and {many.megabytes / few.megabytes:.1f} times"
        record(f"Ten times the {make.__name__}", f"{few}; {many}: {ratios}", "about 10")
