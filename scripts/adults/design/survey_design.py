"""Each mix of traps and tags surveys a simulated lake for ten years, many times over.

Every survey is refitted at the mode. The published trials have no process noise, so their power is
too high. The recommended ones draw each lake from the posterior.
"""

from sealamprey.adults.design.survey_design import DesignBudget, best_designs, outcomes
from sealamprey.figures.adults.design import designs
from sealamprey.loading.adults import study_fits
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import design as declared

SOURCE = "Young (2005), chapter 4, equations 12 and 13, and Table 4.2"


def main(step: Step) -> None:
    fits = study_fits(step)
    budget = DesignBudget.of(step.section("survey_design"))
    table = outcomes(fits, budget, step.replicates("design_trials"))
    step.save_table(declared.BEST_DESIGN, best_designs(table), title="The best mix", source=SOURCE)
    step.save_result(declared.SURVEY_DESIGN, table, designs(table, budget.decline), source=SOURCE)
