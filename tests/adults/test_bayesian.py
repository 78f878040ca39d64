"""Young's chapter 4. `make bench` has the coverage in many lakes, and the fit in JAGS."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpyro.infer.util import log_density
from scipy import stats
from support import row

from benchmarks.bayesian import by_lake, records, simulate
from benchmarks.bayesian_worlds import lake_of
from benchmarks.measure import accuracy
from sealamprey.adults.bayesian import published as bayesian_published
from sealamprey.adults.bayesian import tables as bayesian_tables
from sealamprey.adults.bayesian.checks import predictive_checks
from sealamprey.adults.bayesian.fit import fit_published, fit_recommended
from sealamprey.adults.bayesian.lake_fit import LakeFit, from_frames, to_frames
from sealamprey.adults.bayesian.records import lake_records
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.stats.posterior import Posterior
from sealamprey.synthetic.trapping import Trapping

RNG = np.random.default_rng


@pytest.mark.slow
def test_the_published_objective_is_equations_3_to_11(simulated):
    lake = records(simulated, "published")
    data = bayesian_published.data_of(lake, 0.09) | {"jacobian": 0.0}
    shapes = {"_coefficients": data["fitted"].shape, "_season_sd": (), "_log_scale": (2,)}
    shapes |= {"_runs": (len(lake.seasons),), "_log_abundance": (15,), "_tags": (2, 15)}
    used, (year, stream) = data["tags"]["used"], lake.places

    def both(seed):
        free = {name: RNG(seed).normal(0, 0.5, shape) for name, shape in shapes.items()}
        free["_tags"] *= used
        ours, trace = log_density(bayesian_published.model, (data,), {}, free)
        at = {name: np.asarray(site["value"]) for name, site in trace.items()}
        coefficients = data["fitted"] + data["root"] @ free["_coefficients"]
        expected = data["level"] + coefficients[:15, None] + data["design"] @ at["effects"]
        runs = np.exp(expected)
        runs[year, stream] = np.exp(at["log_run"])

        def counts(marks, abundance):
            n, p = marks["examined"], marks["marked"] / abundance
            half = 0.5 * marks.get("weekly", True)  # A run that stands in for counts needs none.
            return stats.norm.logpdf(marks["recaptured"] + half, n * p, np.sqrt(n * p * (1 - p)))

        tagged = at["log_index"][used > 0]
        apart = (at["log_index"] - at["log_scale"][:, None] - at["log_abundance"])[used > 0]
        apart = np.append(apart, np.log(runs.sum(axis=1)) - at["log_abundance"])
        tags = lake.indices.sort_values(["source", "year"], ascending=[False, True])
        theirs = counts(lake.seasons, runs[year, stream]).sum() + counts(tags, np.exp(tagged)).sum()
        theirs += stats.norm.logpdf(at["log_run"], expected[year, stream], at["season_sd"]).sum()
        return np.array([ours, theirs - apart @ apart / (2 * 0.09)])

    ours, theirs = both(1) - both(2)
    assert ours == pytest.approx(theirs)


@pytest.mark.slow
def test_the_recommended_fit_recovers_a_lake_and_finds_its_noisy_source(simulated, fit):
    table = bayesian_tables.abundance([fit])
    truth = simulated.truth["truth_lake"]["spawners"]
    doubted = fit.lake.seasons.query("doubt != 'ok'")["year"]
    assert (table["status"] == "ok").tolist() == (~table["year"].isin(doubted)).tolist()
    assert np.log(table["estimate"] / truth).std() < 0.1
    fitted = bayesian_tables.parameters([fit]).set_index("parameter")
    assert (
        fitted["lower"]["process_sd_transformer"] < 0.45 < fitted["upper"]["process_sd_transformer"]
    )
    scales = fitted["estimate"]["scale_transformer"] / fitted["estimate"]["scale_parasitic"]
    assert scales == pytest.approx(0.7 / 0.3, rel=0.25)
    assert fitted["upper"]["process_sd_parasitic"] < fitted["estimate"]["process_sd_transformer"]
    agreement = bayesian_tables.agreement([fit], RNG(1)).query("other == 'spawner'")
    assert (
        row(agreement, source="parasitic").estimate > row(agreement, source="transformer").estimate
    )
    tails = predictive_checks([fit], RNG(1))["tail"]
    assert tails.between(0.025, 0.975).mean() > 0.9 and tails.std() > 0.24


@pytest.mark.slow
def test_intervals_cover_over_several_lakes():
    """One lake's level is a single draw, since the streams never trapped are the same each year."""
    rows = pd.concat(simulate(seed, methods=["recommended"]) for seed in range(6))
    scored = accuracy(rows, ["method"])
    assert scored["covers_percent"]["recommended"] > 85
    # Tags take their level from the traps, so what they add shows from year to year.
    about_the_level = by_lake(rows).groupby("method")["about_the_level"].mean()
    assert about_the_level.idxmin() == "recommended"


@pytest.mark.slow
def test_the_chance_of_a_decline_follows_the_truth(simulated, fit):
    truth = np.log(simulated.truth["truth_lake"].set_index("year")["spawners"])
    periods = [(1990, 1993), (1994, 1996)], [(1997, 1999), (2000, 2004)]
    for before, after in periods:
        change = np.expm1(truth.loc[slice(*after)].mean() - truth.loc[slice(*before)].mean())
        found = row(bayesian_tables.decline([fit], before, after, RNG(1)), source="integrated")
        assert found["lower"] < change < found["upper"]
        assert (found["chance_of_decline"] > 0.5) == (change < 0)
    outside = bayesian_tables.decline([fit], (1950, 1960), None, RNG(1))
    assert set(outside["status"]) == {"few_years"}


