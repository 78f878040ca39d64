"""Holbrook's chapters 1 and 2. The published values are in the validation table."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats
from support import ST_MARYS, row

from sealamprey.stats.posterior import Posterior, beta_summary, hpd_summary
from sealamprey.telemetry.passage import model as passage
from sealamprey.telemetry.passage.barrier import tags_needed
from sealamprey.telemetry.passage.fit import CERTAIN, fit_by_date, fit_passage
from sealamprey.telemetry.passage.histories import Channels, from_detections
from sealamprey.telemetry.traps import performance as trap_performance
from sealamprey.telemetry.traps.catch_timing import cumulative_catches, median_dates
from sealamprey.telemetry.traps.release_groups import recovery, with_factors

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
    river = passage.Passage(Channels.of(None), histories)
    assert river.sites == ["1A", "2A", "3A", "3B", "4B"]
    up, dam, pool, trap, p2, p3 = 0.9, 0.1, 0.7, 0.6, 0.8, 0.75
    values = {"move": [1, up, dam, pool, trap], "stop": [1 - up, 0.2, 1, 1 - trap, 1]}
    values = {k: np.array(v) for k, v in (values | {"detection": [1, p2, 1, p3, 1]}).items()}
    unseen_above = 0.2 + pool * (1 - p3) * (1 - trap)
    expected = [up * p2 * pool * p3 * trap, up * (1 - p2) * pool * (1 - p3) * trap]
    expected += [up * p2 * unseen_above, 1 - up + up * (1 - p2) * unseen_above]
    assert passage.chances(river.seen(seen), river.on_way, values) == pytest.approx(expected)
    every = sorted(set(passage._possible(river)))
    assert passage.chances(river.seen(every), river.on_way, values).sum() == pytest.approx(1)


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
    histories = from_detections(channels, tables["detections"], tables["tagged_fish"], {})
    assert {"A000", "AAAA", "AA0A", "A0BB"} < set(histories["history"])
    river = passage.Passage(channels, histories)
    table = passage.parameters(river, fit_passage(river, rng, sensitivity=False)[CERTAIN], 1000)
    capture = special.expit(1 - 0.04 * np.arange(40)).mean()
    truth = {"dam_passage": 0.1, "trap_capture": capture, "detection_lock": 0.85}
    truth |= {"move_mouth_bridge": 0.9, "abundance": 1000 / (0.72 * capture)}
    for name, true in truth.items():
        found = row(table, parameter=name)
        assert abs(found["estimate"] - true) < 3 * found["se"] < 0.35 * true
    dated = fit_by_date(river, rng)
    slope = row(passage.capture_trend(dated), parameter="slope")
    assert slope["lower"] < -0.04 < slope["upper"] < -0.02
    assert passage.capture_by_date(river, dated)["released"].tolist() == [30] * 40


@pytest.mark.parametrize("history", ["AAAB0", "0A000", "AAB0", "AAC00", "AAB0A"])
def test_an_impossible_history_is_an_error_at_its_row(read, history):
    problem = read(encounter_histories=f"history,count\naab00,3\n{history},1\n").only("error")
    assert (problem["row"], problem["value"]) == (3, history)


def test_a_loop_of_sites_and_impossible_release_groups_are_errors(read):
    assert len(read(sites="site,downstream\na,b\nb,a\nc,\n").problems("error", "circle")) == 2
    text = (ST_MARYS / "release_groups.csv").read_text().replace("25,20,13", "25,26,13")
    assert read(release_groups=text).only("error", "more were detected than released")["row"] == 2


def test_hpd_intervals_from_draws_and_from_the_beta_agree():
    a, b = np.array([1, 13, 3.0]), np.array([149, 137, 1.0])
    exact, drawn = beta_summary(a, b), hpd_summary(RNG(1).beta(a, b, (200_000, 3)))
    for name, values in exact.items():
        assert values == pytest.approx(drawn[name], abs=0.003)
    assert (exact["lower"][0], exact["upper"][0]) == pytest.approx((0, 1 - 0.05 ** (1 / 149)))


def test_the_tag_effect_of_the_default_study_matches_quadrature(read, example):
    counts = recovery(
        with_factors(read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"]),
        "released",
    )
    cells = counts.groups.assign(caught=counts.outcomes[:, 0], fish=counts.outcomes.sum(axis=1))
    grid, density = np.linspace(0.001, 0.999, 500), 1
    for _, tags in cells.groupby(["year", "site"]):
        (wire, acoustic) = tags.groupby("acoustic")[["caught", "fish"]].sum().to_numpy()
        density *= stats.binom.pmf(*acoustic, np.outer(grid, grid)) @ stats.binom.pmf(*wire, grid)
    below = integrate.cumulative_trapezoid(density, initial=0)
    ours = row(example.table("st_marys", "tag_effect"), parameter="tag_effect", base="released")
    assert ours["estimate"] == pytest.approx(np.interp(0.5, below / below[-1], grid), abs=0.006)


def test_without_coded_wire_tags_nothing_is_adjusted_and_the_rows_say_so(read):
    groups = read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"]
    groups = with_factors(groups[groups["tag"] != "cwt"])
    assert recovery(groups, "released").groups.empty
    rates = trap_performance.rates(
        trap_performance.Performance.of(groups, Posterior.empty(), RNG(1))
    )
    found = row(rates, quantity="exploitation", year=2010, release_site="1", trap="usm")
    assert (found["estimate"], found["status"]) == (
        pytest.approx(0.053, abs=0.002),
        "no_tag_effect",
    )


def test_the_band_of_catch_timing_is_that_of_resampling():
    unmarked = np.array([5, 40, 200, 300, 120, 30])
    daily = pd.DataFrame({"unmarked": unmarked, "acoustic": [6, 9, 3, 2, 0, 0], "cwt": 0})
    daily = daily.assign(trap_site="a", date=[f"2011-06-0{day}" for day in range(1, 7)])
    curves = cumulative_catches(daily)
    resampled = RNG(1).multinomial(20, unmarked / unmarked.sum(), 40_000).cumsum(axis=1) / 20
    limits = np.quantile(resampled, [0.025, 0.975], axis=0, method="inverted_cdf")
    assert pytest.approx(limits) == curves[["lower", "upper"]].to_numpy().T
    assert median_dates(curves)[["days_later", "days_outside"]].to_numpy().tolist() == [[-2, 4]]


def test_dams_and_traps_in_series_count_a_fish_once(read):
    sites = "site,downstream,role\na,,release\nb,a,above_dam\nc,b,above_dam\nt,a,trap\nu,c,trap\n"
    histories = pd.DataFrame({"history": ["AAAA", "AB00"], "release_date": "", "count": 1})
    river = passage.Passage(Channels.of(read(sites=sites)["sites"]), histories)
    move = np.array([[{"a": 1, "b": 0.8, "t": 0.1, "c": 0.5, "u": 0.5}[s] for s in river.sites]])
    found = passage.derived(river, {"move": move, "stop": move, "detection": move}, 30)
    names = ["escapement_rate", "availability", "exploitation", "abundance"]
    assert [found[name][0] for name in names] == pytest.approx([0.8, 1, 0.3, 100])


def test_a_trap_that_no_tagged_fish_reached_has_no_efficiency(read):
    groups = read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"]
    groups = with_factors(groups.assign(detected_ech=0, recaptured_ech=0))
    draws = trap_performance.Performance.of(groups, Posterior.empty(), RNG(1))
    rates = trap_performance.rates(draws).query("trap == 'ech' and quantity != 'availability'")
    assert (set(rates["status"]), rates["estimate"].count()) == ({"no_fish"}, 0)


def test_the_tags_needed_are_the_fewest_that_bound_the_escapement():
    tags = tags_needed(np.array([25_000.0]), 50)
    most = [25_000 * stats.beta.ppf(0.95, 1, n + 1) for n in (tags, tags - 1)]
    assert most[0] <= 50 < most[1]
    assert tags_needed(np.array([40.0]), 50) == 0
