"""Each sample is drawn at its recorded position, and each plot at the middle of its samples."""

from sealamprey.figures.larvae.survey_map import survey_map
from sealamprey.larvae.survey.locations import located, plot_locations
from sealamprey.pipeline.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The positions of the samples"


def main(step: Step) -> None:
    catches = step.table("larval_catches")
    plots = plot_locations(catches)
    step.save_table(declared.PLOT_LOCATIONS, plots, title="The middle of each plot", source=SOURCE)
    step.save_figure("survey_map", survey_map(located(catches), plots), source=SOURCE)
