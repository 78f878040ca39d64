from sealamprey.pipeline.step import Step
from sealamprey.synthetic.lake import Lake, simulate_lake


def main(step: Step) -> None:
    simulation = simulate_lake(Lake(), step.rng())
    for name, table in (simulation.tables | simulation.truth).items():
        step.save_table(name, table, title=f"Simulated {name.replace('_', ' ')}", keys=[])
