"""Each fish's events become arrivals at the sites of the receiver network.

Impossible jumps are dropped, and a missed site is filled in where the network has only one
explanation. Any other move is listed as doubtful, and counts in no transition.
"""

from functools import partial

from sealamprey.figures.telemetry import routes as figures
from sealamprey.pipeline.step import Step
from sealamprey.results.telemetry import routes as declared
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import Limits, fish_of, follow
from sealamprey.telemetry.routes import journeys, shares

SOURCE = "Holbrook (2015), chapter 3"


def main(step: Step) -> None:
    save, network = partial(step.save_result, source=SOURCE), Network.of(step.table("sites"))
    events, tagged = step.table("detections"), step.optional_table("tagged_fish")
    arrivals, doubts = follow(events, tagged, network, Limits(**step.section("routes")))
    step.save_table(declared.ARRIVALS, arrivals, title="Arrivals", source=SOURCE)
    step.save_table(declared.DOUBTFUL_MOVES, doubts, title="Doubtful moves", source=SOURCE)
    table = journeys.flows(arrivals)
    save(declared.ROUTE_FLOWS, table, figures.flows(table, network, doubts))
    table = shares.final_sites(arrivals, network)
    save(declared.FINAL_SITES, table, figures.final_sites(table))
    table = shares.transitions(arrivals, network, step.rng())
    save(declared.SITE_TRANSITIONS, table, figures.transitions(table))
    table = shares.choices(arrivals, network)
    save(declared.ROUTE_CHOICE, table, figures.choices(table))
    table = shares.detection_rates(arrivals, network)
    save(declared.DETECTION_RATES, table, figures.detection_rates(table))
    table = journeys.travel_times(arrivals, fish_of(events, tagged, network))
    save(declared.TRAVEL_TIMES, table, figures.travel_times(table))
