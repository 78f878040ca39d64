"""The river's plan: against simulated truth, and against the next real survey."""

import tempfile
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import honesty
from benchmarks.measure import in_parallel, record
from benchmarks.surface import real_river
from sealamprey.larvae.planning.aims import AIMS
from sealamprey.larvae.survey.gear import initial_samples
from sealamprey.larvae.survey.transformers import Growth, grown_catches
from sealamprey.stats.choice import Knapsack, Limit
from sealamprey.synthetic.river import SimulatedRiver, simulate_river
from sealamprey.synthetic.simulation import Simulation

BUDGET_USD, RIVERS = 500_000, 24
#: Treatments follow the Commission's ranking, at the default budget, and kill what the plan takes.
RANKED = SimulatedRiver(
    first_year=2002, unsurveyed=(), treatment_mortality=0.51, ranked_ha=BUDGET_USD / 4395.5
)


@dataclass(frozen=True)
class World:
    river: SimulatedRiver = RANKED
    recorded: bool = False
    redrawn: bool = False
    past_budget_usd: float | None = None


WORLDS = {
    "recorded": World(recorded=True),
    "not recorded": World(),
    "not recorded, and none assumed": World(past_budget_usd=0),
    "not recorded, and plots redrawn": World(redrawn=True),
    "not recorded, and half the area treated": World(replace(RANKED, ranked_ha=57)),
    "not recorded, and habitat that shifts": World(replace(RANKED, drift_sd=0.25, kill_sd=0.5)),
}


def redraw(simulated: Simulation, since: int) -> Simulation:
    """From that year, every fifth plot has a new number, and every tenth is cut in two as well.

    The plots are listed year by year, as the Commission lists them.
    """
    samples, plots = simulated.tables["larval_samples"], simulated.tables["plots"]
    number = pd.to_numeric(samples["plot"], errors="coerce")
    north = samples["latitude"] > samples.groupby("plot")["latitude"].transform("median")
    suffix = np.where((number % 10 == 0) & north, "n", "s")
    renamed = (number % 5 == 0) & (samples["year"] >= since)
    samples = samples.assign(
        old=samples["plot"], plot=samples["plot"].mask(renamed, samples["plot"] + suffix)
    )
    listed = (
        samples[["year", "plot", "old"]]
        .drop_duplicates()
        .merge(plots.rename(columns={"plot": "old"}))
    )
    listed["area_ha"] /= 1 + listed["plot"].str.fullmatch(r"\d+0[ns]")
    truth = simulated.truth["truth_next_year"].rename(columns={"plot": "old"})
    truth = listed[["plot", "old"]].drop_duplicates().merge(truth).drop(columns="old")
    tables = {"larval_samples": samples.drop(columns="old"), "plots": listed.drop(columns="old")}
    return Simulation(simulated.tables | tables, {"truth_next_year": truth})


def simulated_plan(name: str, seed: int) -> pd.DataFrame:
    world = WORLDS[name]
    simulated = simulate_river(world.river, np.random.default_rng(seed))
    simulated = redraw(simulated, world.river.last_year - 1) if world.redrawn else simulated
    kept = ["larval_samples", "larval_lengths", "plots", *["plot_treatments"] * world.recorded]
    simulated = replace(simulated, tables={table: simulated.tables[table] for table in kept})
    settings = {"treatment": {"past_budget_usd": world.past_budget_usd}}
    with tempfile.TemporaryDirectory() as folder:
        built = honesty.build_from(simulated, settings, seed, Path(folder), only=["treatment_plan"])
    total = built.results["plan_total"].iloc[0]
    plan = built.results["treatment_plan"].merge(simulated.truth["truth_next_year"], on="plot")
    kills = plan[["density", "large_larvae"]].mul(0.51 * plan["area_ha"], axis=0)
    nothing = np.zeros(len(plan), bool)
    best = Knapsack([Limit(plan["cost_usd"].to_numpy(), BUDGET_USD)], nothing, nothing)
    most = kills["large_larvae"][best.best(kills["large_larvae"].to_numpy())].sum()
    killed, theirs = kills[plan["treat"]].sum(), plan["commission_treat"]
    redrawn = world.redrawn & plan["plot"].str.fullmatch(r"\d*[05]")
    # The Commission's whole plots leave some money over, which it is taken to spend as well.
    spent = BUDGET_USD / plan["cost_usd"][theirs].sum()
    row = {
        "world": name,
        "forecast": total["estimate"],
        "killed": killed["density"],
        "large_forecast": total["large_kill"],
        "large_killed": killed["large_larvae"],
        "covered": total["lower"] <= killed["density"] <= total["upper"],
        "ours": killed["large_larvae"] / most,
        "theirs": spent * kills["large_larvae"][theirs].sum() / most,
        "stale": redrawn.sum(),
        "lost": world.river.plots - plan["plot"].str.rstrip("ns").nunique(),
    }
    return pd.DataFrame([row])


