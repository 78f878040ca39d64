"""Thin, lopsided and gappy lakes: a Bayesian number is sound, or its status says why not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import row

from sealamprey.adults.bayesian import bounds, tables
from sealamprey.adults.bayesian.cautions import fit_cautions
from sealamprey.adults.bayesian.checks import predictive_checks
from sealamprey.adults.bayesian.fit import fit_published
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import lake_records
from sealamprey.adults.bayesian.terms import Regression
from sealamprey.adults.design import survey_design
from sealamprey.adults.design.trap_advice import advice
from sealamprey.adults.design.wild_trials import status_of_mean, with_inherited
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.stats.posterior import CHECKS, Posterior
from sealamprey.stats.resampling import Sampler, SamplerPart

RNG = np.random.default_rng
YEARS = range(2000, 2006)
#: Watersheds in km², each with a run of ten times that. The first letter is the region.
AREAS = {f"n{number}": area for number, area in enumerate([20, 60, 500, 505, 510, 3000])}
AREAS |= {f"s{number}": area for number, area in enumerate([20, 50, 150, 400, 1000, 3000])}
#: Three traps alike in size, whose runs happen to rise steeply with it.
ALIKE = {"n2": 0.9, "n3": 1.0, "n4": 1.1}
SOUTH = dict.fromkeys(["s1", "s2", "s3", "s4", "s5"], 1.0)
EVERYWHERE = SOUTH | dict.fromkeys(["n0", "n1", "n3", "n5"], 1.0)
TOTAL = 10 * sum(AREAS.values())
STREAMS = pd.DataFrame({"lake": "", "stream": list(AREAS), "watershed_km2": AREAS.values()}).assign(
    discharge_m3s=np.nan, producer="primary", region=[name[0] for name in AREAS]
)


def totals(traps, years=YEARS):
    """Season totals of a steady lake. `traps` has each stream's run over what its size predicts."""
    rows = [(name, year, 10 * AREAS[name] * traps[name]) for name in traps for year in years]
    table = pd.DataFrame(rows, columns=["stream", "year", "estimate"])
    table["estimate"] *= RNG(1).lognormal(0, 0.1, len(table))
    return table.assign(lake="", catch=(0.4 * table["estimate"]).round(), cv_percent=5.0)


def lake_from(reported, method="published", **others):
    return lake_records(method, stream_runs(reported=reported), STREAMS, **others)[0]


def pretend_fit(lake, method="recommended", spawners=TOTAL, r_hat=1.0):
    """Draws about a steady total, which spare the tests of statuses a sampler."""

    def about(value, *shape):
        return np.log(value) + RNG(1).normal(0, 0.05, (200, *shape))

    series = {f"log_{name}": about(spawners, len(lake.years)) for name in ("abundance", "spawner")}
    for source in lake.sources:
        series |= {f"log_{source}": series["log_spawner"], f"log_scale_{source}": about(1)}
    draws = series | {
        "season_sd": np.exp(about(0.1)),
        "log_predicted": about(np.exp(lake.season_arrays["log_run"]), len(lake.seasons)),
        "log_latest": about(10 * STREAMS["watershed_km2"].to_numpy(), len(STREAMS)),
    }
    checks = pd.DataFrame([[r_hat, 1000, 0]] * len(draws), list(draws), CHECKS)
    return LakeFit(lake, method, Posterior(draws, checks))


def tags(recovered):
    cohorts = pd.DataFrame(
        {"lake": "", "feeding_year": np.array(YEARS) - 1, "stage": "transformer"}
    )
    found = cohorts.assign(stream="", examined=10_000, recovered=recovered)
    return {"releases": cohorts.assign(released=500), "recoveries": found}


def design_statuses(fit):
    keys = pd.DataFrame([["", fit.method, 6, "cv"]], columns=survey_design.KEYS)
    part = SamplerPart("", keys, lambda trials, rng: rng.uniform(0.1, 0.2, (trials, 1)))
    trials = Sampler([part], survey_design.KEYS).run(50, RNG(1))
    designs = survey_design.outcomes([fit], survey_design.DesignBudget(), trials)
    return {*designs["status"], *survey_design.best_designs(designs)["status"]}


@pytest.mark.parametrize(
    ("traps", "dropped", "extrapolates"),
    [
        (EVERYWHERE, [], False),
        (SOUTH | ALIKE, ["size in region s"], False),
        (SOUTH, ["region s", "size in region s"], False),
        (ALIKE, ["region s", "size in region s"], True),
    ],
)
def test_the_terms_that_the_traps_support(traps, dropped, extrapolates):
    regression = Regression.of(lake_from(totals(traps)))
    assert (regression.dropped, regression.extrapolates) == (dropped, extrapolates)


def test_leverage_is_that_of_a_line_through_the_streams_in_one_year():
    lake = lake_from(totals(SOUTH, [2000]))
    size, trapped = lake.stream_terms["size"], STREAMS["stream"].isin(SOUTH)
    spread = (size - size[trapped].mean()) ** 2
    by_hand = (1 / 5 + spread / spread[trapped].sum()) * ~trapped
    expected = np.average(by_hand, weights=np.exp(0.85 * size))
    assert Regression.of(lake).leverage == pytest.approx([expected])


