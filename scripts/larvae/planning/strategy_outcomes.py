"""The river is simulated for 50 years under each strategy of sampling and treatment.

The parameters come from the study's recommended population model, or from the paper where the study
has none.
"""

from sealamprey.figures.larvae import strategies as figures
from sealamprey.larvae.planning import area_one
from sealamprey.larvae.planning.strategy_outcomes import outcomes, trajectories
from sealamprey.larvae.planning.strategy_river import from_frames
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "Robinson (2013), chapter 4"


def main(step: Step) -> None:
    river = from_frames(step.table("strategy_areas"), step.table("strategy_rates"))
    runs = step.replicates("strategy_runs")
    table = outcomes(river, runs, **step.section("treatment"), **step.section("sampling"))
    years = trajectories(river, runs)
    step.save_result(
        declared.STRATEGY_OUTCOMES,
        table,
        figures.outcomes(table),
        source=SOURCE,
        cautions=area_one.cautions(river),
    )
    step.save_result(
        declared.STRATEGY_TRAJECTORIES, years, figures.trajectories(years), source=SOURCE
    )
