from sealamprey.adults.bayesian_tables import study_fits
from sealamprey.adults.design_trials import simulation
from sealamprey.adults.survey_design import Budget
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    fits = study_fits(step)
    step.save_replicates(simulation(fits, Budget.of(step.section("survey_design"))))
