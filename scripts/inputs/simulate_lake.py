from sealamprey.pipeline.step import Step
from sealamprey.synthetic.lake import Lake, simulate_lake


def main(step: Step) -> None:
    simulation = simulate_lake(Lake(), step.rng())
    step.save_simulation(simulation.tables | simulation.truth)
