"""The forecast's densest cells, up to the area that the budget pays for, are grouped into places.

These are the parts of the plots that are most worth treating, and the dense patches in no plot.
"""

import pandas as pd

from sealamprey.figures.larvae import surface as figures
from sealamprey.larvae.maps import dense_places
from sealamprey.loading.maps import study_chart
from sealamprey.loading.plots import any_current_plots
from sealamprey.loading.surface import treated_hectares
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import surface as declared

SOURCE = "The forecast of the spatial model"


def main(step: Step) -> None:
    cells, chart = step.table("density_surface"), study_chart(step)
    plots, hectares = any_current_plots(step), treated_hectares(step)
    densest = dense_places.worth_treating(cells, chart.outlines, chart.samples, hectares)
    plot_ha = pd.Series(dtype=float) if plots is None else plots.set_index("plot")["area_ha"]
    places = dense_places.dense_places(densest, plot_ha)
    plot = figures.dense_places(places, densest, cells, chart)
    step.save_result(declared.DENSE_PLACES, places, plot, source=SOURCE)
