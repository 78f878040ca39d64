"""Figures of the Adult Index."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from sealamprey.figures.adults.marks import by_stream
from sealamprey.figures.marks import (
    band,
    crosses,
    from_zero,
    log_axis,
    mark_cut_intervals,
    name_rows,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, INK, INTERVAL, LOOKS, shorten, tick_label
from sealamprey.lake_names import west_to_east


def index_series(index: pd.DataFrame, note: str = "") -> Plot:
    about = ["lake_wide_factor", "status"]
    plot = Plot(
        "The Adult Index",
        "The sum of the runs in the index streams, with its 95% interval. A triangle marks an "
        "interval that reaches above its panel. The three-year mean and the target are those of "
        f"the Commission's method. {note}".strip(),
        index[["lake", "year", "method", *INTERVAL, "three_year_mean", "target", *about]],
    )
    for axes, rows in plot.by_lake("Year", "Adult sea lampreys"):
        theirs = rows[rows["method"] == "commission"]
        ours = rows[rows["method"] == "recommended"]
        band(axes, ours, "year", 0, "recommended", linewidth=0.7)
        crosses(axes, theirs["year"], theirs["estimate"])
        axes.plot(theirs["year"], theirs["three_year_mean"], color=INK, label="three-year mean")
        for target in theirs["target"].dropna().unique():
            axes.axhline(target, color=INK, linestyle="--", linewidth=1, label="target")
        year_axis(axes, index["year"])
        from_zero(axes, rows["estimate"] * 0.6)
        mark_cut_intervals(axes, rows)
        for factor in theirs["lake_wide_factor"].dropna().tail(1):
            _lake_wide_axis(axes, factor)
    return plot


def _lake_wide_axis(axes: Axes, factor: float) -> None:
    both_ways = partial(np.multiply, factor), partial(np.multiply, 1 / factor)
    right = axes.secondary_yaxis("right", functions=both_ways)
    right.yaxis.set_major_formatter(ticker.FuncFormatter(tick_label))
    right.set_ylabel(f"Lake-wide (× {factor:g})")


def contribution_series(contributions: pd.DataFrame) -> Plot:
    known = contributions[contributions["estimate"] > 0]
    plot = Plot(
        "What each index stream contributes",
        "Measured runs, and each method's fill of the gaps with its 95% interval.",
        known[["lake", "stream", "name", "year", "method", *INTERVAL, "status", "measured"]],
    )
    in_order = known.sort_values(["lake", "stream"], kind="stable")
    for axes, rows in by_stream(plot, "Adults (log scale)", in_order):
        is_filled = ~rows["measured"].astype(bool)
        measured = rows[~is_filled].drop_duplicates("year", keep="last")
        whiskers(axes, measured["year"], measured, label="measured", color=INK, markersize=2)
        for method, shift in (("commission", -0.2), ("recommended", 0.2)):
            filled = rows[is_filled & (rows["method"] == method)]
            label = f"{method} fill"
            whiskers(axes, filled["year"] + shift, filled, LOOKS[method], label, markersize=2.2)
        log_axis(axes, rows["estimate"])
    return plot


def status_against_target(status: pd.DataFrame) -> Plot:
    judged = status.assign(percent=100 * status["three_year_mean"] / status["target"])
    plot = Plot(
        "Each lake against its target",
        "The latest three-year mean of the Adult Index, as a percentage of the target. "
        "A lake without a target is not shown.",
        judged.dropna(subset="percent")[
            ["lake", "year", "method", "percent", "direction", "failed_traps"]
        ],
    )
    lakes = sorted(plot.numbers["lake"].unique(), key=west_to_east)
    height = 0.8 + 0.5 * len(lakes)
    for axes in plot.panel("Percent of the target", height=height):
        for method, rows in plot.numbers.groupby("method"):
            at = rows["lake"].map(lakes.index) + (0.19 if method == "recommended" else -0.19)
            style = {"color": COLOURS[LOOKS[method]], "hatch": "///" * (method != "recommended")}
            axes.barh(at, rows["percent"], 0.36, edgecolor="white", label=method, **style)
            for y, row in zip(at, rows.itertuples(), strict=True):
                words = f" {row.percent:.0f}%" + f", trend {row.direction}" * bool(row.direction)
                words += "\n traps may have failed" * bool(row.failed_traps)
                axes.text(max(row.percent, 100), y, words, va="center")
        axes.axvline(100, color=INK, linestyle="--", linewidth=1, label="target")
        name_rows(axes, (shorten(lake, 24) for lake in lakes))
        axes.set_xlim(0, 1.5 * max(100, plot.numbers["percent"].max()))
        axes.grid(visible=False)
    return plot
