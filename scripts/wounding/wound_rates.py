"""Wounds are counted as Poisson events, and tested for clumping on some fish.

Clumping widens the intervals.
"""

from sealamprey.figures.wounding import wounds as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding import poisson
from sealamprey.wounding.rates import rates
from sealamprey.wounding.trend import trends

SOURCE = "Koonce (1982), Table A1"


def main(step: Step) -> None:
    wounds, sums = step.table("wounds"), step.settings["wounds.sums"]
    table = rates(wounds, sums)
    factors = trends(table)
    step.save_result(declared.WOUND_RATES, table, figures.rates(table, factors), source=SOURCE)
    step.save_table(
        declared.WOUND_TREND, factors, title="The yearly factor of change", source=SOURCE
    )

    counted = poisson.frequencies(wounds, sums)
    tested = poisson.poisson_tests(counted, sums)
    plot = figures.poisson_fits(counted, tested)
    step.save_result(declared.WOUND_TESTS, tested, plot, source=SOURCE)
