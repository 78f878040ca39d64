"""The index's chances in simulated lakes, its forecast in real ones, and the run model's cost."""

import os
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import in_parallel, record
from sealamprey import api
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.status import status
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import season_records
from sealamprey.adults.traps.runs import stream_runs

LAKES, BANDS = 400, [0, 0.1, 0.3, 0.7, 0.9, 1]


def lake(rng: np.random.Generator, trend: float, streams: int = 5, years: int = 12) -> pd.DataFrame:
    """Season totals with their `truth`. A quarter have only a catch, as has the last stream."""
    rows = pd.DataFrame(np.ndindex(streams, years), columns=["stream", "year"])

    def by(key: str, sd: float) -> np.ndarray:
        return rng.normal(0, sd, rows[key].max() + 1)[rows[key]]

    own, cv = rng.normal(0, 0.3, (2, len(rows))), rng.uniform(0.08, 0.3, len(rows))
    truth = 2000 * np.exp(by("stream", 0.6) + by("year", 0.2) + trend * rows["year"] + own[0])
    efficiency = (0.25 * np.exp(by("stream", 0.3) + own[1])).clip(0, 0.6)
    measured = (rng.random(len(rows)) > 0.25) & (rows["stream"] < streams - 1)
    return rows.assign(
        lake="",
        stream=rows["stream"].astype(str),
        year=1960 + rows["year"],
        truth=truth,
        catch=rng.poisson(truth * efficiency),
        estimate=(truth * rng.lognormal(-(cv**2) / 2, cv)).where(measured),
        cv_percent=pd.Series(100 * cv).where(measured),
        marked=0,
    )


def judged_lake(seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    totals = lake(rng, trend := rng.normal(0, 0.1))
    truth = totals.groupby("year")["truth"].sum().to_numpy()
    target = truth[-3:].mean() * rng.lognormal(0, 0.15)
    settings = {"": {"streams": sorted(set(totals["stream"])), "target": target}}
    row = status(adult_index(stream_runs(reported=totals), lakes=settings))
    row = row[row["method"] == "recommended"]
    return row.assign(
        met=truth[-3:].mean() <= target,
        falling=trend < 0,
        fell=np.polyfit(range(5), truth[-5:], 1)[0] < 0,
        true_change=truth[-1] / truth[-2] - 1,
    )


def _run_model_cost(streams: int, years: int) -> str:
    totals = lake(np.random.default_rng(1), 0, streams, years)
    records = season_records(stream_runs(reported=totals))
    tracemalloc.start()
    start = time.process_time()
    complete_runs(records, totals[["stream", "year"]])
    cost = f"{time.process_time() - start:.0f} s, {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"
    tracemalloc.stop()
    return cost


def main() -> None:
    rows = in_parallel(judged_lake, range(LAKES))
    covered = rows["true_change"].between(rows["change_lower"], rows["change_upper"]).mean()
    record("The change: coverage", f"{covered:.1%}")
    for chance, event in (("met", "met"), ("falling", "falling"), ("falling", "fell")):
        said = rows[f"chance_{chance}"]
        bands = rows.groupby(pd.cut(said, BANDS, include_lowest=True))
        pairs = (f"{b[said.name].mean():.0%}: {b[event].mean():.0%} of {len(b)}" for _, b in bands)
        record(f"{said.name}, and how often `{event}` was true", "; ".join(pairs))
    folder = Path(os.environ.get("SEALAMPREY_REFERENCE_DATA", ""), "public/adult_index")
    if folder.is_dir():
        files = [folder / "AdultStreamThru2014.csv", folder / "AdultStream2015.csv"]
        for row in api.build("index_forecast_test", stream_estimates=files).itertuples():
            figures = f"{row.estimate:.3f}; {row.covered:.0%}"
            record(f"{row.lake}, {row.method} ({row.years}): log RMSE; coverage", figures)
    for streams, years in ((50, 60), (500, 60)):
        record(
            f"The run model, {streams} streams of {years} years", _run_model_cost(streams, years)
        )
