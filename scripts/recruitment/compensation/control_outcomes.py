"""A model lake of ten streams runs for 50 years under each kind of control.

Lampricide goes where it kills most for the dollar, and alternative control cuts reproduction in
every stream. Read the results as an ordering of the options, not as forecasts. The `inferred` lakes
depart from the text in three ways, which were found by trying readings against Table 2.
"""

from sealamprey.figures.recruitment import compensation as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.compensation.control import fitted_doubts, lakes, outcomes
from sealamprey.recruitment.compensation.matching_cut import matching_cuts
from sealamprey.results.recruitment import compensation as declared

SOURCE = "Jones and others (2003), equations 8 to 11, Table 2 and Figure 6"


def main(step: Step) -> None:
    curve, variance = step.table("compensation_tests"), step.table("recruitment_variance")
    dynamics, doubts = lakes(curve, variance), fitted_doubts(curve, variance)
    table = outcomes(dynamics, step.replicates("control_runs"), doubts)
    lacking = f"The study's own curve gives no model lake: {', '.join(doubts.split())}."
    cautions = [lacking] * ("fitted" not in dynamics)
    plot = figures.control(table)
    step.save_result(declared.CONTROL_OUTCOMES, table, plot, source=SOURCE, cautions=cautions)
    cuts = matching_cuts(table)
    step.save_result(declared.MATCHING_CUT, cuts, figures.matching_cuts(cuts), source=SOURCE)