def real_plan(year: int) -> pd.DataFrame:
    """The plan from the files as they stood before that year, beside that year's survey."""
    real = real_river()
    tables = {
        name: real[name][real[name]["year"] < year] for name in ("larval_samples", "larval_lengths")
    }
    tables["plots"] = (
        real["plots"]
        .drop(columns="year")
        .merge(tables["larval_samples"][["year", "plot"]].drop_duplicates())
    )
    with tempfile.TemporaryDirectory() as folder:
        built = honesty.build_from(
            Simulation(tables, {}), {}, 1, Path(folder), only=["treatment_plan"]
        )
    plan, total = built.results["treatment_plan"], built.results["plan_total"].iloc[0]
    later = grown_catches(real["larval_catches"], real["larval_lengths"], Growth())
    later = initial_samples(later[later["year"] == year])
    found = later.groupby("plot")[list(AIMS.values())].mean() * 10_000 / 2.44
    plan = plan.join(found, on="plot")
    row: dict[str, Any] = {"year": year, "forecast": total["forecast"], "plots": total["plots"]}
    for whose, chosen in (("ours", plan["treat"]), ("theirs", plan["commission_treat"])):
        seen = plan[chosen].dropna(subset="large")
        for name in ("estimate", "adjusted_catch", "large"):
            row[f"{whose}_{name}"] = np.average(seen[name], weights=seen["area_ha"])
    seen = plan.dropna(subset="large")
    row["river_large"] = np.average(seen["large"], weights=seen["area_ha"])
    return pd.DataFrame([row])


def main() -> None:
    trials = list(product(WORLDS, range(300, 300 + RIVERS)))
    for name, own in in_parallel(simulated_plan, *zip(*trials, strict=True)).groupby(
        "world", sort=False
    ):
        sums = own.sum(numeric_only=True)
        bias = (
            sums["forecast"] / sums["killed"] - 1,
            sums["large_forecast"] / sums["large_killed"] - 1,
        )
        median = (own["forecast"] / own["killed"]).median() - 1
        record(
            f"{name}: bias of the kill; its median; of the large",
            f"{bias[0]:+.0%}; {median:+.0%}; {bias[1]:+.0%}",
        )
        record(f"{name}: coverage", f"{own['covered'].mean():.0%}")
        record(
            f"{name}: of the best kill, ours and the Commission's",
            f"{own['ours'].mean():.2f}; {own['theirs'].mean():.2f}",
        )
        record(
            f"{name}: retired plots kept; current plots lost",
            f"{sums['stale']:.0f}; {sums['lost']:.0f}",
            "0; 0",
        )
    if real_river():
        years = [year for year in np.unique(real_river()["larval_samples"]["year"]) if year >= 2012]
        for row in in_parallel(real_plan, years).itertuples():
            record(
                f"{row.year}, a hectare: forecast; found; large in ours, theirs and all plots",
                f"{row.ours_estimate:,.0f}; {row.ours_adjusted_catch:,.0f}; {row.ours_large:,.0f}, "
                f"{row.theirs_large:,.0f} and {row.river_large:,.0f}",
            )
