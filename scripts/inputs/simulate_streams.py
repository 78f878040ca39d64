from sealamprey.pipeline.steps.step import Step
from sealamprey.synthetic.streams import Streams, simulate_streams


def main(step: Step) -> None:
    simulation = simulate_streams(Streams(), step.rng())
    step.save_simulation(simulation.tables | simulation.truth)