@pytest.mark.slow
def test_a_region_whose_traps_are_alike_in_size_gets_the_right_total():
    """With its own slope of 10, the north's largest river would get billions."""
    lake = lake_from(totals(SOUTH | ALIKE))
    fit = LakeFit(lake, "published", fit_published(lake, RNG(1)))
    table = tables.abundance([fit])
    assert table[["estimate", "mode"]].to_numpy() == pytest.approx(TOTAL, rel=0.15)
    assert set(table["status"]) == {"terms_dropped"}
    left_out = row(tables.parameters([fit]), parameter="effect_size in region s")
    assert left_out["status"] == "no_contrast"
    assert "effect of size in region s" in fit_cautions([fit])[0]

    # Arrays of the same shapes, so the compiled model serves again.
    for factor, status in ((2000, "at_bound"), (0.01, "terms_dropped")):
        scaled = replace(lake, seasons=lake.seasons.eval(f"marked = marked * {factor}"))
        scaled = replace(scaled, handled=lake.handled * min(factor, 1))
        fit = LakeFit(scaled, "published", fit_published(scaled, RNG(1)))
        assert status in fit.faults["integrated"].of([2000])
        found = tables.abundance([fit])
        assert found["upper"].max() <= np.exp(18)
        assert found["estimate"].tolist() == pytest.approx(
            [min(TOTAL * factor, np.exp(18))] * 6, rel=0.15
        )


def test_table_4_1s_bounds_hold_for_a_lake_like_huron():
    assert bounds.log_abundance(lake_from(totals(EVERYWHERE))) == (8, 18)


def test_a_year_with_one_trap_marks_itself_and_its_trend_but_not_the_parameters():
    fit = pretend_fit(
        lake_from(pd.concat([totals(EVERYWHERE, YEARS[1:]), totals({"s0": 1}, [2000])])),
        "published",
    )
    assert tables.abundance([fit])["status"].tolist() == ["few_traps", *["ok"] * 5]
    assert set(tables.decline([fit], None, None, RNG(1))["status"]) == {"few_traps"}
    assert set(tables.decline([fit], (2001, 2002), None, RNG(1))["status"]) == {"ok"}
    assert set(tables.parameters([fit])["status"]) == {"ok"}


def test_a_total_below_a_catch_without_marking_is_marked():
    unmarked = totals({"s0": 1}, [2003]).assign(catch=TOTAL, estimate=np.nan)
    fit = pretend_fit(lake_from(pd.concat([totals(EVERYWHERE), unmarked]), "recommended"))
    table = tables.abundance([fit])
    assert table.loc[table["status"] != "ok", ["year", "status"]].to_numpy().tolist() == [
        [2003, "below_fish_handled"]
    ]


def doubted(lake):
    doubt = lake.seasons["doubt"].mask(lake.seasons["year"] == 2004, "doubtful_week")
    return replace(lake, seasons=lake.seasons.assign(doubt=doubt))


@pytest.mark.parametrize(
    ("change", "r_hat", "status"),
    [
        (lambda lake: lake, 1.0, "ok"),
        (doubted, 1.0, "doubtful_week"),
        (doubted, 1.5, "not_converged"),
    ],
)
def test_what_is_derived_from_a_fit_inherits_its_faults(change, r_hat, status):
    fit = pretend_fit(change(lake_from(totals(EVERYWHERE), "recommended", **tags(50))), r_hat=r_hat)
    decline = tables.decline([fit], None, None, RNG(1)).set_index("source")["status"]
    assert decline["integrated"] == decline["spawner"] == status
    assert decline["transformer"] == ("ok" if r_hat == 1 else status)  # It is that of tags alone.
    for table in (
        tables.parameters([fit]),
        tables.agreement([fit], RNG(1)),
        predictive_checks([fit], RNG(1)),
        advice([fit], RNG(1)),
    ):
        assert set(table["status"]) == {status}
    assert design_statuses(fit) == {status}


def test_published_trials_use_only_the_terms_that_the_latest_traps_support():
    reported = pd.concat([totals(EVERYWHERE, YEARS[:-1]), totals(SOUTH | ALIKE, [2005])])
    fit = pretend_fit(lake_from(reported, **tags(50)), "published")
    assert fit.keys["status"] == "ok"
    assert Regression.of(survey_design.steady_lake(fit.lake)).dropped == ["size in region s"]
    assert design_statuses(fit) == {"terms_dropped"}


def test_tags_without_recoveries_and_wounds_without_errors_say_so():
    wounding = pd.DataFrame({"lake": "", "year": YEARS, "wounds_per_100_fish": 5.0, "se": np.nan})
    lake = lake_from(
        totals(EVERYWHERE), "recommended", wounding=wounding, **tags([0, 2, 9, 9, 9, 9])
    )
    fits = [pretend_fit(lake)]
    sources = tables.sources(fits, RNG(1)).set_index("source")
    assert sources["status"]["transformer"].tolist()[:3] == [
        "no_recaptures",
        "few_recaptures",
        "ok",
    ]
    assert set(sources["status"]["wounding"]) == {"no_cv"}
    decline = tables.decline(fits, None, None, RNG(1)).set_index("source")
    assert decline["status"].tolist() == ["ok", "ok", "no_recaptures", "no_cv"]
    assert decline.loc["wounding", ["lower", "chance_of_decline"]].isna().all()


def test_a_mean_that_a_few_wild_trials_decide_is_marked():
    squares = RNG(1).chisquare(1, 500)
    assert status_of_mean(squares, 500) == "ok"
    assert status_of_mean(np.append(squares, 1000), 501) == "wild_trials"
    assert status_of_mean(squares, 600) == "replicates_failed"
    wild = {"estimate": 1, "status": "wild_trials"}
    assert with_inherited(wild, "weeks_filled")["status"] == "wild_trials weeks_filled"
    assert with_inherited(wild, "not_converged")["status"] == "not_converged wild_trials"
