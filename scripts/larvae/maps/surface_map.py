"""The forecast is drawn on the river."""

from sealamprey.figures.larvae.surface import surface_map
from sealamprey.loading.maps import study_chart
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    surface, chart = step.table("density_surface"), study_chart(step)
    plot = surface_map(surface, chart)
    step.save_figure("density_surface", plot, source="The forecast of the spatial model")
