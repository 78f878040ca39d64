from sealamprey.figures.larvae import plot_densities
from sealamprey.larvae.density import plot_density
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), equations 1.1, 1.2 and 3.2"


def main(step: Step) -> None:
    density = plot_density(step.table("larval_catches"), step.settings["larvae.sample_area_m2"])
    step.save_table("plot_density", density, title="Larvae a hectare, by plot", source=SOURCE)
    step.save_figure("plot_density", plot_densities(density), source=SOURCE)
