"""No doubtful number of recruitment says `ok`, and none hides a graver status."""

import numpy as np
import pandas as pd
import pytest
from support import row

from benchmarks import thin_recruitment as thin
from sealamprey.recruitment.compensation import control, curve
from sealamprey.recruitment.compensation.control_lake import Dynamics
from sealamprey.recruitment.compensation.matching_cut import matching_cuts
from sealamprey.recruitment.compensation.stream_classes import by_class
from sealamprey.recruitment.compensation.variance import variance_split
from sealamprey.recruitment.compensation.yearlings import TABLES, Surveys, recruitment
from sealamprey.recruitment.ricker import bias, diagnostics, harvest, pairs
from sealamprey.recruitment.ricker.bootstrap import bootstrap, bootstrap_parameters
from sealamprey.recruitment.ricker.compensation_ratio import compensation_ratios
from sealamprey.recruitment.ricker.fit import Fit, fit_models
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.recruitment.ricker.reference_points import reference_points
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.resampling import Sampler, SamplerPart

RNG = np.random.default_rng
SHORT = harvest.Scenarios(rates=[0.3], years=7)


def lake(years=36, beta=8e-6, sigma=0.3):
    """CPE at 50,000 spawners a unit, the biology, and a lake-wide index."""
    rng, spawners = RNG(3), [2e4, 4e5, 5e4, 6e5, 1e5, 2e5]
    for year in range(years - 6):
        stock = spawners[year] / 2
        spawners.append(stock * np.exp(1.3 - beta * stock + rng.normal(0, sigma)))
    table = pd.DataFrame({"lake": "", "year": 1970 + np.arange(years), "status": "ok"})
    cpe = table.assign(estimate=np.array(spawners) / 5e4, removed=0.0)
    index = table.assign(spawners=spawners * rng.lognormal(0, 0.1, years))
    return cpe, table.assign(proportion_female=0.5, weight_g=np.nan), index


def fitted(cpe, biology, index):
    paired = pairs.pairs_from_cpe(cpe, biology, index)
    return fit_models(pairs.with_covariates(paired, biology, None))


def curve_tables(fits):
    """The tables that need the curve to bend."""
    replicates = bootstrap(fits).run(200, RNG(1))
    runs = harvest.simulation(fits, SHORT).run(200, RNG(1))
    return [
        parameters(fits).query("parameter == 'beta'"),
        bootstrap_parameters(fits, replicates).query("parameter == 'beta'"),
        reference_points(fits, replicates).query("quantity == 'u_msy' and method == 'exact'"),
        compensation_ratios(fits, replicates, [0.25]),
        bias.bias(fits, bias.simulation(fits, [0]).run(50, RNG(1))),
        harvest.projection(fits, runs),
        harvest.outcomes(fits, runs, 1e5, 2e5),
    ]


def statuses(*tables):
    return {status for table in tables for status in table["status"]}


def with_status(table, year, status, **changes):
    table = table.copy()
    table.loc[table["year"] == year, ["status", *changes]] = [status, *changes.values()]
    return table


@pytest.mark.parametrize(
    ("source", "year", "status", "shown"),
    [
        (0, 1971, "ok", "ok"),
        (0, 1971, "weeks_filled", "weeks_filled"),  # Only ever a stock.
        (0, 2005, "doubtful_week", "doubtful_week"),  # Only ever recruits.
        (2, 1990, "not_converged", "not_converged"),
        (2, 1971, "doubtful_week", "ok"),  # No pair's recruits.
    ],
)
def test_every_table_inherits_from_the_cpe_and_the_lake_totals(source, year, status, shown):
    tables = list(lake())
    tables[source] = with_status(tables[source], year, status)
    fits = fitted(*tables)
    checks = diagnostics.autocorrelation(diagnostics.residuals(fits), fits)
    found = statuses(*curve_tables(fits), parameters(fits), diagnostics.correlations(fits), checks)
    assert found == {shown}


@pytest.mark.parametrize(("status", "estimate"), [("no_catch", 0), ("no_overlap", np.nan)])
def test_a_year_without_a_logarithm_costs_two_pairs_and_says_so(status, estimate):
    cpe, biology, index = lake()
    table = parameters(fitted(with_status(cpe, 1985, status, estimate=estimate), biology, index))
    assert (statuses(table), set(table["pairs"])) == ({"pairs_left_out"}, {28})


