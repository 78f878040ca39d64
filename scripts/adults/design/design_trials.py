from sealamprey.adults.design.survey_design import DesignBudget
from sealamprey.adults.design.trials import simulation
from sealamprey.loading.adults import study_fits
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    fits = study_fits(step)
    step.save_replicates(simulation(fits, DesignBudget.of(step.section("survey_design"))))
