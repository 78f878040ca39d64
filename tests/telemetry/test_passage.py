"""Holbrook's chapter 1. The published values are in the validation table."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from support import row

from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import track
from sealamprey.telemetry.passage import tables as passage_tables
from sealamprey.telemetry.passage.barrier import tags_needed
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.fit import CERTAIN, fit_passage
from sealamprey.telemetry.passage.histories import Channels
from sealamprey.telemetry.passage.quantities import derive
from sealamprey.telemetry.passage.trend import fit_trend

RNG = np.random.default_rng
SITES = """site,downstream,role
mouth,,release
bridge,mouth,
lock,bridge,above_dam
lake,lock,
pool,bridge,
box,pool,trap
"""


def test_the_posterior_is_that_of_the_papers_likelihood_written_out():
    """Equations 2 to 4 weigh draws from the flat priors, with no sampler."""
    counts = {"AABB0": 6, "A00B0": 1, "AA000": 4, "A0000": 3}
    histories = pd.DataFrame(
        {"history": counts.keys(), "release_date": "", "count": counts.values()}
    )
    river = Courses.of_histories(Channels.of(None), histories)
    assert river.sites == ["1A", "2A", "3A", "3B", "4B"]
    ours = derive(river, fit_passage(river, RNG(1), sensitivity=False)[CERTAIN].draws, None).draws

    up, trap, p2, p3 = RNG(2).random((4, 2_000_000))
    dam, pool, stop = RNG(3).dirichlet(np.ones(3), len(up)).T
    unseen_above = stop + pool * (1 - p3) * (1 - trap)
    chances = [up * p2 * pool * p3 * trap, up * (1 - p2) * pool * (1 - p3) * trap]
    chances += [up * p2 * unseen_above, 1 - up + up * (1 - p2) * unseen_above]
    weights = np.prod([chance**n for chance, n in zip(chances, counts.values(), strict=True)], 0)
    theirs = {"dam_passage": dam, "trap_capture": trap, "availability": up * pool}
    for name, values in (theirs | {"detection_2A": p2, "detection_3B": p3}).items():
        mean = np.average(values, weights=weights)
        sd = np.sqrt(np.average((values - mean) ** 2, weights=weights))
        assert (ours[name].mean(), ours[name].std()) == pytest.approx((mean, sd), abs=0.1 * sd)


@pytest.mark.slow
def test_another_river_from_its_detections_with_a_trend_in_capture(read):
    rng, pings, fish = RNG(1), [], []
    for number in range(1200):
        day, way = number % 40, []
        if rng.random() < 0.9:
            way = ["bridge", *[["lock", "lake"], ["pool"], []][rng.choice(3, p=[0.1, 0.8, 0.1])]]
        trapped = "pool" in way and rng.random() < special.expit(1 - 0.04 * day)
        released = pd.Timestamp("2020-05-01") + pd.Timedelta(days=day)
        fish.append((number, released, "box" if trapped else ""))
        pings += [
            (number, released + pd.Timedelta(hours=step, minutes=n), site, "A", number, site)
            for step, site in enumerate(way, start=1)
            if site == "lake" or rng.random() < 0.85
            for n in (0, 1)
        ]
    columns = ["animal_id", "detection_timestamp_utc", "glatos_array"]
    columns += ["transmitter_codespace", "transmitter_id", "receiver_sn"]
    tagged = pd.DataFrame(fish, columns=["animal_id", "released", "trap_site"])
    detections = pd.DataFrame(pings, columns=columns).to_csv(index=False)
    tables = read(sites=SITES, detections=detections, tagged_fish=tagged.to_csv(index=False))
    river = Courses.of(
        track(tables["detections"], tables["tagged_fish"], Network.of(tables["sites"]))
    )
    assert {"A000", "AAAA", "AA0A", "A0BB"} < set(river.fish["seen"].map(river.written))
    table = passage_tables.parameters(
        river, fit_passage(river, rng, sensitivity=False)[CERTAIN], 1000
    )
    capture = special.expit(1 - 0.04 * np.arange(40)).mean()
    truth = {"dam_passage": 0.1, "trap_capture": capture, "detection_lock": 0.85}
    truth |= {"move_mouth_bridge": 0.9, "abundance": 1000 / (0.72 * capture)}
    for name, true in truth.items():
        found = row(table, parameter=name)
        assert abs(found["estimate"] - true) < 3 * found["se"] < 0.35 * true
    dated = fit_trend(river.dated, rng)
    slope = row(passage_tables.capture_trend(river, dated), parameter="slope")
    assert slope["lower"] < -0.04 < slope["upper"] < -0.02
    assert passage_tables.capture_by_date(river, dated)["released"].tolist() == [30] * 40


@pytest.mark.parametrize("history", ["AAAB0", "0A000", "AAB0", "AAC00", "AAB0A"])
def test_an_impossible_history_is_an_error_at_its_row(read, history):
    problem = read(encounter_histories=f"history,count\naab00,3\n{history},1\n").only("error")
    assert (problem["row"], problem["value"]) == (3, history)


def test_dams_and_traps_in_series_count_a_fish_once(read):
    sites = "site,downstream,role\na,,release\nb,a,above_dam\nc,b,above_dam\nt,a,trap\nu,c,trap\n"
    histories = pd.DataFrame({"history": ["AAAA", "AB00"], "release_date": "", "count": 1})
    river = Courses.of_histories(Channels.of(read(sites=sites)["sites"]), histories)
    onward = {"a": 1, "b": 0.8, "t": 0.1, "c": 0.5, "u": 0.5}
    move = np.array([[onward[node[-1]] if node else 1 for node in river.nodes]])
    found = derive(river, {"move": move, "stop": move, "detection": move}, 30).draws
    names = ["escapement_rate", "availability", "exploitation", "abundance"]
    assert [found[name][0] for name in names] == pytest.approx([0.8, 1, 0.3, 100])


def test_the_tags_needed_are_the_fewest_that_bound_the_escapement():
    tags = tags_needed(np.array([25_000.0]), 50)
    most = [25_000 * stats.beta.ppf(0.95, 1, n + 1) for n in (tags, tags - 1)]
    assert most[0] <= 50 < most[1]
    assert tags_needed(np.array([40.0]), 50) == 0
