"""A telemetry number that cannot be taken at its word says why."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import ST_MARYS, row

from sealamprey.stats.posterior import CHECKS, Posterior
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import track
from sealamprey.telemetry.passage import tables
from sealamprey.telemetry.passage.barrier import barrier_test
from sealamprey.telemetry.passage.checks import history_checks
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.histories import Channels
from sealamprey.telemetry.passage.quantities import passage_cautions
from sealamprey.telemetry.routes import shares
from sealamprey.telemetry.routes.counted import by_method
from sealamprey.telemetry.routes.ends import RELEASE
from sealamprey.telemetry.traps import abundance, performance
from sealamprey.telemetry.traps.release_groups import with_factors

RNG = np.random.default_rng
ONE_WAY = pd.DataFrame(
    {"site": ["a", "b", "c"], "downstream": ["", "a", "b"], "role": ["release", *["receiver"] * 2]}
)


def river_of(counts, sites=None, **about):
    """Each history's fish are released on a day of their own."""
    dates = [f"2020-05-0{day + 1}" for day in range(len(counts))]
    histories = {"history": list(counts), "count": list(counts.values()), "release_date": dates}
    return replace(Courses.of_histories(Channels.of(sites), pd.DataFrame(histories)), **about)


def posterior(r_hat=1.0, **draws):
    return Posterior(draws, pd.DataFrame([[r_hat, 1000, 0]] * len(draws), list(draws), CHECKS))


def fit_of(river, r_hat=1.0):
    rates = RNG(1).uniform(0.2, 0.4, (50, len(river.nodes)))
    return posterior(r_hat, move=rates, stop=rates, detection=rates[:, : len(river.sites)])


@pytest.mark.parametrize(
    ("r_hat", "all_released", "status"),
    [(1.0, True, "ok"), (1.0, False, "detected_fish_only"), (1.5, False, "not_converged")],
)
def test_every_table_of_passage_shows_the_gravest_status(r_hat, all_released, status):
    river = river_of({"AABB0": 30, "AAB00": 20}, all_released=all_released)
    fit = fit_of(river, r_hat)
    dated = posterior(r_hat, intercept=RNG(1).normal(size=50), slope=RNG(2).normal(size=50))
    for table in (
        tables.parameters(river, fit, 1000),
        tables.sensitivity(river, {"any": fit}, 1000),
        barrier_test(river, fit, 1000),
        history_checks(river, fit, RNG(1)),
        tables.capture_by_date(river, dated),
        tables.capture_trend(river, dated),
    ):
        assert set(table["status"]) == {status}
    assert bool(passage_cautions(river)) != all_released


@pytest.mark.parametrize(
    ("river", "of_dam", "of_trap"),
    [
        (river_of({"A0000": 9}), "dam_not_reached", "trap_not_reached"),
        (river_of({"AA000": 9, "A0000": 1}), "ok", "trap_not_reached"),
        (river_of({"AAA": 9, "AA0": 1}, ONE_WAY), "no_dam", "no_trap"),
    ],
)
def test_a_dam_or_trap_that_no_fish_tested_is_not_called_absent(river, of_dam, of_trap):
    status = tables.parameters(river, fit_of(river), 1000).set_index("parameter")["status"]
    assert status[["dam_passage", "exploitation"]].tolist() == [of_dam, of_trap]
    assert set(tables.capture_trend(river, Posterior.empty())["status"]) == {of_trap}


@pytest.mark.parametrize(
    ("trapped", "status"), [(0, "no_recaptures"), (2, "few_recaptures"), (3, "ok")]
)
def test_abundance_needs_tagged_fish_in_the_trap(trapped, status):
    river = river_of({"AABB0": trapped, "AAB00": 20})
    table = tables.parameters(river, fit_of(river), 1000).set_index("parameter")
    assert set(table["status"][["abundance", "escapement"]]) == {status}
    assert set(barrier_test(river, fit_of(river), 1000)["status"]) == {status}
    assert table["status"]["exploitation"] == "ok"
    assert np.isnan(table["estimate"]["abundance"]) == (trapped == 0)


def test_the_only_possible_fate_has_a_share_of_one(events):
    network = Network.of(ONE_WAY.head(2))
    arrivals = track(events("b", "b", "b"), None, network).arrivals
    only = row(shares.final_sites(arrivals, network), site="b")
    assert only[["estimate", "se", "lower", "upper", "count"]].tolist() == [1, 0, 1, 1, 3]
    assert only["status"] == "only_fate"
    longer = Network.of(ONE_WAY)
    one_of_two = row(shares.final_sites(arrivals, longer), site="b")
    assert one_of_two[["estimate", "status"]].tolist() == [1, "few_fish"]
    table = shares.final_sites(arrivals, longer)
    paper = row(by_method(table, table, RELEASE), site="b", method="published")
    assert paper["estimate"] == pytest.approx(0.5**0.25)


@pytest.fixture
def st_marys(read):
    found = read(**{name: ST_MARYS / f"{name}.csv" for name in ("release_groups", "trap_seasons")})
    return with_factors(found["release_groups"]), found["trap_seasons"]


def with_tag_effect(groups, effect):
    fit = posterior(effect=np.full((performance.DRAWS, 1), effect))
    return performance.Performance.of(groups, fit, RNG(1))


def test_an_assumption_that_takes_availability_above_one_marks_its_year(st_marys):
    """In 2010, 88 of the first site's 137 fish came to a trap: 0.644 / 0.5^(1 - π) > 1 to 0.36."""
    groups, seasons = st_marys
    table = abundance.by_tag_effect(with_tag_effect(groups, 0.5), seasons)
    of_2010 = table[table["year"] == 2010]
    impossible = of_2010["share_at_trap"] <= 0.35
    assert (of_2010["status"] == np.where(impossible, "share_above_one", "ok")).all()
    sound = table.query("status == 'ok' and quantity in ('availability', 'local_efficiency')")
    assert sound["estimate"].max() <= 1


def test_a_run_below_the_traps_catch_is_marked(st_marys):
    groups, seasons = st_marys
    draws = with_tag_effect(groups, 0.03)
    rates = performance.rates(draws)
    assert set(rates.loc[rates["estimate"] > 1, "status"]) == {"share_above_one"}
    assert set(abundance.in_river(draws, seasons).dropna()["status"]) == {"share_above_one"}
    low = abundance.by_schaefer(seasons.assign(schaefer=[7000, 15_000]))
    assert low.groupby("year")["status"].agg(set).tolist() == [{"share_above_one"}, {"ok"}]


def test_a_release_that_was_never_heard_has_no_availability(st_marys):
    groups, _ = st_marys
    counts = [name for name in groups if name.startswith(("detected", "recaptured"))]
    groups.loc[(groups["year"] == 2010) & (groups["site"] == "2"), counts] = 0
    rates = performance.rates(with_tag_effect(groups, 0.5))
    unheard = (rates["year"] == 2010) & (rates["release_site"] == "2")
    assert (rates["status"] == np.where(unheard, "no_fish", "ok")).all()
    assert rates["estimate"].isna().equals(unheard)
