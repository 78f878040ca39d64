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
#: The Commission's figure gets its reason where it is further than this from the best estimate.
_MUCH = 0.1
_WHEN = {"pre": "before treatment", "post": "after treatment"}


def larvae(results: Results) -> Part | None:
    if (totals := results["river_abundance"]) is None:
        return None
    known = totals.dropna(subset="estimate")
    year = int(known["year"].max())
    known = known[known["period"] == known.loc[known["year"] == year, "period"].min()]
    of_year = {row.method: row for row in known[known["year"] == year].itertuples()}
    latest = next(of_year[m] for m in ("recommended", "commission", "surveyed") if m in of_year)
    series = known[known["method"] == latest.method]

    sentences = [
        f"The estimate for {year} is {words.amount(latest)} larvae, {_WHEN[latest.period]}."
    ]
    for before in series[(series["year"] < year) & (series["estimate"] > 0)].tail(1).itertuples():
        sentences.append(_against(latest, before))
    sentences += [
        words.doubt(latest.status) * (latest.status != "filled"),
        _record(latest, of_year),
    ]
    caption = f"Larvae in the whole river {_WHEN[latest.period]}, with 95% intervals."
    theirs = known[known["method"] == "commission"].set_index("year")
    if latest.method == "recommended" and len(theirs):
        series = series.assign(record=series["year"].map(theirs["estimate"]))
        caption += " Crosses are the Commission's figures."
    details = [
        Heading("Larvae in the river", 2),
        paragraph(*sentences),
        results.picture(figures.yearly(series, "Larvae", caption)),
        *basis(*_survey_basis(latest, of_year, theirs, results.study.simulated)),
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


def _record(latest: Any, of_year: dict[str, Any]) -> str:
    """The Commission's figure, with the reason where it is far from the best estimate."""
    theirs, surveyed = of_year.get("commission"), of_year.get("surveyed")
    if theirs is None or words.estimate(theirs) == words.estimate(latest):
        return ""
    said = f"The Commission's method gives {words.estimate(theirs)}"
    if abs(theirs.estimate - latest.estimate) <= _MUCH * latest.estimate or surveyed is None:
        return f"{said}."
    if surveyed.estimate > 1.01 * theirs.estimate:
        return (
            f"{said}, though the part that was surveyed alone holds {words.estimate(surveyed)}: "
            "it multiplies that part by a fixed factor below 1."
        )
    return f"{said}: it scales the samples up to the river by other rules."


def _survey_basis(
    latest: Any, of_year: dict[str, Any], theirs: pd.DataFrame, simulated: bool
) -> Iterator[str]:
    if surveyed := of_year.get("surveyed"):
        yield f"{surveyed.samples:,.0f} samples, over {words.about(surveyed.area_ha)} hectares."
        if (rest := latest.area_ha - surveyed.area_ha) >= 1:
            yield (
                f"The other {words.about(rest)} hectares are predicted from the years in which "
                "they were surveyed."
            )
    if (theirs["origin"] == RECOMPUTED).any() and not simulated:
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
