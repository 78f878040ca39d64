"""The first cohort after a treatment grows alone, and the second beside it.

Their mean lengths are compared at the same age and time of year, where the lengths of the two
cohorts separate.
"""

from sealamprey.figures.recruitment import compensation as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.compensation.cohort_growth import growth
from sealamprey.results.recruitment import compensation as declared

SOURCE = "Jones and others (2003), Figure 3"


def main(step: Step) -> None:
    table = growth(step.table("cohort_lengths"))
    step.save_result(declared.COHORT_GROWTH, table, figures.growth(table), source=SOURCE)
