"""No fish is lost or invented between the detections and the shares."""

import io

import numpy as np
import pandas as pd
import pytest
from support import row
from tagged_studies import CHAIN, DAM, Study, pings

from sealamprey.telemetry.detections import account
from sealamprey.telemetry.detections.draft import draft_sites
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import track
from sealamprey.telemetry.routes import journeys, seasonal, shares
from sealamprey.telemetry.routes.imputed import route_shares, with_published

HOUR = 3600
QUICK = [("low", HOUR), ("mid", 2 * HOUR), ("top", 2 * HOUR + 300)]
SLOW = [("low", HOUR), ("mid", 2 * HOUR), ("top", 3 * HOUR)]
#: 9 km between the sites.
APART = {"low": 46.0, "mid": 46.08, "top": 46.16}


def ends(study):
    tracking = study.tracking
    return shares.final_sites(tracking.arrivals, tracking.network, tracking.hidden).set_index(
        "site"
    )


def test_a_quick_move_stands_unless_the_user_sets_a_limit(read):
    found = ends(Study(read, [QUICK] * 12)).loc["top"]
    assert found[["count", "out_of", "estimate", "status"]].tolist() == [12, 12, 1, "ok"]
    limited = Study(read, [QUICK] * 12, limits={"least_travel_s": 900})
    assert ends(limited).loc["top", ["count", "status"]].tolist() == [0, "many_jumps"]
    assert "least_travel_s still drops" in limited.said


def test_the_exports_coordinates_drop_one_jump_but_are_doubted_for_many(read):
    one = Study(read, [QUICK, *[SLOW] * 19], latitudes=APART)
    assert ends(one).loc["top", ["count", "status"]].tolist() == [19, "detections_set_aside"]
    assert one.counts["impossible_jump"] == 3
    many = Study(read, [*[QUICK] * 5, *[SLOW] * 15], latitudes=APART)
    assert ends(many).loc["top", ["count", "status"]].tolist() == [20, "many_jumps"]
    assert "5 fish went between mid and top" in many.said


def test_a_fish_need_only_swim_from_one_range_into_the_next(read):
    near = {"low": 46.0, "mid": 46.08, "top": 46.098}
    assert Study(read, [QUICK], latitudes=near).tracks == ["ramp low mid top"]
    assert Study(read, [QUICK], latitudes=near, limits={"range_m": 0}).tracks == ["ramp low mid"]


def test_every_fish_released_is_in_the_shares_and_empty_sites_have_none(read):
    study = Study(read, [*[SLOW] * 10, *[[("ramp", 60)]] * 4, *[[]] * 6])
    table = ends(study)
    assert table["estimate"].to_dict() == pytest.approx(
        {"low": 0, "mid": 0, "ramp": 0.2, "top": 0.5, "(never heard)": 0.3}
    )
    assert set(table["out_of"]) == {20}
    # The paper's: ten of the 14 that were heard, and one more at each of four sites.
    both = with_published(route_shares(study.tracking, np.random.default_rng(1)))["final_sites"]
    assert both.query("method == 'published' and site == 'top'")[
        "estimate"
    ].item() == pytest.approx(0.615, abs=0.001)
    fates = account.fish_fates(study.events, study.tracking)["fate"].value_counts()
    assert fates.to_dict() == {"last_heard": 14, "never_heard": 6}
    assert set(ends(Study(read, [SLOW] * 9))["status"]) == {"few_fish"}


@pytest.mark.parametrize(
    ("heard", "way"),
    [
        # The same pings at both, as the fish waits below; then as it goes on; then as it returns.
        ({"mid": range(0, 600, 60), "top": [121, 300, 539, 541]}, "mid"),
        ({"mid": range(0, 600, 60), "top": range(421, 900, 60)}, "mid top"),
        ({"mid": [*range(0, 600, 60), 2041, 2100], "top": range(481, 2050, 60)}, "mid top mid"),
        # Every ping at both, and at the upper one first.
        ({"mid": [1, 61, 121], "top": [0, 60, 120]}, "mid"),
        # One clock is half a minute out.
        ({"mid": range(0, 600, 60), "top": [150, 210, 270]}, "mid"),
    ],
)
def test_a_ping_at_two_sites_is_no_trip(read, heard, way):
    times = [(site, 2 * HOUR + np.array(seconds)) for site, seconds in heard.items()]
    study = Study(read, [[("low", HOUR), *times]])
    assert study.tracks == [f"ramp low {way}"]
    assert (study.events["event"] > 0).sum() > len(way.split()) + 1
    assert study.counts.sum() == study.events["detections"].sum()


