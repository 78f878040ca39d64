"""The treatments are those recorded by plot.

A year with only a treated area gives it to the plots that were densest in earlier surveys. A year
without either counts as untreated.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.treatments import treatments_used
from sealamprey.loading.plots import current_catches, current_plots
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "Robinson (2013), chapter 1"


def main(step: Step) -> None:
    plots = current_plots(step)
    used = treatments_used(
        current_catches(step),
        plots,
        recorded=step.optional_table("plot_treatments"),
        treated_area=step.optional_table("treated_area"),
        heirs=step.table("plot_heirs"),
    )
    step.save_result(
        declared.TREATMENTS_USED, used, figures.treated_areas(used, plots), source=SOURCE
    )
