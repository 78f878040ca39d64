"""The spatial model: against dense algebra, simulated truth and the real survey."""

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import optimize, spatial, stats
from support import public, row

from benchmarks import surface, surface_totals
from benchmarks.patchy_river import PROJECTION, PatchyRiver, World
from sealamprey.larvae.surface import tables
from sealamprey.larvae.surface.advice import advise
from sealamprey.larvae.surface.allocation import Prospect, allocate
from sealamprey.larvae.surface.forecast import Forecast, Smoothing
from sealamprey.larvae.surface.model import SurfacePriors, fit_surface, with_own_size
from sealamprey.larvae.surface.outlook import outlook
from sealamprey.larvae.surface.rolling import plot_densities, rolling_test, score
from sealamprey.larvae.surface.samples import Samples
from sealamprey.larvae.surface.terms import Drifting, Field
from sealamprey.larvae.surface.totals import Stratified, beside_the_others, spatial_totals
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.strata import stratum_totals

RNG = np.random.default_rng


@pytest.fixture(scope="module")
def river():
    return PatchyRiver(World(years=4, length_m=6000, catch=0.6), RNG(1))


@pytest.fixture(scope="module")
def history(river):
    return river.history(RNG(2))


@pytest.fixture(scope="module")
def fit(history):
    return with_own_size(fit_surface(Samples.of(history)))


def test_the_mode_and_the_draws_are_those_of_dense_algebra(history):
    settings = SurfacePriors(lasting=((2000, 0.7),), drifting=((3000, 0.4),))
    fit = fit_surface(Samples.of(history.iloc[::8]), settings)
    design, root = fit.design.toarray(), fit.root.toarray()
    catch, exposure = fit.rows["larvae"].to_numpy(), fit.rows["exposure"].to_numpy()

    def misfit(coefficients):
        mean = exposure * np.exp(design @ coefficients)
        likelihood = stats.nbinom.logpmf(catch, 0.5, 0.5 / (0.5 + mean)).sum()
        return ((root @ coefficients) ** 2).sum() / 2 - likelihood

    assert np.abs(optimize.approx_fprime(fit.coefficients, misfit, 1e-6)).max() < 0.02
    weights = 1 / (1 / fit.expected + 1 / 0.5)
    sds = np.sqrt(np.diag(np.linalg.inv(design.T * weights @ design + root.T @ root)))
    assert fit.draws(4000, RNG(1)).std(axis=1) == pytest.approx(sds, rel=0.06)


def test_a_drifting_field_has_the_stated_variance_and_fades_over_a_gap():
    places = pd.DataFrame({"x": 130.0, "y": 270.0, "year": [2000, 2001, 2004, 2006]})
    term = Drifting(Field(places, 500, 0.6), np.array([2000, 2001, 2004]), 0.75)
    design, root = term.at(places).toarray(), term.root.toarray()
    covariance = design @ np.linalg.inv(root.T @ root) @ design.T + np.diag(
        term.unexplained(places)
    )
    apart = np.abs(places["year"].to_numpy() - places[["year"]].to_numpy())
    assert covariance == pytest.approx(0.36 * 0.75**apart)


def test_habitat_depth_and_clumping_are_recovered(fit):
    effects = tables.bed_effects(fit, fit.draws(50, RNG(1))).set_index(["variable", "value"])
    times = effects["estimate"]
    assert times["habitat", "2"] / times["habitat", "1"] == pytest.approx(0.45, abs=0.12)
    assert times["depth_m", "4.5"] > 1.5 * max(times["depth_m", "0"], times["depth_m", "8"])
    assert 0.25 < fit.settings.size < 0.5


