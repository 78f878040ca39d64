"""The harvest that gives the largest lasting yield follows from the Ricker parameters.

The published method approximates it, and the exact one solves for it. The recommended one also
allows that only the female recruits add to the stock. None means anything unless the recruits are
spawners.
"""

from sealamprey.figures.recruitment import ricker_checks as figures
from sealamprey.pipeline.step import Step
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.reference_points import reference_points
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, Table 2.6"


def main(step: Step) -> None:
    fits = fit_models(step.table("ricker_pairs"))
    table = reference_points(fits, step.replicates("ricker_replicates"))
    step.save_result(
        declared.REFERENCE_POINTS, table, figures.reference_points(table), source=SOURCE
    )
