"""The plan takes the whole plots that kill most of its aim within the budget and the crews' limits.

Densities come from the pooled forecast, unless another has done clearly better in past years. The
interval of the kill allows for sampling error, the treatment's effect, and an assumed river-wide
error. Past years test the plan's ranking against the Commission's.
"""

from dataclasses import replace

import numpy as np

from sealamprey.doubts.reasons import usable
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.figures.larvae import planning as figures
from sealamprey.larvae.model.population import AGES
from sealamprey.larvae.planning import hindcasts
from sealamprey.larvae.planning.aims import aim_test
from sealamprey.larvae.planning.limits import plot_choice
from sealamprey.larvae.planning.plan import Planner, without_larvae
from sealamprey.larvae.planning.why import with_why
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.loading.larvae import study_growth, study_history
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "Robinson (2013), chapter 2, with a rolling test"


def main(step: Step) -> None:
    history, treatment = study_history(step), step.section("treatment")
    history = replace(history, catches=study_growth(step, history.catches))
    budget, costs, aims = (
        treatment["budget_usd"],
        step.table("plot_costs"),
        step.table("aim_forecasts"),
    )
    if aims.empty:
        plan, total, curve = without_larvae(costs.merge(history.plots), budget)
        plan = plan.assign(evidence="", why="No larva was ever caught in any plot.")
    else:
        assumed = step.table("assumed_treatments")
        planner = Planner(
            aims[aims["year"] == history.next_year].reset_index(drop=True),
            plot_choice(costs, step.table("plot_overlaps"), budget),
            treatment["objective"],
            history.mortality,
            step.rng(),
            "assumed_treatments" if (assumed["year"] > history.next_year - AGES).any() else OK,
        )
        plan, total = with_why(planner.by_plot(), planner, history, assumed), planner.total()
        curve = planner.budget_curve(_river_total(step))
    said = caveat(history.treatments)
    step.save_table(
        declared.PLAN_TOTAL, total, title="The plan's kill", source=SOURCE, caption=said
    )
    step.save_result(declared.TREATMENT_PLAN, plan, figures.plan(plan), source=SOURCE)
    step.save_result(
        declared.BUDGET_CURVE, curve, figures.budget_curve(curve, budget), source=SOURCE
    )

    share = budget / max(costs["cost_usd"].sum(), 1e-9)
    tested = aim_test(aims, share, history.mortality)
    step.save_result(declared.AIM_TEST, tested, figures.aim_test(tested), source=SOURCE)
    scored = hindcasts.scores(step.table("plot_forecasts"), share, history.mortality)
    compared = hindcasts.comparison(scored)
    plot = figures.forecast_test(scored, compared)
    step.save_result(declared.FORECAST_TEST, compared, plot, source=SOURCE)
    step.save_table(declared.FORECAST_SCORES, scored, title="Each year's scores", source=SOURCE)


def _river_total(step: Step) -> float:
    """The latest that is recommended."""
    totals = step.optional_table("river_abundance")
    own = [] if totals is None else usable(totals).query("method == 'recommended'")["estimate"]
    return float([np.nan, *own][-1])
