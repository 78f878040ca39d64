"""The run estimators on 2,000 simulated seasons of each kind, and the time that the model takes."""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, record, show
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.adults.traps.stratified import stratified
from sealamprey.synthetic.trapping import Trapping, as_tables, trapped

ELSEWHERE = Trapping(marked_share=0.2, marked_at="elsewhere")
#: Less tidy than the model expects: a jagged run, a fickle trap, and releases at their own pace.
ROUGH = Trapping(weeks=14, run_sd=0.4, efficiency_sd=0.3, pace_concentration=7)
#: Marks that return within the week leave only the catch to tell a flood from a dead batch.
PROMPT = Trapping(weeks=20, run_sd=0.4, return_delay=(1.0,))
MISHAPS = {"floods": 0.5, "closures": 0.5, "dead_batches": 0.5}
#: The run, the logit of the trap's efficiency in the middle of the season, and how it is trapped.
CLEAN = {
    "a tenth marked": (5000, -0.5, Trapping(marked_share=0.1)),
    "nine tenths marked": (5000, -0.5, Trapping(marked_share=0.9)),
    "marked elsewhere": (5000, -0.5, ELSEWHERE),
    "marked elsewhere, efficiency rising": (5000, -0.5, replace(ELSEWHERE, efficiency_trend=3)),
    "a run of 200": (200, -0.5, Trapping()),
    "efficiency falls in one step": (5000, -1, Trapping(efficiency_step=-2)),
}
TROUBLED = {
    "a flood": (5000, -0.5, Trapping(floods=1)),
    "a closure": (5000, -0.5, Trapping(closures=1)),
    "a dead batch": (5000, -0.5, Trapping(dead_batches=1)),
    "all three": (5000, -0.5, Trapping(floods=1, closures=1, dead_batches=1)),
    "rough, each mishap in half": (20_000, -2, replace(ROUGH, **MISHAPS)),
    "prompt returns, each mishap in half": (50_000, -2.5, replace(PROMPT, **MISHAPS)),
}
KINDS = CLEAN | TROUBLED


def simulate(kind: str, seasons: int = 2000) -> pd.DataFrame:
    """Each method's estimate of each season, with Darroch's as a rival. No two share a stream."""
    (run, logit, trapping), rng = KINDS[kind], np.random.default_rng(2005)
    drawn = [
        replace(trapped(run, logit, trapping, rng), stream=f"{number:04}")
        for number in range(seasons)
    ]
    runs = stream_runs(*as_tables(drawn), marked_at=trapping.marked_at)
    darroch = [
        stratified(season.fished_counts, marked_elsewhere=trapping.marked_at != "trap")
        for season in drawn
        if season.counts.recaptured.sum() >= 3
    ]
    rival = pd.DataFrame([run.with_interval() for run in darroch]).assign(method="darroch")
    return pd.concat([runs[runs["method"] != "efficiency"], rival]).assign(kind=kind, truth=run)


def few_marks(streams: int, *, together: bool) -> pd.DataFrame:
    """A season of some eight recaptures after six good ones, with them or as if without them."""
    rng, seasons = np.random.default_rng(2005), []
    for stream in map(str, range(streams)):
        level = rng.normal(-1.5, 0.5)
        for year in range(7):
            trapping = Trapping(marked_share=0.5 if year < 6 else 0.05)
            season = trapped(5000, level + rng.normal(0, 0.25), trapping, rng)
            if together or year == 6:
                seasons.append(replace(season, stream=stream, year=year))
    runs = stream_runs(*as_tables(seasons)).query("year == 6 and method == 'recommended'")
    return runs.assign(kind="with its other years" if together else "alone", truth=5000)


def freshets(streams: int, *, gauged: bool) -> pd.DataFrame:
    """High water lowers the efficiency, and marks go out only every third week, at low water."""
    rng, seasons = np.random.default_rng(2005), []
    for stream, year in np.ndindex(streams, 5):
        log_flow = rng.normal(0, 1, 15)
        lowest = log_flow == log_flow.reshape(5, 3).min(axis=1).repeat(3)
        trapping = replace(PROMPT, weeks=15, marked_share=1)
        season = trapped(40_000, -2 - 0.5 * log_flow, trapping, rng)
        recaptured = season.counts.recaptured * lowest[:, None]
        caught = season.unmarked + recaptured.sum(axis=0)
        counts = replace(
            season.counts,
            caught=caught,
            marked=season.counts.marked * lowest,
            recaptured=recaptured,
        )
        seasons.append((replace(season, counts=counts, stream=str(stream), year=year), log_flow))
    catches, recaptures = as_tables([season for season, _ in seasons])
    if gauged:
        catches["discharge_m3s"] = np.exp(np.concatenate([flow for _, flow in seasons]))
    runs = stream_runs(catches, recaptures).query("method == 'recommended'")
    return runs.assign(kind="with discharge" if gauged else "without discharge", truth=40_000)


def _speed(weeks: int) -> float:
    """Forty streams for 25 years, from tables to tables, with a mishap in a third of them."""
    rng = np.random.default_rng(1)
    trapping = Trapping(weeks=weeks, floods=0.1, closures=0.1, dead_batches=0.1)
    seasons = [
        replace(trapped(int(rng.lognormal(8, 1)), -0.5, trapping, rng), stream=str(s), year=year)
        for s, year in np.ndindex(40, 25)
    ]
    tables, start = as_tables(seasons), time.perf_counter()
    stream_runs(*tables)
    return time.perf_counter() - start


def main() -> None:
    for weeks in (10, 20):
        record(f"Seconds for 1,000 seasons of {weeks} weeks", _speed(weeks), "15")
    runs = in_parallel(simulate, KINDS)
    show(accuracy(runs, ["kind", "method"]))
    for kind, rows in runs[runs["method"] == "recommended"].groupby("kind", sort=False):
        record(f"{kind}: doubtful_week", f"{(rows['status'] == 'doubtful_week').mean():.1%}")
    borrowed = pd.concat([few_marks(300, together=together) for together in (False, True)])
    show(accuracy(borrowed, ["kind"]), "few marks")
    explained = pd.concat([freshets(100, gauged=gauged) for gauged in (False, True)])
    show(accuracy(explained, ["kind"]), "freshets")
