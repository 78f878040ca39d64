"""Traps are added to the largest untrapped streams of the recommended posterior.

Each is taken to catch as well as today's traps do.
"""

from sealamprey.adults.design.trap_advice import advice
from sealamprey.figures.adults import design as figures
from sealamprey.loading.adults import study_fits
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import design as declared


def main(step: Step) -> None:
    tag_cv = step.settings["trap_advice.tag_cv"]
    table = advice(study_fits(step), step.rng(), tag_cv)
    plot = figures.advice(table, tag_cv)
    step.save_result(declared.TRAP_ADVICE, table, plot, source="Young (2005), chapter 5")
