"""The lake totals and both kinds of tag are put on the scale of transformers.

Each source has one scaling constant, and counts by its precision. The published method takes the
published totals, and leaves out changes in survival from year to year. The recommended one takes
the recommended totals, and fits how far each source strays from the transformers.
"""

from sealamprey.adults.lake.integration import by_method, integrate, sources
from sealamprey.figures.adults.lake import integrated_series, scaling_constants
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equation 7"


def main(step: Step) -> None:
    spawners, tags = step.table("lake_spawners"), step.table("tag_abundance")
    estimates = {method: sources(spawners, tags, method) for method in ("recommended", "published")}
    fit = by_method(
        {m: integrate(own, recommended=m == "recommended") for m, own in estimates.items()}
    )
    plot = integrated_series(estimates["recommended"], fit, step.optional_table("truth_lake"))
    step.save_result(declared.INTEGRATED_ABUNDANCE, fit.abundance, plot, source=SOURCE)
    plot = scaling_constants(fit.constants)
    step.save_result(declared.SCALING_CONSTANTS, fit.constants, plot, source=SOURCE)
