"""The tributaries' plan against simulated truth, and the streams due against real history."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from benchmarks.measure import SEALAMPREY, cost, record
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.synthetic.basin import SimulatedBasin, simulate_basin
from sealamprey.tributaries import due
from sealamprey.tributaries.abundance import unit_forecasts
from sealamprey.tributaries.plan import TributaryPlanner
from sealamprey.tributaries.terms import TributaryTerms

USUAL = SimulatedBasin(units=200)
WORLDS = {
    "as assumed": USUAL,
    "slow growth": replace(USUAL, growth=(0.0015, 0.0025)),
    "failed cohorts and barren streams": replace(USUAL, failures=0.3, barren=0.25),
    "wild recruitment": replace(USUAL, cohort_sd=1.75, year_sd=0.6),
    "weak and unrecorded treatments": replace(USUAL, survivors=0.25, unrecorded=0.15),
    "uneven gear and wrong habitat": replace(
        USUAL, efficiency_sd=0.3, length_bias=0.5, habitat_error=0.2
    ),
    "few and clumped plots": replace(USUAL, plots=6, evenness=0.4),
    "few surveys": replace(USUAL, surveyed_share=0.15),
    "a small basin": replace(USUAL, units=30),
}
BASINS = 12


def as_checked(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """With every column, as the reader would give it, but sooner."""
    columns = TABLES[name].columns
    table = table.reindex(columns=[column.name for column in columns])
    text = {
        c.name: table[c.name].astype(object).fillna("").astype(str) for c in columns if c.is_text
    }
    return table.assign(**text).reset_index(drop=True)


def forecast(
    tables: dict[str, pd.DataFrame],
    efficiency: float | None = 0.5,
    growth_rate: float | None = None,
) -> pd.DataFrame:
    names = ("treatment_units", "backpack_plots", "backpack_lengths", "stream_treatments")
    return unit_forecasts(
        *(as_checked(n, tables[n]) for n in names if n in tables),
        efficiency=efficiency,
        growth_rate=growth_rate,
    )


def scored(world: SimulatedBasin, seed: int) -> dict[str, float]:
    """Shares of the kill that perfect knowledge would make with the same money."""
    simulation = simulate_basin(world, rng := np.random.default_rng(seed))
    units, truth = forecast(simulation.tables), simulation.truth["truth_units"]["large"]
    choice = TributaryTerms(world.budget_share * units["cost_usd"].sum()).choice(units)
    planner = TributaryPlanner(units, choice, rng)
    plan, total = planner.by_unit().sort_index(), planner.totals().iloc[0]
    kills = truth * units["kill"]
    best, killed = kills[choice.best(kills.to_numpy())].sum(), kills[plan["treat"]].sum()
    covered = truth.between(plan["lower"].round(), plan["upper"].round())
    surveyed = units["surveyed_large"].notna()
    return {
        "plan": killed / best,
        "surveys alone": kills[plan["survey_treat"]].sum() / best,
        "coverage": covered.mean(),
        "of those surveyed": covered[surveyed].mean(),
        "of the others": covered[~surveyed].mean(),
        "forecast over kill": total["estimate"] / killed,
        "kill covered": float(total["lower"] <= killed <= total["upper"]),
        "converged": float("not_converged" not in total["reasons"]),
    }


def real_history() -> pd.DataFrame | None:
    folder = Path(os.environ.get("SEALAMPREY_REFERENCE_DATA", "none"), "public", "tributaries")
    if not folder.is_dir():
        return None
    return as_checked("stream_treatments", pd.read_csv(folder / "stream_treatments.csv"))


def _time_the_steps(units: int, folder: Path) -> None:
    tables = simulate_basin(replace(USUAL, units=units), np.random.default_rng(1)).tables
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    budget, days = (float(tables["treatment_units"][n].sum()) for n in ("cost_usd", "crew_days"))
    settings = {"tributaries": {"budget_usd": 0.2 * budget, "crew_days": 0.18 * days}}
    study = {"inputs": {name: f"{name}.csv" for name in tables}, "settings": settings}
    (folder / "config.yaml").write_text(yaml.safe_dump({"studies": {"basin": study}}))
    for target in ("checks.csv", "tributary_plan", "control_outlook"):
        record(
            f"{units} units, up to {target}",
            cost([*SEALAMPREY, "run", "--cores", 2, target], folder),
        )


def main() -> None:
    for name, world in WORLDS.items():
        scores = pd.DataFrame([scored(world, seed) for seed in range(BASINS)]).mean()
        record(f"Basins, {name}", ", ".join(f"{what} {own:.2f}" for what, own in scores.items()))
    for units in (500, 5000):
        with tempfile.TemporaryDirectory() as folder:
            _time_the_steps(units, Path(folder))
    if (history := real_history()) is not None:
        tested = due.hindcasts(history)
        for row in due.due_test(tested).itertuples():
            said = f"AUC {row.estimate:.2f}; {row.expected:.0f} expected, {row.treated} treated"
            record(f"Streams due in {row.year}", said)
        bands = pd.cut(tested["chance"], [0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 1])
        for band, own in tested.groupby(bands):
            said = f"{own['chance'].mean():.2f} expected, {own['treated'].mean():.2f} treated"
            record(f"{len(own)} chances in {band}", said)
