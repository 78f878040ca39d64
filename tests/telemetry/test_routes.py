"""Holbrook's chapter 3, on tracks written out by hand, on simulated truth and on real fish."""

import numpy as np
import pandas as pd
import pytest
from support import public, row

from benchmarks import migrations
from sealamprey.stats.posterior import beta_summary, hpd_summary
from sealamprey.synthetic.migration import SITES
from sealamprey.telemetry.detections.fish import fish_of
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import track
from sealamprey.telemetry.routes import journeys, shares
from sealamprey.telemetry.routes.spline import spline

NETWORK = Network.of(SITES)
RNG = np.random.default_rng


def test_a_branch_without_a_receiver_borrows_its_forks_stopping_from_other_years(events):
    network = Network.of(SITES.assign(first_year=np.where(SITES["site"] == "GRD", 2012, np.nan)))
    later = events(*["DCK GRM GRD"] * 40, *["DCK GRM"] * 10, *["DCK GRM BLL"] * 150)
    earlier = events(*["DCK GRM"] * 80, *["DCK GRM BLL"] * 120, year=2011)
    arrivals = track(pd.concat([earlier, later]), None, network).arrivals
    table = shares.transitions(arrivals, network, RNG(1))
    entered = row(table, year=2011, site="GRM", next="GRD")
    assert (entered["estimate"], entered["status"]) == (pytest.approx(0.35, abs=0.02), "filled")
    assert shares.choices(arrivals, network).query("site == 'GRM'")["year"].tolist() == [2012] * 2


@pytest.mark.slow
def test_simulated_routes_detection_and_seasons_are_recovered():
    scored = migrations.simulate(1, years=(2010, 2011), fish_a_year=500)
    covered = scored["truth"].between(scored["lower"], scored["upper"]).groupby(scored["result"])
    assert set(covered.groups) == {"choice", "detection", "final site", "season"}
    assert (covered.mean() > 0.8).all()
    error = (scored["estimate"] - scored["truth"]).abs().groupby(scored["result"]).median()
    assert (error < 0.05).all()


def test_a_curve_needs_fish_with_both_outcomes():
    curve = spline(np.arange(50.0), np.arange(50) < 3, RNG(1))
    assert curve[["status", "count", "out_of"]].to_numpy().tolist() == [["few_fish", 3, 50]]


def test_the_real_extract_through_the_command(empty):
    chain = ["North Channel", "DCK", "LGD", "HPT", "GRD", "PCH", "BLL", "LWS", "BLC", "CKI", "EDS"]
    reaches = [*zip([*chain[1:], "SSM"], chain, strict=True), ("SSM", "IS1")]
    reaches += [("IS1", "LRP"), ("LRP", "FRC"), ("FRC", "NNM")]
    sites = "".join(f"{upper},{lower},\n" for upper, lower in reaches)
    empty.write("sites.csv", f"site,downstream,role\nNorth Channel,,release\n{sites}")
    files = {"detections": "lamprey_detections", "receivers": "receivers"}
    empty.study(
        "fish", sites="sites.csv", **{t: public("telemetry", f"{n}.csv") for t, n in files.items()}
    )
    empty("run", "fish")
    assert empty.table("fish", "detection_summary").iloc[0, :3].tolist() == [5923, 66, 164]
    arrivals = empty.table("fish", "arrivals").query("animal_id == 'A69-1601-1363'")
    assert arrivals["site"].tolist()[:5] == chain[:5]
    assert arrivals["kind"].tolist()[:3] == ["release", "detected", "imputed"]
    assert arrivals["site"].iloc[-1] == "FRC"
    everyone = empty.table("fish", "arrivals")
    assert everyone["site"][everyone["kind"] == "imputed"].tolist() == ["LGD", "LGD"]
    assert everyone.query("animal_id == 'A69-9002-7189'")["site"].tolist() == [*chain, "SSM"]
    assert empty.table("fish", "filter_counts")["detections"].sum() == 5923
    reached = row(empty.table("fish", "passage_parameters"), parameter="reached_SSM")
    assert reached["status"] == "few_fish"
    assert reached["lower"] < 2 / 3 < reached["upper"]
    draft = empty.table("fish", "draft_sites")
    assert set(draft["arrays"].dropna()) == {"GRD; PCH", "BLC; CKI", "EDS; SSM"}


def test_fish_released_at_a_receiver_can_stop_there_and_unknown_times_give_no_days(events):
    seen = events("DCK", "DCK ECH")
    tagged = pd.DataFrame({"animal_id": ["2012-0", "2012-1"], "release_site": "DCK"})
    tagged["trap_site"] = ["", "ECT"]
    arrivals = track(seen, tagged, NETWORK).arrivals
    assert row(shares.final_sites(arrivals, NETWORK), site="DCK")["count"] == 1
    assert journeys.travel_times(arrivals, fish_of(seen, tagged, NETWORK)).empty
    tagged["released"] = "2012-05-01 01:00:00"
    days = journeys.travel_times(arrivals, fish_of(seen, tagged, NETWORK))
    assert days[["site", "median"]].to_numpy().tolist() == [["ECH", 2]]


def test_hpd_intervals_from_draws_and_from_the_beta_agree():
    a, b = np.array([1, 13, 3.0]), np.array([149, 137, 1.0])
    exact, drawn = beta_summary(a, b), hpd_summary(RNG(1).beta(a, b, (200_000, 3)))
    for name, values in exact.items():
        assert values == pytest.approx(drawn[name], abs=0.003)
    assert (exact["lower"][0], exact["upper"][0]) == pytest.approx((0, 1 - 0.05 ** (1 / 149)))
