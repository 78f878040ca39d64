"""The spatial total and the advised sites: on patchy rivers, and on halves of the real surveys."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import spatial

from benchmarks.measure import accuracy, in_parallel, record, show
from benchmarks.patchy_river import CELL_HA, PROJECTION, PatchyRiver, World
from benchmarks.surface import real_river
from sealamprey.larvae.surface.advice import advise
from sealamprey.larvae.surface.forecast import Forecast
from sealamprey.larvae.surface.model import SurfacePriors, fit_surface, with_own_size
from sealamprey.larvae.surface.outlook import outlook
from sealamprey.larvae.surface.rolling import plot_densities
from sealamprey.larvae.surface.samples import Samples
from sealamprey.larvae.surface.totals import spatial_totals
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.larvae.survey.strata import stratum_totals, surveyed_total

RIVERS, DESIGNS, HALVINGS, DRAWS = 40, 60, 10, 60
TREATED_HA = 110
WORLDS = {
    "like the St. Marys": World(),
    "hot spots": World(hot_spots=25, evenness=0.25),
    "rougher than the model": World(lasting_sd=1.4, drifting_sd=0.9),
    "one survey": World(years=1),
}


def totals(
    catches: pd.DataFrame, strata: pd.DataFrame, plots: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """Each survey's, by the stratified mean and by the model without and with habitat and depth."""
    cells = stratum_totals(catches, strata, 2.44).groupby(SURVEY)
    rows = [{"year": y, "period": p} | surveyed_total(own).row() for (y, p), own in cells]
    found = [pd.DataFrame(rows).assign(method="stratified")]
    for method, bed in (("spatial, without habitat and depth", False), ("spatial", True)):
        fit = with_own_size(fit_surface(Samples.of(catches), SurfacePriors(bed=bed)))
        table = spatial_totals(fit, fit.draws(DRAWS, rng), strata, plots, rng)
        found.append(table.assign(method=method))
    return pd.concat(found, ignore_index=True)


def on_a_river(world: World, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    river = PatchyRiver(world, rng)
    table = totals(river.history(rng), river.strata, river.plots, rng)
    return table.assign(truth=[river.total(year - 2000) for year in table["year"]])


def _numbered(number: int) -> pd.DataFrame:
    name = list(WORLDS)[number % len(WORLDS)]
    return on_a_river(WORLDS[name], number).assign(world=name)


def halves(seed: int) -> pd.DataFrame:
    """The upper river's totals from 2009 on, from two halves of every survey."""
    rng, real = np.random.default_rng(seed), real_river()
    catches = real["larval_catches"].query("not adaptive")
    strata = real["strata"].query("region in ('1', '2', '5')")
    shuffled = catches.sample(frac=1, random_state=rng)
    first = shuffled.groupby([*SURVEY, "region", "in_plot"]).cumcount().sort_index() % 2 == 0
    one, other = (totals(catches[own], strata, real["plots"], rng) for own in (first, ~first))
    return one.merge(other, on=[*SURVEY, "method"], suffixes=("", "_other")).query("year >= 2009")


def designs(seed: int) -> pd.DataFrame:
    """One more survey by each allocation: the error of its total, and the next plan's kill."""
    rng = np.random.default_rng(seed)
    river = PatchyRiver(replace(World(), years=5), rng)
    history, year, plots = river.history(rng), river.world.years, river.plots
    forecast = Forecast(fit_surface(Samples.of(history)), 2000 + year)
    fit = with_own_size(forecast.fit)
    places = outlook(forecast, plots, fit.settings.size)
    true = pd.Series(river.density[year + 1] * CELL_HA).groupby(river.cells["plot"]).sum()
    true = true[plots["plot"]].to_numpy()

    def kill(density: np.ndarray) -> float:
        order = np.argsort(-density)
        area = np.append(0, plots["area_ha"].to_numpy()[order].cumsum())
        return np.interp(TREATED_HA, area, np.append(0, true[order].cumsum()))

    surveys = {"as today": river.survey(year, river.usual_sites(rng), rng)}
    sites = advise(places, history, river.strata, rng).sites
    _, cells = spatial.KDTree(PROJECTION.of(river.cells)).query(PROJECTION.of(sites))
    surveys["advised"] = river.survey(year, cells, rng)
    rows = []
    for name, survey in surveys.items():
        after = fit_surface(Samples.of(pd.concat([history, survey], ignore_index=True)))
        ranked_by = plot_densities(Forecast(after, 2001 + year), plots).to_numpy()
        total = surveyed_total(stratum_totals(survey, river.strata, 2.44))
        rows.append(
            {
                "design": name,
                "error": total.estimate / river.total(year) - 1,
                "cv": total.se / total.estimate,
                "kill": kill(ranked_by) / kill(true / plots["area_ha"].to_numpy()),
            }
        )
    table = pd.DataFrame(rows)
    return table.assign(gain=table["kill"] - table["kill"].iloc[0])


def main() -> None:
    simulated = in_parallel(_numbered, range(RIVERS * len(WORLDS)))
    show(accuracy(simulated, ["world", "method"]))
    cv = (simulated["se"] / simulated["estimate"]).groupby(
        [simulated["world"], simulated["method"]]
    )
    for names, value in cv.mean().items():
        record(f"{', '.join(names)}: mean CV", value)

    for name, own in in_parallel(designs, range(DESIGNS)).groupby("design"):
        error, gain = own["error"], own["gain"]
        total = f"bias {error.mean():+.1%}, RMSE {np.sqrt((error**2).mean()):.3f}"
        kill = f"{own['kill'].mean():.3f} of the best, {gain.mean():+.3f} (SE {gain.sem():.3f})"
        record(f"A survey {name}", f"{total}, mean CV {own['cv'].mean():.3f}; kill {kill}")

    if not real_river():
        return
    both = in_parallel(halves, range(HALVINGS)).query("estimate > 0 and estimate_other > 0")
    for method, own in both.groupby("method"):
        cv, other = own["se"] / own["estimate"], own["se_other"] / own["estimate_other"]
        apart = np.log(own["estimate"] / own["estimate_other"])
        covered = apart.abs() <= 1.96 * np.sqrt(np.log1p(cv**2) + np.log1p(other**2))
        level = (own["estimate"] + own["estimate_other"]).mean() / 2
        record(
            f"Halves of the real surveys, {method} ({len(own)} pairs)",
            f"mean {level:,.0f}; mean CV {cv.mean():.3f}; log SD of a half "
            f"{np.sqrt((apart**2).mean() / 2):.3f}; agree {covered.mean():.1%}",
        )
