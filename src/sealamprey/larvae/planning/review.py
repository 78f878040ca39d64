"""Past plans, beside what the next survey found."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.survey.density import gamma_interval, one_more_larva, plot_density
from sealamprey.larvae.survey.gear import M2_A_HECTARE
from sealamprey.stats.choice import Knapsack
from sealamprey.stats.estimates import estimates_table, imprecise, stacked

PLAN = ["year", "plot", "area_ha", "forecast", "planned"]
_OF_REVIEW = ["planned", "forecast", "treated", "expected", "survey_year", "period", "area_ha"]
_OF_OUTCOMES = ["plots", "forecast", "found", "expected", "elsewhere", "verdict", "origin"]
#: Where treatments are not recorded, a plot may have had so many: the most that is usual in a year.
MOST_TREATMENTS = 2


def rebuilt_plans(aims: pd.DataFrame, choice: Knapsack, objective: str) -> pd.DataFrame:
    """Each year's choice from `aim_forecasts`, whose plots are in the order of `choice`."""
    plans = []
    for _, own in aims.groupby("year"):
        aim = own[objective if own[objective].any() else "larvae"]
        planned = choice.best((aim * own["area_ha"]).to_numpy())
        plans.append(own.assign(forecast=own["larvae"], planned=planned))
    return stacked(plans, PLAN)


def issued_plan(plan: pd.DataFrame | None, total: pd.DataFrame | None) -> pd.DataFrame:
    """From the tables `treatment_plan` and `plan_total` of any release."""
    if plan is None or total is None or total["year"].isna().all():
        return stacked([], PLAN)
    plan = plan.assign(year=total["year"].max(), forecast=plan["estimate"], planned=plan["treat"])
    types = dict(zip(PLAN, (int, str, float, float, bool), strict=True))
    return plan[PLAN].astype(types).drop_duplicates("plot")


def plan_review(
    rebuilt: pd.DataFrame, issued: pd.DataFrame | None, history: History
) -> pd.DataFrame:
    """A plan that was issued stands in for the rebuilt one of its year."""
    plans = rebuilt.assign(origin="rebuilt")
    if issued is not None and len(issued):
        others = plans[~plans["year"].isin(issued["year"])]
        plans = pd.concat([others, issued[PLAN].assign(origin="issued")])
    found = plot_density(history.samples, history.sample_area_m2)
    found = found.assign(one_more=one_more_larva(found, M2_A_HECTARE / history.sample_area_m2))
    found = found.sort_values(["year", "period"], ascending=[True, False])
    found = found.drop_duplicates(["year", "plot"]).rename(columns={"year": "survey_year"})
    reviews = []
    for year, plan in plans.groupby("year"):
        later = found.loc[found["survey_year"] >= year, "survey_year"]
        if len(later):
            plots = plan.assign(survey_year=later.min()).merge(found, how="left")
            plots = plots[plots["planned"].astype(bool) | plots["estimate"].notna()]
            reviews.append(_with_treatments(plots, int(year), int(later.min()), history))
    table = stacked(reviews, [*found, *PLAN, *_OF_REVIEW, "origin"])
    table = table.loc[:, ~table.columns.duplicated()]
    table["status"] = table["status"].astype(object).fillna("no_plots")
    table = table.astype({"planned": bool, "treated": "boolean"})
    return estimates_table(table, ["year", "plot"], [*_OF_REVIEW, "origin", "one_more"])


def _with_treatments(
    plots: pd.DataFrame, year: int, surveyed: int, history: History
) -> pd.DataFrame:
    times = [_recorded(history, own, plots["plot"]) for own in range(year, surveyed + 1)]
    before_survey = sum(times[:-1]) + times[-1].where(plots["period"] != "pre", 0)
    return plots.assign(
        treated=(times[0] > 0).astype("boolean").mask(times[0].isna()),
        expected=plots["forecast"] * (1 - history.mortality) ** before_survey,
    )