def test_the_surface_covers_the_samples_and_follows_the_truth(river, history, fit):
    table = tables.density_surface(Forecast(fit, 2004), fit.draws(20, RNG(1)))
    assert set(table["year"]) == {2004}
    assert (table["lower"] > 0).all()
    cells = spatial.KDTree(PROJECTION.of(table))
    assert cells.query(cells.data, 2)[0][:, 1].max() <= 100
    assert cells.query(PROJECTION.of(history), p=np.inf)[0].max() <= 45.5
    assert len(table) * 0.81 == pytest.approx(river.strata["area_ha"].sum(), rel=0.15)

    forecast = table["estimate"].to_numpy()[cells.query(PROJECTION.of(river.cells))[1]]
    assert score(forecast, river.density[4])["log_score"] > 0.2
    assert forecast.mean() == pytest.approx(river.density[3].mean(), rel=0.3)


def test_with_a_shoreline_the_surface_is_the_water(history, fit):
    west, south, east, north = shapely.multipoints(history[["longitude", "latitude"]]).bounds
    water = shapely.box(west, south, (west + east) / 2, (south + north) / 2)
    table = tables.density_surface(Forecast(fit, 2004), fit.draws(5, RNG(1)), water)
    assert len(table) > 50
    assert shapely.contains_xy(water.buffer(1e-6), table[["longitude", "latitude"]]).all()


@pytest.mark.slow
def test_on_the_real_river_the_surface_and_its_totals_agree_with_the_survey():
    public("st_marys", "CatchALL.csv")
    real = surface.real_river()
    catches, strata, plots = (real[name] for name in ("larval_catches", "strata", "plots"))
    fit, survey = fit_surface(Samples.of(catches)), river_abundance(catches, strata, plots=plots)
    draws = fit.draws(5, RNG(1))
    both = beside_the_others(survey, spatial_totals(fit, draws, strata, plots, RNG(1)), catches)
    totals = both.pivot_table("estimate", ["year", "period"], "method")
    assert (totals["spatial"] / totals["recommended"]).median() == pytest.approx(1, abs=0.15)
    cells = tables.density_surface(Forecast(fit, 2022), draws, None, Stratified(strata, survey))
    assert 0.81 * cells["estimate"].sum() == pytest.approx(totals["recommended"].iloc[-1], rel=0.15)


def test_a_recorded_treatment_lowers_its_plot_alone_and_an_inferred_one_does_not(river, history):
    treated, other = river.plots["plot"][:2]

    def densities(treatments):
        forecast = Forecast(fit_surface(Samples.of(history, treatments, mortality=0.9)), 2005)
        return plot_densities(forecast, river.plots)

    listed = pd.DataFrame({"year": [2004], "plot": treated, "times": 1, "inferred": False})
    untreated = densities(None)
    left = densities(listed) / untreated
    # The year's new cohort, about a quarter of the larvae, and a tenth of the rest.
    assert left[treated] == pytest.approx(0.33, abs=0.06)
    assert left[other] == pytest.approx(1, abs=1e-3)  # The mode is found only so closely.
    assert densities(listed.assign(inferred=True)).equals(untreated)


def test_the_scores_of_five_sites_worked_out():
    found = score(np.array([4.0, 1, 1, 1, 3]), np.array([3, 0, 1, 0, 0]))
    assert found["log_score"] == pytest.approx((3 * np.log(2) + np.log(0.5)) / 4)
    assert found["top_fifth"] == 0.75
    assert score(np.ones(5), np.array([3, 0, 1, 0, 0]))["top_fifth"] == pytest.approx(0.2)


def test_a_years_forecast_knows_nothing_of_that_year(river, history):
    later = history["year"] == 2003
    changed = history.assign(
        larvae=history["larvae"].mask(later, 1), habitat=history["habitat"].mask(later, "1")
    )
    one, other = (rolling_test(Samples.of(c), river.plots, [2003])[1] for c in (history, changed))
    assert one["density"].to_numpy() == pytest.approx(other["density"].to_numpy())


