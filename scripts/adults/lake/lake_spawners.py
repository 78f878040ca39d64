"""The runs of trapped streams are expanded to all streams by watershed area.

The published method sums each year's weighted regression, which favours large runs. The recommended
one keeps the measured runs, and predicts the others from one model of all streams and years.
"""

from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.measured import mixed_basis_cautions
from sealamprey.figures.adults.lake import lake_series
from sealamprey.pipeline.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equations 3 and 4"


def main(step: Step) -> None:
    spawners = lake_spawners(
        step.table("stream_runs"), step.table("streams"), **step.section("lake_spawners")
    )
    plot = lake_series(spawners, step.optional_table("truth_lake"))
    cautions = mixed_basis_cautions(step.table("stream_runs"))
    step.save_result(declared.LAKE_SPAWNERS, spawners, plot, source=SOURCE, cautions=cautions)
