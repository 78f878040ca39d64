"""The harvest that gives the largest lasting yield follows from the Ricker parameters.

The published method approximates it, and the exact one solves for it. The recommended one also
allows that only the female recruits add to the stock. None means anything unless the recruits are
spawners. The compensation ratio is the recruits a spawner after a cut in the stock, over those
before it.
"""

from sealamprey.figures.recruitment import ricker_checks as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.compensation_ratio import compensation_ratios
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.reference_distributions import distributions
from sealamprey.recruitment.ricker.reference_points import reference_points
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, Table 2.6, Figures 2.10 to 2.12 and Discussion"


def main(step: Step) -> None:
    fits, replicates = fit_models(step.table("ricker_pairs")), step.replicates("ricker_replicates")
    points = reference_points(fits, replicates)
    plot = figures.reference_points(points)
    step.save_result(declared.REFERENCE_POINTS, points, plot, source=SOURCE)
    plot = figures.reference_distributions(distributions(fits, replicates, points))
    step.save_figure("reference_distributions", plot, source=SOURCE)

    ratios = compensation_ratios(fits, replicates, step.settings["ricker.reductions"])
    plot = figures.compensation_ratios(ratios)
    step.save_result(declared.COMPENSATION_RATIO, ratios, plot, source=SOURCE)
