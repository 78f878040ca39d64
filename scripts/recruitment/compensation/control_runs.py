from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.compensation.control import Options, lakes, simulation


def main(step: Step) -> None:
    dynamics = lakes(step.table("compensation_tests"), step.table("recruitment_variance"))
    step.save_replicates(simulation(dynamics, Options(**step.section("control")).controls()))
