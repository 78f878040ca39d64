"""A detection is false where its tag was not heard again soon on the same receiver.

The others are reduced to events: runs of one fish's detections at one site.
"""

from sealamprey.figures import detections as figures
from sealamprey.pipeline.step import Step
from sealamprey.telemetry.events import summary, summary_by
from sealamprey.telemetry.network import Network

SOURCE = "Holbrook (2015), chapter 3: the filter for false detections"


def main(step: Step) -> None:
    events, sites = step.table("detections"), step.optional_table("sites")
    total, by_site = summary(events), summary_by(events, "site")
    step.save_table("detection_summary", total, title="Detections", source=SOURCE, keys=[])
    plot = figures.by_site(by_site, total)
    step.save_result("site_detections", by_site, plot, source=SOURCE, keys=["site"])
    plot = figures.tracks(events, None if sites is None else Network.of(sites))
    by_fish = summary_by(events, "animal_id")
    step.save_result("fish_detections", by_fish, plot, source=SOURCE, keys=["animal_id"])
