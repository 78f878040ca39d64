"""Forecasts, sampling against treatment, and strategies."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from support import row

from benchmarks import rivers
from sealamprey.larvae.planning import (
    area_one,
    strategies,
    strategy_outcomes,
    strategy_river,
    tradeoff,
)
from sealamprey.larvae.planning import hindcasts as forecast_test
from sealamprey.larvae.planning.forecasts import plot_forecasts
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.pooled import pooled_forecast
from sealamprey.larvae.planning.pseudo_population import Sampling, pseudo_population
from sealamprey.larvae.planning.regression_table import regression_table
from sealamprey.larvae.planning.regressions import years_since_treatment
from sealamprey.larvae.survey.treatments import treatments_used
from sealamprey.stats.smoothing import additive_fit


@pytest.fixture(scope="module")
def history():
    river, catches = rivers.simulate(2, plots=20, first_year=1997, last_year=2006, unsurveyed=())
    plots = river.tables["plots"]
    return History(plots, catches, treatments_used(catches, plots, river.tables["plot_treatments"]))


def with_years_since(history, rows, including_this_year):
    def since(plot, year):
        treated = history.treatments.query("plot == @plot")["year"]
        return (year - treated[treated < year + including_this_year]).min()

    return rows.assign(since=[*map(since, rows["plot"], rows["year"])]).fillna({"since": 11})


def test_the_two_glms_match_statsmodels(history):
    ours = plot_forecasts(history, 2007)
    ahead = with_years_since(history, history.plots.assign(year=2007), False)
    surveys = with_years_since(history, history.surveys.query("period == 'post'"), True)
    c = surveys.loc[surveys["estimate"] > 0, "estimate"].min() / 2
    weights = 1 / np.log((surveys["se"] / (surveys["estimate"] + c)) ** 2 + 1)
    line = smf.wls("np.log(estimate + c) ~ plot + since", surveys, weights=weights).fit()
    assert ours["density_glm"].tolist() == pytest.approx((np.exp(line.predict(ahead)) - c).tolist())

    samples = history.samples.merge(surveys[["year", "period", "plot", "since"]])
    counts = smf.negativebinomial("adjusted_catch ~ plot + since", samples)
    expected = counts.fit(maxiter=500, gtol=1e-8, disp=False).predict(ahead) * 10_000 / 2.44
    assert ours["catch_glm"].tolist() == pytest.approx(expected.tolist(), rel=5e-3)
    assert ours["last_survey"].mean() + ours["catch_glm"].mean() == pytest.approx(
        2 * ours["hybrid"].mean()
    )


def test_table_2_1_matches_statsmodels(history):
    table = regression_table(history)
    surveys = with_years_since(history, history.surveys.query("period == 'post'"), True)
    c = surveys.loc[surveys["estimate"] > 0, "estimate"].min() / 2
    weights = 1 / np.log((surveys["se"] / (surveys["estimate"] + c)) ** 2 + 1)
    line = smf.wls("np.log(estimate + c) ~ plot + since", surveys, weights=weights).fit()
    ours = row(table, method="density_glm", parameter="years_since_treatment")
    theirs = [line.params["since"], line.bse["since"], line.pvalues["since"], line.rsquared]
    assert ours[["estimate", "se", "p_value", "deviance_explained"]].tolist() == pytest.approx(
        theirs
    )
    first = pd.DataFrame({"plot": history.plots["plot"][:1], "since": 0})
    intercept = row(table, method="density_glm", parameter="intercept")["estimate"]
    assert intercept == pytest.approx(line.predict(first).iloc[0])

    samples = history.samples.merge(surveys[["year", "period", "plot", "since"]])
    formula = "adjusted_catch ~ plot + since"
    alpha = smf.negativebinomial(formula, samples).fit(maxiter=500, disp=False).params["alpha"]
    counts = smf.glm(formula, samples, family=sm.families.NegativeBinomial(alpha=alpha)).fit()
    ours = row(table, method="catch_glm", parameter="years_since_treatment")
    theirs = counts.params["since"], counts.bse["since"], 1 - counts.deviance / counts.null_deviance
    assert ours[["estimate", "se", "deviance_explained"]].tolist() == pytest.approx(
        theirs, rel=0.02
    )
    # The spline holds the line, so it explains no less.
    spline = row(table, method="gam", parameter="years_since_treatment")
    assert line.rsquared - 1e-6 <= spline["deviance_explained"] < line.rsquared + 0.1
    assert spline["lower"] < line.params["since"] < spline["upper"]


def test_table_2_1_has_no_slope_without_a_treatment(history):
    table = regression_table(replace(history, treatments=history.treatments[:0]))
    slopes = table.query("parameter == 'years_since_treatment'")
    assert slopes["status"].tolist() == ["no_treatments"] * 3
    assert slopes["estimate"].isna().all()


def test_the_spline_finds_a_curve_beside_linear_terms():
    rng = np.random.default_rng(1)
    x, group = rng.uniform(0, 10, 600), np.eye(2)[rng.integers(2, size=600)]
    y, at = np.sin(x / 2) + group @ [0, 3] + rng.normal(0, 0.2, 600), np.linspace(0.5, 9.5, 10)
    spline = additive_fit(group, x, y, np.ones(600))(np.eye(2)[[1] * 10], at)
    assert spline == pytest.approx(np.sin(at / 2) + 3, abs=0.08)


def test_the_rolling_test_never_sees_the_year_that_it_forecasts(history):
    catches = history.catches.copy()
    catches.loc[catches["year"] == 2005, ["larvae", "adjusted_catch"]] *= 7
    other = History(history.plots, catches, history.treatments)
    before, after = map(forecast_test.rolling_forecasts, (history, other))
    changed = (before["density"] != after["density"]).groupby(before["year"]).any()
    assert changed[changed].index.tolist() == [2006, 2007]


def test_the_three_criteria_by_hand():
    observed = [80.0, 70, 60, 50, 40, 30, 20, 10]
    plots = pd.DataFrame({"year": 2010, "area_ha": 1.0, "observed": observed})
    forecasts = {"right": observed, "reversed": observed[::-1], "tied": 45}
    table = pd.concat(plots.assign(method=m, density=d) for m, d in forecasts.items())
    scores = forecast_test.scores(table, treated_share=0.25, mortality=0.5).set_index("method")
    columns = ["median_absolute_error", "top_3", "top_5", "kill_lost_per_ha", "share_found"]
    assert scores.loc["right", columns].tolist() == pytest.approx([0, 3, 5, 0, 150 / 360])
    assert scores.loc["reversed", columns].tolist() == pytest.approx([40, 0, 2, 52.5, 30 / 360])
    assert scores.loc["tied", columns].tolist() == pytest.approx([20, 9 / 8, 25 / 8, 26.25, 0.25])


@pytest.mark.parametrize(("losses", "chosen"), [([1, 1, 1.1], "gam"), ([0.1, 3, 1], "pooled")])
def test_a_forecast_displaces_the_pooled_one_only_by_a_clear_lead(losses, chosen):
    years = pd.DataFrame({"year": [1, 2, 3]}).assign(
        **dict.fromkeys([*forecast_test.CRITERIA, "share_found"], 1.0)
    )
    lost = {"pooled": 2.0, "last_survey": 3.0, "gam": losses}
    scores = pd.concat(years.assign(method=m, share_lost=v) for m, v in lost.items())
    assert row(forecast_test.comparison(scores), chosen=True)["method"] == chosen


def test_a_recent_treatment_lowers_a_plots_forecast(history):
    untreated = History(history.plots, history.catches.query("year == 1997"))
    treatment = pd.DataFrame({"year": [1998], "plot": "1", "times": 1})
    treated = History(untreated.plots, untreated.catches, treatment)
    ratio = pooled_forecast(treated, 1999).density / pooled_forecast(untreated, 1999).density
    recruits = 1 / (np.array([1, 1, 1, 1, 0.54, 0.54 * 0.43]) @ np.exp(-0.1 * np.arange(6)))
    assert ratio == pytest.approx([recruits + 0.49 * (1 - recruits), *[1] * 19])


def test_the_plan_is_for_the_year_after_the_last_treatment_and_sees_it(history):
    later = pd.DataFrame({"year": [2007], "plot": "1", "times": 1, "inferred": False})
    treated = History(history.plots, history.catches, pd.concat([history.treatments, later]))
    assert (history.years[-1], treated.years[-1]) == (2007, 2008)
    assert years_since_treatment(treated, np.array([2008]), np.array([0]), False) == 1


def test_one_survey_cannot_show_the_effect_of_treatments(history):
    catches = history.catches.query("year == 2002 and period == 'post'")
    treatments = pd.DataFrame({"year": 2002, "plot": ["1", "3"], "times": 1})
    with_, without = (
        plot_forecasts(History(history.plots, catches, t), 2003) for t in (treatments, None)
    )
    assert with_["catch_glm"].tolist() == pytest.approx(without["catch_glm"].tolist())


def test_more_samples_kill_more_for_an_area_and_no_survey_kills_in_proportion(history):
    sampling = Sampling(intensities=[0.15, 1.32], intensive_per_ha=0.6)
    plots = pseudo_population(history.catches, history.plots, sampling)
    runs = tradeoff.resampling(plots, sampling).run(2000, np.random.default_rng(1))
    curves = tradeoff.kill_curves(plots, sampling, runs)
    none, few, many = curves[curves.groupby("intensity").cumcount() == 20]["estimate"]
    assert none == pytest.approx(0.51 * plots.larvae.sum() / 2, rel=0.1)
    assert none < few < many < curves["best_possible"][20]


def test_strategies_that_follow_the_survey():
    hectares, densities = np.full(40, 20.0), np.geomspace(100, 1, 40)
    river = strategy_river.from_paper(hectares, densities, None)
    scenarios = [strategies.SCENARIOS[0], strategies.SCENARIOS[-1]]
    runs = strategy_outcomes.simulation(river, [200], scenarios).run(100, np.random.default_rng(1))
    table = strategy_outcomes.outcomes(river, runs).set_index(["scenario", "strategy"])
    survey, fixed = table.loc["base", "survey 200 ha"], table.loc["base", "every 4 years"]
    assert survey["treated_ha"] == fixed["treated_ha"] == 200
    assert survey["cost_usd"] == pytest.approx(200 * 4395.5 + (40 * 13 + 160) * 80.11)
    assert table.loc[("base", "every year"), "estimate"] < survey["estimate"] < fixed["estimate"]
    assert table.loc[("fewer_samples", "survey 200 ha"), "change"] > 0
    assert table.loc[("base", "survey 200 ha double"), "treated_ha"] == 200
    killed = strategy_outcomes.trajectories(river, runs)
    killed = killed.query("quantity == 'killed' and estimate > 0")
    assert killed.query("strategy == 'every 4 years'")["year"].tolist() == list(range(15, 51, 4))


def test_a_budget_too_small_for_a_plot_kills_its_part_of_one(history):
    budgets = [60_000, 100_000, 200_000, 400_000]
    sampling = Sampling(intensities=[0.15, 1.32], intensive_per_ha=0.6, budgets_usd=budgets)
    plots = pseudo_population(history.catches, history.plots, sampling)
    runs = tradeoff.resampling(plots, sampling).run(200, np.random.default_rng(1))
    splits = tradeoff.budget_splits(plots, sampling, runs)
    assert splits["estimate"].between(splits["lower"], splits["upper"]).all()
    assert ((splits["estimate"] > 0) == (splits["area_ha"] > 0)).all()

    at_random = tradeoff._kills(plots, runs, 0, np.array([0.01]), mortality=0.5)
    mean_density = np.mean(plots.larvae / plots.hectares)
    assert at_random["estimate"].item() == pytest.approx(0.5 * 0.01 * mean_density, rel=0.3)


def test_the_last_two_intensive_surveys_are_the_last_in_time():
    surveys = [(2010, "pre", 1.0), (2010, "post", 2.0), (2011, "pre", 3.0)]
    catches = pd.DataFrame(
        [(*survey, plot) for survey in surveys for plot in "abcde" * 3],
        columns=["year", "period", "adjusted_catch", "plot"],
    ).assign(adaptive=False)
    plots = pd.DataFrame({"plot": list("abcde"), "area_ha": 1.0})
    found = pseudo_population(catches, plots, Sampling(), sample_area_m2=10_000)
    assert sorted(found.larvae) == [2] * 5 + [3] * 5


def outcomes_on(river):
    base = strategies.SCENARIOS[:1]
    runs = strategy_outcomes.simulation(river, (), base).run(20, np.random.default_rng(1))
    years = strategy_outcomes.trajectories(river, runs).query("year == 50 and estimate > 0")
    return strategy_outcomes.outcomes(river, runs).set_index("strategy"), set(years["status"])


@pytest.fixture
def three_plots():
    return strategy_river.from_paper(
        np.array([10.0, 20, 30]), np.array([9, 3, 1]), 120, list("abc")
    )


def test_area_one_can_be_a_list_of_plots_and_says_what_it_treats(three_plots):
    table, _ = outcomes_on(area_one.treating_plots(three_plots, ["a", "c"]))
    listed = table.loc["area one"]
    assert (listed["treated_ha"], listed["status"]) == (40, "assumed_shares")
    assert listed["treats"].startswith("the 2 listed plots (40 ha, ")
    assert table.loc["every year", "estimate"] < listed["estimate"] < table.loc["none", "estimate"]


def test_a_listed_plot_must_exist(read):
    reading = read({"strategies.area_one_plots": ["1", "9"]}, plots="plot,area_ha\n1,5\n")
    assert reading.only("error", "area_one_plots")["value"] == "9"


def test_strategies_inherit_the_faults_of_their_river(three_plots):
    table, yearly = outcomes_on(three_plots)
    assert set(table["status"]) == yearly == {"assumed_parameters"}
    fitted = replace(three_plots, source="fit", status="not_converged", area_one="all of region 7")
    table, yearly = outcomes_on(fitted)
    assert set(table["status"]) == yearly == {"not_converged"}
    assert not area_one.cautions(fitted)

    nowhere = replace(fitted, areas=fitted.areas.assign(area_one=False), status="ok")
    statuses = outcomes_on(replace(nowhere, kill_assumed=True))[0]["status"]
    assert statuses[["none", "every year", "area one"]].tolist() == [
        "ok",
        "assumed_kill",
        "no_area",
    ]
    assert "region 7 (0 ha, 0% of the recruits)" in area_one.cautions(nowhere)[0]
