"""Lake totals, tags, and their integration."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support import row

from benchmarks import lakes
from benchmarks.measure import accuracy
from sealamprey.adults.lake.integration import integrate
from sealamprey.adults.lake.regression import bootstrap, lake_years, regression_against_bootstrap
from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.adults.lake.total import lake_spawners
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
    assert total["se"] == pytest.approx(np.linalg.norm(predicted.se_obs * medians))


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


def test_lakes_are_fitted_apart_and_a_thin_one_says_so():
    reported = pd.concat([REPORTED, REPORTED[:2].assign(lake="Thin")])
    streams = pd.concat([STREAMS, STREAMS.assign(lake="Thin")], ignore_index=True)
    both = lake_spawners(stream_runs(reported=reported), streams)
    alone = lake_spawners(stream_runs(reported=REPORTED), STREAMS)
    assert both["estimate"][:2].tolist() == alone["estimate"].tolist()
    assert both["status"][2:].tolist() == ["few_streams"] * 2


@pytest.mark.slow
def test_the_recommended_total_recovers_simulated_lakes_of_one_year():
    rows = pd.concat([lakes.simulate(seed, first_year=2004) for seed in range(100)])
    scores = accuracy(rows, lakes.BY).loc["lake_spawners"]
    # A hundred lakes leave a Monte Carlo error of 2 points in both figures.
    assert abs(scores.loc["recommended", "bias_percent"]) < 5 + 2
    assert scores.loc["recommended", "covers_percent"] >= 90
    assert scores.loc["recommended", "log_rmse"] < scores.loc["published", "log_rmse"] / 2


@pytest.mark.slow
def test_the_chain_recovers_simulated_lakes():
    # The weir years of one lake share an error of some 6%, so it takes several to see a bias.
    scores = accuracy(pd.concat(map(lakes.simulate, range(5))), lakes.BY)
    for result in ("stream_runs", "adult_index"):
        assert abs(scores.loc[(result, "recommended"), "bias_percent"]) < 5
        assert scores.loc[(result, "recommended"), "covers_percent"] > 85
    assert scores.loc[("tag_abundance", "published"), "log_rmse"] < 0.15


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
