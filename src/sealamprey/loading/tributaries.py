"""The tributaries' units and terms, from the tables and settings of a step."""

import pandas as pd

from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.steps.step import Step
from sealamprey.stats.choice import Knapsack
from sealamprey.tributaries.outlook import Outlook, present_lakes
from sealamprey.tributaries.terms import TributaryTerms, budgets


def _budgets(step: Step, units: pd.DataFrame) -> tuple[float, float]:
    given = (step.settings[f"tributaries.{name}"] for name in ("budget_usd", "past_budget_usd"))
    return budgets(units, step.optional_table("stream_treatments"), *given)


def study_choice(step: Step, units: pd.DataFrame) -> Knapsack:
    """Raises InputFault where no plan can meet the study's terms."""
    own = step.section("tributaries")
    limits = (own[name] for name in ("crew_days", "must_treat", "never_treat"))
    terms = TributaryTerms(_budgets(step, units)[0], *limits)
    unknown = [] if step.is_past or units.empty else terms.unknown_units(units)
    if found := [*unknown, *terms.conflicts(units)]:
        raise InputFault("\n".join(f"config.yaml, study {step.study}: {said}" for said in found))
    return terms.choice(units)


def study_outlook(step: Step) -> Outlook:
    units = step.table("unit_forecasts")
    return Outlook(
        units,
        present_lakes(step.table("adult_index"), units),
        study_choice(step, units),
        _budgets(step, units)[1],
        step.settings["tributaries.beyond_reach"],
    )
