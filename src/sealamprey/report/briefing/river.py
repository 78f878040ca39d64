"""How many larvae are in the river, and which plots should be treated?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.figures import briefing as figures
from sealamprey.figures.larvae.chart import Chart
from sealamprey.figures.larvae.plan_map import plan_map
from sealamprey.figures.plot import Plot
from sealamprey.larvae.maps import crew_files
from sealamprey.report.blocks import Heading, paragraph
from sealamprey.report.briefing import words
from sealamprey.report.briefing.part import RECOMPUTED_YEARS, Part, Results, basis, table
from sealamprey.settings.larvae import Treatment
from sealamprey.stats.origins import RECOMPUTED

#: Of the plots to treat, so many are named on the first page, and so many in the table.
MOST_NAMED, MOST_LISTED = 20, 30
#: Two surveys are compared if their areas are within this factor. A judgement.
LIKE_AREAS = 1.25
_WHEN = {"pre": "before treatment", "post": "after treatment"}


def larvae(results: Results) -> Part | None:
    if (totals := results["river_abundance"]) is None:
        return None
    known = totals.dropna(subset="estimate")
    year = int(known["year"].max())
    known = known[known["period"] == known.loc[known["year"] == year, "period"].min()]
    of_year = {row.method: row for row in known[known["year"] == year].itertuples()}
    latest = next(of_year[m] for m in ("commission", "recommended", "surveyed") if m in of_year)
    series = known[known["method"] == latest.method]

    source = "The Commission's estimate" if latest.method == "commission" else "The estimate"
    sentences = [f"{source} for {year} is {words.amount(latest)} larvae, {_WHEN[latest.period]}."]
    for before in series[(series["year"] < year) & (series["estimate"] > 0)].tail(1).itertuples():
        covered = known[known["method"] == "surveyed"].set_index("year")["area_ha"]
        areas = covered.reindex([year, before.year])
        alike = latest.method == "recommended" or not areas.max() > LIKE_AREAS * areas.min()
        sentences.append(_against(latest, before) if alike else _not_comparable(before))
    sentences += [words.doubt(latest.status), *_second_opinion(latest, of_year)]
    caption = f"Larvae in the river {_WHEN[latest.period]}, with 95% intervals."
    details = [
        Heading("Larvae in the river", 2),
        paragraph(*sentences),
        results.picture(figures.yearly(series, "Larvae", caption)),
        *basis(*_survey_basis(latest, of_year, series, results.study.simulated)),
    ]
    return Part(
        [paragraph(*sentences, lead="How many larvae?")], None, [*details], {"larvae": year}
    )


def _against(now: Any, before: Any) -> str:
    apart = now.lower > before.upper or now.upper < before.lower
    within = (
        "" if apart or pd.isna(now.lower + before.lower) else ", though the two intervals overlap"
    )
    return (
        f"That is {words.change(now.estimate / before.estimate - 1)} on {before.year:.0f}{within}."
    )


def _not_comparable(before: Any) -> str:
    return (
        f"The figure for {before.year:.0f} was {words.estimate(before)}, but that survey covered "
        "another extent of the river, so the two cannot be compared."
    )


def _second_opinion(latest: Any, of_year: dict[str, Any]) -> list[str]:
    """The recommended total, where it lies outside the Commission's interval."""
    ours = of_year.get("recommended")
    if ours is None or not (ours.estimate < latest.lower or ours.estimate > latest.upper):
        return []
    surveyed = of_year.get("surveyed")
    if surveyed is not None and not ours.estimate > 1.001 * surveyed.estimate:
        return [f"The part of the river that was surveyed alone held {words.amount(surveyed)}."]
    return [
        "Adding the parts of the river that were not surveyed, from the years that covered them, "
        f"gives {words.amount(ours)}."
    ]


