"""The published lake totals and both kinds of tag are put on the scale of transformers.

Each source has one scaling constant, and counts by its precision. The interval leaves out changes
in survival from year to year.
"""

from sealamprey.adults.lake.integration import integrate, sources
from sealamprey.figures.adults.lake import integrated_series, scaling_constants
from sealamprey.pipeline.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equation 7"


def main(step: Step) -> None:
    estimates = sources(step.table("lake_spawners"), step.table("tag_abundance"))
    fit = integrate(estimates)
    plot = integrated_series(estimates, fit, step.optional_table("truth_lake"))
    step.save_result(declared.INTEGRATED_ABUNDANCE, fit.abundance, plot, source=SOURCE)
    step.save_result(
        declared.SCALING_CONSTANTS, fit.constants, scaling_constants(fit), source=SOURCE
    )