def _recorded(history: History, year: int, plots: pd.Series) -> pd.Series:
    """The times treated, or NaN. The records speak for the years from their first to their last."""
    used = history.treatments
    if used is None or (own := used[used["year"] == year])["inferred"].any():
        return pd.Series(np.nan, plots.index)
    years = used.loc[~used["inferred"].astype(bool), "year"]
    is_covered = years.min() <= year <= years.max()
    times = plots.map(own.set_index("plot")["times"]).astype(float).fillna(0)
    return times if is_covered else times * np.nan


def plan_outcomes(review: pd.DataFrame, mortality: float) -> pd.DataFrame:
    """The larvae found in a plan's plots over their forecast, with Fay and Feuer's interval.

    Plots that were not treated show how good the forecast was, and so what a treatment did.
    """
    rows = []
    for year, plots in review.dropna(subset=["estimate", "forecast"]).groupby("year"):
        if not (planned := _ratio(own := plots[plots["planned"]])):
            continue
        expected = (own["expected"] * own["area_ha"]).sum(skipna=False) / planned["forecast"]
        untreated = plots["expected"] == plots["forecast"]
        others = _ratio(plots[~plots["planned"] if np.isnan(expected) else untreated])
        rows.append(
            planned
            | {"year": year, "plots": len(own), "origin": own["origin"].iloc[0]}
            | {"expected": expected, "elsewhere": others.get("estimate", np.nan)}
            | {"verdict": _verdict(planned, expected, others, mortality)}
        )
    return estimates_table(rows, ["year"], _OF_OUTCOMES)


def _ratio(plots: pd.DataFrame) -> dict[str, Any]:
    """Empty where nothing was forecast."""
    hectares = plots["area_ha"]
    if not (forecast := plots["forecast"] @ hectares) > 0:
        return {}
    caught = (
        plots["estimate"] > 0
    )  # An empty plot's error is a guess, and `one_more` stands for it.
    found, se = plots["estimate"] @ hectares, np.linalg.norm((plots["se"] * hectares)[caught])
    parts = (found, se, (plots["one_more"] * hectares).max())
    lower, upper = (own[0] for own in gamma_interval(*(pd.Series([part]) for part in parts)))
    values = {"estimate": found, "se": se, "lower": lower, "upper": upper}
    doubt = applying({"no_catch": not found, "imprecise": found and imprecise(values)})
    shares = {name: value / forecast for name, value in values.items()}
    return shares | {"forecast": forecast, "found": found, "status": doubt}


def _against(ratio: dict[str, Any], expected: float) -> str:
    """Where the expected value lies, against the interval of what was found."""
    return "high" if ratio["upper"] < expected else "low" if ratio["lower"] > expected else ""


def _verdict(
    planned: dict[str, Any], expected: float, others: dict[str, Any], mortality: float
) -> str:
    as_if_untreated = _against(planned, 1)
    if not as_if_untreated and imprecise(planned):
        return "cannot_tell"
    if np.isclose(expected, 1) or (np.isnan(expected) and as_if_untreated == "low"):
        return f"forecast_too_{as_if_untreated}" if as_if_untreated else "as_forecast"
    if np.isnan(expected):
        if _against(planned, (1 - mortality) ** MOST_TREATMENTS) == "high":
            return "forecast_too_high"
        is_above_any_kill = not as_if_untreated and _against(planned, 1 - mortality) == "low"
        return "as_forecast" if is_above_any_kill else "cannot_tell"
    if not (miss := _against(planned, expected)):
        return "treatment_worked" if as_if_untreated == "high" else "cannot_tell"
    if not others:
        return "cannot_tell"
    if _against(others, 1) == miss:
        return f"forecast_too_{miss}"
    if _against(others, planned["estimate"] / expected) == "":  # They may have missed as far.
        return "cannot_tell"
    return "treatment_worked" if miss == "high" else "treatment_fell_short"