@pytest.mark.slow
def test_the_total_covers_on_patchy_rivers_and_beats_the_stratified_one():
    world = World(years=6, length_m=9000, hot_spots=10)
    found = pd.concat(surface_totals.on_a_river(world, seed) for seed in range(6))
    error = np.log(found["estimate"] / found["truth"]).pow(2).groupby(found["method"]).mean()
    assert error["spatial"] < error["stratified"]
    ours = found[found["method"] == "spatial"]
    assert ours["truth"].between(ours["lower"], ours["upper"]).mean() >= 0.88


@pytest.mark.slow
def test_the_real_survey_of_2012_to_2021_is_forecast_well():
    public("st_marys", "CatchALL.csv")
    assert surface.scored(SurfacePriors(), Smoothing(), surface.SCORED)["log_score"].item() >= 0.30


@pytest.fixture(scope="module")
def places(river, fit):
    return outlook(Forecast(fit, 2004), river.plots, fit.settings.size)


def test_the_advised_sites(river, history, places):
    advice = advise(places, history, river.strata, RNG(1))
    sites, last = advice.sites, history[history["year"] == history["year"].max()]
    assert (len(sites), sites["site"].is_unique) == (810, True)
    assert not spatial.KDTree(PROJECTION.of(sites)).query_pairs(30)
    assert sites["in_plot"].sum() >= last["in_plot"].sum()
    cv = advice.comparison.set_index("allocation")
    assert cv["lower"]["advised"] < cv["upper"]["last_survey"]
    many = advise(places, history, river.strata, RNG(1), samples=9000, regions=["1", "9"])
    assert set(many.sites["region"]) == {"1"}
    assert [said[:8] for said in many.cautions] == ["Region 9", f"Only {len(many.sites)}"[:8]]


def test_samples_follow_neyman_but_the_plots_keep_theirs(river, places):
    prospect = Prospect(places.merge(river.strata))
    sd = prospect.strata["sd"]
    best = allocate(prospect, 600, 0 * sd)
    assert best.to_numpy() == pytest.approx(600 * sd / sd.sum(), abs=2)
    inside = sd.index.get_level_values("in_plot").to_numpy(bool)
    usual = best + 20 * inside
    kept = allocate(prospect, 600, usual)
    assert (kept.sum(), kept[inside].tolist()) == (600, usual[inside].tolist())


def test_a_total_says_so_where_a_dense_plot_has_no_position(river, history):
    last = history[history["year"] == 2003]
    densest = last[last["plot"] != ""].groupby("plot")["larvae"].sum().idxmax()
    catches = last.assign(latitude=last["latitude"].mask(last["plot"] == densest))
    assert catches["latitude"].isna().mean() < 0.1
    fit = fit_surface(Samples.of(catches))
    spatial_rows = spatial_totals(fit, fit.draws(10, RNG(1)), river.strata, river.plots, RNG(1))
    totals = beside_the_others(river_abundance(catches, river.strata), spatial_rows, catches)
    assert row(totals, method="spatial")["status"] == "samples_not_located"


def test_samples_added_for_the_plan_stay_out_of_the_stratified_total(river, history):
    added = history[history["larvae"] > 2].assign(for_plan=True)
    with_them = stratum_totals(pd.concat([history, added]), river.strata, 2.44)
    pd.testing.assert_frame_equal(with_them, stratum_totals(history, river.strata, 2.44))


def test_the_simulated_rivers_spatial_total_stands_beside_the_others(example):
    totals = example.table("river_simulated", "river_abundance").query("period == 'post'")
    truth = pd.read_csv(example / "results/river_simulated/raw/truth_river.csv")
    ours = totals.query("method == 'spatial'").merge(truth, on="year")
    assert len(ours) == len(totals.query("method == 'recommended'"))
    assert ours["larvae"].between(ours["lower"], ours["upper"]).mean() >= 0.85
    assert (
        row(example.table("river_simulated", "forecast_test"), method="density_surface")["years"]
        > 5
    )
