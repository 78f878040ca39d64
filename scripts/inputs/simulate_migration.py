from sealamprey.pipeline.steps.step import Step
from sealamprey.synthetic.migration import Migration, simulate_migration


def main(step: Step) -> None:
    simulation = simulate_migration(Migration(), step.rng())
    step.save_simulation(simulation.tables | simulation.truth)
