"""Each larva is grown to the end of the season, at the Commission's daily rate.

The plots are ranked by the larvae that will then be large.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.transformers import plot_ranking
from sealamprey.loading.larvae import study_growth
from sealamprey.pipeline.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's ranking of plots"


def main(step: Step) -> None:
    grown = study_growth(step)
    ranking = plot_ranking(grown, step.settings["larvae.sample_area_m2"])
    step.save_result(declared.PLOT_RANKING, ranking, figures.large_larvae(ranking), source=SOURCE)
