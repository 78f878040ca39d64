"""The forecast is drawn on the river."""

from sealamprey.figures.larvae.surface import surface_map
from sealamprey.larvae.maps.dense_places import in_river
from sealamprey.loading.maps import study_chart
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    surface, chart = step.table("density_surface"), study_chart(step)
    plot = surface_map(surface[in_river(surface, chart.water_in_degrees)], chart)
    step.save_figure("density_surface", plot, source="The forecast of the spatial model")
