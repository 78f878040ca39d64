from sealamprey.pipeline.steps.step import Step
from sealamprey.synthetic.river import SimulatedRiver, simulate_river


def main(step: Step) -> None:
    simulation = simulate_river(SimulatedRiver(), step.rng())
    step.save_simulation(simulation.tables | simulation.truth)
