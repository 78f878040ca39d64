"""Figures of the streams that are due, the tributaries' plan, and the outlook."""

import numpy as np
import pandas as pd

from sealamprey.figures.lakes_map import lakes_map
from sealamprey.figures.map_names import name
from sealamprey.figures.marks import forest, line, log_axis, notice, year_axis
from sealamprey.figures.plot import ROOM, Plot
from sealamprey.figures.style import (
    AID,
    COLOURS,
    GREY,
    INK,
    INTERVAL,
    SPREAD,
    WIDTH,
    lake_title,
    look,
)
from sealamprey.lake_names import lake_groups
from sealamprey.tributaries.outlook import PLAN
from sealamprey.tributaries.units import UNIT, labels

MOST_ROWS, MOST_NAMED = 25, 15
_LARGEST_CIRCLE = 300


def streams_due(due: pd.DataFrame) -> Plot:
    shown = due.head(MOST_ROWS)
    shown = shown.assign(label=labels(shown.assign(reach="")))
    plot = Plot(
        "The streams most likely to be treated",
        "Each stream's chance of a treatment next year, with its 95% interval.",
        shown[["lake", "stream", "label", *INTERVAL]],
    )
    for axes in plot.panel("Chance of a treatment", height=0.5 + 0.17 * len(shown)):
        forest(axes, shown, "label")
        axes.set_xlim(0, 1)
    return plot


def plan(units: pd.DataFrame) -> Plot:
    shown = units[units["large_kill"] > 0]
    plot = Plot(
        "Next year's tributaries",
        "Each unit's expected kill of large larvae against its cost. A unit on the dotted line "
        "kills as many for the money as the middle one of the plan. A ring marks those that this "
        "year's surveys alone would choose.",
        shown[[*UNIT, "cost_usd", "large_kill", "treat", "survey_treat"]],
    )
    for axes in plot.panel("Cost (dollars)", "Large larvae killed"):
        marks = {
            "treat": (shown["treat"], look(1)),
            "leave": (~shown["treat"], {"color": GREY, "marker": "."}),
            "by surveys alone": (
                shown["survey_treat"],
                {"color": INK, "marker": "o", "mfc": "none", "ms": 8, "mew": 0.5},
            ),
        }
        for label, (rows, style) in marks.items():
            axes.plot(
                shown["cost_usd"][rows], shown["large_kill"][rows], ls="", label=label, **style
            )
        log_axis(axes, shown["cost_usd"], "x")
        log_axis(axes, shown["large_kill"].clip(lower=shown["large_kill"].max() / 3000))
        usual, ends = (
            shown["cost_per_larva_usd"][shown["treat"]].median(),
            np.array(axes.get_xlim()),
        )
        axes.plot(ends, ends / usual, ":", color=INK, lw=0.7, label=AID, scalex=False, scaley=False)
        plot.shows.append(
            f"Kill against cost for {len(shown)} units, with {shown['treat'].sum()} treated."
        )
    return plot


def plan_map(units: pd.DataFrame, outlines: pd.DataFrame, height: float = ROOM) -> Plot:
    placed = units.assign(label=labels(units)).dropna(subset=["latitude", "longitude"])
    lacking = len(units) - len(placed)
    plot = Plot(
        "The tributaries to treat",
        "A circle's area shows the large larvae that a treatment would kill. The largest kills are "
        "named." + f" Units without coordinates are left out: {lacking}." * bool(lacking),
        placed[[*UNIT, "latitude", "longitude", "large_kill", "treat"]],
    )
    if placed.empty:
        plot.panels([])
        return plot
    axes, frame, placed = lakes_map(plot, "", placed, outlines, height)
    placed = placed.sort_values("large_kill", ascending=False, kind="stable").set_index("label")
    area = (_LARGEST_CIRCLE * placed["large_kill"] / max(placed["large_kill"].max(), 1)).clip(
        lower=5
    )
    for label, rows, colour in (
        ("leave", ~placed["treat"], GREY),
        ("treat", placed["treat"], COLOURS[1]),
    ):
        at = placed["x"][rows], placed["latitude"][rows]
        axes.scatter(*at, area[rows], colour, ec="white", lw=0.4, alpha=0.85, zorder=3)
        axes.plot([], [], "o", color=colour, ms=6, label=label)
    named = np.flatnonzero(placed["treat"])[:MOST_NAMED]
    inches, radii = (WIDTH - 0.6), np.sqrt(area.to_numpy()[named]) / 2
    name(axes, frame, placed.iloc[named][["x", "latitude"]], inches, radii, most=26)
    plot.shows.append(
        f"A map of {len(placed)} units, of which {placed['treat'].sum()} are treated."
    )
    return plot


def outlook(table: pd.DataFrame, height: float = 2.4) -> Plot:
    plot = Plot(
        "The outlook",
        "The median of the simulated years under each budget and way of ranking, with a band that "
        "holds 95% of the plan's. The dotted line is the target. How a lake responds to money is "
        "assumed, so compare the lines, and take none as a forecast.",
        table[["lake", "strategy", "year", *INTERVAL, "chance_met"]],
    )
    lakes = [(lake, rows) for (lake,), rows in lake_groups(table)]
    titles = [
        lake_title(lake, what)
        for lake, _ in lakes
        for what in ("Adult Index", "chance of meeting the target")
    ]
    each = max(min(height, ROOM / max(len(lakes), 1)), 1.1)
    panels = plot.panels([own[0].upper() + own[1:] for own in titles], columns=2, height=each)
    for (lake, rows), index, chance in zip(lakes, panels[::2], panels[1::2], strict=True):
        order = sorted(rows["strategy"].unique(), key=lambda strategy: strategy != PLAN)
        for number, strategy in enumerate(order):
            own = rows[rows["strategy"] == strategy]
            style = {"linewidth": 2 if strategy == PLAN else 1.1, "markevery": 4}
            line(index, own, "year", "estimate", number, strategy, **style)
            line(chance, own, "year", "chance_met", number, strategy, **style)
        own = rows[rows["strategy"] == PLAN]
        index.fill_between(own["year"], own["lower"], own["upper"], alpha=0.12, lw=0, label=SPREAD)
        log_axis(index, rows["estimate"])
        chance.set_ylim(-0.02, 1.02)
        for axes in (index, chance):
            year_axis(axes, rows["year"], 5)
        last = own.iloc[-1]
        plot.shows.append(
            f"{lake_title(lake, last.year)}: the plan leads to an index of {last.estimate:,.0f}."
        )
        if pd.isna(last.target):
            notice(chance, "The lake has no target.")
        else:
            index.axhline(last.target, color=INK, linestyle=":", linewidth=0.9, label=AID)
    return plot
