"""The spatial model forecasts each year from the years before it, and is scored on its samples."""

from sealamprey.figures.larvae import surface as figures
from sealamprey.larvae.surface.rolling import rolling_test
from sealamprey.loading.plots import any_current_plots
from sealamprey.loading.surface import study_samples
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import surface as declared

SOURCE = "A spatial model of the samples, with a rolling test"


def main(step: Step) -> None:
    surveyed = sorted(set(step.table("larval_catches")["year"]))
    treatments = step.optional_table("treatments_used")
    last = max([*surveyed, *([] if treatments is None else treatments["year"])], default=0)
    plots = any_current_plots(step)
    scores, by_plot = rolling_test(study_samples(step), plots, [*surveyed[1:], last + 1])
    step.save_result(declared.SURFACE_TEST, scores, figures.surface_test(scores), source=SOURCE)
    title, keys = "Each plot's forecast", ["year", "plot"]
    step.save_table("surface_forecasts", by_plot, title=title, source=SOURCE, keys=keys)
