"""Traps are traded for tags at a fixed budget, and each design is simulated.

The best has the lowest CV of the integrated estimate. The published method scales the tag
recoveries, and the recommended one draws them.
"""

from sealamprey.adults.design.allocation import TABLES, Budget, best_designs, cohorts, precision
from sealamprey.figures.adults.allocation import traps_against_tags
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import design as declared

SOURCE = "Young (2005), chapter 3, equations 8 and 9"


def main(step: Step) -> None:
    tagged = cohorts(*map(step.table, TABLES), **step.section("lake_spawners"))
    budget = Budget(**step.section("allocation"))
    designs = precision(tagged, budget, step.replicates("allocation_runs"))
    step.save_result(
        declared.SAMPLING_ALLOCATION, designs, traps_against_tags(designs), source=SOURCE
    )
    best = best_designs(designs)
    step.save_table(declared.BEST_ALLOCATION, best, title="The design of lowest CV", source=SOURCE)
