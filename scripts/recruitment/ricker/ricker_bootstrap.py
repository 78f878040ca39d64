"""The pairs of stock and recruits are resampled, and every model is fitted again.

The estimate is the median of the refits.
"""

from sealamprey.figures.recruitment.ricker import bootstrap_distributions
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.bootstrap import bootstrap_histograms, bootstrap_parameters
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, equation 4 and Table 2.3"


def main(step: Step) -> None:
    fits, replicates = fit_models(step.table("ricker_pairs")), step.replicates("ricker_replicates")
    table = bootstrap_parameters(fits, replicates)
    plot = bootstrap_distributions(bootstrap_histograms(fits, replicates))
    step.save_result(declared.RICKER_BOOTSTRAP, table, plot, source=SOURCE)
