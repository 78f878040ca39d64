"""Series are simulated from each fit, with errors of observation, and fitted again.

The distance of the refits from the values simulated is the bias.
"""

from sealamprey.figures.recruitment import ricker_checks as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.bias import bias
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, equation 5 and Table 2.5"


def main(step: Step) -> None:
    fits = fit_models(step.table("ricker_pairs"))
    table = bias(fits, step.replicates("ricker_bias_runs"))
    step.save_result(declared.RICKER_BIAS, table, figures.bias(table), source=SOURCE)
