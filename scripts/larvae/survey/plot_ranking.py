"""Each larva is grown to the end of the season, at the Commission's daily rate.

The plots are ranked by the larvae that will then be large. A plot that was surveyed only before its
treatment is also ranked after it, by the assumed kill.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.gear import as_the_commission_counts
from sealamprey.larvae.survey.ranking import plot_ranking
from sealamprey.loading.larvae import study_growth
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's ranking of plots"


def main(step: Step) -> None:
    ranking = plot_ranking(
        study_growth(step, as_the_commission_counts(step.table("larval_catches"))),
        step.settings["larvae.sample_area_m2"],
        step.optional_table("plots"),
        step.optional_table("plot_treatments"),
        step.settings["river.assumed_kill"],
    )
    step.save_result(declared.PLOT_RANKING, ranking, figures.large_larvae(ranking), source=SOURCE)