def _survey_basis(
    latest: Any, of_year: dict[str, Any], series: pd.DataFrame, simulated: bool
) -> Iterator[str]:
    if surveyed := of_year.get("surveyed"):
        yield f"{surveyed.samples:,.0f} samples, over {words.about(surveyed.area_ha)} hectares."
        if latest.method == "commission" and surveyed.estimate > 1.01 * latest.estimate:
            yield (
                f"That part alone held {words.estimate(surveyed)} larvae. The Commission's fixed "
                "factor for the whole river is below 1, so its figure is the lower one."
            )
    if (series["origin"] == RECOMPUTED).any() and not simulated:
        yield RECOMPUTED_YEARS


def plots_to_treat(results: Results) -> Part | None:
    totals, plan = results["plan_total"], results["treatment_plan"]
    if totals is None or plan is None:
        return None
    total, treated = totals.iloc[0], plan[plan["treat"].astype(bool)].sort_values("rank")
    budget = f"${total.budget_usd:,.0f}"
    if treated.empty:
        none = f"None in {total.year:.0f}: a budget of {budget} pays for no plot with larvae."
        return Part([paragraph(none, lead="Which plots to treat?")])
    several = "s" * (len(treated) > 1)
    names = f"In {total.year:.0f}, plot{several} {words.listed(treated['plot'], MOST_NAMED)}."
    kill = (
        f"Treating those {words.about(total.area_ha)} hectares for ${words.about(total.cost_usd)} "
        f"should kill {words.amount(total)} larvae."
    )
    shown = treated.head(MOST_LISTED)
    columns = {
        "Plot": list(shown["plot"]),
        "Hectares": [f"{area:,.1f}" for area in shown["area_ha"]],
        "Cost": [f"${words.about(cost)}" for cost in shown["cost_usd"]],
        "Larvae a hectare": [words.about(density, 2) for density in shown["estimate"]],
        "Larvae killed": [words.about(killed, 2) for killed in shown["expected_kill"]],
    }
    scope = f" The first {len(shown)} of {len(treated)}." * (len(treated) > len(shown))
    figure, of_the_map = _plan_figure(results, plan)
    rests_on = [*_plan_basis(results, total), *of_the_map]
    details = [
        Heading(f"Plots to treat in {total.year:.0f}", 2),
        paragraph(f"These whole plots kill most larvae within a budget of {budget}.", kill),
        results.picture(figure),
        *basis(*rests_on),
        table(columns, f"The plots to treat, densest first, as they are forecast.{scope}"),
    ]
    answer = paragraph(names, kill, *_assumed(results), lead="Which plots to treat?")
    catches = results["larval_catches"]
    years = {} if catches is None else {"larvae": int(catches["year"].max())}
    return Part([answer], None, [*details], years)


def _plan_figure(results: Results, plan: pd.DataFrame) -> tuple[Plot, list[str]]:
    """Its map with its cautions, or the plots' ranking where none to treat has a position."""
    catches = results["larval_catches"]
    if catches is not None:
        chart = Chart.of(catches, results.given("plot_outlines"), results.given("shoreline"))
        if chart.plots.index.isin(plan["plot"][plan["treat"].astype(bool)]).any():
            said = crew_files.cautions(plan, crew_files.located_plan(plan, chart.outlines))
            return plan_map(plan, chart, compact=True), said
    return figures.plots_ranked(plan), []


def _assumed(results: Results) -> Iterator[str]:
    """What the reader must know before acting on the plan."""
    budget = results.setting("plan_total", "treatment.budget_usd")
    if budget == Treatment().budget_usd:
        yield f"The budget of ${budget:,.0f} is the program's default."
    if results["treatments_used"] is None:
        yield "There is no record of treatments, so plots lately treated may be misjudged."


def _plan_basis(results: Results, total: Any) -> Iterator[str]:
    yield from _assumed(results)
    cost, kill = (
        results.setting("plan_total", f"treatment.{n}") for n in ("cost_per_ha_usd", "mortality")
    )
    yield f"A treatment is taken to cost ${words.about(cost)} a hectare, and to kill {kill:.0%}."
    if (catches := results["larval_catches"]) is not None:
        years = dict.fromkeys(f"{year:.0f}" for year in catches["year"].agg(["min", "max"]))
        yield f"The forecast uses the survey{'s' * (len(years) > 1)} of {' to '.join(years)}."
    yield words.doubt(total.status)
