"""Which tributaries should be treated, and will the lake reach its target?"""

from collections.abc import Iterator

import pandas as pd

from sealamprey.doubts.reasons import joined, usable
from sealamprey.figures import tributaries as figures
from sealamprey.headlines import words
from sealamprey.lake_names import lake_groups
from sealamprey.pipeline.layout import OUTLINES, workflow_root
from sealamprey.report.blocks import Block, Heading, link, paragraph, table
from sealamprey.report.briefing.part import Part, basis, picture
from sealamprey.report.study import ReportedStudy
from sealamprey.tributaries.outlook import MORE, PLAN
from sealamprey.tributaries.units import labels

MOST_NAMED, MOST_LISTED = 5, 20
#: Streams are not named by a ranking that tested below this. Chance gives 0.5.
TELLING_AUC = 0.6
#: The outlook is told of at so many years from its start.
TOLD_YEAR = 10
_QUESTION = "Which tributaries to treat?"


def tributaries(study: ReportedStudy) -> Part | None:
    if "tributary_plan" in study.tables and len(study["tributary_plan"]):
        return _plan(study)
    return _due(study) if "streams_due" in study.tables and len(study["streams_due"]) else None


def _due(study: ReportedStudy) -> Part:
    due, tested = study["streams_due"], usable(study["streams_due_test"])
    first, year = due.head(MOST_NAMED), int(due["year"].iloc[0])
    names = labels(first.assign(reach=""))
    likeliest = (f"{name} ({own:.0%})" for name, own in zip(names, first["estimate"], strict=True))
    said = [
        f"By their history, about {due['estimate'].sum():.0f} of {len(due)} streams will be "
        f"treated in {year}.",
        "In past years, that history did not tell which ones."
        if tested["estimate"].mean() < TELLING_AUC
        else f"The likeliest are {words.listed(likeliest)}.",
        words.doubts(joined(due["reasons"])),
    ]
    record = (
        f"In the last {len(tested)} years, a stream that was treated had a higher chance than one "
        f"that was not {tested['estimate'].mean():.0%} of the time."
    )
    details: list[Block] = [Heading(f"Streams that are due in {year}", 2), paragraph(*said)]
    details += basis("Past treatments alone, and no count of larvae.", record * bool(len(tested)))
    return Part(
        [paragraph(*said, lead="Which streams are due?")], None, details, {"treatments": year - 1}
    )


def _plan(study: ReportedStudy) -> Part:
    plan, totals = study["tributary_plan"], study["tributary_total"]
    treated, year, budget = (
        plan[plan["treat"]],
        int(plan["year"].iloc[0]),
        totals["budget_usd"].iloc[0],
    )
    curve = study["tributary_budget_curve"]
    total = curve.loc[(curve["budget_usd"] - budget).abs().idxmin()]
    said = [f"None in {year}: a budget of ${budget:,.0f} pays for no unit with large larvae."]
    if len(treated):
        days = f" and {total.crew_days:,.0f} crew days" * bool(total.crew_days > 0)
        parasites = words.about(total.parasites_prevented, 2)
        said = [
            f"In {year}, {len(treated)} of {len(plan)} units: {_named(treated)}.",
            f"For ${words.about(total.cost_usd)}{days}, that should kill {words.amount(total)} "
            f"large larvae, and prevent about {parasites} parasites.",
        ]
    doubts = words.doubts(total.reasons)
    has_days = study.tables["tributary_plan"].record.settings["tributaries.crew_days"] is not None
    crews = link(f"results/{study.name}/maps/tributaries_to_treat.csv", "The crews' list")
    details: list[Block] = [
        Heading(f"Tributaries to treat in {year}", 2),
        paragraph(*said, crews, "has them all."),
        _map(study, plan),
        *_table(treated),
        paragraph(*_other_budgets(curve, budget, has_days), *_against_practice(plan, totals)),
        *_where_to_survey(study["tributary_surveys"]),
        *basis(
            f"Surveys of {plan['last_surveyed'].notna().sum()} of the units, "
            f"{(plan['last_surveyed'] == year - 1).sum()} of them in {year - 1}. Large larvae are "
            "those over 100 mm at the end of that season, by published rates of growth.",
            *study.tables["tributary_plan"].about.cautions,
            doubts,
        ),
    ]
    answers: list[Block] = [paragraph(*said, doubts, lead=_QUESTION)]
    if "control_outlook" in study.tables and len(study["control_outlook"]):
        chances = list(_chances(study["control_outlook"], has_days))
        assumed = "That rests on an assumed response to money."
        answers.append(paragraph(*chances, assumed, lead="Will the lake reach its target?"))
        details += _outlook(study, chances)
    return Part(answers, None, details, {"tributaries": year - 1})


def _named(units: pd.DataFrame) -> str:
    """For the end of a sentence."""
    return words.listed(labels(units), MOST_NAMED).removesuffix(".")


def _years(years: pd.Series) -> list[str]:
    return ["none" if pd.isna(year) else f"{year:.0f}" for year in years]


