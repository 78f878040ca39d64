from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpyro import handlers
from numpyro.infer.util import log_density
from scipy import special, stats
from support import row

from benchmarks import rivers
from sealamprey.larvae.model import fit as population_fit
from sealamprey.larvae.model import likelihoods
from sealamprey.larvae.model import refits as population_refits
from sealamprey.larvae.model import tables as population_tables
from sealamprey.larvae.model.arrays import arrays_of
from sealamprey.larvae.model.population import (
    EARLIER,
    TRANSFORMING,
    Parameters,
    exposure,
    larvae_at_age,
)
from sealamprey.larvae.model.predictions import larvae_draws
from sealamprey.stats.posterior import Posterior


@pytest.fixture(scope="module")
def river():
    found = rivers.simulate(1, plots=12, first_year=1997, last_year=2003, unsurveyed=(1998,))
    return rivers.model_data(*found)


def test_the_closed_form_equals_equations_1_5_to_1_7_year_by_year():
    rng, era = np.random.default_rng(1), 1 * (np.arange(15) >= 9)
    treated, share = rng.integers(3, size=(15, 4)), rng.dirichlet(np.ones(4), 2)
    recruits, post = rng.uniform(1e5, 9e5, 15), np.zeros((4, 6))
    values = {"log_recruits": np.log(recruits), "log_share": np.log(share)}
    values |= {"natural_mortality": 0.2, "treatment_mortality": 0.6}
    for year in range(15):
        aged = post * np.exp(-0.2) * (1 - TRANSFORMING)
        pre = np.column_stack([recruits[year] * share[era[year]], aged[:, :-1]])
        post = pre * 0.4 ** treated[year, :, None]
        time, area = np.full(4, year - EARLIER), np.arange(4)
        for after, expected in enumerate([pre, post] if year >= EARLIER else []):
            hits = exposure(treated, time, area, after)
            assert larvae_at_age(Parameters(**values), era, time, area, hits) == pytest.approx(
                expected
            )


def test_the_first_year_of_robinson_table_1_1():
    values = {"log_recruits": np.log(np.full(6, 761_000)), "log_share": np.zeros((1, 1))}
    values |= {"natural_mortality": 0.092, "treatment_mortality": 0.5}
    larvae = larvae_at_age(Parameters(**values), np.zeros(6, int), np.array(0), np.array(0), 0)
    assert (larvae.sum(), larvae @ TRANSFORMING) == pytest.approx((3.06e6, 539_000), rel=2e-3)


def mean_catches(river, draws):
    """Of short and of long larvae, for each row of the surveys, by the formula of the manual."""
    surveys = river.surveys
    time, area = surveys["time"].to_numpy(), surveys["area"].to_numpy()
    post = (surveys["period"] == "post").to_numpy()
    larvae = larvae_draws(river, Posterior(draws, None), time, area, post)[0]
    under = larvae / river.hectares[area, None] * 2.44e-4 * surveys[["samples"]].to_numpy()
    short = under * draws["short_share"][0].T[time]
    by_age = under - short
    long = pd.DataFrame({"there": by_age.sum(axis=1), "by_key": by_age @ river.key.long_efficiency})
    totals = long.groupby([time, post]).transform("sum")
    level = surveys["efficiency_older"] * totals["there"] / totals["by_key"]
    return short.sum(axis=1) * surveys["efficiency_age_1"], long["by_key"] * level