@pytest.mark.slow
def test_draws_of_several_lakes_are_stored_by_name(fit):
    later = fit.lake.seasons.assign(year=fit.lake.seasons["year"] - 3)
    other = replace(fit.lake, lake="Other", years=fit.lake.years - 3, seasons=later)
    frames = to_frames([fit.lake, other], [fit.posterior] * 2)
    assert {"log_abundance[1987]", "log_abundance[2004]", "log_latest[S01]"} < set(frames[0])
    for lake in (fit.lake, other):
        stored = from_frames(lake, *frames)
        for site, draws in fit.posterior.draws.items():
            np.testing.assert_allclose(stored.draws[site], draws, rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize("method", ["published", "recommended"])
@pytest.mark.slow
def test_season_totals_bare_streams_and_a_cohort_without_recoveries(method):
    well_marked = {"marked_shares": (0.1, 0.8), "trapping": Trapping()}
    survival = {"survival": (0.3, 0.7), "survival_sd": (0.45, 0.05)}
    simulated = lake_of(0, stream_sd=0.4, **survival, **well_marked)
    tables, truth = simulated.tables, simulated.truth["truth_lake"].set_index("year")["spawners"]
    runs = stream_runs(tables["trap_catches"], tables["recaptures"]).query(
        "method == 'recommended'"
    )
    totals = runs[runs["year"].between(1998, 2003)]
    totals = totals.assign(cv_percent=100 * totals["se"] / totals["estimate"])
    streams = tables["streams"].assign(discharge_m3s=np.nan, region="")
    releases = tables["tag_releases"].query("stage == 'parasitic' and feeding_year >= 1997").copy()
    recoveries = tables["tag_recoveries"].copy()
    releases.loc[releases["feeding_year"] == 1999, "released"] = 3
    recoveries.loc[recoveries["feeding_year"] == 1999, "recovered"] = 0
    wounding = tables["wounding_rates"].query("year > 1997").assign(se=np.nan)
    (lake,) = lake_records(
        method, stream_runs(reported=totals), streams, releases, recoveries, None, wounding
    )
    assert lake.sources == ["parasitic", "wounding"][: 1 + (method == "recommended")]
    posterior = {"published": fit_published, "recommended": fit_recommended}[method](lake, RNG(1))
    table = bayesian_tables.abundance([LakeFit(lake, method, posterior)]).set_index("year")
    assert (table.index.tolist(), set(table["status"])) == (list(range(1998, 2005)), {"ok"})
    assert truth[table.index].between(table["lower"], table["upper"]).all()
    if method == "published":
        assert table["mode"].tolist() == pytest.approx(table["estimate"].tolist(), rel=0.1)


def test_a_lake_with_two_measured_streams_keeps_its_rows(simulated):
    lake = records(simulated, "recommended")
    two = lake.seasons[lake.seasons["stream"].isin(lake.seasons["stream"].unique()[:2])]
    table = bayesian_tables.abundance([LakeFit(replace(lake, seasons=two), "", Posterior.empty())])
    assert (len(table), set(table["status"])) == (15, {"few_streams"})


def test_years_since_treatment_count_from_the_spring_after(simulated):
    runs = stream_runs(simulated.tables["trap_catches"], simulated.tables["recaptures"])
    treated = pd.DataFrame({"stream": "S02", "year": [1992, 1995], "area_ha": 1.0})
    streams = simulated.tables["streams"]
    (lake,) = lake_records("published", runs, streams, treatments=treated.assign(lake=streams.lake))
    since = np.exp(lake.recovery[3:, 1] - lake.recovery[3, 1])
    assert since == pytest.approx([1, 2, 3, 1, 2, 3, 4, 5, 6, 6, 6, 6])
    assert np.count_nonzero(lake.recovery) == 12


def test_the_default_lake_through_the_command(example):
    truth = pd.read_csv(example / "results/huron_simulated/raw/truth_lake.csv")
    both = example.table("huron_simulated", "bayesian_abundance").merge(truth, on="year")
    runs = example.table("huron_simulated", "stream_runs").query("method == 'recommended'")
    troubled = runs.loc[runs["status"].isin(["doubtful_week", "weeks_filled"]), "year"]
    assert set(both["status"]) - {"run_cut_short"} == {"ok", "doubtful_week", "weeks_filled"}
    assert not (both.loc[both["year"].isin(troubled), "status"] == "ok").any()
    error = np.log(both["estimate"] / both["spawners"]).groupby(both["method"]).std()
    assert error["recommended"] < min(error["published"], 0.1)
    designs = example.table("huron_simulated", "survey_design")
    fitted = designs[designs["trials"] >= 0.95 * designs["trials"].max()]
    assert set(fitted["status"]) == {"doubtful_week"}  # That of the seasons behind the fits.
    assert set(designs.drop(fitted.index)["status"]) <= {"replicates_failed"}
    cv = designs.query("quantity == 'cv'").set_index(["traps", "method"])["estimate"]
    assert (cv[16] < cv[6]).all()
