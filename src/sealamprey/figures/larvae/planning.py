"""Figures of forecasts, the treatment plan, and sampling against treatment."""

from typing import Any

import pandas as pd

from sealamprey.figures.larvae.survey import PLOTS_SHOWN, plot_axis
from sealamprey.figures.marks import (
    band,
    dots,
    from_zero,
    line,
    one_forest,
    ring,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, graded, spaced


def forecasts(table: pd.DataFrame) -> Plot:
    seen = table.dropna(subset="observed")
    plot = Plot(
        "Forecasts against the surveys",
        "Each plot's density in the last two years, as each method forecast it from the years "
        "before and as it was then surveyed. Both scales are square roots.",
        seen[seen["year"].isin(seen["year"].unique()[-2:])],
    )
    top = 1.1 * max(plot.numbers[["observed", "density"]].max(axis=None), 1)
    plot.shows.append("Points of forecast against surveyed density, in a panel for each method.")
    x, y = "Surveyed", "Forecast (larvae a hectare)"
    for axes, rows in plot.by_group(
        ["method"], x, y, spaced, rows=plot.numbers, columns=4, height=1.9
    ):
        above = (rows["density"] > rows["observed"]).sum()
        plot.shows.append(f"By {axes.get_title('left')}, {above} of {len(rows)} are too high.")
        axes.scatter(rows["observed"] ** 0.5, rows["density"] ** 0.5, 6, COLOURS[0], alpha=0.6)
        axes.axline((0, 0), slope=1, color=INK, linewidth=0.6)
        ticks = [0, *(float(f"{top * share:.1g}") for share in (0.15, 0.7))]
        for set_ticks in (axes.set_xticks, axes.set_yticks):
            set_ticks([tick**0.5 for tick in ticks], [f"{tick:,.0f}" for tick in ticks])
        limits = (-0.03 * top**0.5, top**0.5)
        axes.set(xlim=limits, ylim=limits)
    return plot


def forecast_test(scores: pd.DataFrame, compared: pd.DataFrame) -> Plot:
    chosen = compared[compared["chosen"]].iloc[0]
    record = (
        f" Over {chosen['years']} years its plots held {chosen['times_last_survey']:.2f} times the "
        "larvae of those ranked by the last survey."
    )
    plot = Plot(
        "The rolling test of the forecasts",
        "The share of the next survey's larvae that was in the plots that each method ranked "
        f"first, up to the budget's share of the area. The plan uses {chosen['method']}."
        + (record if chosen["times_last_survey"] > 0 else " There are too few years to test it."),
        scores[["year", "method", "share_found"]],
    )
    titles = ["The mean over the years, with its 95% interval", "Year by year"] * bool(len(scores))
    if panels := plot.panels(titles, y="Share of the larvae", height=2):
        dots(panels[0], compared.assign(method=compared["method"].str.replace("_", "\n")), "method")
        for order, method in enumerate(dict.fromkeys([chosen["method"], "last_survey"])):
            rows = scores[scores["method"] == method]
            line(panels[1], rows, "year", "share_found", order, spaced(method))
        year_axis(panels[1], scores["year"])
        for axes in panels:
            axes.set_ylim(0, min(axes.get_ylim()[1], 1.03))
    return plot


def plan(plots: pd.DataFrame) -> Plot:
    shown = plots.dropna(subset="estimate").head(PLOTS_SHOWN)
    plot = Plot(
        "Next year's treatment plan",
        "Each plot's forecast density of all larvae with its 95% interval, in the order of its "
        "rank. Whole plots are chosen within the budget, so a small one can displace a better one.",
        shown[["plot", *INTERVAL, "treat"]],
    )
    for axes in plot.panel("Plot", "Larvae a hectare", height=2.8):
        at, treat = plot_axis(axes, shown["plot"]), shown["treat"].to_numpy(bool)
        whiskers(axes, at[treat], shown[treat], 1, "treat")
        whiskers(axes, at[~treat], shown[~treat], 0, "leave", color=GREY)
        from_zero(axes, shown["estimate"])
    return plot


def budget_curve(curve: pd.DataFrame, budget_usd: float, height: float = 2.6) -> Plot:
    known = curve.dropna(subset="estimate")
    plot = Plot(
        "What more money would buy",
        "The best plan for each budget, with the 95% interval of its kill, and what each further "
        "larva costs. The ring marks this plan.",
        known.filter(["budget_usd", *INTERVAL, "large_kill", "marginal_cost_usd"]),
    )
    rows = known.assign(thousands=known["budget_usd"] / 1000)
    own = rows[rows["budget_usd"] == budget_usd]
    plot.shows = [
        f"The kill against the budget. ${row.budget_usd:,.0f} kills {row.estimate:,.0f} larvae."
        for row in own.itertuples()
    ]
    plot.shows += [f"Twice as much kills {kill:,.0f}." for kill in rows["estimate"].tail(1)]
    killed = "Larvae" if "large_kill" in rows else "Large larvae"
    titles = [f"{killed} killed", "Dollars for the last larva"] * (len(rows) > 1)
    if panels := plot.panels(titles, "Budget (thousands of dollars)", columns=2, height=height):
        band(panels[0], rows, "thousands", label="all larvae" * ("large_kill" in rows))
        if "large_kill" in rows:
            line(panels[0], rows, "thousands", "large_kill", 1, "large larvae")
        line(panels[1], rows, "thousands", "marginal_cost_usd")
        for axes, column in zip(panels, ("estimate", "marginal_cost_usd"), strict=True):
            ring(axes, own["thousands"], own[column])
            axes.set(xlim=(0, None), ylim=(0, None))
    return plot


def aim_test(tested: pd.DataFrame) -> Plot:
    known = tested.dropna(subset="estimate")
    plot = Plot(
        "The plan against the Commission's ranking",
        "The share of the next survey's catch that was in the plots ranked first, up to the "
        "budget's share of the area: the mean of past years, with its 95% interval.",
        known[["aim", "method", *INTERVAL]],
    )
    return one_forest(plot, known, "aim", "Share found", "method")


def _intensity(samples: float) -> str:
    return f"{samples:g} samples a ha" if samples else "no survey"


def kill_curves(curves: pd.DataFrame) -> Plot:
    plot = Plot(
        "Larvae killed by the area treated",
        "The intensively sampled plots, ranked by a resampled survey. The line is the smooth of "
        "the runs, and the band holds 90% of them. The dashed line ranks by all samples.",
        curves.dropna(subset="estimate"),
    )
    layout: dict[str, Any] = {"sort": True, "columns": 3, "height": 1.9, "sharey": True}
    x, y = "Hectares treated", "Larvae killed"
    for axes, rows in plot.by_group(["intensity"], x, y, _intensity, **layout):
        middle = rows.assign(lower=rows["percentile_5"], upper=rows["percentile_95"])
        band(axes, middle, "area_ha", marker="")
        axes.plot(rows["area_ha"], rows["best_possible"], "--", color=INK, linewidth=0.9)
    return plot


def budget_splits(splits: pd.DataFrame) -> Plot:
    plot = Plot(
        "Sampling against treatment at a fixed budget",
        "The kill in the intensively sampled plots when their share of the river's budget pays for "
        "a survey first. A ring marks the best split of each budget.",
        splits.dropna(subset="estimate")[
            ["budget_usd", "intensity", "estimate", "percentile_5", "best"]
        ],
    )
    shown = {
        "The mean kill": "estimate",
        "The kill in a poor year (fifth percentile)": "percentile_5",
    }
    budgets, x = plot.numbers.groupby("budget_usd"), "Samples a hectare"
    for axes, column in plot.by_title(shown, x, "Larvae killed", columns=2, sharey=True):
        for order, (budget, rows) in enumerate(budgets):
            style = graded(order, len(budgets))
            axes.plot(rows["intensity"], rows[column], label=f"${budget:,.0f}", **style)
            best = rows.nlargest(1, column)
            ring(axes, best["intensity"], best[column], 6)
        axes.set_ylim(0, None)
    return plot
