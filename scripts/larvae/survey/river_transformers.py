"""Each larva's chance of transforming follows from its length at the end of the season.

Those chances are expanded over the strata that were sampled.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.transformers import river_transformers
from sealamprey.loading.larvae import study_growth
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's transformation curve"


def main(step: Step) -> None:
    totals = river_transformers(
        study_growth(step),
        step.table("strata"),
        step.settings["larvae.sample_area_m2"],
        step.optional_table("plots"),
        step.optional_table("plot_treatments"),
        step.settings["river.assumed_kill"],
    )
    step.save_result(
        declared.RIVER_TRANSFORMERS, totals, figures.transformer_series(totals), source=SOURCE
    )
