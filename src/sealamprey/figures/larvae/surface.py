"""Figures of the spatial model, and of next year's survey."""

import numpy as np
import pandas as pd
import shapely
from matplotlib import colors
from scipy import spatial

from sealamprey.figures.description import number
from sealamprey.figures.larvae.chart import Chart, fill
from sealamprey.figures.larvae.survey_map import (
    DENSITY_COLOURS,
    PLACE,
    density_key,
    one_map,
    year_of,
)
from sealamprey.figures.map_names import name
from sealamprey.figures.marks import band, dots, line, one_forest, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, INK, INTERVAL, WIDTH, spaced
from sealamprey.headlines.words import listed
from sealamprey.larvae.surface.forecast import CELL_M

PLACES_NAMED = 10
#: The most pixels along a side of the picture of the surface.
_PIXELS = 700


def _draw_cells(plot: Plot, chart: Chart, cells: pd.DataFrame, view: tuple) -> None:
    axes, (west, south, east, north) = view
    step = max((east - west) / _PIXELS, CELL_M / 6)
    pixels = np.stack(np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)), -1)
    tree = spatial.KDTree(chart.projection.of(cells))
    _, nearest = tree.query(pixels + step / 2, p=np.inf, distance_upper_bound=0.51 * CELL_M)
    density = np.append(cells["estimate"].to_numpy(float), np.nan)[nearest]
    top = cells["estimate"].quantile(0.997)
    picture = axes.imshow(
        density,
        DENSITY_COLOURS,
        colors.LogNorm(top / 50, top),
        origin="lower",
        extent=(west, west + step * pixels.shape[1], south, south + step * pixels.shape[0]),
        interpolation="none",
        zorder=1,
    )
    axes.set(xlim=(west, east), ylim=(south, north))
    chart.draw_plots(axes, chart.plots.index, "none", edgecolor=INK, linewidth=0.35)
    density_key(plot, axes, picture)


def surface_map(cells: pd.DataFrame, chart: Chart) -> Plot:
    plot = Plot(
        "Where the larvae will be",
        "The forecast for the year after the last survey, before its treatments. Lines are the "
        "plots." + chart.note,
        cells[[*PLACE, "estimate"]],
    )
    for view in one_map(plot, chart, chart.projection.of(cells), year_of(cells)):
        _draw_cells(plot, chart, cells, view)
        middle, top = map(number, cells["estimate"].quantile([0.5, 1]))
        plot.shows = [
            f"A map of the river, shaded by the larvae a hectare forecast for {year_of(cells)}.",
            f"The median cell has {middle}, and the densest {top}.",
        ]
    return plot


def dense_places(
    places: pd.DataFrame, densest: pd.DataFrame, cells: pd.DataFrame, chart: Chart
) -> Plot:
    plot = Plot(
        "The places most worth treating",
        "The forecast, with blue lines around the densest cells that the budget would pay for. The "
        "view fits the places with most larvae, which are numbered as in the table. A star marks "
        "those in no plot." + chart.note,
        places[["place", "plot", *PLACE, "area_ha", "larvae"]],
    )
    named = pd.concat([places.head(PLACES_NAMED), places[places["plot"] == ""].head(3)])
    named, half = named.drop_duplicates("place"), 0.501 * CELL_M
    points, at = chart.projection.of(densest), chart.projection.of(named)
    for axes, frame in one_map(plot, chart, np.vstack([at - 5 * half, at + 5 * half]), ""):
        _draw_cells(plot, chart, cells, (axes, frame))
        chosen = shapely.union_all(shapely.box(*(points - half).T, *(points + half).T))
        fill(axes, [chosen], "none", edgecolor=COLOURS[0], linewidth=1.1, zorder=5)
        numbers = named["place"].astype(str) + np.where(named["plot"] == "", "*", "")
        name(axes, frame, pd.DataFrame(at, numbers), WIDTH - 1.5)
        first = (
            f"{number(row.larvae)} larvae ({f'plot {row.plot}' if row.plot else 'in no plot'})"
            for row in places.head(3).itertuples()
        )
        plot.shows = [
            "A map shaded by the forecast density, with the densest places outlined and numbered.",
            f"The first hold {listed(first)}.",
        ]
    return plot


def bed_effects(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Habitat and depth",
        "The density as a multiple of the average sample's, other things being equal, with its 95% "
        "interval. Habitat 3 holds no larvae.",
        table[["variable", "value", *INTERVAL]],
    )
    for axes, rows in plot.by_group(["variable"], "", "Times the average", columns=2, height=2.4):
        if rows["variable"].iloc[0] == "habitat":
            dots(axes, rows.head(12), "value")
            axes.set(title="", xlabel="Habitat type")
        else:
            band(axes, rows.astype({"value": float}), "value")
            axes.set(title="", xlabel="Depth (m)")
        axes.axhline(1, color=INK, linewidth=0.6)
        axes.set_ylim(bottom=0)
    return plot


def surface_test(scores: pd.DataFrame) -> Plot:
    gained = (scores["log_score"] * scores["larvae"]).groupby(scores["method"]).sum()
    overall = gained / scores.groupby("method")["larvae"].sum()
    said = " and ".join(f"{score:.2f} by {spaced(method)}" for method, score in overall.items())
    plot = Plot(
        "The rolling test of the density surface",
        "Each year's samples, as forecast from the years before. A log score of 0 is no better "
        "than an even river." + f" Over all the larvae it is {said}." * bool(said),
        scores[["year", "method", "log_score", "top_fifth"]],
    )
    shown = {"Log score a larva": ("log_score", 0), "Larvae in the top fifth": ("top_fifth", 0.2)}
    for axes, (column, even) in plot.by_title(shown, "Year", columns=2, height=2.4):
        for order, (method, rows) in enumerate(scores.groupby("method")):
            line(axes, rows, "year", column, order, spaced(method))
        axes.axhline(even, color=INK, linewidth=0.6)
        year_axis(axes, scores["year"], 5)
    return plot


def survey_comparison(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "The advised sites against the last survey's",
        "From surveys of rivers that are drawn from the forecast, with as many samples in each. "
        "Lines show the error of the simulation.",
        table[["allocation", "quantity", *INTERVAL]],
    )
    return one_forest(plot, table, "allocation", "CV of the stratified total")