@pytest.mark.slow
def test_the_likelihood_of_the_counts_matches_scipy(river):
    data, areas, surveys = arrays_of(river), len(river.areas), river.surveys

    def both(clumping, evenness, mortality, growth):
        values = {"log_alpha": 6.0, "beta": 1e-4, "sigma": 0.5, "natural_mortality": 0.1}
        values |= {"_cohort": np.zeros(len(river.era) - 1), "treatment_mortality": mortality}
        values |= dict.fromkeys(["_log_weight", "_shift"], np.linspace(-1, 1, areas))
        values |= dict.fromkeys(["_region_density", "_region_shift"], data.regions[0])
        values |= {"share_sd": 1.0, "shift_sd": 0.5, "outside_effect": -3.0, "departure": 0.1}
        values |= {"clumping": clumping, "age_evenness": evenness, "_next_error": 0.0}
        values["_attention"] = 0.3
        values |= {"growth_sd": 0.5, "_usual": np.full(6, growth)}
        values["_growth"] = np.linspace(-growth, growth, data.key.aged.shape[1])
        trace = log_density(likelihoods.recommended, (data,), {}, values)[1]
        ours = sum(trace[name]["fn"].log_factor for name in ("any_catch", "catches", "aged"))
        draws = {name: np.array([site["value"]]) for name, site in trace.items()}
        short, long = mean_catches(river, draws)
        size, mean = 1 / (clumping / surveys["samples"] + 0.1), short + long
        counts = stats.nbinom.logpmf(surveys["larvae"], size, size / (size + mean))
        shapes = evenness * short / mean, evenness * long / mean
        lengths = stats.betabinom.logpmf(surveys["measured_age_1"], surveys["measured"], *shapes)
        share, key = draws["short_share"][0], data.key
        aged = special.xlogy(key.short, share) + special.xlog1py(key.aged - key.short, -share)
        return np.array([ours, counts.sum() + lengths.sum() + aged.sum()])

    ours, theirs = both(3.0, 10.0, 0.5, 0.3) - both(8.0, 40.0, 0.2, -1.0)
    assert ours == pytest.approx(theirs)


@pytest.mark.slow
def test_the_published_prior_shares_recruits_by_size(river):
    trace = handlers.trace(handlers.seed(likelihoods.published, 1)).get_trace(arrays_of(river))
    weights = np.asarray(trace["_weight"]["fn"].mean)[0]
    a_hectare = (weights / river.hectares)[river.parts["plots"]]
    assert a_hectare == pytest.approx(a_hectare[0])


@pytest.mark.slow
def test_a_fit_its_refits_and_its_hold_outs(river):
    rng = np.random.default_rng(1)
    fit = population_fit.fitter(river, "published")(river, rng)
    assert fit.status == "ok"
    stored = Posterior.from_frames(*fit.to_frames())
    assert stored.draws["log_share"] == pytest.approx(fit.draws["log_share"], rel=1e-4)

    history = population_tables.history(river, {"published": fit}).query("part == 'river'")
    by_year = history.pivot_table("estimate", "year", "quantity")
    assert by_year["larvae_untreated"][1997] == by_year["larvae"][1997]
    assert by_year["larvae_untreated"][2003] > by_year["larvae"][2003]
    assert history.loc[~history["surveyed"], "year"].unique().tolist() == [1998]

    # A correction that is 0.6 of ours at every length must give 0.6 of the larvae.
    densities = river.surveys.filter(regex="^(estimate|se)_")
    other_gear = replace(river, surveys=river.surveys.assign(**0.6 * densities))
    changes = population_refits.sensitivity(river, other_gear, {"published": fit}, rng)
    assert changes["scenario"].nunique() == 3
    larvae = row(changes, scenario="other_gear_correction", quantity="first_larvae")
    assert larvae["change"] == pytest.approx(-0.4, abs=0.05)

    held = population_refits.hold_outs(river, rng, ["published"])
    errors = population_refits.hold_out_errors(held)
    assert errors["year"].unique().tolist() == [2002, 2003]
    assert (errors["median_absolute_error"] < held["observed"].max()).all()


@pytest.mark.slow
def test_the_models_forecast_of_a_year_does_not_see_that_year(river):
    doubled = river.surveys["estimate_older"] * np.where(river.surveys["year"] == 2003, 9, 1)
    other = river.using(True)
    other.surveys["estimate_older"] = doubled
    before, after = (population_refits.rolling_forecasts(r) for r in (river, other))
    changed = pd.Series(~np.isclose(before["density"], after["density"])).groupby(before["year"])
    assert changed.any().to_dict() == {2001: False, 2002: False, 2003: False, 2004: True}
