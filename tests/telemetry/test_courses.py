"""Passage and traps from detections, where fish turn back and rivers braid."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import special, stats
from support import row
from tagged_studies import CHAIN, DAM, Study

from benchmarks import faulty_studies
from sealamprey.stats.posterior import Posterior
from sealamprey.telemetry.passage import tables
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.gibbs import fit_courses
from sealamprey.telemetry.passage.trend import fit_trend
from sealamprey.telemetry.routes import shares
from sealamprey.telemetry.routes.imputed import route_shares
from sealamprey.telemetry.traps import abundance, from_tracks, performance, release_groups

RNG = np.random.default_rng


def study_of(read, tracks, sites=DAM, traps=("box",), **more):
    """The sites of a track are an hour apart, and a last one that is a trap is a capture.

    The tracks are listed one a fish, or with their numbers of fish.
    """
    listed = Counter(tracks).elements() if isinstance(tracks, dict) else tracks
    tracks = [track.split() for track in listed]
    caught = [sites.pop() if sites and sites[-1] in traps else "" for sites in tracks]
    timed = [[(site, 3600 * (n + 1)) for n, site in enumerate(sites)] for sites in tracks]
    fish = {"trap_site": caught} | more.pop("fish", {})
    return Study(read, timed, sites=sites, fish=fish, **more)


def estimates(study, catch=None):
    river = Courses.of(study.tracking)
    return tables.parameters(river, fit_courses(river, RNG(1), 2000), catch).set_index("parameter")


def test_a_fish_counts_at_every_site_that_it_reached(read):
    tracks = {"bridge pool box": 20, "bridge lock bridge pool box": 20, "bridge pool": 20}
    found = estimates(study_of(read, tracks | {"bridge pool bridge creek": 40}), 1000)
    # All came to the pool. The flat prior adds a fish to each of the other fates on the way.
    truth = {
        "availability": 101 / 102 * 101 / 104,
        "trap_capture": 0.4,
        "dam_passage": 0.2,
        "reached_creek": 0.4,
    }
    assert found["estimate"][list(truth)].tolist() == pytest.approx(list(truth.values()), abs=0.015)
    assert found["estimate"]["escapement"] == pytest.approx(1000 * 21 / 101 * 102 / 41, rel=0.03)
    assert set(found["status"]) == {"ok"}
    assert found["se"]["trap_capture"] == pytest.approx(np.sqrt(0.4 * 0.6 / 100), rel=0.1)


def test_fish_that_go_down_a_long_river_are_not_lost_to_the_prior(read):
    chain = ["ramp", *(f"A{n}" for n in range(1, 11))]
    pairs = zip(chain, [*chain[1:], ""], strict=True)
    sites = "site,downstream,role\n" + "".join(
        f"{site},{lower},{'release' * (site == 'ramp')}\n" for site, lower in pairs
    )
    found = estimates(study_of(read, {" ".join(chain[1:]): 35, "A1 A2 A3": 25}, sites))
    assert found["estimate"]["reached_A10"] == pytest.approx(35 / 60, abs=0.025)
    assert found["estimate"]["stop_A3"] == pytest.approx(25 / 60, abs=0.025)


def test_a_braid_with_two_releases_counts_a_fish_once_where_the_channels_meet(read):
    sites = (
        "site,downstream,role\na,,release\nb,,release\neast,a,\nwest,b,\npool,east,\npool,west,\n"
    )
    tracks = {"east pool west pool box": 30, "east": 20, "west pool": 40, "pool": 10}
    fish = {"release_site": [*["a"] * 50, *["b"] * 50]}
    found = estimates(study_of(read, tracks, sites + "box,pool,trap\n", fish=fish))
    assert found["estimate"][["reached_pool", "exploitation"]].tolist() == pytest.approx(
        [0.8, 0.3], abs=0.03
    )
    assert found["status"]["exploitation"] == "releases_pooled"


def test_a_dam_that_nobody_watched_is_not_shown_to_hold(read):
    deployed = {"lock": [(-9, -8)]}
    found = estimates(study_of(read, {"bridge pool": 30, "bridge": 30}, deployed=deployed))
    assert np.isnan(found["estimate"]["dam_passage"])
    assert found["status"]["dam_passage"] == "never_listened"


def test_the_trend_in_capture_is_the_logistic_regression():
    rng, day = RNG(1), np.arange(2000) % 40
    trapped = rng.random(len(day)) < special.expit(1 - 0.04 * day)
    fish = pd.DataFrame({"day": day, "count": 1, "trapped": 1 * trapped, "at_trap": True})

    theirs = sm.Logit(1 * trapped, sm.add_constant(day)).fit(disp=0)
    draws = np.array(list(fit_trend(fish, rng).draws.values()))
    assert draws.mean(axis=1) == pytest.approx(theirs.params, rel=0.01)
    assert draws.std(axis=1) == pytest.approx(theirs.bse, rel=0.05)


def test_chapter_2_runs_from_detections_with_any_traps(read):
    sites = DAM + "weir,creek,trap\nfyke net,lock,trap\n"
    tracks = {"bridge pool box": 10, "bridge pool": 20, "bridge pool bridge creek weir": 5}
    tracks |= {"bridge creek": 15, "bridge": 10, "": 8}
    wires = {"tag_kind": [*["acoustic"] * 64, *["cwt"] * 4]}
    study = study_of(read, tracks, sites, traps=("box", "weir"), fish=wires)
    groups = from_tracks.release_groups(study.tracking, study.reading["tagged_fish"])
    assert release_groups.traps_of(groups) == ["box", "weir", "fyke net"]
    assert groups.groupby("tag")["released"].sum().to_dict() == {"acoustic": 64, "cwt": 4}

    draws = performance.Performance.of(
        release_groups.with_factors(groups), Posterior.empty(), RNG(1)
    )
    rates = performance.rates(draws)
    for quantity, trap, fish, out_of in (
        ("availability", "box", 35, 60),
        ("availability", "weir", 20, 60),
        ("local_efficiency", "box", 10, 35),
        ("local_efficiency", "weir", 5, 20),
    ):
        expected = stats.beta.median(fish + 1, out_of - fish + 1)
        assert row(rates, quantity=quantity, trap=trap)["estimate"] == pytest.approx(expected)
    assert row(rates, quantity="local_efficiency", trap="fyke net")["status"] == "no_fish"
    seasons = read(**study.files, trap_seasons="year,trap,unmarked_catch\n2021,BOX,1000\n")
    run = abundance.in_river(draws, seasons["trap_seasons"])["estimate"].item()
    assert run == pytest.approx(1000 / (10 / 60), rel=0.1)


@pytest.mark.slow
def test_studies_with_every_fault_recover_passage_capture_and_routes():
    rivers = ["dam", "braid", "long"] * 2
    scored = pd.concat(faulty_studies.study(name, "all four", n) for n, name in enumerate(rivers))
    assert scored["result"].nunique() == 6
    covered = scored["truth"].between(scored["lower"], scored["upper"])
    assert 0.9 <= covered.mean() <= 0.98
    assert (covered.groupby(scored["result"]).mean() >= 0.8).all()


def test_a_study_through_the_command(empty, read):
    tracks = {"bridge pool box": 20, "bridge lock bridge pool": 20, "bridge": 10, "": 10}
    study = study_of(read, tracks, days_apart=1, deployed={"lock": [(-1, 52)]})
    for name, text in study.files.items():
        empty.write(f"{name}.csv", text)
    empty.study("dam", **{name: f"{name}.csv" for name in study.files})
    said = empty("run", "dam").said
    assert "Of 60 fish, 10 were never heard at any site." in said
    assert "never heard at any site" in (empty / "results/dam/report.html").read_text("utf-8")
    efficiency = row(empty.table("dam", "trap_performance"), quantity="local_efficiency")
    assert (efficiency["trap"], efficiency["estimate"]) == ("box", pytest.approx(0.5, abs=0.005))
    assert set(empty.table("dam", "capture_trend")["status"]) == {"ok"}
    assert (empty / "results/dam/figures/passage_traces.png").exists()


def test_a_release_site_without_a_receiver_is_passed_unheard(read):
    sites = "site,downstream,role\nramp,,release\nlow,ramp,\nslip,low,release\nside,low,\n"
    sites += "lock,slip,above_dam\nbox,slip,trap\n"
    study = study_of(read, {"low lock": 20, "low box": 20, "low side": 10, "low": 30}, sites)
    found = estimates(study)["estimate"]
    assert found[["dam_passage", "trap_capture"]].tolist() == pytest.approx([0.25] * 2, abs=0.02)
    choices = shares.choices(study.tracking.arrivals, study.tracking.network)
    assert dict(choices[["branch", "count"]].to_numpy()) == {"lock": 20, "side": 10}


def test_a_lost_receiver_is_not_redeemed_by_its_replacement(read):
    deployed = {"lock": [(-5, None), (39.5, 99)]}
    study = study_of(read, ["bridge lock", "bridge"] * 40, deployed=deployed, days_apart=1)
    assert study.reading.only("warning", "counts as lost")["row"] == 2
    passage = estimates(study).loc["dam_passage"]
    assert (passage["estimate"], passage["status"]) == (
        pytest.approx(0.5, abs=0.04),
        "receiver_out",
    )


def test_two_branches_that_never_listened_together_need_not_exclude_each_other(read):
    tracks = [*["bridge creek bridge lock"] * 4, "bridge"] * 40
    deployed = {"creek": [(-5, 49.8)], "lock": [(49.8, 300)]}
    found = estimates(study_of(read, tracks, deployed=deployed, days_apart=0.5))["estimate"]
    assert found[["dam_passage", "reached_creek"]].tolist() == pytest.approx([0.8] * 2, abs=0.05)


def test_a_pool_that_is_out_half_the_time_biases_neither_chapter(read):
    tracks = ["bridge pool box", "bridge pool", "bridge pool", "bridge"] * 40
    study = study_of(read, tracks, deployed={"pool": [(-5, 79.5)]}, days_apart=1)
    found = estimates(study)["estimate"]
    assert found[["availability", "trap_capture"]].tolist() == pytest.approx(
        [0.75, 1 / 3], abs=0.04
    )
    readings = from_tracks.completed_groups(study.tracking, study.reading["tagged_fish"], RNG(1))
    groups = list(map(release_groups.with_factors, readings))
    rates = performance.rates(performance.Performance.pooled(groups, Posterior.empty(), RNG(1)))
    assert rates["estimate"][:2].tolist() == pytest.approx([0.75, 1 / 3], abs=0.04)
    assert from_tracks.doubt_of(study.tracking) == "receiver_out"
    above = study_of(read, tracks, deployed={"pool": [(-5, 199)]}, days_apart=1)
    assert from_tracks.doubt_of(above.tracking) == "ok"


def test_fish_that_stop_unheard_at_a_weak_receiver_end_there(read):
    """Of 240 fish, a third stop at each site. The middle one hears half of its fish."""
    tracks = {"low mid top": 40, "low top": 40, "low mid": 40, "low": 120}
    found = route_shares(study_of(read, tracks, CHAIN).tracking, RNG(1))
    ends = found["final_sites"].set_index("site").loc[["low", "mid", "top"]]
    assert ends["count"].tolist() == [120, 40, 80]
    assert ends["estimate"].tolist() == pytest.approx([1 / 3] * 3, abs=0.03)
    # The doubt about the receiver widens the middle share, and not that of the last site.
    assert ends["se"]["mid"] > 1.3 * ends["se"]["top"]
    assert ends["se"]["top"] == pytest.approx(np.sqrt(2 / 9 / 240), rel=0.02)
    onward = row(found["site_transitions"], site="mid", next="top", direction="upstream")
    assert (onward["estimate"], onward["status"]) == (pytest.approx(0.5, abs=0.05), "ok")


def test_receivers_lifted_one_after_another_hide_the_donors_ends_too(read):
    tracks = ["low mid top", "low mid top", "low mid", "low"] * 30
    deployed = {"top": [(-5, 19.5)], "mid": [(-5, 59.5)]}
    tracking = study_of(read, tracks, CHAIN, deployed=deployed, days_apart=1).tracking
    ends = shares.final_sites(tracking.arrivals, tracking.network, tracking.hidden).set_index(
        "site"
    )
    assert ends["estimate"][["low", "mid", "top"]].tolist() == pytest.approx([0.25, 0.25, 0.5])


def test_a_short_outage_does_not_pick_among_releases_of_unknown_date(read):
    deployed, undated = {"low": [(-5, 40.4), (40.6, 200)]}, {"released": ""}
    tracks = ["low mid", "low", "low mid", ""] * 20
    tracking = study_of(read, tracks, CHAIN, deployed=deployed, days_apart=1, fish=undated).tracking
    moves = shares.transitions(tracking.arrivals, tracking.network, RNG(1))
    assert row(moves, site="ramp", next="low")[["count", "out_of"]].tolist() == [60, 80]


def test_a_trapped_fish_ends_at_its_pool_whether_or_not_the_trap_heard_it(read):
    fish = {"trap_site": "box"}
    tracking = study_of(read, ["bridge pool box", "bridge pool"] * 5, traps=(), fish=fish).tracking
    assert row(shares.final_sites(tracking.arrivals, tracking.network), site="pool")["count"] == 10
