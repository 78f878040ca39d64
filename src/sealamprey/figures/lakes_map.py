"""The Great Lakes' shores, as the ground of a map of streams."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.map_names import Frame, frame_around
from sealamprey.figures.plot import ROOM, Plot
from sealamprey.figures.style import GREY
from sealamprey.lake_names import lake_number


def lakes_map(
    plot: Plot, title: str, places: pd.DataFrame, outlines: pd.DataFrame, height: float = ROOM
) -> tuple[Axes, Frame, pd.DataFrame]:
    """A panel with the shores of the places' lakes, its view, and the places with their `x`."""
    narrowing = max(np.cos(np.radians(places["latitude"].median())), 0.01)
    shores = outlines[outlines["lake"].map(lake_number).isin(set(map(lake_number, places["lake"])))]
    shores, places = (rows.assign(x=rows["longitude"] * narrowing) for rows in (shores, places))
    points = pd.concat([shores, places])[["x", "latitude"]].to_numpy(float)
    frame = frame_around(points, 0.66 * height / ROOM, 0.2)
    (axes,) = plot.panels([title], height=height)
    axes.set(xlim=frame[::2], ylim=frame[1::2], aspect="equal")
    axes.set_axis_off()
    for (_, island), shore in shores.groupby(["lake", "ring"]):
        water = "white" if island else "#dcebf5"
        axes.fill(shore["x"], shore["latitude"], fc=water, ec=GREY, lw=0.4)
    return axes, frame, places
