"""Holbrook's chapter 3, on tracks written out by hand, on simulated truth and on real fish."""

import numpy as np
import pandas as pd
import pytest
from support import public, row

from benchmarks import migrations
from sealamprey.synthetic.migration import SITES
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import STOP, fish_of, follow
from sealamprey.telemetry.routes import seasonal
from sealamprey.telemetry.routes import tables as routes

NETWORK = Network.of(SITES)
RNG = np.random.default_rng


def events(*tracks, year=2012):
    """A track lists sites, each for an hour and a day apart, or as (site, hours after the last)."""
    rows = []
    for number, track in enumerate(tracks):
        time = pd.Timestamp(year, 5, 1)
        for event, visit in enumerate(track.split() if isinstance(track, str) else track, start=1):
            site, gap, stay = (visit, 24, 1) if isinstance(visit, str) else (*visit, 0.01)
            first = time + pd.Timedelta(hours=gap)
            time = first + pd.Timedelta(hours=stay)
            rows.append((f"{year}-{number}", event, site, str(first), str(time)))
    return pd.DataFrame(rows, columns=["animal_id", "event", "site", "first", "last"])


def test_a_missed_site_is_imputed_midway_and_each_arrival_has_its_direction():
    arrivals, doubts = follow(events("RNS ISL SSM ISL CKI"), None, NETWORK)
    assert arrivals["site"].tolist() == ["RNS", "MNB", "ISL", "SSM", "ISL", "CKI"]
    assert arrivals["direction"].str[0].tolist() == list("uuuudd")
    assert arrivals["direction"][0] == "unknown"
    assert arrivals.loc[1, ["kind", "time"]].tolist() == ["imputed", "2012-05-02 13:00:00"]
    assert (arrivals["next"].iloc[-1], len(doubts)) == (STOP, 0)


def test_moves_with_two_explanations_or_none_are_reported_and_not_counted():
    arrivals, doubts = follow(events("RNS MNB LRC", "RNS DCK BRS"), None, NETWORK)
    assert doubts[["from_site", "problem", "detail"]].to_numpy().tolist() == [
        ["MNB", "several_ways", "RNS or URC"],
        ["DCK", "no_way", ""],
    ]
    assert "imputed" not in set(arrivals["kind"])
    assert routes.transitions(arrivals, NETWORK, RNG(1)).empty


@pytest.mark.parametrize("columns", [[], ["latitude", "longitude"]])
def test_a_fish_heard_at_a_distant_site_at_once_has_not_moved(columns):
    track = ["ISL", "SSM", ("ISL", 0.05), ("SSM", 0.05), ("ISL", 3)]
    arrivals, doubts = follow(events(track), None, Network.of(SITES.drop(columns=columns)))
    assert arrivals["site"].tolist() == ["ISL", "SSM", "ISL"]
    assert doubts["problem"].tolist() == ["impossible_jump"]


def test_a_branch_without_a_receiver_borrows_its_forks_stopping_from_other_years():
    network = Network.of(SITES.assign(first_year=np.where(SITES["site"] == "GRD", 2012, np.nan)))
    later = events(*["DCK GRM GRD"] * 40, *["DCK GRM"] * 10, *["DCK GRM BLL"] * 150)
    earlier = events(*["DCK GRM"] * 80, *["DCK GRM BLL"] * 120, year=2011)
    arrivals, _ = follow(pd.concat([earlier, later]), None, network)
    table = routes.transitions(arrivals, network, RNG(1))
    entered = row(table, year=2011, site="GRM", next="GRD")
    assert (entered["estimate"], entered["status"]) == (pytest.approx(0.35, abs=0.02), "filled")
    assert routes.choices(arrivals, network).query("site == 'GRM'")["year"].tolist() == [2012] * 2


def test_simulated_routes_detection_and_seasons_are_recovered():
    scored = migrations.simulate(1, years=(2010, 2011), fish_a_year=500)
    covered = scored["truth"].between(scored["lower"], scored["upper"]).groupby(scored["result"])
    assert set(covered.groups) == {"choice", "detection", "final site", "season"}
    assert (covered.mean() > 0.8).all()
    error = (scored["estimate"] - scored["truth"]).abs().groupby(scored["result"]).median()
    assert (error < 0.05).all()


def test_a_curve_needs_fish_with_both_outcomes():
    curve = seasonal.spline(np.arange(50.0), np.arange(50) < 3, RNG(1))
    assert curve[["status", "count", "out_of"]].to_numpy().tolist() == [["few_fish", 3, 50]]


def test_the_real_extract_through_the_command(empty):
    chain = ["North Channel", "DCK", "LGD", "HPT", "GRD", "PCH", "BLL", "LWS", "BLC", "CKI", "EDS"]
    reaches = [*zip([*chain[1:], "SSM"], chain, strict=True), ("SSM", "IS1")]
    reaches += [("IS1", "LRP"), ("LRP", "FRC"), ("FRC", "NNM")]
    sites = "".join(f"{upper},{lower},\n" for upper, lower in reaches)
    empty.write("sites.csv", f"site,downstream,role\nNorth Channel,,release\n{sites}")
    empty.study("fish", detections=public("telemetry", "lamprey_detections.csv"), sites="sites.csv")
    empty("run", "fish")
    assert empty.table("fish", "detection_summary").iloc[0, :3].tolist() == [5923, 66, 164]
    arrivals = empty.table("fish", "arrivals").query("animal_id == 'A69-1601-1363'")
    assert arrivals["site"].tolist()[:5] == chain[:5]
    assert arrivals["kind"].tolist()[:3] == ["release", "detected", "imputed"]
    assert arrivals["site"].iloc[-1] == "FRC"
    assert set(empty.table("fish", "passage_parameters")["status"]) == {"braided_network"}


def test_fish_released_at_a_receiver_can_stop_there_and_unknown_times_give_no_days():
    seen = events("DCK", "DCK ECH")
    tagged = pd.DataFrame({"animal_id": ["2012-0", "2012-1"], "release_site": "DCK"})
    tagged["trap_site"] = ["", "ECT"]
    arrivals, _ = follow(seen, tagged, NETWORK)
    assert row(routes.final_sites(arrivals, NETWORK), site="DCK")["count"] == 1
    assert routes.travel_times(arrivals, fish_of(seen, tagged, NETWORK)).empty
    tagged["released"] = "2012-05-01 01:00:00"
    days = routes.travel_times(arrivals, fish_of(seen, tagged, NETWORK))
    assert days[["site", "median"]].to_numpy().tolist() == [["ECH", 2]]
