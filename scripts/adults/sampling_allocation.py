from sealamprey.adults.allocation import TABLES, Budget, best_designs, cohorts, precision
from sealamprey.figures.allocation import traps_against_tags
from sealamprey.pipeline.step import Step

SOURCE = "Young (2005), chapter 3, equations 8 and 9"


def main(step: Step) -> None:
    tagged = cohorts(*map(step.table, TABLES), **step.section("lake_spawners"))
    budget = Budget(**step.section("allocation"))
    designs = precision(tagged, budget, step.replicates("allocation_runs"))
    step.save_table("sampling_allocation", designs, title="The CV of each design", source=SOURCE)
    best = best_designs(designs)
    step.save_table("best_allocation", best, title="The design of lowest CV", source=SOURCE)
    step.save_figure("sampling_allocation", traps_against_tags(designs), source=SOURCE)
