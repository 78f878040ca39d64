"""The map of the plan: every plot to treat by name, with close views where they crowd."""

from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from sealamprey.figures.larvae.chart import Chart
from sealamprey.figures.map_names import Frame, frame_around, name
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, WIDTH
from sealamprey.headlines.words import listed

MOST_CLOSE_VIEWS = 3
#: So many plots crowd where they lie within a square of this share of the map's width.
CROWD, CROWD_SHARE = 4, 0.15
_INCHES = WIDTH - 0.2
#: The least and the greatest height in inches, of a map and of a compact one.
_HEIGHTS, _COMPACT_HEIGHTS = (4.2, 5.3), (2.4, 3.7)
#: The share of the width that close views take.
_BESIDE = 0.42
#: A map without them is this high for its width.
_FLATTEST, _TALLEST = 0.45, 0.62


class _View(NamedTuple):
    axes: Axes
    #: The most inches that it has, across and up.
    width: float
    height: float


def crowds(middles: pd.DataFrame, width_m: float) -> list[pd.Index]:
    """The fullest such squares, one after another, from west to east."""
    found: list[pd.Index] = []
    left = middles
    while len(found) < MOST_CLOSE_VIEWS and len(left) >= CROWD:
        points = left.to_numpy()
        # A fullest square has some plot on its western side, and some plot on its southern.
        east, north = (
            (points[:, n] >= points[:, n, None]) & (points[:, n] <= points[:, n, None] + width_m)
            for n in (0, 1)
        )
        counts = 1 * east @ north.T
        if counts.max() < CROWD:
            break
        western, southern = np.unravel_index(counts.argmax(), counts.shape)
        found.append(left.index[east[western] & north[southern]])
        left = left.drop(found[-1])
    return sorted(found, key=lambda plots: middles["x"][plots].mean())


def plan_map(plan: pd.DataFrame, chart: Chart, *, compact: bool = False) -> Plot:
    """A compact map has at most two close views, and leaves half a page for words."""
    drawn = plan[plan["plot"].isin(chart.plots.index)]
    treated = pd.Index(drawn["plot"][drawn["treat"].astype(bool)])
    lacking = plan["plot"][plan["treat"].astype(bool) & ~plan["plot"].isin(treated)]
    plot = Plot(
        "Map of the plan",
        "The plots to treat, by name."
        + chart.note
        + f" Not drawn, for lack of a position: {', '.join(lacking[:20])}." * bool(len(lacking)),
        drawn[["plot", "rank", "treat"]],
    )
    plot.shows = [
        f"A map of the river with {len(drawn)} plots, {len(treated)} of them marked for treatment.",
        f"Those are {listed(treated, 20)}." * bool(len(treated)),
    ]
    if drawn.empty:
        plot.panels([])
        return plot
    corners = chart.corners(treated if len(treated) else drawn["plot"])
    span = np.ptp(corners, axis=0) + 1
    shape = np.clip(span[1] / span[0], _FLATTEST, _TALLEST)
    whole = frame_around(corners, shape)
    close = crowds(chart.middles.loc[treated], CROWD_SHARE * (whole[2] - whole[0]))

    if compact:
        close = sorted(close, key=len, reverse=True)[:2]
    heights = _COMPACT_HEIGHTS if compact else _HEIGHTS
    overview, *views = _side_by_side(plot.figure, span[1] / span[0], len(close), heights)
    whole = frame_around(corners, overview.height / overview.width)
    alone = treated.difference([one for plots in close for one in plots])
    _view(overview.axes, whole, chart, drawn, alone, overview.width)
    overview.axes.fill([], [], color=COLOURS[1], label="treat")
    overview.axes.fill([], [], color=GREY, alpha=0.5, linewidth=0, label="leave")
    for letter, plots, view in zip(ascii_uppercase, close, views, strict=False):
        frame = frame_around(chart.corners(plots), view.height / view.width)
        middles = chart.middles.loc[treated]
        in_view = ((middles > list(frame[:2])) & (middles < list(frame[2:]))).all(axis=1)
        _view(view.axes, frame, chart, drawn, treated[in_view], 0.93 * view.width)
        _mark(overview.axes, frame, letter)
        _mark(view.axes, frame, letter)
    return plot


def _side_by_side(
    figure: Figure, shape: float, close: int, heights: tuple[float, float]
) -> list[_View]:
    """The whole map, and then the close views in a column beside it."""
    widths = [_INCHES * (1 - _BESIDE), _INCHES * _BESIDE] if close else [_INCHES]
    height = np.clip(widths[0] * shape, max(1.6 * close, heights[0]), heights[1])
    figure.set_size_inches(WIDTH, 0.6 + height)
    grid = figure.add_gridspec(max(close, 1), len(widths), width_ratios=widths)
    whole = _View(figure.add_subplot(grid[:, 0]), widths[0], height)
    each = (height - 0.1 * (close - 1)) / max(close, 1)
    return [whole, *(_View(figure.add_subplot(grid[n, 1]), widths[1], each) for n in range(close))]


def _view(
    axes: Axes, frame: Frame, chart: Chart, plan: pd.DataFrame, named: pd.Index, inches: float
) -> None:
    chart.draw(axes, frame)
    treat = plan["treat"].astype(bool)
    chart.draw_plots(axes, plan["plot"][~treat], GREY, alpha=0.5)
    chart.draw_plots(axes, plan["plot"][treat], COLOURS[1], edgecolor="#7a3600", linewidth=0.5)
    name(axes, frame, chart.middles.loc[named].sort_values("x"), inches)


def _mark(axes: Axes, frame: Frame, letter: str) -> None:
    """The box of a close view, with its letter in the corner."""
    west, south, east, north = frame
    box = Rectangle((west, south), east - west, north - south, fill=False, ec=INK, lw=0.7, zorder=8)
    axes.add_artist(box)
    corner = (min(east, axes.get_xlim()[1]), min(north, axes.get_ylim()[1]))
    axes.annotate(
        letter, corner, (-2, -2), textcoords="offset points", ha="right", va="top", weight="bold"
    ).set_in_layout(False)
