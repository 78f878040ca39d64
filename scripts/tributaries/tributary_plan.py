"""Surveys are pooled across streams and years, allowing for treatments and the gear, and their
larvae are grown to the season's end. The plan takes the whole units that kill most large larvae
within the money and the crew days.
"""

from sealamprey.figures import tributaries as figures
from sealamprey.figures.larvae.planning import budget_curve
from sealamprey.loading.tributaries import study_choice
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import tributaries as declared
from sealamprey.tributaries.plan import TributaryPlanner
from sealamprey.tributaries.surveys import survey_values

SOURCE = "Jones and others (2003), equations 2 to 4; Johnson and others (2016)"


def main(step: Step) -> None:
    units = step.table("unit_forecasts")
    planner = TributaryPlanner(units, study_choice(step, units), step.rng())
    plan, budget = planner.by_unit(), planner.choice.limits[0].available
    cautions = ["No backpack survey is of a unit, so there is no plan."] * units.empty
    if len(units) and step.settings["tributaries.budget_usd"] is None:
        cautions.append(f"tributaries.budget_usd is not set, so ${budget:,.0f} stands in for it.")
    if (season := units["year"].max() - 1) > (surveyed := units["last_surveyed"].max()):
        cautions.append(
            f"The surveys end in {surveyed:.0f}, but the plan is for {season + 1:.0f}, since a "
            f"treatment is on record for {season:.0f}."
        )
    plot = figures.plan(plan)
    step.save_result(declared.TRIBUTARY_PLAN, plan, plot, source=SOURCE, cautions=cautions)
    totals, title = planner.totals(), "The kill of the tributaries' plan"
    step.save_table(declared.TRIBUTARY_TOTAL, totals, title=title, source=SOURCE)
    curve = planner.budget_curve()
    plot = budget_curve(curve, budget)
    step.save_result(declared.TRIBUTARY_BUDGET_CURVE, curve, plot, source=SOURCE)
    surveys, title = survey_values(planner), "Where to survey"
    step.save_table(declared.TRIBUTARY_SURVEYS, surveys, title=title, source=SOURCE)
