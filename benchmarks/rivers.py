"""The larval estimates against the truth, in simulated rivers of 70 plots and 19 years."""

import time
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, record, show
from sealamprey.larvae.model import river as modelled
from sealamprey.larvae.model import tables
from sealamprey.larvae.model.ages import age_key
from sealamprey.larvae.model.arrays import arrays_of
from sealamprey.larvae.survey.gear import adjusted_catches
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.treatments import treatments_used
from sealamprey.stats.posterior import Posterior
from sealamprey.synthetic.river import SimulatedRiver, simulate_river
from sealamprey.synthetic.simulation import Simulation

SURVEYED = 100
BY = ["result", "method"]
#: The model was developed on seeds below this.
FIRST_SEED = 52_000
#: These rivers are also fitted by MCMC, to show how near the mode's figures are to a user's.
SAMPLED = 2
#: A fit has failed if it has no mode, or if its larvae are off by this factor in its median year.
FAILED = 2
#: No river has more surveys with a catch, so all share one compiled model.
_PADDING = 768


@dataclass(frozen=True)
class World:
    truth: dict[str, Any] = field(default_factory=dict)
    rivers: int = 20
    methods: tuple[str, ...] = ("recommended", "published")
    #: Otherwise the model is told only the area treated in each year.
    plots_recorded: bool = True
    #: `recommended` gets a short run of MCMC from its mode.
    walk: bool = False


WORLDS = {
    "as assumed": World(rivers=80, walk=True),
    "no aged larvae": World({"aged": 0}, methods=("recommended",)),
    "no aged larvae, and lengths a fifth shorter": World({"aged": 0, "length_scale": 0.8}),
    "habitat drifts, and mortalities vary": World(
        {"drift_sd": 0.2, "mortality_sd": 0.5, "kill_sd": 0.8}
    ),
    "larvae transform later": World({"transforming": (0, 0, 0, 0.1, 0.46, 1)}),
    "only the densest third of the plots surveyed": World({"surveyed_share": 1 / 3}, walk=True),
    "treatments inferred": World(plots_recorded=False),
}


def simulate(seed: int, **truth: Any) -> tuple[Simulation, pd.DataFrame]:
    """A river that varies in its clumping and its treatments' effect, and its adjusted catches."""
    rng = np.random.default_rng(seed)
    rates = {"evenness": rng.uniform(0.1, 0.5), "treatment_mortality": rng.uniform(0.35, 0.85)}
    river = simulate_river(SimulatedRiver(**rates, **truth), rng)
    lengths = river.tables["larval_lengths"].assign(metamorphosing=False)
    return river, adjusted_catches(river.tables["larval_samples"], lengths)


def survey(seed: int) -> pd.DataFrame:
    river, catches = simulate(seed)
    totals = river_abundance(catches, river.tables["strata"], plots=river.tables["plots"])
    totals = totals.query("period == 'post'")
    truth = river.truth["truth_river"].rename(columns={"larvae": "truth"})
    return totals.merge(truth).assign(result="river_abundance")


def model_data(
    simulated: Simulation, catches: pd.DataFrame, plots_recorded: bool = True, **options: Any
) -> modelled.River:
    given = simulated.tables
    plots, recorded = given["plots"], given["plot_treatments"]
    areas = recorded.merge(plots).groupby("year", as_index=False)["area_ha"].sum()
    treatments = treatments_used(catches, plots, recorded if plots_recorded else None, areas)
    river = modelled.river_of(
        catches,
        plots,
        given["strata"],
        treatments,
        given["female_spawners"],
        key=age_key(given["aged_larvae"]),
        **options,
    )
    assert river is not None
    return river


_COMPILED: dict[tuple[str, str], Any] = {}


def _at_mode(
    river: modelled.River, method: str, rng: np.random.Generator, walk: bool = False
) -> Posterior:
    # JAX must not be loaded before a fork.
    import jax

    from benchmarks.laplace import Laplace
    from sealamprey.larvae.model.fit import MODELS, start_for

    data = arrays_of(river, _PADDING)
    shapes = method, str(jax.tree.map(np.shape, data))
    if shapes not in _COMPILED:
        _COMPILED[shapes] = Laplace(MODELS[method], data, near_zero="natural_mortality")
    return _COMPILED[shapes](data, start_for(river), rng, walk=walk)


def _by_mcmc(river: modelled.River, method: str, rng: np.random.Generator) -> Posterior:
    from sealamprey.larvae.model.fit import fitter

    return fitter(river, method)(river, rng)


