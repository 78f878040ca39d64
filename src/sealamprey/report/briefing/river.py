"""How many larvae are in the river, and which plots should be treated?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.figures import briefing as figures
from sealamprey.figures.larvae.chart import Chart
from sealamprey.figures.larvae.plan_map import plan_map
from sealamprey.figures.plot import Plot
from sealamprey.headlines import words
from sealamprey.headlines.answer import MUCH
from sealamprey.report.blocks import Heading, paragraph, table
from sealamprey.report.briefing.part import (
    RECOMPUTED_YEARS,
    Part,
    basis,
    headlines_of,
    picture,
)
from sealamprey.report.study import ReportedStudy
from sealamprey.stats.origins import RECOMPUTED

#: Of the plots to treat, so many are named on the first page, and so many in the table.
MOST_NAMED, MOST_LISTED = 20, 30
_PERIODS = {"larvae": ("post", "after"), "larvae_before_treatment": ("pre", "before")}


def larvae(study: ReportedStudy) -> Part | None:
    known = headlines_of(study, *_PERIODS).dropna(subset="estimate").sort_values("year")
    if known.empty:
        return None
    latest = known.iloc[-1]
    period, when = _PERIODS[latest.quantity]
    series = known[(known["quantity"] == latest.quantity) & (known["method"] == latest.method)]
    totals = study["river_abundance"].dropna(subset="estimate")
    totals = totals[totals["period"] == period]
    of_year = {row.method: row for row in totals[totals["year"] == latest.year].itertuples()}

    year = int(latest.year)
    sentences = [f"The estimate for {year} is {words.amount(latest)} larvae, {when} treatment."]
    for before in series[(series["year"] < year) & (series["estimate"] > 0)].tail(1).itertuples():
        sentences.append(_against(latest, before))
    sentences += [words.doubts(latest.reasons), _record(latest, of_year)]
    caption = f"Larvae in the whole river {when} treatment, with 95% intervals."
    if latest.method == "recommended" and series["record"].notna().any():
        caption += " Crosses are the Commission's figures."
    else:
        series = series.drop(columns="record")
    recomputed = (totals["origin"] == RECOMPUTED).any().item() and not study.simulated
    details = [
        Heading("Larvae in the river", 2),
        paragraph(*sentences),
        picture(study, figures.yearly(series, "Larvae", caption)),
        *basis(*_survey_basis(of_year[latest.method], of_year), RECOMPUTED_YEARS * recomputed),
    ]
    answer = paragraph(*sentences, lead="How many larvae?")
    return Part([answer], None, [*details], {"larvae": year})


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
    said = f"The Commission's method gives {words.about(theirs.estimate)}"
    if abs(theirs.estimate - latest.estimate) <= MUCH * latest.estimate or surveyed is None:
        return f"{said}."
    if surveyed.estimate > 1.01 * theirs.estimate:
        return (
            f"{said}, though the part that was surveyed alone holds {words.estimate(surveyed)}: "
            "it multiplies that part by a fixed factor below 1."
        )
    return f"{said}: it scales the samples up to the river by other rules."


def _survey_basis(latest: Any, of_year: dict[str, Any]) -> Iterator[str]:
    if surveyed := of_year.get("surveyed"):
        yield f"{surveyed.samples:,.0f} samples, over {words.about(surveyed.area_ha)} hectares."
        if (rest := latest.area_ha - surveyed.area_ha) >= 1:
            yield (
                f"The other {words.about(rest)} hectares are predicted from the years in which "
                "they were surveyed."
            )


def plots_to_treat(study: ReportedStudy) -> Part | None:
    if (kills := headlines_of(study, "plan_kill")).empty:
        return None
    killed, total, plan = kills.iloc[0], study["plan_total"].iloc[0], study["treatment_plan"]
    treated = plan[plan["treat"].astype(bool)].sort_values("rank")
    budget = f"${total.budget_usd:,.0f}"
    if treated.empty:
        none = f"None in {total.year:.0f}: a budget of {budget} pays for no plot with larvae."
        return Part([paragraph(none, lead="Which plots to treat?")])
    several = "s" * (len(treated) > 1)
    names = f"In {total.year:.0f}, plot{several} {words.listed(treated['plot'], MOST_NAMED)}."
    kill = (
        f"Treating those {words.about(total.area_ha)} hectares for ${words.about(total.cost_usd)} "
        f"should kill {words.amount(killed)} larvae."
    )
    shown = treated.head(MOST_LISTED)
    columns = {
        "Plot": list(shown["plot"]),
        "Hectares": [f"{area:,.1f}" for area in shown["area_ha"]],
        "Cost": [f"${words.about(cost)}" for cost in shown["cost_usd"]],
        "Larvae a hectare": [words.about(density, 2) for density in shown["estimate"]],
        "Larvae killed": [words.about(larvae, 2) for larvae in shown["expected_kill"]],
    }
    scope = f" The first {len(shown)} of {len(treated)}." * (len(treated) > len(shown))
    figure, of_the_map = _plan_figure(study, plan)
    doubts, years = words.doubts(killed.reasons), study["larval_catches"]["year"]
    caption = f"The plots to treat, densest first, as they are forecast.{scope}"
    details = [
        Heading(f"Plots to treat in {total.year:.0f}", 2),
        paragraph(f"These whole plots kill most larvae within a budget of {budget}.", kill),
        picture(study, figure),
        *basis(doubts, *_plan_basis(study, years), of_the_map),
        table(columns, caption, list(columns)[1:]),
    ]
    answer = paragraph(names, kill, doubts, lead="Which plots to treat?")
    return Part([answer], None, [*details], {"larvae": int(years.max())})


def _plan_figure(study: ReportedStudy, plan: pd.DataFrame) -> tuple[Plot, str]:
    """Its map with what that lacks, or the plots' ranking where none to treat has a position."""
    chart = Chart.of(study["larval_catches"], *map(study.given, ("plot_outlines", "shoreline")))
    treated = plan["plot"][plan["treat"].astype(bool)]
    if not chart.plots.index.isin(treated).any():
        return figures.plots_ranked(plan), ""
    lacking = words.listed(treated[~treated.isin(chart.plots.index)], MOST_NAMED)
    return plan_map(plan, chart, compact=True), f"The map lacks {lacking}." * bool(lacking)


def _plan_basis(study: ReportedStudy, years: pd.Series) -> Iterator[str]:
    settings = study.tables["plan_total"].record.settings
    cost, kill = settings["treatment.cost_per_ha_usd"], settings["treatment.mortality"]
    yield f"A treatment is taken to cost ${words.about(cost)} a hectare, and to kill {kill:.0%}."
    span = dict.fromkeys(f"{year:.0f}" for year in (years.min(), years.max()))
    yield f"The forecast uses the survey{'s' * (len(span) > 1)} of {' to '.join(span)}."
