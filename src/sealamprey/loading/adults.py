"""Lakes and their Bayesian fits, from the tables and settings of a step."""

from sealamprey.adults.bayesian.lake_fit import LakeFit, from_frames
from sealamprey.adults.bayesian.records import METHODS, LakeRecords, lake_records
from sealamprey.pipeline.steps.step import Step


def study_lakes(method: str, step: Step) -> list[LakeRecords]:
    optional = ["tag_releases", "tag_recoveries", "stream_treatments", "wounding_rates"]
    return lake_records(
        method,
        step.table("stream_runs"),
        step.table("streams"),
        *map(step.optional_table, optional),
        secondary_discount=step.settings["lake_spawners.secondary_discount"],
        marked_at=step.settings["stream_runs.marked_at"],
    )


def study_fits(step: Step) -> list[LakeFit]:
    """The stored fits among a study's tables."""
    return [
        LakeFit(
            lake,
            method,
            from_frames(lake, draws, step.table(f"bayesian_{method}_checks")),
            step.settings["bayesian.process_variance"],
        )
        for method in METHODS
        if (draws := step.optional_table(f"bayesian_{method}_draws")) is not None
        for lake in study_lakes(method, step)
    ]
