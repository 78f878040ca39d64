"""Each fish's events become arrivals at the sites of the receiver network.

Impossible jumps are dropped, and a missed site is filled in where the network has only one
explanation. Any other move is listed as doubtful, and counts in no transition.
"""

from functools import partial

from sealamprey.figures.telemetry import routes as figures
from sealamprey.pipeline.step import Step
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import fish_of, follow
from sealamprey.telemetry.routes import tables as routes

SOURCE = "Holbrook (2015), chapter 3"


def main(step: Step) -> None:
    save, network = partial(step.save_result, source=SOURCE), Network.of(step.table("sites"))
    tagged = step.optional_table("tagged_fish")
    arrivals, doubts = follow(step.table("detections"), tagged, network, **step.section("routes"))
    for name, table in (("arrivals", arrivals), ("doubtful_moves", doubts)):
        title = name.replace("_", " ").capitalize()
        step.save_table(name, table, title=title, source=SOURCE, keys=["animal_id", "time"])
    table = routes.flows(arrivals)
    save("route_flows", table, figures.flows(table, network, doubts), keys=list(table)[:3])
    table = routes.final_sites(arrivals, network)
    save("final_sites", table, figures.final_sites(table))
    table = routes.transitions(arrivals, network, step.rng())
    save("site_transitions", table, figures.transitions(table))
    table = routes.choices(arrivals, network)
    save("route_choice", table, figures.choices(table))
    table = routes.detection_rates(arrivals, network)
    save("detection_rates", table, figures.detection_rates(table))
    table = routes.travel_times(arrivals, fish_of(step.table("detections"), tagged, network))
    save("travel_times", table, figures.travel_times(table), keys=["since", "site"])
