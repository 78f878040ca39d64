from sealamprey.pipeline.steps.step import Step
from sealamprey.synthetic.basin import SimulatedBasin, simulate_basin


def main(step: Step) -> None:
    simulation = simulate_basin(SimulatedBasin(), step.rng())
    step.save_simulation(simulation.tables | simulation.truth)
