from sealamprey.pipeline.step import Step
from sealamprey.synthetic.river import River, simulate_river


def main(step: Step) -> None:
    simulation = simulate_river(River(), step.rng())
    step.save_simulation(simulation.tables | simulation.truth)