def test_a_year_without_a_sex_ratio_says_so():
    cpe, biology, index = lake()
    table = parameters(fitted(cpe, biology.drop(9), index))
    assert (statuses(table), set(table["pairs"])) == ({"pairs_left_out"}, {29})


def test_what_follows_from_a_fit_inherits_its_own_doubts():
    assert statuses(*curve_tables(fitted(*lake(beta=-1e-8, sigma=0.001)))) == {"no_compensation"}
    assert statuses(*curve_tables(fitted(*lake(beta=1e-7, sigma=0.5)))) == {"weak_compensation"}
    short = statuses(*curve_tables(fitted(*lake(years=15, sigma=0.1))))
    assert short == {"short_series"}
    failed = [Fit.failed(fitted(*lake())[0].model, "not_converged")]
    replicates, runs = bootstrap(failed).run(2, RNG(1)), harvest.simulation(failed, SHORT)
    tables = reference_points(failed, replicates), compensation_ratios(failed, replicates)
    assert statuses(*tables, harvest.projection(failed, runs.run(2, RNG(1)))) == {"not_converged"}


@pytest.mark.parametrize(("wild", "status"), [(1e12, "heavy_tail"), (np.nan, "replicates_failed")])
def test_the_projection_shows_what_went_wrong_in_its_runs(wild, status):
    fits, drawn = fitted(*lake()), RNG(1).normal(2e5, 1e4, (100, 7))
    drawn[: 1 if status == "heavy_tail" else 10] = wild
    quantities = harvest.simulation(fits, SHORT).quantities
    runs = Sampler([SamplerPart("", quantities, lambda *_: drawn)], list(quantities)).run(
        100, RNG(1)
    )
    assert statuses(harvest.projection(fits, runs)) == {status}


def test_a_scenario_that_rests_on_an_unclear_effect_says_so():
    cpe, biology, index = lake()
    fits = fitted(cpe, biology.assign(weight_g=RNG(1).normal(200, 10, len(cpe))), index)
    table = harvest.outcomes(fits, harvest.simulation(fits, SHORT).run(20, RNG(1)), 1e5, 2e5)
    by_trend = table.query("model == 'C'").groupby("weight_trend_g")["status"].agg(set)
    assert by_trend.tolist() == [{"unclear_effect"}, {"ok"}, {"unclear_effect"}]


def test_a_row_shows_its_gravest_status_and_lists_the_others():
    rows = [
        {"key": 1, "status": "heavy_tail", "reasons": "weeks_filled no_compensation"},
        {"key": 2, "estimate": 5, "lower": 1, "upper": 4},
    ]
    table = judged_table(rows, ["key"])
    assert table["status"].tolist() == ["no_compensation", "outside_interval"]
    assert table["reasons"][0] == "no_compensation heavy_tail weeks_filled"
    cpe, biology, index = lake(years=15, sigma=0.1)
    fits = fitted(with_status(cpe, 1971, "weeks_filled run_cut_short"), biology, index)
    assert parameters(fits)["reasons"].str.endswith("short_series run_cut_short weeks_filled").all()


def streams(count=10, years=4, among=0.0, stock_sd=1.0, within=0.5):
    rng, stream = RNG(2), np.arange(count).repeat(years)
    stock = rng.lognormal(1, stock_sd, len(stream))
    luck = rng.normal(0, among, count)[stream] + rng.normal(0, within, len(stream))
    return pd.DataFrame(
        {
            "stream": stream.astype(str),
            "year": np.tile(2000 + np.arange(years), count),
            "stock": stock,
            "recruits": stock * np.exp(6 - 0.3 * stock + luck),
            "measurement_variance": 0.05,
            "temperature": np.where(stream % 2, "warm", "cool"),
            "alkalinity": "",
        }
    )


def stream_tables(surveys):
    tests = curve.compensation_tests(surveys, highest_stock=1000)
    return tests, by_class(surveys), variance_split(surveys, tests)


