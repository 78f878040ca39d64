"""What the population model's numbers say of themselves. The fits are made up, without sampling."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import row

from benchmarks import rivers
from sealamprey.larvae.model import tables
from sealamprey.larvae.model.ages import age_key
from sealamprey.larvae.model.doubts import (
    cautions,
    fitted_share_of_catch,
    unknown_years,
)
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.stock_recruit import stock_recruit_curve, stock_recruit_points
from sealamprey.larvae.planning.strategy_river import from_fit
from sealamprey.stats.posterior import CHECKS, Posterior

DRAWS = 21


@pytest.fixture(scope="module")
def river():
    found = rivers.simulate(1, plots=12, first_year=1997, last_year=2003, unsurveyed=(1998,))
    river = rivers.model_data(*found)
    return replace(river, females=np.linspace(5000, 16_000, len(river.females)))


def fit_of(river, share_of_catch=1.0, **draws):
    """Narrow draws, with the same density everywhere, that account for this share of the catch."""
    near_1 = np.linspace(0.95, 1.05, DRAWS)
    values = {"natural_mortality": 0.1, "treatment_mortality": 0.5, "sigma": 0.5, "beta": 1e-4}
    made = {name: value * near_1 for name, value in values.items()}
    made["log_alpha"] = np.log(200 * near_1)
    made["log_recruits"] = np.log(near_1)[:, None] + np.zeros(len(river.era))
    shares = np.log(river.hectares / river.hectares.sum())
    made["log_share"] = np.tile(shares, (DRAWS, river.eras, 1))
    made["short_share"] = np.full((DRAWS, 6, len(river.years)), 0.2)
    checks = pd.DataFrame([[1.0, 1000.0, 0.0]], list(made), CHECKS)
    fit = Posterior(made | draws, checks)
    fit.draws["log_recruits"] += np.log(share_of_catch / fitted_share_of_catch(river, fit))
    return fit


def statuses(river, fit=None):
    """Of the whole river's larvae and recruits in 2002, and of each parameter."""
    fits = {"recommended": fit or fit_of(river)}
    history = tables.history(river, fits).query("part == 'river' and year == 2002")
    parameters = tables.parameters(river, fits).set_index("parameter")["status"]
    return history.set_index("quantity")["status"].to_dict() | parameters.to_dict()


def said(river, fit=None):
    return " ".join(cautions(river, {"recommended": fit or fit_of(river)}))


def test_a_sound_fit_is_ok_but_for_the_year_without_a_survey(river):
    history = tables.history(river, {"recommended": fit_of(river)}).query("part == 'river'")
    assert set(statuses(river).values()) == {"ok"}
    assert set(history.query("year == 1998")["status"]) == {"filled"}
    assert not said(river)


@pytest.mark.parametrize("share", [0.3, 0.75, 1.3])
def test_a_fit_that_misses_the_catch_is_poor(river, share):
    fit = fit_of(river, share)
    assert set(statuses(river, fit).values()) == {"poor_fit"}
    assert f"accounts for {share:.0%} of the larvae" in said(river, fit)


def test_plots_that_fill_half_of_their_strata_are_not_the_river(river):
    half = replace(river, plot_strata_ha=2 * river.plots["area_ha"].sum())
    assert statuses(half)["larvae"] == "plots_missing"
    assert "leaves out the rest" in said(half)


@pytest.mark.parametrize(
    ("listed", "unknown"),
    [([1997, 2002], []), ([1997, 2001], [2002, 2003]), ([1990, 1999, 2003], [1997, 1998])],
)
def test_years_that_the_treatments_pass_over_are_unknown(river, listed, unknown):
    gappy = replace(river, listed_years=np.array(listed))
    assert unknown_years(gappy).tolist() == unknown
    assert statuses(gappy)["natural_mortality"] == ("unknown_treatments" if unknown else "ok")


def test_inferred_treatments_count_only_if_a_surveyed_larva_lived_through_them(river):
    assert statuses(replace(river, inferred_years=np.array([1980])))["larvae"] == "ok"
    inferred = replace(river, inferred_years=np.array([1999, 2000]))
    assert statuses(inferred)["larvae"] == "inferred_treatments"
    assert "inferred treatments in 1999 to 2000" in said(inferred)


def test_assumed_ages_mark_only_what_depends_on_age(river):
    found = statuses(replace(river, key=age_key()))
    assert {found[name] for name in ("recruits", "natural_mortality")} == {"assumed_ages"}
    assert {found[name] for name in ("larvae", "treatment_mortality")} == {"ok"}


def test_a_kill_that_the_data_do_not_show_marks_the_untreated_river(river):
    found = statuses(river, fit_of(river, treatment_mortality=np.linspace(0.05, 0.9, DRAWS)))
    assert found["treatment_mortality"] == found["larvae_untreated"] == "mostly_prior"
    untreated = replace(river, treated=0 * river.treated)
    assert statuses(untreated)["treatment_mortality"] == "no_treatments"


def test_the_strategies_inherit_the_faults_of_their_fit(river):
    unknown_kill = fit_of(river, treatment_mortality=np.linspace(0.05, 0.9, DRAWS))
    for own, fit, status in (
        (river, fit_of(river), "ok"),
        (river, fit_of(river, 0.3), "poor_fit"),
        (river, unknown_kill, "mostly_prior"),
        (replace(river, listed_years=np.array([1997])), fit_of(river), "unknown_treatments"),
    ):
        assert from_fit(own, fit, "1").status == status


def test_areas_without_a_sample_are_marked(river):
    plot, outer = 0, int(np.argmax(river.hectares))
    gappy = river.using(~river.surveys["area"].isin([plot, outer]))
    projection = tables.projection(gappy, {"recommended": fit_of(gappy)})
    assert (projection["status"] == "never_sampled").tolist() == [True] + [False] * 11
    assert statuses(gappy)["larvae"] == "unsampled_areas"


def test_a_plots_projection_allows_for_its_departure_from_the_model(river):
    fit = fit_of(river, departure=np.full(DRAWS, 0.09))
    plots = tables.projection(river, {"recommended": fit})
    assert (plots["se"] / plots["estimate"]).tolist() == pytest.approx([0.3] * 12, rel=0.15)


def test_a_published_amount_far_from_the_recommended_one_is_not_ok(river):
    fits = {"published": fit_of(river, 0.85), "recommended": fit_of(river, 1.15)}
    points = stock_recruit_points(river, fits).query("year == 2002")
    assert points["status"].tolist() == ["methods_disagree", "ok"]


def test_the_stock_recruit_curve_is_rickers_and_each_point_has_last_years_females(river):
    fits = {"recommended": fit_of(river, beta=np.full(DRAWS, 1e-4))}
    curve, females = stock_recruit_curve(river, fits), river.females[EARLIER:-1]
    assert curve["females"].max() == females.max()
    expected = 200 * curve["females"] * np.exp(-1e-4 * curve["females"])
    assert curve["estimate"].tolist() == pytest.approx(expected.tolist())
    assert row(stock_recruit_points(river, fits), year=1999)["females"] == females[2]


def test_without_counts_of_females_there_is_no_curve(river):
    uncounted = replace(river, females=np.full(len(river.females), np.nan))
    assert stock_recruit_curve(uncounted, {"recommended": fit_of(uncounted)}).empty
    found = statuses(uncounted)
    assert (found["alpha"], found["beta"], found["sigma"]) == (
        "no_females",
        "no_females",
        "assumed_females",
    )
