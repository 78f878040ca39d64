from sealamprey.pipeline.step import Step
from sealamprey.recruitment.harvest import Scenarios, simulation
from sealamprey.recruitment.ricker import fit_models


def main(step: Step) -> None:
    scenarios = Scenarios(**step.section("harvest"), lag=step.settings["ricker.recruitment_lag"])
    step.save_replicates(simulation(fit_models(step.table("ricker_pairs")), scenarios))
