"""Maps of the survey: its samples, its plots' densities, and next year's sites."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from sealamprey.figures.description import number
from sealamprey.figures.larvae.chart import Chart, dot, height_of
from sealamprey.figures.map_names import Frame, frame_around, name
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, WIDTH
from sealamprey.headlines.words import listed

PLACE = ["longitude", "latitude"]
PLOTS_NAMED = 8
#: From pale to dark, so that it also reads in grey.
DENSITY_COLOURS = "YlOrRd"


def one_map(plot: Plot, chart: Chart, points: np.ndarray, title: str) -> list[tuple[Axes, Frame]]:
    """A view that fits the points, or none and a notice where there are no points."""
    if not len(points):
        plot.panels([])
        return []
    frame = frame_around(points)
    (axes,) = plot.panels([title], height=height_of(frame))
    chart.draw(axes, frame)
    return [(axes, frame)]


def year_of(rows: pd.DataFrame) -> str:
    return f"{rows['year'].max():.0f}" if len(rows) else ""


def density_key(plot: Plot, axes: Axes, colours: Any) -> None:
    bar = plot.figure.colorbar(
        colours, ax=axes, location="bottom", shrink=0.5, aspect=30, pad=0.02, extend="both"
    )
    bar.set_label("Larvae a hectare")
    bar.ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.0f}"))
    bar.ax.xaxis.set_minor_locator(ticker.NullLocator())
    bar.ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))


def survey_map(samples: pd.DataFrame, chart: Chart) -> Plot:
    latest = samples[samples["year"] == samples["year"].max()]
    plot = Plot(
        "Map of the survey",
        "The latest year's samples, with circles whose area shows the catch. The plots that gave "
        "most larvae are named." + chart.note,
        latest[["year", "sample", "plot", *PLACE, "adjusted_catch"]],
    )
    points, catch = chart.projection.of(latest), latest["adjusted_catch"].to_numpy(float)
    for axes, frame in one_map(plot, chart, points, year_of(latest)):
        chart.draw_plots(axes, chart.plots.index, COLOURS[5], alpha=0.6)
        axes.fill([], [], color=COLOURS[5], alpha=0.6, linewidth=0, label="plot")
        found = catch > 0
        dot(axes, points[~found], 2, INK, alpha=0.5, label="no larva")
        sizes = 150 * catch[found] / max(catch.max(), 15)
        dot(axes, points[found], sizes, COLOURS[1], alpha=0.65, label="larvae")
        most = latest[latest["plot"] != ""].groupby("plot")["adjusted_catch"].sum()
        named = chart.middles.loc[most[most > 0].nlargest(PLOTS_NAMED).index]
        name(axes, frame, named, WIDTH - 1)
        plot.shows = [
            f"A map of the river with the {len(latest):,} samples of {year_of(latest)}.",
            f"Larvae were in {found.sum():,} of them.",
            f"The plots that gave most are {listed(named.index)}." * bool(len(named)),
        ]
    return plot


def density_map(densities: pd.DataFrame, chart: Chart) -> Plot:
    """`densities` is `plot_density`. Each plot has its last survey of the latest year."""
    latest = densities[densities["year"] == densities["year"].max()].sort_values("period")
    latest = latest.drop_duplicates("plot").loc[lambda rows: rows["plot"].isin(chart.plots.index)]
    plot = Plot(
        "Map of the plots' densities",
        "The latest year's density in each plot, as surveyed. A plot in which no larva was caught "
        "is white, and one that was not sampled grey. The densest are named." + chart.note,
        latest[["year", "period", "plot", "estimate"]],
    )
    for axes, frame in one_map(plot, chart, chart.corners(latest["plot"]), year_of(latest)):
        found, edge = latest[latest["estimate"] > 0], {"edgecolor": INK, "linewidth": 0.4}
        chart.draw_plots(axes, chart.plots.index.difference(latest["plot"]), GREY, alpha=0.6)
        chart.draw_plots(axes, latest["plot"][~(latest["estimate"] > 0)], "white", **edge)
        if len(found):
            top = found["estimate"].max()
            scale = colors.LogNorm(min(found["estimate"].min(), top / 10), top)
            key = ScalarMappable(scale, DENSITY_COLOURS)
            chart.draw_plots(axes, found["plot"], key.to_rgba(found["estimate"].to_numpy()), **edge)
            density_key(plot, axes, key)
        densest = found.nlargest(PLOTS_NAMED, "estimate").set_index("plot")["estimate"]
        name(axes, frame, chart.middles.loc[densest.index], WIDTH - 1.5)
        said = listed(f"{one} ({number(density)})" for one, density in densest.items())
        plot.shows = [
            f"A map of the {len(latest)} plots surveyed in {year_of(latest)}, shaded by density.",
            f"The densest, with their larvae a hectare, are {said}." * bool(said),
        ]
    return plot


def sites_map(sites: pd.DataFrame, chart: Chart) -> Plot:
    plot = Plot(
        "Where next year's samples should go",
        "The sites serve the river's total, and are spread evenly in each stratum." + chart.note,
        sites[["site", *PLACE]],
    )
    points = chart.projection.of(sites)
    plot.shows.append(f"A map of the river with {len(sites):,} sites to sample.")
    for axes, _ in one_map(plot, chart, points, f"{len(sites):,} sites"):
        chart.draw_plots(axes, chart.plots.index, GREY, alpha=0.35)
        dot(axes, points, 7, COLOURS[0], label="site")
    return plot
