"""The Commission's rate is the marks on 100 trout over the lake's length limit.

Larger trout carry more marks, so the recommended rate fits a curve in length, and gives each year
for trout of the lake's usual lengths. Both intervals allow for the clumping of marks in lifts.
"""

from sealamprey.figures.wounding.marking import marking_series
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding.marking import marking_rates

SOURCE = "The Great Lakes Fishery Commission's status report; Rutter and Bence (2003)"


def main(step: Step) -> None:
    rates = marking_rates(step.table("trout_marks"), step.settings["marking.lakes"])
    plot = marking_series(rates, step.optional_table("truth_trout"))
    step.save_result(declared.MARKING_RATES, rates, plot, source=SOURCE)
