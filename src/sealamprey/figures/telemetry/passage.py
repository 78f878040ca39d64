"""Figures of movement past a dam."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import JUDGEMENT
from sealamprey.figures.marks import band, forest, log_axis
from sealamprey.figures.plot import ROOM, Plot
from sealamprey.figures.style import INK, INTERVAL, look, spaced
from sealamprey.telemetry.passage.quantities import NUMBERS


def parameters(table: pd.DataFrame) -> Plot:
    known = table.dropna(subset="estimate")
    shown = known[~known["parameter"].str.startswith(("reached_", "stop_"))]
    plot = Plot(
        "Passage, capture and abundance",
        "Posterior medians with their 95% HPD intervals. Dam passage and trap capture are of the "
        "fish at the site below; availability, exploitation and escapement rate, of the whole run.",
        shown[["parameter", *INTERVAL]],
    )
    names = shown["parameter"]
    fish = names.str.startswith(tuple(NUMBERS)) & (names != "escapement_rate")
    rows = shown.assign(unit=fish.map({False: "Chance", True: "Untagged fish"}))
    chances = (~fish).sum()
    height = 0.5 + np.clip(ROOM - 0.5, 0.135 * chances, 0.22 * chances)
    for axes, own in plot.by_group(["unit"], rows=rows, sort=True, columns=2, height=height):
        forest(axes, own, "parameter")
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
    layout: dict[str, Any] = {"columns": 2, "height": height, "sharey": True}
    for axes, rows in plot.by_group(["parameter"], title=spaced, **layout):
        names = rows["scenario"].str.removeprefix("detection ")
        forest(axes, rows.assign(scenario=names), "scenario")
        axes.locator_params(axis="x", nbins=4)
    return plot


def history_checks(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Each history's count, against the model's",
        "Lines hold 95% of the counts that the fitted model would give.",
        table.nlargest(50, "observed").sort_index()[["history", *INTERVAL, "observed"]],
    )
    rows = plot.numbers
    for axes in plot.panel("Fish", height=0.6 + 0.2 * len(rows)):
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
    for axes in plot.panel("Days after the first release", "Chance"):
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
        table.dropna(subset="tags_needed").drop(columns=JUDGEMENT),
    )
    rows, limits = plot.numbers, plot.numbers["escapement_limit"]
    columns = {"Chance that fewer passed": "chance_below", "Tagged fish needed": "tags_needed"}
    for axes, column in plot.by_title(columns, "Fish above the dam", columns=2, height=2.6):
        axes.plot(limits, rows[column], **look(0))
        log_axis(axes, limits, "x")
        if column == "chance_below":
            axes.set_ylim(0, 1.03)
        else:
            axes.axhline(released, color=INK, linestyle="--", linewidth=0.8)
            axes.annotate(f" {released:,} released", (limits.min(), released), va="bottom")
            log_axis(axes, pd.Series([*rows[column], released]))
    return plot
