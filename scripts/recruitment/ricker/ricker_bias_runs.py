from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.bias import simulation
from sealamprey.recruitment.ricker.fit import fit_models


def main(step: Step) -> None:
    fits, ricker = fit_models(step.table("ricker_pairs")), step.section("ricker")
    step.save_replicates(simulation(fits, ricker["observation_errors"], ricker["recruitment_lag"]))
