"""Each survey's lengths are a mixture of ages, whose lengths the aged larvae show.

The surveys are fitted together: they share the lengths at each age and the strength of each year
class, so that a survey with few larvae leans on the others.
"""

from sealamprey.figures.larvae.river_lengths import age_shares
from sealamprey.larvae.survey.age_composition import age_composition, with_numbers
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The project's own model of lengths and ages"


def main(step: Step) -> None:
    aged = step.table("aged_larvae")
    shares = age_composition(
        step.table("larval_catches"),
        step.table("larval_lengths"),
        aged,
        step.settings["larvae.gear_correction"],
    )
    ages = with_numbers(shares, step.optional_table("river_abundance"))
    step.save_result(declared.LARVAL_AGES, ages, age_shares(ages), source=SOURCE)
