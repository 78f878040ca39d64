"""Lake totals, tags, and their integration."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support import row

from benchmarks import lakes
from benchmarks.measure import accuracy
from sealamprey.adults.lake import survival
from sealamprey.adults.lake.integration import integrate
from sealamprey.adults.lake.regression import bootstrap, lake_years, regression_against_bootstrap
from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.adults.lake.total import lake_spawners, lake_totals
from sealamprey.adults.traps.runs import stream_runs

AREAS = [40, 90, 150, 400, 900, 2000, 60, 700]
RUNS, CVS = [500, 700, 2500, 3000, 12_000, 15_000], [30, 20, 10, 15, 5, 8]
STREAMS = pd.DataFrame(
    {"lake": "", "stream": list("abcdefgh"), "watershed_km2": AREAS}
    | {"producer": ["primary"] * 7 + ["secondary"]}
)
REPORTED = STREAMS[:6].assign(year=2000, catch=np.nan, estimate=RUNS, cv_percent=CVS)


def test_the_published_total_matches_a_regression_by_statsmodels():
    weights = 1 / np.array(CVS)
    fit = smf.wls(
        "np.log(estimate) ~ np.log(watershed_km2)", REPORTED, weights=weights / weights.mean()
    ).fit()
    predicted = fit.get_prediction(pd.DataFrame({"watershed_km2": [*AREAS[:7], 0.12 * 700]}))
    medians = np.exp(predicted.predicted_mean)
    total = row(lake_spawners(stream_runs(reported=REPORTED), STREAMS), method="published")
    assert total["estimate"] == pytest.approx(medians.sum() * np.exp(fit.scale / 2))
    # All streams share the line's error, and each has its own scatter.
    design = np.column_stack([np.ones(8), np.log([*AREAS[:7], 0.12 * 700])])
    covariance = design @ fit.cov_params().to_numpy() @ design.T + fit.scale * np.eye(8)
    assert np.diag(covariance) == pytest.approx(predicted.se_obs**2)
    assert total["se"] == pytest.approx(np.sqrt(medians @ covariance @ medians))


def test_the_lake_bootstrap_matches_a_loop_of_refits():
    years, rng = lake_years(stream_runs(reported=REPORTED), STREAMS), np.random.default_rng(1)
    table = regression_against_bootstrap(years, bootstrap(years).run(4000, rng))
    slopes = [
        np.polyfit(np.log(AREAS)[i], np.log(RUNS)[i], 1, w=np.array(CVS)[i] ** -0.5)[0]
        for i in rng.integers(6, size=(4000, 6))
        if len(set(i)) > 2
    ]
    slope = row(table, parameter="slope", method="bootstrap")
    assert slope["estimate"] == pytest.approx(np.mean(slopes), abs=0.015)
    assert slope["se"] == pytest.approx(np.std(slopes), rel=0.1)


def test_the_recommended_total_keeps_the_measured_runs():
    runs = stream_runs(reported=REPORTED)
    whole = row(lake_spawners(runs, STREAMS[:6]), method="recommended")
    assert whole["estimate"] == sum(RUNS)
    assert whole["se"] == pytest.approx(np.linalg.norm(np.multiply(RUNS, CVS) / 100))
    with_untrapped = row(lake_spawners(runs, STREAMS), method="recommended")
    assert 1000 < with_untrapped["estimate"] - sum(RUNS) < 2500
    assert with_untrapped["se"] > whole["se"]


def test_the_total_if_untrapped_streams_hold_fewer():
    totals = lake_totals(stream_runs(reported=REPORTED), STREAMS)
    whole = row(totals.spawners, method="recommended")
    untrapped = whole["estimate"] - sum(RUNS)
    assert whole["extrapolated_share"] == pytest.approx(untrapped / whole["estimate"])
    if_alike = totals.sensitivity["estimate"][0] - sum(RUNS)
    assert totals.sensitivity["estimate"].tolist() == pytest.approx(
        [sum(RUNS) + factor * if_alike for factor in (1, 0.75, 0.5, 0.25)]
    )
    assert untrapped == pytest.approx(whole["untrapped_ratio"] * if_alike, rel=0.03)


def test_lakes_are_fitted_apart_and_a_thin_one_says_so():
    reported = pd.concat([REPORTED, REPORTED[:2].assign(lake="Thin")])
    streams = pd.concat([STREAMS, STREAMS.assign(lake="Thin")], ignore_index=True)
    both = lake_spawners(stream_runs(reported=reported), streams)
    alone = lake_spawners(stream_runs(reported=REPORTED), STREAMS)
    assert both["estimate"][:2].tolist() == alone["estimate"].tolist()
    assert both["status"][2:].tolist() == ["few_streams"] * 2


@pytest.mark.slow
def test_the_recommended_total_recovers_simulated_lakes_of_one_year():
    scores = accuracy(lakes.one_year_totals(range(100)), lakes.BY).loc["lake_spawners"]
    # A hundred lakes leave a Monte Carlo error of 2 points in both figures.
    assert abs(scores.loc["recommended", "bias_percent"]) < 5 + 2
    assert scores.loc["recommended", "covers_percent"] >= 90
    assert scores.loc["recommended", "log_rmse"] < scores.loc["published", "log_rmse"] / 2


@pytest.mark.slow
def test_the_chain_recovers_simulated_lakes():
    # The weir years of one lake share an error of some 6%, so it takes several to see a bias.
    scores = accuracy(pd.concat(map(lakes.simulate, range(5))), lakes.BY)
    for result in ("stream_runs", "adult_index", "adult_index before marking"):
        assert abs(scores.loc[(result, "recommended"), "bias_percent"]) < 5
        assert scores.loc[(result, "recommended"), "covers_percent"] > 85
    assert scores.loc[("tag_abundance", "published"), "log_rmse"] < 0.15
    assert scores.loc[("integrated_abundance", "recommended"), "covers_percent"] > 85


def test_young_equations_5_and_6(read):
    tables = read(
        tag_releases="feeding_year,stage,released\n1998,parasitic,555\n1999,parasitic,9\n",
        tag_recoveries="feeding_year,stage,stream,examined,recovered\n"
        "1998,parasitic,A,47000,39\n1998,parasitic,B,154,1\n1999,parasitic,A,50,0\n",
    )
    tags = tag_abundance(tables["tag_releases"], tables["tag_recoveries"])
    assert tags["estimate"][0] == pytest.approx(639_468, abs=0.5)
    assert tags["se"][0] == pytest.approx(639_468 * np.sqrt(47_114 / 47_155 / 42), rel=1e-5)
    assert tags["status"].tolist() == ["ok", "no_recaptures"]


def test_integration_is_a_regression_weighted_on_the_log_scale():
    estimates = pd.DataFrame(
        {"lake": "", "year": [1, 1, 2, 2, 2, 3], "estimate": [600, 250, 400, 210, 700, 100.0]}
        | {"source": ["transformer", "spawner"] * 2 + ["parasitic", "spawner"]}
        | {"se": [90, 70, 50, 30, 150, 40]}
    )
    weights = 1 / np.log1p((estimates["se"] / estimates["estimate"]) ** 2)
    formula = "np.log(estimate) ~ 0 + C(year) + C(source, Treatment('transformer'))"
    theirs, ours = smf.wls(formula, estimates, weights=weights).fit().params, integrate(estimates)
    assert ours.abundance["estimate"].tolist() == pytest.approx(np.exp(theirs[:3]).tolist())
    constant = row(ours.constants, source="spawner")["estimate"]
    assert constant == pytest.approx(np.exp(-theirs.iloc[-1]))
    without = integrate(estimates[estimates["source"] != "transformer"])
    assert set(without.abundance["status"]) == {"no_transformer_tags"}


def three_sources(years, process_sds, rng, cv=0.05):
    """Transformers, half as many parasitic juveniles, and a quarter as many spawners."""
    transformers = 1e6 * rng.lognormal(0, 0.5, years)
    rows = []
    for source, share in (("transformer", 1), ("parasitic", 0.5), ("spawner", 0.25)):
        value = share * transformers * rng.lognormal(0, process_sds.get(source, 0), years)
        value *= rng.lognormal(0, cv, years) if source != "spawner" else 1
        rows.append(pd.DataFrame({"year": range(years), "source": source, "estimate": value}))
    table = pd.concat(rows, ignore_index=True)
    return table.assign(lake="", se=cv * table["estimate"], status="ok"), transformers


def test_the_recommended_integration_finds_how_survival_varies():
    sds = {"parasitic": 0.15, "spawner": 0.4}
    estimates, truth = three_sources(80, sds, np.random.default_rng(1))
    untagged = estimates["year"] >= 40
    estimates = estimates[~untagged | (estimates["source"] == "spawner")]
    fit = integrate(estimates, recommended=True)
    for source, constant in (("parasitic", 2), ("spawner", 4)):
        found = row(fit.constants, source=source)
        assert found["lower"] < constant < found["upper"]
        assert found["process_sd"] == pytest.approx(sds[source], rel=0.25)

    def covers(table):
        return ((table["lower"] < truth) & (truth < table["upper"])).mean()

    assert covers(fit.abundance) >= 0.9
    assert covers(integrate(estimates).abundance) < 0.6


def test_the_recommended_integration_matches_a_dense_calculation(monkeypatch):
    """With known SDs it is generalized least squares, with a covariance within each year."""
    monkeypatch.setattr(survival, "GRID", np.zeros(1))
    estimates, _ = three_sources(4, {"spawner": 0.3}, np.random.default_rng(2), cv=0.1)
    estimates = estimates.drop([1, 6]).assign(variance=0.01)
    estimates["log_value"] = np.log(estimates["estimate"])
    year, other = estimates["year"].to_numpy(), (estimates["source"] != "transformer").to_numpy()
    strays = np.diag(other) * 1.0 + np.outer(other, other) * (year[:, None] == year)
    covariance = 0.01 * np.eye(10) + survival.TYPICAL_PROCESS_SD**2 * strays
    formula = "log_value ~ 0 + C(year) + C(source, Treatment('transformer'))"
    theirs = smf.gls(formula, estimates, sigma=covariance).fit()
    ours = survival.fit_survival(estimates, "transformer").levels
    assert ours["value"].tolist() == pytest.approx(theirs.params[:4].tolist())
    assert ours["variance"].tolist() == pytest.approx(np.diag(theirs.normalized_cov_params)[:4])


@pytest.mark.parametrize("recommended", [False, True])
def test_a_year_inherits_from_its_sources_and_from_what_scales_them(recommended):
    estimates, _ = three_sources(2, {}, np.random.default_rng(3))
    estimates = estimates.drop([1, 2, 3])  # The second year has only spawners.
    assert set(integrate(estimates, recommended=recommended).abundance["status"]) == {"ok"}
    estimates.loc[0, "status"] = "few_recaptures"
    fit = integrate(estimates, recommended=recommended)
    assert fit.abundance["status"].tolist() == ["few_recaptures"] * 2
    assert row(fit.constants, source="spawner")["status"] == "few_recaptures"
