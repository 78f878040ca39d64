"""The river's shapes, from the tables of a step."""

from sealamprey.figures.larvae.chart import Chart
from sealamprey.loading.plots import current_catches
from sealamprey.pipeline.steps.step import Step


def study_chart(step: Step) -> Chart:
    shapes = (step.optional_table(name) for name in ("plot_outlines", "shoreline"))
    return Chart.of(current_catches(step), *shapes)
