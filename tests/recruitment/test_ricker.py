"""Young (2005), chapter 2, against statsmodels, direct optimization and simulated truth."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import optimize, stats
from statsmodels.tsa.stattools import acf
from support import row

from sealamprey.recruitment.ricker import bias, diagnostics, harvest, pairs
from sealamprey.recruitment.ricker.bootstrap import bootstrap, bootstrap_parameters
from sealamprey.recruitment.ricker.compensation_ratio import compensation_ratios
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.recruitment.ricker.reference_distributions import distributions
from sealamprey.recruitment.ricker.reference_points import maximum_yield, reference_points

FORMULAS = {"A": "", "B": "+ treated_ha", "C": "+ weight", "D": "+ weight + treated_ha"}


def ready_made(sigma=0.4, years=40, seed=1):
    rng = np.random.default_rng(seed)
    stock, weight, treated = rng.uniform([2e4, 150, 0], [2e5, 250, 900], (years, 3)).T
    growth = 2 - 8e-6 * stock + 0.006 * (weight - 200) - 5e-4 * treated
    given = pd.DataFrame({"lake": "", "stream": "", "year": 1960 + np.arange(years)}).assign(
        stock=stock, recruits=stock * np.exp(rng.normal(growth, sigma))
    )
    return pairs.pairs_as_given(given).assign(
        proportion_female=0.5, weight_g=weight, treated_ha=treated
    )


def by_statsmodels(series, model):
    data = series.assign(weight=series["weight_g"] - series["weight_g"].mean())
    return smf.ols(f"np.log(recruits / stock) ~ I(-stock) {FORMULAS[model]}", data).fit()


@pytest.fixture(scope="module")
def series():
    return ready_made()


@pytest.fixture(scope="module")
def fits(series):
    return fit_models(series)


@pytest.mark.parametrize("model", FORMULAS)
def test_each_model_matches_statsmodels(series, fits, model):
    theirs = by_statsmodels(series, model)
    table = parameters(fits).query("model == @model").set_index("parameter")
    ours = table.drop(["alpha", "sigma"])
    assert ours["estimate"].tolist() == pytest.approx(theirs.params.tolist())
    assert ours[["lower", "upper"]].to_numpy() == pytest.approx(theirs.conf_int().to_numpy())
    assert table.loc["sigma", "estimate"] == pytest.approx(theirs.scale**0.5)

    correlation = row(diagnostics.correlations(fits), model=model, other="beta")["correlation"]
    assert correlation == pytest.approx(theirs.cov_params().iloc[0, 1] / theirs.bse[:2].prod())
    residuals = diagnostics.residuals(fits).query("model == @model")
    assert residuals["residual"].tolist() == pytest.approx(theirs.resid.tolist())
    lags = diagnostics.autocorrelation(residuals)["estimate"]
    assert lags.tolist() == pytest.approx(acf(theirs.resid, nlags=10)[1:])


def test_likelihood_ratios_compare_models_on_the_same_pairs(series):
    gappy = series.assign(treated_ha=series["treated_ha"].mask(series.index < 5))
    tests = diagnostics.likelihood_ratios(fit_models(gappy))
    assert (tests["model"] + tests["against"]).tolist() == ["BA", "CA", "DA", "DB", "DC"]
    full, simple = (by_statsmodels(series[5:], model) for model in "DA")
    ours = row(tests, model="D", against="A")[["chi_square", "p_value", "df"]]
    assert ours.tolist() == pytest.approx(full.compare_lr_test(simple))


def test_a_study_gets_the_models_that_its_tables_allow(series):
    assert [fit.model.name for fit in fit_models(series.assign(weight_g=np.nan))] == ["A", "B"]
    plain = series.assign(weight_g=np.nan, treated_ha=np.nan)
    assert fit_models(plain[:2])[0].status == "few_pairs"
    assert fit_models(plain.assign(stock=5.0))[0].status == "no_contrast"


def test_a_stock_without_compensation_says_so(series):
    fits = fit_models(series.assign(recruits=series["stock"] ** 1.5))[:1]
    assert row(parameters(fits), parameter="beta")["status"] == "no_compensation"
    points = reference_points(fits, bootstrap(fits).run(50, np.random.default_rng(1)))
    assert set(points["status"]) == {"no_compensation"}
    assert points.query("quantity != 'u_msy'")["estimate"].isna().all()


def test_pairs_take_females_after_the_catch_and_the_treatments_before_transformation():
    years = pd.DataFrame({"lake": "", "year": range(2000, 2010)})
    cpe = years.assign(estimate=np.arange(1.0, 11), removed=100)
    biology = years.assign(proportion_female=0.4, weight_g=200.0)
    paired = pairs.pairs_from_cpe(cpe, biology, years.assign(spawners=np.arange(10) * 1000))
    paired = pairs.with_covariates(paired, biology, years.assign(area_ha=2.0 ** np.arange(10)))
    first = paired.iloc[0][["stock", "removed", "recruits", "index", "treated_ha"]]
    assert first.tolist() == pytest.approx([0.4, 40, 7, 6000, 2 + 4 + 8 + 16])


@pytest.fixture(scope="module")
def scaled(series):
    """The same pairs as CPE, at 50,000 spawners a unit, with an index for half of them."""
    index = series["recruits"] * np.random.default_rng(2).lognormal(0, 0.3, len(series))
    return series.assign(
        stock=(series["stock"] + 9000) / 5e4,
        removed=9000.0,
        recruits=series["recruits"] / 5e4,
        index=index.where(series.index >= 20),
        units="scaled_cpe",
    )


def test_the_joint_fit_maximizes_equation_4(scaled):
    def negative_log_likelihood(values):
        log_alpha, beta, log_scale, log_sigma, log_index_sigma = values
        stock = np.exp(log_scale) * scaled["stock"] - scaled["removed"]
        recruits = np.exp(log_scale) * scaled["recruits"]
        expected = log_alpha - beta * 1e-5 * stock
        ricker = stats.norm.logpdf(np.log(recruits / stock), expected, np.exp(log_sigma))
        index = stats.norm.logpdf(np.log(scaled["index"] / recruits), 0, np.exp(log_index_sigma))
        return -ricker.sum() - np.nansum(index)

    best = optimize.minimize(negative_log_likelihood, [2, 1, 10.8, -1, -1], jac="3-point")
    fit = fit_models(scaled)[0]
    assert np.append(fit.coefficients, fit.log_scale) * [1, 1e5, 1] == pytest.approx(
        best.x[:3], rel=1e-4
    )
    errors = np.sqrt(np.diag(fit.covariance)) * [1, 1e5, 1]
    assert errors == pytest.approx(np.sqrt(np.diag(best.hess_inv))[:3], rel=0.1)


def test_the_bootstrap_agrees_with_the_asymptotic_errors(scaled):
    fits = fit_models(scaled)[-1:]
    drawn = bootstrap_parameters(fits, bootstrap(fits).run(2000, np.random.default_rng(1)))
    both = drawn.merge(parameters(fits), on="parameter").query("parameter != 'alpha'")
    assert len(both) == 7
    assert (both["se_x"] / both["se_y"]).between(0.7, 1.3).all()
    assert ((both["estimate_x"] - both["estimate_y"]).abs() < both["se_y"]).all()


def test_an_error_that_the_whole_index_shares_widens_the_scale_and_beta(scaled):
    fits = fit_models(scaled.assign(index_error=0.3))[:1]
    drawn = bootstrap_parameters(fits, bootstrap(fits).run(2000, np.random.default_rng(1)))
    for parameter in ("spawners_per_cpe", "beta"):
        without, asymptotic, resampled = (
            row(table, model="A", parameter=parameter)[["se", "estimate"]].pipe(
                lambda v: np.divide(*v)
            )
            for table in (parameters(fit_models(scaled)), parameters(fits), drawn)
        )
        before, after = (
            row(parameters(fit_models(pairs)), model="A", parameter=parameter)["estimate"]
            for pairs in (scaled, scaled.assign(index=1.01 * scaled["index"]))
        )
        shared = 0.3 * np.log(after / before) / np.log(1.01)
        assert asymptotic == pytest.approx(np.hypot(without, shared), rel=0.02)
        assert resampled == pytest.approx(asymptotic, rel=0.2)


def test_weak_compensation_leaves_the_yield_without_an_upper_limit():
    fits = fit_models(ready_made(sigma=1.5, years=12, seed=4))[:1]
    replicates = bootstrap(fits).run(2000, np.random.default_rng(1))
    assert fits[0].beta > 0 > np.quantile(replicates.values(1), 0.025)
    stock = row(reference_points(fits, replicates), method="exact", quantity="s_msy")
    assert stock["lower"] < stock["estimate"]
    assert np.isnan(stock["upper"])


@pytest.mark.parametrize("female", [1, 0.45])
def test_the_exact_reference_points_maximize_the_yield(female):
    def shortfall(stock):
        return stock / female - stock * np.exp(1.9 - 6e-6 * stock)

    best = optimize.minimize_scalar(shortfall, bounds=(0, 1e6))
    rate = -best.fun / (best.x / female - best.fun)
    assert asdict(maximum_yield(1.9, 6e-6, proportion_female=female)) == pytest.approx(
        {"u_msy": rate, "s_msy": best.x, "msy": -best.fun}
    )


def test_reference_points_hold_at_the_last_ten_years_covariates(series, fits):
    table = reference_points(fits, bootstrap(fits).run(2000, np.random.default_rng(1)))
    theirs, recent = by_statsmodels(series, "D"), series[-10:][["weight_g", "treated_ha"]].mean()
    at = [1, 0, recent["weight_g"] - series["weight_g"].mean(), recent["treated_ha"]]
    log_alpha, se = theirs.params @ at, np.sqrt(at @ theirs.cov_params() @ at)
    rate = row(table, model="D", method="published", quantity="u_msy")
    assert rate["estimate"] == pytest.approx(0.5 * log_alpha - 0.07 * log_alpha**2)
    assert rate["asymptotic_se"] == pytest.approx((0.5 - 0.14 * log_alpha) * se)
    assert (table["se"] / table["asymptotic_se"]).between(0.6, 1.6).all()
    assert (table["lower"] < table["estimate"]).all()


def test_the_bias_study_shows_no_bias_without_error_and_the_known_one_with_it(fits):
    runs = bias.simulation(fits[:1], [0, 0.3]).run(4000, np.random.default_rng(1))
    table = bias.bias(fits[:1], runs).set_index(["observation_error", "parameter"])
    assert table.loc[0, "bias_percent"].abs().max() < 1.5
    # The error in the recruits adds its variance, and that in the stock a little more.
    added = table.loc[(0.3, "sigma"), "estimate"] ** 2 - fits[0].sigma ** 2
    assert 0.09 < added < 0.18


def test_recruits_that_become_the_next_stock_bias_beta_upward():
    rng, stock = np.random.default_rng(5), [1e5]
    for _ in range(20):
        stock.append(stock[-1] * np.exp(0.5 - 5e-6 * stock[-1] + rng.normal(0, 0.4)))
    chain = ready_made(years=20).assign(stock=stock[:-1], recruits=stock[1:], units="cpe")
    fit = fit_models(chain)[:1]
    table = bias.bias(fit, bias.simulation(fit, [0], lag=1).run(2000, rng))
    assert row(table, parameter="beta")["bias_percent"] > 8


def test_a_projection_without_noise_ends_at_the_equilibrium():
    fit = fit_models(ready_made(sigma=0))[-1]
    scenarios = harvest.Scenarios(rates=[0.2, 0.8], weight_trends_g=[0], years=100, lag=1)
    final = harvest.project(fit, scenarios, 1, np.random.default_rng(1))[0, :, -1]
    recent = fit.model.series[-10:].mean(numeric_only=True)
    for effort, (low, high) in zip((1, 0.5), final.reshape(2, 2), strict=True):
        log_alpha = 2 + 0.006 * (recent["weight_g"] - 200) - 5e-4 * effort * recent["treated_ha"]
        assert low == pytest.approx((log_alpha + np.log(0.4)) / (8e-6 * 0.4), rel=1e-4)
        assert high < 1


def test_the_ordering_of_young_table_2_7(fits):
    runs = harvest.simulation(fits, harvest.Scenarios()).run(1000, np.random.default_rng(1))
    outcomes = harvest.outcomes(fits, runs, 100_000, 200_000).query("model == 'D'")
    chances = outcomes["estimate"].to_numpy().reshape(2, 3, 7, 3)
    assert chances.sum(axis=3) == pytest.approx(1)
    assert set(outcomes["status"]) == {"check_units"}
    met = chances[..., 0]
    for axis, sign in ((0, -1), (1, -1), (2, 1)):  # Less lampricide, more weight, more harvest.
        assert (sign * np.diff(met, axis=axis)).min() > -0.02
        assert (sign * np.diff(met, axis=axis)).max() > 0.05


def test_model_c_is_projected_under_each_trend_in_weight(fits):
    projected = harvest.simulation(fits, harvest.Scenarios(rates=[0.2], years=7)).quantities
    scenarios = projected.drop_duplicates(harvest.SCENARIO)
    assert scenarios["model"].value_counts().to_dict() == {"A": 1, "C": 3, "D": 6}
    exact = fit_models(ready_made(sigma=0).eval("recruits = recruits * exp(5e-4 * treated_ha)"))[2]
    seventh = harvest.project(exact, harvest.Scenarios(rates=[0.2]), 1, np.random.default_rng(1))
    assert seventh[0, :, 6] / seventh[0, 1, 6] == pytest.approx(np.exp([-0.006, 0, 0.006]))


def test_the_compensation_ratio_compares_recruits_a_spawner_at_two_stocks(series, scaled):
    fits = fit_models(series)[:1]
    found = compensation_ratios(fits, bootstrap(fits).run(500, np.random.default_rng(1)), [0.6])
    stock = series["stock"].tail(10).mean()
    stocks = pd.DataFrame({"stock": [0.4 * stock, stock]})
    after, before = np.exp(by_statsmodels(series, "A").predict(stocks))
    assert found[["estimate", "recruits_left"]].iloc[0].tolist() == pytest.approx(
        [after / before, 0.4 * after / before]
    )
    # An error in the level of the index moves β, but not the ratio, which has no units.
    fits = fit_models(scaled.assign(index_error=0.3))[:1]
    in_cpe = compensation_ratios(fits, bootstrap(fits).run(500, np.random.default_rng(1)), [0.6])
    assert in_cpe["estimate"].item() == pytest.approx(after / before, rel=0.02)
    assert in_cpe["se"].item() == pytest.approx(found["se"].item(), rel=0.25)


def test_the_distributions_of_the_reference_points_hold_their_intervals(fits):
    replicates = bootstrap(fits[:1]).run(2000, np.random.default_rng(1))
    points = reference_points(fits[:1], replicates)
    bars = distributions(fits[:1], replicates, points, bins=200)
    assert len(bars) == 200 * len(points)
    for point in points.itertuples():
        own = bars[(bars["method"] == point.method) & (bars["quantity"] == point.quantity)]
        inside = own["value"].between(point.lower, point.upper)
        assert own.loc[inside, "share"].sum() == pytest.approx(0.95, abs=0.02)
        assert set(own["estimate"]) == {point.estimate}


def test_known_errors_of_counting_are_not_taken_for_compensation_or_for_luck():
    rng, years = np.random.default_rng(1), 20_000
    stock = rng.lognormal(0, 0.5, years)
    recruits = stock * np.exp(1 - 0.2 * stock + rng.normal(0, 0.3, years))
    counted = {"stock": stock, "recruits": recruits}
    counted = {name: n * rng.lognormal(0, 0.2, years) for name, n in counted.items()}
    given = pairs.pairs_as_given(pd.DataFrame(counted).assign(lake="", stream="", year=np.nan))
    as_exact, with_errors = (
        fit_models(pairs.with_covariates(table, None, None))[0]
        for table in (given, given.assign(stock_error=0.2, recruits_error=0.2))
    )
    assert (as_exact.beta > 0.24, as_exact.sigma > 0.37) == (True, True)
    assert (with_errors.beta, with_errors.sigma) == pytest.approx((0.2, 0.3), abs=0.02)
