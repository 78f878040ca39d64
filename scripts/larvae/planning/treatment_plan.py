"""The plan takes the whole plots that kill most larvae within the budget.

Densities come from the pooled forecast, unless another has done clearly better in past years. The
interval of the kill allows for sampling error, the treatment's effect, and an assumed river-wide
error.
"""

from sealamprey.figures.larvae import planning as figures
from sealamprey.larvae.planning.hindcasts import comparison, scores
from sealamprey.larvae.planning.plan import treatment_plan
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.loading.larvae import study_history
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "Robinson (2013), chapter 2, with a rolling test"


def main(step: Step) -> None:
    history = study_history(step)
    forecasts, treatment = step.table("plot_forecasts"), step.section("treatment")
    budget, cost = treatment["budget_usd"], treatment["cost_per_ha_usd"]
    treated_share = budget / cost / max(history.plots["area_ha"].sum(), 1e-9)
    scored = scores(forecasts, treated_share, history.mortality)
    compared = comparison(scored)
    method = compared.loc[compared["chosen"], "method"].item()
    plan = treatment_plan(history, forecasts, method, budget, cost, step.rng())
    note = f"{plan.sentence} {caveat(history.treatments)}".strip()
    step.save_table(
        declared.PLAN_TOTAL,
        plan.total,
        title="The plan's kill",
        source=SOURCE,
        caption=note,
    )
    step.save_result(declared.TREATMENT_PLAN, plan.plots, figures.plan(plan.plots), source=SOURCE)
    step.save_result(
        declared.FORECAST_TEST, compared, figures.forecast_test(scored, compared), source=SOURCE
    )
    step.save_table(declared.FORECAST_SCORES, scored, title="Each year's scores", source=SOURCE)