def test_surveys_that_are_left_out_or_thin_reach_every_table():
    surveys = streams().assign(status="ok")
    assert statuses(*stream_tables(surveys)) == {"ok"}
    surveys.loc[2, "status"] = "imprecise"
    tests, *others = stream_tables(surveys)
    assert (statuses(tests, *others), set(tests["pairs"])) == ({"imprecise_pairs"}, {40})
    surveys.loc[0, "status"] = "few_plots"
    assert statuses(*stream_tables(surveys)) == {"few_plots"}
    surveys.loc[1, ["recruits", "status"]] = [0, "no_catch"]
    tests, *others = stream_tables(surveys)
    assert statuses(tests, *others) == {"pairs_left_out"}
    assert tests[["pairs", "pairs_left_out"]].iloc[0].tolist() == [39, 1]
    assert "leaves out 1 of 40" in next(curve.cautions(surveys))


def test_a_ready_made_zero_is_left_out_in_the_open(read):
    lines = streams()[["stock", "recruits"]].to_csv(index=False) + "3,0\n"
    reading = read(stock_recruit=lines)
    assert reading.only("warning", "fits leave it out")["row"] == 42
    given = pairs.with_covariates(pairs.pairs_as_given(reading["stock_recruit"]), None, None)
    table = parameters(fit_models(given))
    assert (statuses(table), set(table["pairs"])) == ({"pairs_left_out"}, {40})


def test_pairs_that_are_not_independent_or_hardly_differ_say_so():
    tests, classes, parts = stream_tables(streams(among=1))
    assert statuses(tests, classes) == {"correlated_residuals"}
    assert statuses(parts[2:]) == {"ok"}  # The split allows for it.
    one = streams(count=1, years=40)
    drifting = one.assign(recruits=one["recruits"] * np.exp(np.sin(one["year"] / 5)))
    assert statuses(curve.compensation_tests(drifting, 1000)) == {"correlated_residuals"}
    alike = streams(stock_sd=0.2, within=0.1)
    assert statuses(curve.compensation_tests(alike)) == {"little_contrast"}


def test_streams_of_one_name_in_two_lakes_are_two_streams():
    apart = streams(among=1)
    number = apart["stream"].astype(int)
    alike = apart.assign(lake=np.where(number < 5, "A", "B"), stream=(number % 5).astype(str))
    assert stream_tables(alike)[2]["estimate"].tolist() == pytest.approx(
        stream_tables(apart)[2]["estimate"].tolist()
    )


def test_a_variance_whose_profile_does_not_close_has_no_upper_limit():
    surveys = streams(count=3, years=2, among=3, within=0.1)
    # The stock differs among streams and hardly within them, which leaves one degree of freedom.
    surveys["stock"] = [1, 1.001, 4, 4.001, 9, 9.001]
    surveys["recruits"] = surveys["stock"] * np.exp([5, 5.1, 2, 2.1, 4, 3.9])
    among = row(stream_tables(surveys)[2], component="among_streams")
    assert (among["status"], np.isnan(among["upper"])) == ("no_upper_limit", True)
    assert 0 < among["lower"] < among["estimate"]


def test_the_variance_within_streams_says_what_it_includes():
    parts = stream_tables(streams(count=1, years=30))[2].set_index("component")
    limits = ["estimate", "lower", "upper"]
    assert parts.loc["within_streams", limits].tolist() == pytest.approx(
        (parts.loc["total", limits] - 0.05).tolist()
    )
    parts = stream_tables(streams().drop(columns="measurement_variance"))[2]
    assert parts["status"].tolist() == ["ok", "no_cv", "includes_measurement", "ok"]


def test_a_matching_cut_says_when_it_has_no_upper_limit_and_inherits():
    means = pd.DataFrame(
        {
            "option": ["no control", "cut", "cut", "lampricide"],
            "cut": [0, 0.5, 0.95, 0],
            "estimate": [1000, 100, 10, 11],
        }
    ).assign(lake="", sd=1, lower=9, upper=13, status="ok")
    found = matching_cuts(means).iloc[0]
    assert (found["status"], np.isnan(found["upper"])) == ("no_upper_limit", True)
    assert found["estimate"] == pytest.approx(1 - 0.05 * 1.1)
    means["lower"] = 10.5
    assert statuses(matching_cuts(means)) == {"ok"}
    means.loc[2, "status"] = "rough_mean"
    assert statuses(matching_cuts(means)) == {"rough_mean"}


