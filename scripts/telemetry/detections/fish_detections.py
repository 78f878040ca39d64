"""Each fish's detections and events, and the sites at which it was heard over time."""

from sealamprey.figures.telemetry.detections import tracks
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import detections as declared
from sealamprey.telemetry.detections.events import summary_by
from sealamprey.telemetry.detections.network import Network

SOURCE = "Holbrook (2015), chapter 3: the filter for false detections"


def main(step: Step) -> None:
    events, sites = step.table("detections"), step.optional_table("sites")
    plot = tracks(events, None if sites is None else Network.of(sites))
    by_fish = summary_by(events, "animal_id")
    step.save_result(declared.FISH_DETECTIONS, by_fish, plot, source=SOURCE)
