"""Wounds are counted as Poisson events, and tested for clumping on some fish.

Clumping widens the intervals. Mortality follows from a stated chance of surviving an attack, by the
published relation and by the one that the paper's own assumptions give.
"""

from sealamprey.figures.wounding import wounds as figures
from sealamprey.pipeline.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding import attacks, rates

SOURCE = "Koonce (1982), equations 1 and 2, and Table A1"


def main(step: Step) -> None:
    wounds, sums = step.table("wounds"), step.settings["wounds.sums"]
    table, counted = rates.rates(wounds, sums), rates.frequencies(wounds, sums)
    trends, tested = rates.trends(table), rates.tests(counted)
    step.save_result(declared.WOUND_RATES, table, figures.rates(table, trends), source=SOURCE)
    step.save_table(
        declared.WOUND_TREND, trends, title="The yearly factor of change", source=SOURCE
    )
    plot = figures.poisson_fits(counted, tested)
    step.save_result(declared.WOUND_TESTS, tested, plot, source=SOURCE)
    survival = step.settings["wounds.attack_survival"]
    deaths = attacks.mortality(table, survival)
    step.save_result(
        declared.WOUND_MORTALITY, deaths, figures.mortality(deaths, survival), source=SOURCE
    )
