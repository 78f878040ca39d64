"""Why each plot is treated or left, in a sentence."""

from typing import Any

import pandas as pd

from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.plan import Planner

AIM_WORDS = {"larvae": "larvae", "large_larvae": "large larvae", "transformers": "transformers"}
FITS = ", and fits the money that is left"
DISPLACED = ", but other whole plots use the budget better"


def with_why(
    plan: pd.DataFrame, planner: Planner, history: History, assumed: pd.DataFrame
) -> pd.DataFrame:
    """`history` has `grown_catches`, and `assumed` the treatments that it lacks."""
    samples = history.samples
    last = samples[samples["year"] == samples.groupby("plot")["year"].transform("max")]
    last = last[last["period"] == last.groupby("plot")["period"].transform("min")]
    evidence = last.groupby("plot").agg(
        surveyed=("year", "max"),
        samples=("year", "size"),
        caught=("larvae", "sum"),
        large=("large", "sum"),
    )
    evidence["after"] = ""
    for words, treated in (("an assumed", assumed), ("a", history.treatments)):
        if treated is not None:
            just_treated = last[last["period"] == "post"].merge(treated[["year", "plot"]])["plot"]
            evidence.loc[just_treated.unique(), "after"] = f", after {words} treatment"
    names, choice = planner.plots["plot"].to_numpy(), planner.choice
    rival = {
        names[left]: names[taken]
        for pair in choice.rivals
        for left, taken in (pair, pair[::-1])
        if planner.treat[taken]
    }
    about = planner.plots[["plot", "relative"]].assign(must=choice.must, never=choice.never)
    rows = (
        plan.merge(about)
        .join(evidence, on="plot")
        .assign(rival=[rival.get(plot, "") for plot in plan["plot"]])
    )
    eligible = ~rows["never"] & (rows["rival"] == "")
    first_left = rows.loc[~rows["treat"] & eligible, "rank"].min()
    last_taken = rows.loc[rows["treat"] & ~rows["must"], "rank"].max()
    aim = AIM_WORDS[planner.objective]
    rows["evidence"] = [_evidence(row) for row in rows.itertuples()]
    why = [
        f"{_decision(row, aim, len(rows), first_left, last_taken)}; {row.evidence}; {_theirs(row)}."
        for row in rows.itertuples()
    ]
    return plan.assign(evidence=list(rows["evidence"]), why=why)


def _decision(row: Any, aim: str, plots: int, first_left: float, last_taken: float) -> str:
    place = f"it ranks {row.rank} of {plots} in {aim} killed for each dollar"
    if row.must:
        return f"Treat, because it is listed to be treated: {place}"
    if row.never:
        return f"Leave, because it is listed not to be treated: {place}"
    if row.rival:
        return f"Leave, because plot {row.rival} covers its ground: {place}"
    if row.treat:
        fills = FITS * bool(row.rank > first_left)
        return f"Treat: {place}{fills}"
    fits = DISPLACED * bool(row.rank < last_taken)
    return f"Leave: {place}{fits}"


def _evidence(row: Any) -> str:
    if pd.isna(row.surveyed):
        return "it was never sampled, so it has an average plot's forecast"
    larvae = {0: "no larva", 1: "1 larva"}.get(row.caught, f"{row.caught:,.0f} larvae")
    large = " (none large)" * bool(row.caught and not row.large)
    samples = f"{row.samples:,.0f} sample{'s' * (row.samples > 1)}"
    return (
        f"over the years it has held {row.relative:.1f} times an average plot's density, and "
        f"{row.surveyed:.0f} gave {larvae}{large} in {samples}{row.after}"
    )


def _theirs(row: Any) -> str:
    if pd.isna(row.commission_rank):
        return "the Commission does not rank it, since the last survey left it out"
    if row.commission_tied:
        return "the Commission ties it with the plots in which the last survey found no large larva"
    return f"the Commission, by the last survey alone, ranks it {row.commission_rank}"
