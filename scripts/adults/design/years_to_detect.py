"""A lasting fall in abundance is found by a one-sided t-test of the years before and after it.

The years that this takes follow from how much the series has varied in its last ten years.
"""

from sealamprey.adults.design.years_to_detect import Detection, years_to_detect
from sealamprey.figures.adults.years_to_detect import years_needed
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import design as declared

SOURCE = "Young (2005), chapter 3, Discussion"
SERIES = ("adult_index", "lake_spawners", "integrated_abundance")


def main(step: Step) -> None:
    detection = Detection(**step.section("years_to_detect"))
    tables = {name: step.optional_table(name) for name in SERIES}
    series = {name: table for name, table in tables.items() if table is not None}
    needed = years_to_detect(series, detection)
    plot = years_needed(needed, detection.power, detection.years_before)
    step.save_result(declared.YEARS_TO_DETECT, needed, plot, source=SOURCE)
