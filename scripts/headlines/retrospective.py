"""The study is computed again without its last year of surveys, then without its last two, and so
on. Mohn's rho is the mean share by which each of these ends above today's estimate of that year.
"""

from sealamprey.figures import what_if as figures
from sealamprey.headlines.comparisons import first_estimates, headlines_in, mohns_rho
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.what_if import RETROSPECTIVE


def main(step: Step) -> None:
    base = headlines_in(step.optional_table)
    peels = first_estimates(base, map(headlines_in, step.compared().values()))
    rho = mohns_rho(base, peels)
    plot = figures.retrospective(base, peels, rho)
    step.save_result(RETROSPECTIVE, rho, plot, source="Mohn (1999)")