def _map(study: ReportedStudy, plan: pd.DataFrame) -> Block:
    """Or the units' kill against their cost, where none has a position."""
    if plan[["latitude", "longitude"]].dropna().empty:
        return picture(study, figures.plan(plan))
    return picture(study, figures.plan_map(plan, pd.read_csv(workflow_root() / OUTLINES), 3.4))


def _table(treated: pd.DataFrame) -> Iterator[Block]:
    if len(shown := treated.head(MOST_LISTED)):
        lakes = {"Lake": list(shown["lake"])} if treated["lake"].nunique() > 1 else {}
        columns = {
            "Cost": [f"${words.about(cost)}" for cost in shown["cost_usd"]],
            "Large larvae killed": [words.about(larvae, 2) for larvae in shown["large_kill"]],
            "Cost of each": [
                "" if pd.isna(own) else f"${own:,.2f}" for own in shown["cost_per_larva_usd"]
            ],
            "Chance chosen": [f"{chance:.0%}" for chance in shown["chance_chosen"]],
            "Surveyed": _years(shown["last_surveyed"]),
            "Last treated": _years(shown["last_treated"]),
        }
        scope = f" The first {len(shown)} of {len(treated)}." * (len(treated) > len(shown))
        caption = (
            f"The units to treat, with the chance that perfect knowledge would choose each.{scope}"
        )
        yield table(lakes | {"Unit": list(labels(shown))} | columns, caption, list(columns))


def _against_practice(plan: pd.DataFrame, totals: pd.DataFrame) -> Iterator[str]:
    if not (theirs := plan["survey_treat"]).any():
        return
    yield (
        f"Ranking by this year's surveys alone would treat {theirs.sum()} units, of which the plan "
        f"has {(theirs & plan['treat']).sum()}. By the plan's estimates, they would kill about "
        f"{words.about(totals['survey_kill'].sum(), 2)} large larvae for "
        f"${words.about(totals['survey_cost_usd'].sum())}."
    )


def _other_budgets(curve: pd.DataFrame, budget: float, has_days: bool) -> Iterator[str]:
    for what, share in (("A quarter less money", 0.75), ("A quarter more", 1.25)) if budget else ():
        row = curve.loc[(curve["budget_usd"] - share * budget).abs().idxmin()]
        unspent = ", and leave some unspent" + " with the same crew days" * has_days
        is_left = bool(row.cost_usd < 0.9 * row.budget_usd)
        yield f"{what} would kill {words.estimate(row)}{unspent * is_left}."


def _where_to_survey(surveys: pd.DataFrame) -> Iterator[Block]:
    if len(best := surveys[surveys["estimate"] >= 1].head(MOST_NAMED)):
        yield paragraph(
            f"A survey would do most for the plan in {_named(best)}. The first would "
            f"add about {words.about(best['estimate'].iloc[0], 2)} large larvae to its kill.",
            lead="Where to survey.",
        )


def _chances(outlook: pd.DataFrame, has_days: bool) -> Iterator[str]:
    year = outlook["year"].min() + TOLD_YEAR - 1
    for (lake,), rows in lake_groups(outlook[outlook["year"] == year]):
        plan, more = (rows[rows["strategy"] == name].iloc[0] for name in (PLAN, MORE))
        name = words.lake_name(lake)
        if pd.isna(plan.chance_met):
            near = words.about(plan.estimate, 2)
            yield f"With this budget each year, the index of {name} would be near {near} in {year}."
        else:
            yield (
                f"With this budget each year, {name} has a chance of "
                f"{words.chance(plan.chance_met)} of "
                f"meeting its target in {year}, and of {words.chance(more.chance_met)} with half "
                f"as much again{' in both money and crew days' * has_days}."
            )


def _outlook(study: ReportedStudy, chances: list[str]) -> Iterator[Block]:
    tried = study["outlook_sensitivity"]
    share = study.tables["control_outlook"].record.settings["tributaries.beyond_reach"]
    past = study["control_outlook"]["past_budget_usd"].iloc[0]
    yield Heading("Will the lake reach its target?", 2)
    yield paragraph(
        *chances,
        "Past data cannot show how a lake responds to money, so that is assumed. A lake is taken "
        f"to stay as it is if ${words.about(past)} a year goes on being spent as lately, and "
        f"{share:.0%} of its adults to come from waters that no plan reaches. This budget is "
        f"${words.about(study['tributary_total']['budget_usd'].iloc[0])}. The table shows how much "
        "that share matters by the last year.",
    )
    yield picture(study, figures.outlook(study["control_outlook"], 2))
    plan, more = (tried[tried["strategy"] == name] for name in (PLAN, MORE))
    columns = {"Beyond reach": [f"{own:.0%}" for own in plan["beyond_reach"]]}
    for heading, rows in (("This budget", plan), ("Half as much again", more)):
        columns[heading] = [
            words.about(row.estimate, 2)
            + f" ({words.chance(row.chance_met)})" * bool(pd.notna(row.chance_met))
            for row in rows.itertuples()
        ]
    caption = f"The index in {tried['year'].max()}, and the chance of meeting the target then."
    yield table({"Lake": list(plan["lake"])} | columns, caption, list(columns))
