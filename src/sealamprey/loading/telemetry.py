"""The fish's tracks, from the tables and settings of a step."""

from sealamprey.pipeline.steps.step import Step
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import Limits, Tracking, track


def study_limits(step: Step) -> Limits:
    return Limits(**step.section("routes"))


def study_tracking(step: Step) -> Tracking:
    return track(
        step.table("detections"),
        step.optional_table("tagged_fish"),
        Network.of(step.table("sites")),
        study_limits(step),
        step.optional_table("receivers"),
    )