def test_a_site_that_heard_only_shared_pings_is_passed_and_not_imputed(read):
    shared = [("low", HOUR + np.arange(5) * 60), ("mid", HOUR + np.array([61, 121]))]
    study = Study(read, [[*shared, ("top", 5 * HOUR)]])
    assert study.tracking.arrivals["kind"].tolist() == ["release", *["detected"] * 3]
    assert study.counts["same_ping"] == 0


def test_lone_pings_show_in_the_status_and_the_filter_can_be_switched_off(read):
    tracks = [*[SLOW] * 6, *[[SLOW[0], ("mid", [2 * HOUR]), SLOW[2]]] * 6]
    for filtered, heard, status in ((True, 6, "detections_set_aside"), (False, 12, "ok")):
        tracking = Study(read, tracks, {"detections.false_filter": filtered}).tracking
        rate = row(shares.detection_rates(tracking.arrivals, tracking.network), site="mid")
        assert rate[["count", "out_of", "status"]].tolist() == [heard, 12, status]
        assert "imputed" not in set(tracking.arrivals["kind"])
    last_alone = Study(read, [*[SLOW] * 11, [*SLOW[:2], ("top", [3 * HOUR])]])
    assert set(ends(last_alone)["status"]) == {"detections_set_aside"}


def test_arrays_can_be_one_site_and_one_that_is_not_listed_shows(read):
    sites = "site,downstream,role,arrays\nramp,,release,\nlow,ramp,,\npool,low,,mid; TOP\n"
    study = Study(read, [QUICK] * 10, sites=sites)
    assert set(study.tracks) == {"ramp low pool"}
    hours = journeys.residence_times(study.tracking.arrivals).set_index("site")["median"]
    assert (hours * HOUR).to_dict() == pytest.approx({"low": 80, "pool": 380})
    misspelled = Study(read, [SLOW] * 10, sites=CHAIN.replace("top", "top."))
    assert set(ends(misspelled)["status"]) == {"sites_not_listed"}
    assert misspelled.reading.only("warning", "not in the sites")["detail"] == "the table has top."
    twice = read(sites=sites + "mid,pool,,\n").only("error", "belongs to another site")
    assert twice["row"] == 4


def test_a_receiver_out_of_the_water_is_not_a_fish_that_stopped(read):
    """Three in four go on to the top, but the later twenty come after it has been lifted."""
    tracks = [SLOW if number % 4 and number < 20 else SLOW[:2] for number in range(40)]
    lifted = {"low": [(-1, 99)], "mid": [(-1, 99)], "top": [(-1, 19.5)]}
    study = Study(read, tracks, deployed=lifted, days_apart=1)
    arrivals, table = study.tracking.arrivals, ends(study)
    assert arrivals.query("site == 'mid'")["next"].value_counts().to_dict() == {
        "": 20,
        "top": 15,
        "(stop)": 5,
    }
    assert table["estimate"][["mid", "top", "(not known)"]].tolist() == [0.25, 0.75, 0]
    assert table["count"][["mid", "top", "(not known)"]].tolist() == [5, 15, 20]
    assert set(table["status"]) == {"receiver_out"}
    # No surer than the twenty fish that were watched.
    assert table["se"]["top"] == pytest.approx(np.sqrt(0.75 * 0.25 / 20), rel=0.1)
    moves = shares.transitions(arrivals, study.tracking.network, np.random.default_rng(1))
    assert row(moves, site="mid", next="top")[["count", "out_of"]].tolist() == [15, 20]

    never_set = Study(read, [SLOW[:2]] * 10, deployed=lifted | {"top": [(-9, -8)]})
    assert ends(never_set)["estimate"]["(not known)"] == 1
    assert ends(never_set).loc["top", ["upper", "status"]].tolist() == [1, "ends_not_known"]


def test_a_pass_during_an_outage_is_no_miss(read):
    sites = CHAIN + "lake,top,\n"
    tracks = [[*SLOW, ("lake", 4 * HOUR)], [SLOW[0], ("lake", 4 * HOUR)]]
    out = {site: [(-1, 0.5)] for site in ("mid", "top")}
    study = Study(read, tracks, sites=sites, deployed=out, days_apart=1)
    assert set(study.tracks) == {"ramp low mid top lake"}
    rates = shares.detection_rates(study.tracking.arrivals, study.tracking.network)
    assert (rates["count"] == rates["out_of"]).all()


def test_a_capture_without_its_trap_is_assumed_and_a_receiver_there_traps_nobody(read):
    pool = [("bridge", HOUR), ("pool", 2 * HOUR)]
    assumed = Study(read, [pool, pool[:1]], sites=DAM, fish={"caught": "2021-05-20"})
    assert assumed.tracks == ["ramp bridge pool box", "ramp bridge"]
    assert set(account.fish_fates(assumed.events, assumed.tracking)["status"]) == {"traps_assumed"}
    at_trap = [*pool, ("box", 3 * HOUR)]
    listed = Study(read, [at_trap, at_trap], sites=DAM, fish={"trap_site": ["box", ""]})
    assert listed.tracks == ["ramp bridge pool box", "ramp bridge pool"]


