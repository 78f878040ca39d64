"""The briefing's figures: one series to a panel, in plain words."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from sealamprey.figures.description import number
from sealamprey.figures.marks import crosses, from_zero, mark_cut_intervals, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, shorten

BLUE, RED, GREEN = COLOURS[:3]
PLOTS_SHOWN = 30
_METRICS = {
    "adult_index": "Adult Index",
    "marking_rate": "Marks on 100 trout",
    "lake_trout": "Lake trout",
}


def against_targets(status: pd.DataFrame) -> Plot:
    caption = "The Commission's three-year mean, as a percentage of its target. Lower is better."
    plot = Plot(
        "", caption, status.assign(percent=100 * status["three_year_mean"] / status["target"])
    )
    lakes = list(status["lake"].unique())
    metrics = [metric for metric in _METRICS if metric in set(status["quantity"])]
    titles, height = [_METRICS[metric] for metric in metrics], 0.23 * len(lakes) - 0.2
    panels = plot.panels(titles, columns=2, height=height, sharey=True)
    for axes, metric in zip(panels, metrics, strict=True):
        rows = plot.numbers[plot.numbers["quantity"] == metric]
        at, met = rows["lake"].map(lakes.index), rows["against_target"] == "met"
        axes.barh(at, rows["percent"], 0.62, color=np.where(met, GREEN, RED))
        for y, percent in zip(at, rows["percent"], strict=True):
            axes.text(max(percent, 100), y, f" {percent:.0f}%", va="center")
        axes.axvline(100, color=INK, linestyle="--", linewidth=1)
        axes.set_yticks(range(len(lakes)), [shorten(lake, 24) for lake in lakes])
        axes.set_xticks([0, 100], ["0", "Target"])
        axes.set(xlim=(0, 1.18 * max(100, rows["percent"].max())), ylim=(len(lakes) - 0.5, -0.5))
        axes.grid(visible=False)
    return plot


def lake_series(lake: str, metrics: pd.DataFrame) -> Plot:
    known = metrics.dropna(subset="estimate")
    known = known.assign(record=known["record"].where(known["method"] == "recommended"))
    target = ". The dashed line is the target" * bool(known["target"].notna().any())
    theirs = " Crosses are the Commission's figures, and the solid line is their" * bool(
        known["record"].notna().any()
    )
    whose = "best estimates" if (known["method"] == "recommended").any() else "Commission's figures"
    caption = (
        f"{lake}. Points are the {whose}, with 95% intervals."
        f"{theirs or ' The solid line is the'} three-year mean{target}."
    )
    plot, shown = Plot("", caption, known), list(known["quantity"].unique())
    panels = plot.panels([_METRICS[metric] for metric in shown], columns=3, height=1.15)
    for axes, metric in zip(panels, shown, strict=True):
        rows = known[known["quantity"] == metric]
        mean = rows.set_index("year")["three_year_mean"]
        mean = mean.reindex(np.arange(mean.index.min(), mean.index.max() + 1))
        axes.plot(mean.index, mean, color=INK)
        for value in rows["target"].dropna().unique():
            axes.axhline(value, color=RED, linestyle="--", linewidth=1)
        _points(axes, rows, ticks=10 // len(shown) + 1)
        crosses(axes, rows["year"], rows["record"])
        plot.shows.append(_course(_METRICS[metric], rows))
        from_zero(axes, pd.concat([rows["estimate"], rows["target"], rows["record"]]))
        mark_cut_intervals(axes, rows)
    return plot


def yearly(series: pd.DataFrame, what: str, caption: str) -> Plot:
    plot = Plot("", caption, series, [_course(what, series)])
    (axes,) = plot.panels([what], height=1.3)
    _points(axes, series, ticks=10)
    if "record" in series:
        crosses(axes, series["year"], series["record"])
    from_zero(axes, series["estimate"])
    mark_cut_intervals(axes, series)
    return plot


def _course(what: str, series: pd.DataFrame) -> str:
    """Of the points, since the crosses would be taken for them."""
    rows = series.iloc[[0, series["estimate"].argmax(), -1]]
    first, peak, last = (f"{number(row.estimate)} in {row.year:.0f}" for row in rows.itertuples())
    peaks = f", peaks at {peak}" * (peak not in (first, last))
    return f"{what}: starts at {first}{peaks}, and ends at {last}."


def _points(axes: Axes, rows: pd.DataFrame, ticks: int) -> None:
    """The latest year stands out."""
    axes.vlines(rows["year"], rows["lower"], rows["upper"], color=BLUE, alpha=0.45, linewidth=1)
    axes.plot(rows["year"], rows["estimate"], "o", color=BLUE, markersize=2.8)
    latest = rows[rows["year"] == rows["year"].max()]
    axes.plot(latest["year"], latest["estimate"], "o", color=BLUE, mec=INK, markersize=6)
    year_axis(axes, rows["year"], ticks)
    if rows["estimate"].max() >= 1e6:
        axes.yaxis.set_major_formatter(lambda y, _: f"{y / 1e6:g} million" if y else "0")


def plots_ranked(plan: pd.DataFrame) -> Plot:
    ranked = plan.dropna(subset="estimate").sort_values("rank")
    shown = ranked.head(PLOTS_SHOWN)
    scope = (
        f"the first {len(shown)} of {len(ranked)} plots"
        if len(ranked) > len(shown)
        else "each plot"
    )
    plot = Plot("", f"The forecast for {scope}. Those to treat are orange.", shown)
    (axes,) = plot.panels(["Larvae a hectare"], "Plot", height=1.3)
    at = np.arange(len(shown))
    axes.bar(
        at, shown["estimate"], 0.75, color=np.where(shown["treat"].astype(bool), RED, "#b9c2ca")
    )
    upright = shown["plot"].str.len().sum() > 75
    axes.set_xticks(
        at, [shorten(name, 12) for name in shown["plot"]], rotation=90 * upright, size=8
    )
    axes.set_xlim(-0.7, len(shown) - 0.3)
    return plot


def shares_of_the_run(shares: pd.DataFrame) -> Plot:
    plot = Plot("", "Shares of the run, with 95% intervals.", shares)
    (axes,) = plot.panels([""], height=0.2)
    at = np.arange(len(shares))
    axes.hlines(at, shares["lower"], shares["upper"], color=BLUE, alpha=0.5, linewidth=3)
    axes.plot(shares["estimate"], at, "o", color=BLUE, markersize=6)
    axes.set_yticks(at, shares["label"])
    axes.xaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    axes.set(xlim=(0, None), ylim=(len(shares) - 0.5, -0.5))
    return plot


def offspring_left(left: pd.DataFrame) -> Plot:
    caption = (
        "The offspring that each cut would leave, with 95% intervals. On the grey line, they fall "
        "in step with the stock."
    )
    plot = Plot("", caption, left)
    (axes,) = plot.panels(["Offspring left"], "Cut in the spawning stock", height=1.3)
    style: dict[str, Any] = {"color": BLUE}
    axes.plot([0, 1], [1, 0], color=GREY, linewidth=1)
    axes.vlines(left["reduction"], left["lower"], left["upper"], alpha=0.5, **style)
    axes.plot(left["reduction"], left["estimate"], "o", markersize=5, **style)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    axes.set_xlim(0, 1)
    from_zero(axes, left["estimate"].clip(lower=0.5))
    return plot
