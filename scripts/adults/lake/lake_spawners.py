"""The runs of trapped streams are expanded to all streams by watershed area.

The published method sums each year's weighted regression, which favours large runs. The recommended
one keeps the measured runs, and predicts the others from one model of all streams and years. It
allows for traps that stand on the best runs, by Heckman's selection model.
"""

from sealamprey.adults.lake.total import lake_totals
from sealamprey.figures.adults.lake import lake_series, sensitivity_series
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equations 3 and 4"


def main(step: Step) -> None:
    runs = step.table("stream_runs")
    totals = lake_totals(runs, step.table("streams"), **step.section("lake_spawners"))
    plot = lake_series(totals.spawners, step.optional_table("truth_lake"))
    step.save_result(declared.LAKE_SPAWNERS, totals.spawners, plot, source=SOURCE)
    plot = sensitivity_series(totals.sensitivity)
    step.save_result(declared.LAKE_SENSITIVITY, totals.sensitivity, plot, source=SOURCE)