def _against_truth(river: modelled.River, fit: Posterior, simulated: Simulation) -> pd.DataFrame:
    if not fit.draws:
        return pd.DataFrame({"result": ["larvae"], "status": "no_mode"})
    fits, truth = {"fit": fit}, simulated.truth
    yearly = truth["truth_river"].melt("year", var_name="quantity", value_name="truth")
    history = tables.history(river, fits).query("part == 'river'").merge(yearly)
    rates = tables.parameters(river, fits).merge(truth["truth_rates"])
    plots = tables.projection(river, fits).merge(truth["truth_next_year"])
    rows = [
        history.assign(result=history["quantity"]),
        rates.assign(result=rates["parameter"], truth=rates["value"]),
        plots.assign(result="next year's plots", truth=plots["density"]),
    ]
    return pd.concat(rows)[["result", "estimate", "lower", "upper", "status", "truth"]]


def fit(name: str, seed: int, mcmc: bool = False) -> pd.DataFrame:
    """One river of this world, by each of its methods."""
    world, frames = WORLDS[name], []
    simulated, catches = simulate(seed, **world.truth)
    river = model_data(simulated, catches, world.plots_recorded)
    for method in world.methods:
        start = time.process_time()
        fitter = (
            _by_mcmc if mcmc else partial(_at_mode, walk=world.walk and method == "recommended")
        )
        fitted = fitter(river, method, np.random.default_rng(seed))
        about = {"world": name, "seed": seed, "method": method}
        seconds = time.process_time() - start
        frames.append(_against_truth(river, fitted, simulated).assign(**about, seconds=seconds))
    return pd.concat(frames)


def trials() -> list[tuple[str, int]]:
    """Each world has rivers of its own."""
    return [
        (name, FIRST_SEED + 1000 * number + river)
        for number, (name, world) in enumerate(WORLDS.items())
        for river in range(world.rivers)
    ]


def scores(rows: pd.DataFrame) -> pd.DataFrame:
    """The median over rivers of each one's median error, and the coverage of all the intervals."""
    by = ["world", "method", "result"]
    rows = rows.assign(
        ratio=rows["estimate"] / rows["truth"],
        covered=rows["truth"].between(rows["lower"], rows["upper"]),
        ok=rows["status"] == "ok",
    )
    rivers = rows.groupby([*by, "seed"], sort=False).agg(
        ratio=("ratio", "median"), covered=("covered", "mean"), ok=("ok", "mean")
    )
    rivers["covered"] = rivers["covered"].where(rivers["ratio"].notna())
    rivers["failed"] = ~rivers["ratio"].between(1 / FAILED, FAILED)
    return rivers.groupby(by, sort=False).agg(
        rivers=("ok", "size"),
        ratio=("ratio", "median"),
        covered=("covered", "mean"),
        ok=("ok", "mean"),
        failed=("failed", "sum"),
    )


def main() -> None:
    show(accuracy(in_parallel(survey, range(SURVEYED)), BY), f"{SURVEYED} rivers")
    rows = in_parallel(fit, *zip(*trials(), strict=True))
    for (world, method, result), score in scores(rows).iterrows():
        figure = f"median bias {score['ratio'] - 1:+.0%}, covers {score['covered']:.0%}"
        if result == "larvae":
            figure += f", {score['ok']:.0%} say ok, {score['failed']:.0f} fits failed"
        promised = (world, method) == ("as assumed", "recommended")
        what = f"{world} ({score['rivers']:.0f} rivers), {method}, {result}"
        record(what, figure, "covers 90 to 98%" if promised else "")
    first = trials()[:SAMPLED]
    sampled = in_parallel(fit, *zip(*first, strict=True), [True] * SAMPLED)
    for (method, result), gap in gaps(rows, sampled).iterrows():
        figure = f"{gap['shift']:+.2f} of its half-width, and {gap['width']:.2f} times as wide"
        record(f"The mode against MCMC in {SAMPLED} rivers, {method}, {result}", figure)


def gaps(at_mode: pd.DataFrame, sampled: pd.DataFrame) -> pd.DataFrame:
    """How far the estimates at the mode are from those of MCMC, and how wide their intervals."""
    keys = ["world", "seed", "method", "result", "truth"]
    both = sampled.merge(at_mode, on=keys, suffixes=("", "_at_mode"))
    width = both["upper"] - both["lower"]
    both["shift"] = 2 * (both["estimate_at_mode"] - both["estimate"]) / width
    both["width"] = (both["upper_at_mode"] - both["lower_at_mode"]) / width
    return both.groupby(["method", "result"], sort=False)[["shift", "width"]].median()
