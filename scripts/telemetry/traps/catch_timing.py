"""The cumulative catch of tagged fish is set against that of untagged fish.

The band holds 95% of samples of as many untagged fish.
"""

from sealamprey.figures.telemetry.traps import catch_timing
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import traps as declared
from sealamprey.telemetry.traps.catch_timing import cumulative_catches, median_dates

SOURCE = "Holbrook (2015), Figure 2.4"


def main(step: Step) -> None:
    curves = cumulative_catches(step.table("daily_catches"))
    step.save_result(declared.CATCH_TIMING, curves, catch_timing(curves), source=SOURCE)
    title = "The day by which half were caught"
    step.save_table(declared.CATCH_MEDIANS, median_dates(curves), title=title, source=SOURCE)
