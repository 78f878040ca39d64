"""Each past plan is set beside the next survey. Plots that were not treated show how good the
forecast was. Without records of treatments, a shortfall is laid to the forecast only if it is more
than two treatments would explain.
"""

from sealamprey.figures.larvae.review import review_figure
from sealamprey.larvae.planning.limits import plot_choice
from sealamprey.larvae.planning.review import plan_outcomes, plan_review, rebuilt_plans
from sealamprey.loading.larvae import study_history
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "The plan's forecasts, and the surveys that followed"


def main(step: Step) -> None:
    history, treatment = study_history(step), step.section("treatment")
    aims = step.table("aim_forecasts")
    choice = plot_choice(
        step.table("plot_costs"), step.table("plot_overlaps"), treatment["budget_usd"]
    )
    rebuilt = rebuilt_plans(aims, choice, treatment["objective"])
    review = plan_review(rebuilt, step.optional_table("issued_plan"), history)
    outcomes = plan_outcomes(review, history.mortality)
    plot = review_figure(review, outcomes, history.mortality)
    step.save_result(declared.PLAN_REVIEW, review.drop(columns="one_more"), plot, source=SOURCE)
    step.save_table(declared.PLAN_OUTCOMES, outcomes, title="How past plans did", source=SOURCE)
