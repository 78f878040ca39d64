from sealamprey.adults.design.allocation import TABLES, Budget, cohorts, simulation
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    tagged = cohorts(*map(step.table, TABLES), **step.section("lake_spawners"))
    step.save_replicates(simulation(tagged, Budget(**step.section("allocation"))))
