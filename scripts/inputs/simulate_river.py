from sealamprey.pipeline.step import Step
from sealamprey.synthetic.river import River, simulate_river


def main(step: Step) -> None:
    simulation = simulate_river(River(), step.rng())
    for name, table in (simulation.tables | simulation.truth).items():
        step.save_table(name, table, title=f"Simulated {name.replace('_', ' ')}", keys=[])
