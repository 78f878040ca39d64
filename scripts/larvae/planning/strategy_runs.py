from sealamprey.larvae.planning.strategy_outcomes import simulation
from sealamprey.larvae.planning.strategy_river import from_frames
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    river = from_frames(step.table("strategy_areas"), step.table("strategy_rates"))
    step.save_replicates(simulation(river, **step.section("strategies")))
