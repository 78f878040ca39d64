from sealamprey.pipeline.steps.step import Step
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.trout import Trout, control_table, simulate_trout

SURVEYED_YEARS = 20


def main(step: Step) -> None:
    lake, rng = Lake(), step.rng(1)
    simulation = simulate_lake(lake, step.rng())
    spawners = simulation.truth["truth_lake"].set_index("year")["spawners"].tail(SURVEYED_YEARS)
    trout = simulate_trout(Trout(), lake.wounding * spawners, rng)
    step.save_simulation(simulation.tables | simulation.truth | trout.tables | trout.truth)
    effort = control_table(simulation.tables["stream_treatments"], rng)
    step.save_file("control_effort.csv", effort, title="Simulated control effort")
