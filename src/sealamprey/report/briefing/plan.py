"""Which plots should be treated, why, and what would more money buy?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.doubts.reasons import has
from sealamprey.doubts.statuses.catalog import YES
from sealamprey.figures import briefing as figures
from sealamprey.figures.larvae.chart import Chart
from sealamprey.figures.larvae.plan_map import plan_map
from sealamprey.figures.larvae.planning import budget_curve
from sealamprey.headlines import words
from sealamprey.larvae.planning.why import AIM_WORDS, DISPLACED, FITS
from sealamprey.larvae.survey.plot_fates import DROPPED, REDRAWN, on_current_plots
from sealamprey.pipeline import layout
from sealamprey.report.blocks import Block, Heading, paragraph, table
from sealamprey.report.briefing.part import Part, basis, headlines_of, picture
from sealamprey.report.study import ReportedStudy

#: Of the plots to treat, so many are named on the first page, and so many in a table.
MOST_NAMED, MOST_LISTED = 20, 30
_BY_BUDGET = {
    FITS: "It fits the money left.",
    DISPLACED: "Other whole plots use the budget better.",
}
_VERDICTS = {
    "as_forecast": "That agrees with the forecast, as far as the survey can tell.",
    "forecast_too_high": "Even a treatment would not explain that, so the forecast was too high.",
    "forecast_too_low": "The forecast was too low.",
    "treatment_worked": "With the recorded treatments, that shows that they worked.",
    "treatment_fell_short": "Untreated plots do not explain that, so too few were killed.",
    "cannot_tell": "That cannot tell how good the forecast was, or what any treatment did.",
}
_QUESTION = "Which plots to treat?"


def plots_to_treat(study: ReportedStudy) -> Part | None:
    if (kills := headlines_of(study, "plan_kill")).empty:
        return None
    killed, total, plan = kills.iloc[0], study["plan_total"].iloc[0], study["treatment_plan"]
    treated, budget = plan[plan["treat"]], f"${total.budget_usd:,.0f}"
    if treated.empty or pd.isna(total.estimate):
        none = f"None in {total.year:.0f}: a budget of {budget} pays for no plot with larvae."
        said = paragraph(killed.note if pd.isna(total.estimate) else none, lead=_QUESTION)
        return Part([said], None, [said])
    names = f"In {total.year:.0f}, {_plots(treated['plot'])}."
    kill = (
        f"Treating those {words.about(total.area_ha)} hectares for ${words.about(total.cost_usd)} "
        f"should kill {words.amount(killed)} larvae, about {words.about(total.large_kill, 2)} of "
        "them large."
    )
    if total.objective == "transformers":
        kill += f" That prevents about {words.about(total.transformers_prevented, 2)} transformers."
    reasons, years = killed.reasons, study["larval_catches"]["year"]
    doubts = words.doubts(reasons, told=["passed_over"])
    if len(unlisted := treated.loc[has(treated, "passed_over"), "plot"]):
        doubts += f" The latest list leaves out {_plots(unlisted)}: check before a crew goes."
    aim = f"These whole plots kill most {AIM_WORDS[total.objective]} within a budget of {budget}."
    details = [
        Heading(f"Plots to treat in {total.year:.0f}", 2),
        paragraph(aim, *_limits(study), kill, *_retired(study["plot_fates"])),
        *_map(study, plan),
        _table(treated),
        *basis(*_assumptions(study, reasons, years)),
        *_against_the_commission(study, plan, total),
        *_other_budgets(study, total),
        *_last_plan(study["plan_outcomes"]),
    ]
    answer = paragraph(names, kill, doubts, lead=_QUESTION)
    return Part([answer], None, details, {"larvae": int(years.max())})


def _plots(names: Any) -> str:
    return f"plot{'s' * (len(names) > 1)} {words.listed(names, MOST_NAMED)}"


def _limits(study: ReportedStudy) -> Iterator[str]:
    settings = study.tables["plan_total"].record.settings
    for name, what in (("must_treat", "had to be treated"), ("never_treat", "had to be left")):
        if plots := settings[f"treatment.{name}"]:
            yield f"{words.capitalized(_plots(plots))} {what}."


def _retired(fates: pd.DataFrame) -> Iterator[str]:
    if len(redrawn := fates.loc[fates["fate"] == REDRAWN, "plot"]):
        heirs = fates.loc[fates["replaces"] != "", "plot"]
        now = f" Their samples now count towards {_plots(heirs)}." * bool(len(heirs))
        yield f"Retired, because the ground was redrawn: {_plots(redrawn)}.{now}"
    if len(dropped := fates.loc[fates["fate"] == DROPPED, "plot"]):
        yield f"Retired, because the yearly lists have gone on without them: {_plots(dropped)}."


def _map(study: ReportedStudy, plan: pd.DataFrame) -> Iterator[Block]:
    """Or the plots' ranking, where none to treat has a position."""
    moved = study.records.read(layout.fitted("moved_samples").format(study=study.name))
    catches = on_current_plots(study["larval_catches"], moved)
    chart = Chart.of(catches, *map(study.given, ("plot_outlines", "shoreline")))
    located = chart.plots.index.isin(plan["plot"][plan["treat"]]).any()
    yield picture(
        study, plan_map(plan, chart, compact=True) if located else figures.plots_ranked(plan)
    )


