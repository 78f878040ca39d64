"""A detection is false where its tag was not heard again soon on the same receiver.

The others are reduced to events: runs of one fish's detections at one site.
"""

from sealamprey.figures.telemetry import detections as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import detections as declared
from sealamprey.telemetry.detections.account import filter_counts, said_of_filters
from sealamprey.telemetry.detections.events import summary, summary_by

SOURCE = "Holbrook (2015), chapter 3: the filter for false detections"


def main(step: Step) -> None:
    events = step.table("detections")
    total, by_site = summary(events), summary_by(events, "site")
    cautions = said_of_filters(filter_counts(events))
    step.save_table(
        declared.DETECTION_SUMMARY, total, title="Detections", source=SOURCE, cautions=cautions
    )
    plot = figures.by_site(by_site, total)
    step.save_result(declared.SITE_DETECTIONS, by_site, plot, source=SOURCE)
