"""The lake totals and both kinds of tag are put on the scale of transformers.

Each source has one scaling constant, and counts by its precision. The published method takes the
published totals, and leaves out changes in survival from year to year. The recommended one takes
the recommended totals, and fits how far each source strays from the transformers.
"""

from sealamprey.adults.lake.integration import integrate, sources
from sealamprey.figures.adults.lake import integrated_series, scaling_constants
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equation 7"


def main(step: Step) -> None:
    spawners, tags = step.table("lake_spawners"), step.table("tag_abundance")
    truth = step.optional_table("truth_lake")

    estimates = sources(spawners, tags, "recommended")
    fit = integrate(estimates, recommended=True)
    plot = integrated_series(estimates, fit, truth, "recommended")
    step.save_result(declared.RECOMMENDED_INTEGRATION, fit.abundance, plot, source=SOURCE)
    title = "Scaling constants of the recommended integration"
    step.save_table(declared.RECOMMENDED_CONSTANTS, fit.constants, title=title, source=SOURCE)

    estimates = sources(spawners, tags, "published")
    fit = integrate(estimates)
    plot = integrated_series(estimates, fit, truth, "published")
    step.save_result(declared.INTEGRATED_ABUNDANCE, fit.abundance, plot, source=SOURCE)
    step.save_result(
        declared.SCALING_CONSTANTS, fit.constants, scaling_constants(fit), source=SOURCE
    )
