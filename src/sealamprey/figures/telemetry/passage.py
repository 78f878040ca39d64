"""Figures of movement past a dam."""

import pandas as pd

from sealamprey.figures.marks import band, forest, log_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, look
from sealamprey.telemetry.passage.quantities import NUMBERS


def parameters(table: pd.DataFrame) -> Plot:
    shown = table[~table["parameter"].str.startswith(("reached_", "stop_"))].dropna(
        subset="estimate"
    )
    plot = Plot(
        "Passage, capture and abundance",
        "Posterior medians with their 95% HPD intervals. Dam passage and trap capture are of the "
        "fish at the site below; availability, exploitation and escapement rate, of the whole run.",
        shown[["parameter", *INTERVAL]],
    )
    fish = shown["parameter"].str.startswith(tuple(NUMBERS)) & (
        shown["parameter"] != "escapement_rate"
    )
    parts = {
        name: rows
        for name, rows in (("Chance", shown[~fish]), ("Untagged fish", shown[fish]))
        if len(rows)
    }
    panels = plot.panels([""] * len(parts), columns=2, height=0.5 + 0.22 * (~fish).sum())
    for axes, (label, rows) in zip(panels, parts.items(), strict=True):
        forest(axes, rows, "parameter")
        axes.set_xlabel(label)
        axes.locator_params(axis="x", nbins=3)
    return plot


def sensitivity(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "If detection is not certain",
        "The main analysis takes every fish above the dam, and every tag in the trap, to be "
        "detected. Each other row gives one of those a beta prior. Lines are 95% HPD intervals.",
        table[["scenario", "parameter", *INTERVAL]],
    )
    height = 0.6 + 0.17 * table["scenario"].nunique()
    for axes, rows in plot.by_group(["parameter"], "", "", columns=2, height=height, sharey=True):
        forest(
            axes, rows.assign(scenario=rows["scenario"].str.removeprefix("detection ")), "scenario"
        )
        axes.set_title(axes.get_title("left").replace("_", " "))
        axes.locator_params(axis="x", nbins=4)
    return plot


def history_checks(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Each history's count, against the model's",
        "Lines hold 95% of the counts that the fitted model would give.",
        table.nlargest(50, "observed").sort_index()[["history", *INTERVAL, "observed"]],
    )
    rows = plot.numbers
    for axes in plot.panels([""] * bool(len(rows)), "Fish", height=0.6 + 0.2 * len(rows)):
        forest(axes, rows.assign(series="expected"), "history", "series")
        axes.plot(rows["observed"], range(len(rows)), "x", color=INK, ms=6, label="observed")
    return plot


def capture_by_date(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Trap capture against the date of release",
        "The chance that a fish at the trap's site is caught, with its 95% HPD interval. Points "
        "are the shares of each day's release that were caught, whether or not they came near.",
        table[["day", *INTERVAL, "released", "trapped"]],
    )
    for axes in plot.panels([""] * bool(len(table)), "Days after the first release", "Chance"):
        band(axes, table, "day", label="fitted", marker="")
        days = table[table["released"] > 0]
        axes.scatter(days["day"], days["trapped"] / days["released"], 12, label="caught", **look(1))
        axes.set_ylim(-0.03, 1.03)
    return plot


def barrier_test(table: pd.DataFrame, released: int) -> Plot:
    plot = Plot(
        "Can the study show that the dam holds?",
        "The chance that fewer untagged fish passed than each limit, and the tagged fish that "
        "would show so with 95% probability if none of them passed.",
        table.dropna(subset="tags_needed").drop(columns="status"),
    )
    rows, limits = plot.numbers, plot.numbers["escapement_limit"]
    columns = {"Chance that fewer passed": "chance_below", "Tagged fish needed": "tags_needed"}
    panels = plot.panels(
        list(columns) * bool(len(rows)), "Fish above the dam", columns=2, height=2.6
    )
    for axes, column in zip(panels, columns.values(), strict=False):
        axes.plot(limits, rows[column], **look(0))
        log_axis(axes, limits, "x")
    if panels:
        chance, tags = panels
        chance.set_ylim(0, 1.03)
        tags.axhline(released, color=INK, linestyle="--", linewidth=0.8)
        tags.annotate(f" {released:,} released", (limits.min(), released), va="bottom")
        log_axis(tags, pd.Series([*rows["tags_needed"], released]))
    return plot
