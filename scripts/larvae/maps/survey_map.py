"""Each sample is drawn at its recorded position, and each plot by its outline or its samples."""

from sealamprey.figures.larvae.survey_map import density_map, survey_map
from sealamprey.larvae.survey.locations import plot_locations
from sealamprey.loading.maps import study_chart
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The positions of the samples"


def main(step: Step) -> None:
    catches, chart = step.table("larval_catches"), study_chart(step)
    plots = plot_locations(catches)
    step.save_table(declared.PLOT_LOCATIONS, plots, title="The middle of each plot", source=SOURCE)
    step.save_figure("survey_map", survey_map(chart.samples, chart), source=SOURCE)
    step.save_figure("density_map", density_map(step.table("plot_density"), chart), source=SOURCE)