def test_final_sites_are_summed_by_group(read):
    sites = (
        "site,downstream,role,group\nramp,,release,\nlow,ramp,,\nmid,low,,upper\ntop,mid,,upper\n"
    )
    tracking = Study(read, [SLOW[: number % 4] for number in range(20)], sites=sites).tracking
    table = shares.final_groups(tracking.arrivals, tracking.network).set_index("group")
    assert table["count"].to_dict() == {"(other sites)": 5, "upper": 10, "(never heard)": 5}


def test_choice_against_the_difference_in_temperature(read):
    rng, days = np.random.default_rng(1), np.arange(120)
    warmer = rng.uniform(-4, 4, len(days)).round(1)
    entered = rng.random(len(days)) < 1 / (1 + np.exp(-warmer))
    tracks = [[("bridge", HOUR), ("creek" if went else "pool", 2 * HOUR)] for went in entered]
    study = Study(read, tracks, sites=DAM, days_apart=1)
    dates = (pd.Timestamp("2021-05-10") + pd.to_timedelta(days, unit="D")).strftime("%Y-%m-%d")
    river = pd.DataFrame(
        {"date": dates, "site": "", "temperature_c": rng.uniform(8, 16, len(days))}
    )
    creek = river.assign(site="creek", temperature_c=river["temperature_c"] + warmer)
    trials = seasonal.trials(study.tracking.arrivals, study.tracking.network, ["creek"], [])
    trials["date"] = trials["time"].str[:10]
    assert seasonal._temperature_difference(trials, pd.concat([river, creek])) == pytest.approx(
        warmer
    )
    assert np.isnan(seasonal._temperature_difference(trials, river)).all()


def test_the_draft_of_sites_finds_forks_overlaps_traps_and_a_weak_receiver(read):
    shared = [("pool", 5 * HOUR + np.arange(6) * 60), ("wall", 5 * HOUR + np.array([61, 121]))]
    weak = [("bridge", HOUR), ("weak", 2 * HOUR), *shared]
    tracks = [*[[weak[0], *shared]] * 6, *[weak] * 2, *[[weak[0], ("creek", 3 * HOUR)]] * 4]
    study = Study(read, tracks, sites=None, fish={"trap_site": ["box", *[""] * 11]})
    draft = draft_sites(study.events, study.reading["tagged_fish"])
    assert set(map(tuple, draft[["site", "downstream", "role", "arrays"]].to_numpy())) == {
        ("ramp", "", "release", ""),
        ("bridge", "ramp", "receiver", ""),
        ("weak", "bridge", "receiver", ""),
        ("creek", "bridge", "receiver", ""),
        ("pool", "weak", "receiver", "pool; wall"),
        ("box", "pool", "trap", ""),
    }
    again = Study(read, tracks, sites=draft.to_csv(index=False))
    assert again.tracking.doubts.empty


def test_a_study_without_any_detection_accounts_for_its_fish(read):
    assert pings([[]]).empty
    assert ends(Study(read, [[]] * 10))["estimate"]["(never heard)"] == 1


@pytest.mark.parametrize(("days", "status"), [(0.2, "tags_expired"), (30, "ok")])
def test_a_tag_that_ran_out_is_not_a_fish_that_stopped(read, days, status):
    study = Study(read, [SLOW[:2]] * 10, fish={"tag_life_days": days})
    assert set(ends(study)["status"]) == {status}


def test_the_year_before_a_site_had_its_receiver_says_so(read):
    sites = (
        "site,downstream,role,first_year\nramp,,release,\nlow,ramp,,\nmid,low,,\ntop,mid,,2022\n"
    )
    status = ends(Study(read, [SLOW[:2]] * 10, sites=sites))["status"]
    assert status.to_dict() == {"low": "ok", "mid": "outage_ignored"}


def test_a_tag_that_no_fish_has_may_be_that_of_one_never_heard(read):
    files = Study(read, [SLOW] * 10).files
    heard = pd.read_csv(io.StringIO(files["detections"])).drop(columns="animal_id")
    tagged = pd.read_csv(io.StringIO(files["tagged_fish"]))
    tagged["transmitter"] = [*(f"A-{n}" for n in range(9)), "B-9"]
    changed = {"detections": heard.to_csv(index=False), "tagged_fish": tagged.to_csv(index=False)}
    tables = read(**files | changed).study.tables
    tracking = track(tables["detections"], tables["tagged_fish"], Network.of(tables["sites"]))
    table = shares.final_sites(tracking.arrivals, tracking.network)
    assert set(table["status"]) == {"detections_set_aside"}
