from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.harvest import Scenarios, simulation


def main(step: Step) -> None:
    scenarios = Scenarios(**step.section("harvest"), lag=step.settings["ricker.recruitment_lag"])
    step.save_replicates(simulation(fit_models(step.table("ricker_pairs")), scenarios))