def _ranks(ranks: pd.Series) -> list[str]:
    return ["none" if pd.isna(rank) else f"{rank:.0f}" for rank in ranks]


def _their_ranks(plots: pd.DataFrame) -> list[str]:
    ranks = zip(_ranks(plots["commission_rank"]), plots["commission_tied"], strict=True)
    return ["tied" if tied else rank for rank, tied in ranks]


def _table(treated: pd.DataFrame) -> Block:
    shown = treated.head(MOST_LISTED)
    columns = {
        "Rank": _ranks(shown["rank"]),
        "Commission's rank": _their_ranks(shown),
        "Hectares": [f"{area:,.1f}" for area in shown["area_ha"]],
        "Cost": [f"${words.about(cost)}" for cost in shown["cost_usd"]],
        "Larvae killed": [words.about(larvae, 2) for larvae in shown["expected_kill"]],
        "Large ones": [words.about(larvae, 2) for larvae in shown["large_kill"]],
    }
    scope = f" The first {len(shown)} of {len(treated)}." * (len(treated) > len(shown))
    return table(
        {"Plot": list(shown["plot"])} | columns, f"The plots to treat.{scope}", list(columns)
    )


def _assumptions(study: ReportedStudy, reasons: str, years: pd.Series) -> Iterator[str]:
    settings = study.tables["plan_total"].record.settings
    cost, visit = (settings[f"treatment.cost_per_{unit}_usd"] for unit in ("ha", "plot"))
    visits = f" and ${words.about(visit)} a visit" * bool(visit)
    yield (
        f"A treatment is taken to cost ${words.about(cost)} a hectare{visits}, and to kill "
        f"{settings['treatment.mortality']:.0%}."
    )
    yield f"The forecast uses the surveys of {_span(years)}."
    if len(assumed := study["assumed_treatments"]):
        hectares = assumed.groupby("year")["area_ha"].sum().mean()
        yield (
            f"Where a year has no record of treatments ({_span(assumed['year'])}), about "
            f"{words.about(hectares, 2)} hectares from the top of the Commission's last ranking "
            "are taken to have been treated."
        )
    yield words.doubts(reasons, told=["passed_over", "assumed_treatments"])


