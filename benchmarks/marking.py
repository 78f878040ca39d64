"""The marking rates against the truth, in simulated lakes whose attacks do not change."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.measure import in_parallel, record
from sealamprey.synthetic.trout import Trout, simulate_trout
from sealamprey.wounding.marking import marking_rates

LAKES, YEARS, RATE = 100, range(2001, 2016), 8.0
WORLDS: dict[str, dict[str, Any]] = {
    "trout grow 10 mm a year": {},
    "trout do not grow": {"growth_mm": 0},
    "a tenth of the trout, in 8 lifts": {"lifts": 8, "trout_a_lift": 5},
    "a few large and unlike lifts": {"lifts": 8, "trout_a_lift": 80, "catch_sd": 1, "lift_sd": 0.9},
    "marks gather on some trout": {"fish_sd": 1.0},
    "marks go as length to the fourth": {"power": 4},
    "length does not matter": {"power": 0},
    "large trout live where lampreys are": {"large_where_attacked": 0.7},
    "the curve moves from year to year": {"midpoint_sd_mm": 40},
}


def trial(world: str, seed: int) -> pd.DataFrame:
    trout = Trout(**{"lake": "Huron", "length_mm": 500, "growth_mm": 10} | WORLDS[world])
    simulated = simulate_trout(trout, pd.Series(RATE, YEARS), np.random.default_rng(seed))
    names = {"LiftID": "lift", "Lake": "lake", "Year": "year", "Month": "month"}
    names |= {"Length(mm)": "length_mm", "A1-A3": "a1_a3"}
    fish = simulated.tables["trout_marks"].merge(simulated.tables["trout_lifts"])
    rates = marking_rates(fish.rename(columns=names).assign(agency=""))
    return rates.merge(simulated.truth["truth_trout"].rename(columns={"marks": "truth"})).assign(
        world=world, seed=seed
    )


def scores(rows: pd.DataFrame) -> dict[str, float]:
    """Of one world and method. `rise` is that of the mean rate, from the first year to the last."""
    rows = rows.dropna(subset="estimate")
    line = stats.linregress(rows["year"] - YEARS[0], rows["estimate"])
    lakes = [lake for _, lake in rows.groupby("seed")]
    trends = [stats.linregress(lake["year"], lake["estimate"]).pvalue < 0.05 for lake in lakes]
    return {
        "bias": rows["estimate"].mean() / RATE - 1,
        "rise": line.slope * (len(YEARS) - 1) / line.intercept,
        "trends": np.mean(trends),
        "covers": rows["truth"].between(rows["lower"], rows["upper"]).mean(),
        "covers_own": rows["marks_on_own_trout"].between(rows["lower"], rows["upper"]).mean(),
    }


def main() -> None:
    trials = [(world, 1000 * n + seed) for n, world in enumerate(WORLDS) for seed in range(LAKES)]
    rows = in_parallel(trial, *zip(*trials, strict=True))
    for (world, method), own in rows.groupby(["world", "method"], sort=False):
        score = scores(own)
        figure = (
            "bias {bias:+.0%}, rise {rise:+.0%}, a trend in {trends:.0%} of lakes, "
            "covers {covers:.0%}".format(**score)
        )
        if method == "commission":
            figure += f", and {score['covers_own']:.0%} for the year's own trout"
        promised = method == "recommended" and world == next(iter(WORLDS))
        record(f"{world} ({LAKES} lakes), {method}", figure, "covers 90 to 98%" * promised)
