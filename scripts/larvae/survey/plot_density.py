"""A plot's density is the mean corrected catch of its samples, over a sample's area.

A plot with one sample or no larva takes its standard error from a power law. Adaptive follow-up
samples are left out.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.density import age_density, plot_density
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "Robinson (2013), equations 1.1, 1.2 and 3.2"


def main(step: Step) -> None:
    catches, area = step.table("larval_catches"), step.settings["larvae.sample_area_m2"]
    density, by_age = plot_density(catches, area), age_density(catches, area)
    step.save_result(declared.PLOT_DENSITY, density, figures.plot_densities(density), source=SOURCE)
    step.save_result(declared.AGE_DENSITY, by_age, figures.age_densities(by_age), source=SOURCE)