def _span(years: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{year:.0f}" for year in (years.min(), years.max())))


def _against_the_commission(
    study: ReportedStudy, plan: pd.DataFrame, total: Any
) -> Iterator[Block]:
    yield Heading("Where the plan and the Commission's ranking differ", 2)
    theirs, differing = plan["commission_treat"], plan[plan["treat"] != plan["commission_treat"]]
    said = [
        "The Commission ranks by the large larvae of the last survey alone, which catches only a "
        "few in a plot. The plan weighs every survey.",
        f"The budget pays for the first {theirs.sum()} of the Commission's list, and the plan has "
        f"{(theirs & plan['treat']).sum()} of those. By the plan's forecast, the Commission's "
        f"would kill about {words.about(total.commission_large_kill, 2)} large larvae.",
        "Its list takes no account of the crews' limits." * any(_limits(study)),
        "Its ranking ties the plots that gave no large larva."
        * bool(plan["commission_tied"].any()),
    ]
    test = study["aim_test"].query("aim == @total.objective").set_index("method")
    if (test["use"] == YES).all():
        ours, other = test.loc["recommended"], test.loc["commission"]
        said.append(
            f"Over {ours.years:.0f} past years, the plan's first plots held {ours.estimate:.0%} of "
            f"the {AIM_WORDS[total.objective]} that the next survey found, and the Commission's "
            f"{other.estimate:.0%}."
        )
        if ours.undone != ours.estimate:
            said.append(
                "The Commission's were probably treated before that survey. Allowing for that, the "
                f"shares are {ours.undone:.0%} and {other.undone:.0%}."
            )
    yield paragraph(*said)
    if len(shown := differing.head(MOST_LISTED)):
        ranks = {"Rank": _ranks(shown["rank"]), "Commission's": _their_ranks(shown)}
        columns = {"Plot": list(shown["plot"]), "Plan": [why.split(":")[0] for why in shown["why"]]}
        reasons = {"Reason": list(map(_reason, shown.itertuples()))}
        caption = "The plots that only one of the two would treat."
        yield table(columns | ranks | reasons, caption, list(ranks))


def _reason(plot: Any) -> str:
    """Its evidence, and the budget's part where the decision goes against its rank."""
    fit = (f" {said}" for clause, said in _BY_BUDGET.items() if clause in plot.why)
    return f"{words.capitalized(plot.evidence)}.{next(fit, '')}"


def _other_budgets(study: ReportedStudy, total: Any) -> Iterator[Block]:
    curve = study["budget_curve"]
    yield Heading("What would more money buy?", 2)
    said = []
    for what, share in (("A quarter less", 0.75), ("A quarter more", 1.25)):
        row = curve.loc[(curve["budget_usd"] - share * total.budget_usd).abs().idxmin()]
        said.append(
            f"{what}, ${words.about(row.budget_usd)}, would kill {words.amount(row)} larvae, about "
            f"{words.about(row.large_kill, 2)} of them large."
        )
    if row.marginal_cost_usd > 0:
        said.append(f"The larvae that it adds would cost about ${row.marginal_cost_usd:,.2f} each.")
    yield paragraph(*said)
    yield picture(study, budget_curve(curve, total.budget_usd, height=1.4))


def _last_plan(outcomes: pd.DataFrame) -> Iterator[Block]:
    if outcomes.empty:
        return
    last, earlier = outcomes.iloc[-1], outcomes.iloc[:-1]
    plan = "The plan issued" if last.origin == "issued" else "From the surveys before it, a plan"
    said = [
        f"{plan} for {last.year:.0f} forecast {words.about(last.forecast, 2)} larvae in the "
        f"{last.plots} of its plots that were then sampled. The survey found "
        f"{words.about(last.found, 2)}, which is {last.estimate:.0%} of that ({last.lower:.0%} to "
        f"{last.upper:.0%}).",
        _VERDICTS[last.verdict],
        "Which plots were treated is not recorded." * bool(pd.isna(last.expected)),
    ]
    for side in ("high", "low"):
        if len(missed := earlier[earlier["verdict"] == f"forecast_too_{side}"]):
            years = words.listed(map(str, missed["year"]))
            said.append(f"Of {len(earlier)} earlier plans, it was too {side} in {years}.")
    if len(sure := earlier[earlier["upper"] < 1]):
        worst = sure.loc[sure["estimate"].idxmin()]
        said.append(
            f"The survey of {worst.year:.0f} found least: {worst.estimate:.0%} of its forecast."
        )
    yield Heading("How did the last plan do?", 2)
    yield paragraph(*said)
