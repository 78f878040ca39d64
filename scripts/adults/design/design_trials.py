from sealamprey.adults.design.survey_design import Budget
from sealamprey.adults.design.trials import simulation
from sealamprey.loading.adults import study_fits
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    fits = study_fits(step)
    step.save_replicates(simulation(fits, Budget.of(step.section("survey_design"))))
