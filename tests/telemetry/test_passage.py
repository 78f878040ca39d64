"""Holbrook's chapter 1. The published values are in the validation table."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from support import row

from sealamprey.telemetry.passage import tables as passage_tables
from sealamprey.telemetry.passage.barrier import tags_needed
from sealamprey.telemetry.passage.checks import possible_histories
from sealamprey.telemetry.passage.fit import CERTAIN, fit_by_date, fit_passage
from sealamprey.telemetry.passage.histories import Channels, from_detections
from sealamprey.telemetry.passage.model import Passage, Rates, chances
from sealamprey.telemetry.passage.quantities import derive

RNG = np.random.default_rng
SITES = """site,downstream,role
mouth,,release
bridge,mouth,
lock,bridge,above_dam
lake,lock,
pool,bridge,
box,pool,trap
"""


def test_the_chance_of_each_history_is_the_product_written_out():
    seen = ["AABB0", "A00B0", "AA000", "A0000"]
    histories = pd.DataFrame({"history": seen, "release_date": "", "count": 1})
    river = Passage(Channels.of(None), histories)
    assert river.sites == ["1A", "2A", "3A", "3B", "4B"]
    up, dam, pool, trap, p2, p3 = 0.9, 0.1, 0.7, 0.6, 0.8, 0.75
    values = {"move": [1, up, dam, pool, trap], "stop": [1 - up, 0.2, 1, 1 - trap, 1]}
    values["detection"] = [1, p2, 1, p3, 1]
    rates = Rates(**{name: np.array(by_site) for name, by_site in values.items()})
    unseen_above = 0.2 + pool * (1 - p3) * (1 - trap)
    expected = [up * p2 * pool * p3 * trap, up * (1 - p2) * pool * (1 - p3) * trap]
    expected += [up * p2 * unseen_above, 1 - up + up * (1 - p2) * unseen_above]
    assert chances(river.seen(seen), river.on_way, rates) == pytest.approx(expected)
    every = sorted(set(possible_histories(river)))
    assert chances(river.seen(every), river.on_way, rates).sum() == pytest.approx(1)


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
    channels = Channels.of(tables["sites"])
    histories = from_detections(channels, tables["detections"], tables["tagged_fish"])
    assert {"A000", "AAAA", "AA0A", "A0BB"} < set(histories["history"])
    river = Passage(channels, histories)
    table = passage_tables.parameters(
        river, fit_passage(river, rng, sensitivity=False)[CERTAIN], 1000
    )
    capture = special.expit(1 - 0.04 * np.arange(40)).mean()
    truth = {"dam_passage": 0.1, "trap_capture": capture, "detection_lock": 0.85}
    truth |= {"move_mouth_bridge": 0.9, "abundance": 1000 / (0.72 * capture)}
    for name, true in truth.items():
        found = row(table, parameter=name)
        assert abs(found["estimate"] - true) < 3 * found["se"] < 0.35 * true
    dated = fit_by_date(river, rng)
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
    river = Passage(Channels.of(read(sites=sites)["sites"]), histories)
    move = np.array([[{"a": 1, "b": 0.8, "t": 0.1, "c": 0.5, "u": 0.5}[s] for s in river.sites]])
    found = derive(river, {"move": move, "stop": move, "detection": move}, 30).draws
    names = ["escapement_rate", "availability", "exploitation", "abundance"]
    assert [found[name][0] for name in names] == pytest.approx([0.8, 1, 0.3, 100])


def test_the_tags_needed_are_the_fewest_that_bound_the_escapement():
    tags = tags_needed(np.array([25_000.0]), 50)
    most = [25_000 * stats.beta.ppf(0.95, 1, n + 1) for n in (tags, tags - 1)]
    assert most[0] <= 50 < most[1]
    assert tags_needed(np.array([40.0]), 50) == 0
