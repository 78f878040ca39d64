"""A map of the samples and plots, from their coordinates alone."""

from contextlib import suppress

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.spatial import ConvexHull, QhullError

from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, shorten

PLACE = ["longitude", "latitude"]
PLOTS_NAMED = 8


def survey_map(samples: pd.DataFrame, plots: pd.DataFrame) -> Plot:
    latest = samples[samples["year"] == samples["year"].max()]
    plot = Plot(
        "Map of the survey",
        "The latest year's samples, with circles whose area shows the catch. Plots are outlined by "
        "their samples of all years, and those that gave most larvae are named.",
        latest[["year", "sample", "plot", *PLACE, "adjusted_catch"]],
    )
    titles = [str(year) for year in latest["year"].unique()]
    for axes in plot.panels(titles, "Longitude", "Latitude", height=5):
        for _, rows in samples[samples["plot"] != ""].groupby("plot"):
            _outline(axes, rows[PLACE].to_numpy(float))
        empty, found = (latest[(latest["adjusted_catch"] > 0) == has] for has in (False, True))
        sizes = 150 * found["adjusted_catch"] / max(latest["adjusted_catch"].max(), 15)
        for rows, size, colour, label in (
            (empty, 1.5, GREY, "no larva"),
            (found, sizes, COLOURS[1], "larvae"),
        ):
            axes.scatter(
                rows["longitude"],
                rows["latitude"],
                size,
                colour,
                alpha=0.6,
                linewidths=0,
                label=label,
            )
        most = (
            latest[latest["plot"] != ""]
            .groupby("plot")["adjusted_catch"]
            .sum()
            .nlargest(PLOTS_NAMED)
        )
        named = plots[plots["plot"].isin(most.index[most > 0])].sort_values("longitude")
        for number, row in enumerate(named.itertuples()):
            axes.annotate(
                shorten(row.plot, 12),
                (row.longitude, row.latitude),
                (0, (16 + 10 * (number // 2 % 2)) * (-1) ** number),
                textcoords="offset points",
                ha="center",
                size=8,
                arrowprops={"arrowstyle": "-", "color": INK, "linewidth": 0.4},
            )
        axes.set_aspect(1 / max(np.cos(np.radians(latest["latitude"].median())), 0.01), "datalim")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:.6g}°")
        axes.margins(0.08)
        axes.grid(visible=False)
    return plot


def _outline(axes: Axes, points: np.ndarray) -> None:
    """The hull of a plot's samples, without any that lie far from the rest."""
    distance = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    points = points[distance <= 4 * np.median(distance)]
    with suppress(QhullError):  # Fewer than three samples, or all on a line.
        corners = points[ConvexHull(points).vertices].T
        axes.fill(*corners, color=COLOURS[5], alpha=0.4, linewidth=0, label="plot")