def test_the_fitted_lake_inherits_from_its_curve_and_variance():
    tests, _, parts = stream_tables(streams(count=40, years=1))
    lakes = {"fitted": control.lakes(tests, parts)["fitted"]}
    runs = control.simulation(lakes, control.Options().controls()[:2]).run(20, RNG(1))
    table = control.outcomes(lakes, runs, control.fitted_doubts(tests, parts))
    assert statuses(table) == {"assumed_half"}


def test_a_lake_that_dies_out_or_that_few_runs_decide_says_so():
    transformers = 0.3**2 * (0.2 + 0.3 * 0.8 * (0.4 + 0.3 * 0.6 * (0.7 + 0.3 * 0.3)))
    replacement = -np.log(transformers * 0.75**2 * 0.5) - 3.03 / 2
    lakes = {"dying": Dynamics(replacement - 0.01), "living": Dynamics(replacement + 0.01)}
    quantities = control.simulation(lakes, control.Options().controls()[:1]).quantities
    drawn = np.array([[10.0, 10], [11, 11], [12, 9000]])
    runs = Sampler([SamplerPart("", quantities, lambda *_: drawn)], control.KEYS).run(3, RNG(1))
    table = control.outcomes(lakes, runs).dropna(subset="sd")
    assert table["status"].tolist() == ["no_surplus", "rough_mean"]
    assert table["lower"].iloc[1] == 0


@pytest.mark.parametrize(
    ("plots", "transects", "catches", "type_2_larvae", "status"),
    [
        (4, 6, [4, 4, 3], 0, "ok"),
        (3, 6, [4, 4, 3], 0, "few_plots"),
        (4, 5, [4, 4, 3], 0, "few_transects"),
        (4, 6, [4, 4, 3], 1, "few_transects"),
        (4, 6, [4, 3, 3], 0, "small_catch"),
        (4, 6, [20], 0, "imprecise"),
    ],
)
def test_a_thin_survey_of_yearlings_says_so(read, plots, transects, catches, type_2_larvae, status):
    def table(header, lines):
        return f"stream,year,{header}\n" + "".join(f"A,2000,{line}\n" for line in lines)

    tables = read(
        recruitment_surveys=table("length_m,females,yearling_max_mm", ["100,8,50"]),
        habitat_transects=table(
            "transect,width_m,type_1_m,type_2_m", (f"{n},8,{n + 1},0" for n in range(transects))
        ),
        backpack_plots=table("sample,habitat", ["9,2", *(f"{n},1" for n in range(plots))]),
        backpack_lengths=table(
            "sample,length_mm",
            [
                *(f"{n},{20 + k}" for n, caught in enumerate(catches) for k in range(caught)),
                *["9,30"] * type_2_larvae,
            ],
        ),
    )
    assert statuses(recruitment(Surveys(*(tables[name] for name in TABLES)))) == {status}


def assert_sound(table):
    ok = table[table["status"] == "ok"]
    estimate, lower, upper = (ok[name].to_numpy(float) for name in ("estimate", "lower", "upper"))
    assert np.isfinite([estimate, lower, upper]).all()
    assert (lower - 1e-9 * abs(lower) <= estimate).all()
    assert (estimate <= upper + 1e-9 * abs(upper)).all()


@pytest.mark.slow
def test_ok_estimates_of_thin_series_are_sound_and_seldom_far_off():
    rows = pd.concat(map(thin.series, range(25)))
    assert_sound(rows)
    ok = rows[rows["status"] == "ok"]
    assert (ok.loc[~ok["result"].str.contains("log_alpha|bootstrap beta"), "lower"] >= 0).all()
    assert (ok.loc[ok["result"] == "u_msy", "upper"] < 1).all()
    scored = thin.scored(ok)
    assert len(scored) > 30
    assert scored["far"].mean() < 0.05
    for seed in range(12):
        fits = fit_models(thin.simulate_series(RNG(seed))[0])
        runs = harvest.simulation(fits, harvest.Scenarios(rates=[0.2, 0.8])).run(100, RNG(seed))
        for table, most in (
            (harvest.projection(fits, runs), 1e8),
            (harvest.outcomes(fits, runs, 1e5, 2e5), 1),
        ):
            assert_sound(table)
            assert table.query("status == 'ok'")["estimate"].between(0, most).all()
