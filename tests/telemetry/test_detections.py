"""From events to tracks, on tracks written out."""

import numpy as np
import pytest

from sealamprey.synthetic.migration import SITES
from sealamprey.telemetry.detections.arrivals import STOP
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import Limits, track
from sealamprey.telemetry.routes import shares

NETWORK = Network.of(SITES)
RNG = np.random.default_rng


def test_a_missed_site_is_imputed_midway_and_each_arrival_has_its_direction(events):
    tracking = track(events("RNS ISL SSM ISL CKI"), None, NETWORK)
    arrivals, doubts = tracking.arrivals, tracking.doubts
    assert arrivals["site"].tolist() == ["RNS", "MNB", "ISL", "SSM", "ISL", "CKI"]
    assert arrivals["direction"].str[0].tolist() == list("uuuudd")
    assert arrivals["direction"][0] == "unknown"
    assert arrivals.loc[1, ["kind", "time"]].tolist() == ["imputed", "2012-05-02 13:00:00"]
    assert (arrivals["next"].iloc[-1], len(doubts)) == (STOP, 0)


def test_moves_with_two_explanations_or_none_are_reported_and_not_counted(events):
    tracking = track(events("RNS MNB LRC", "RNS DCK BRS"), None, NETWORK)
    arrivals, doubts = tracking.arrivals, tracking.doubts
    assert doubts[["from_site", "problem", "detail"]].to_numpy().tolist() == [
        ["MNB", "several_ways", "RNS or URC"],
        ["DCK", "no_way", ""],
    ]
    assert "imputed" not in set(arrivals["kind"])
    assert shares.transitions(arrivals, NETWORK, RNG(1)).empty


@pytest.mark.parametrize(("columns", "least"), [([], 0), (["latitude", "longitude"], 900)])
def test_a_fish_heard_at_a_distant_site_at_once_has_not_moved(events, columns, least):
    heard = ["ISL", "SSM", ("ISL", 0.05), ("SSM", 0.05), ("ISL", 3)]
    network = Network.of(SITES.drop(columns=columns))
    tracking = track(events(heard), None, network, Limits(least_travel_s=least))
    arrivals, doubts = tracking.arrivals, tracking.doubts
    assert arrivals["site"].tolist() == ["ISL", "SSM", "ISL"]
    assert doubts["problem"].tolist() == ["impossible_jump"]


def test_a_loop_of_sites_is_an_error(read):
    assert len(read(sites="site,downstream\na,b\nb,a\nc,\n").problems("error", "circle")) == 2
