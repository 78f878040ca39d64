"""The one style of every figure: its colours, marks and text."""

import warnings
from typing import Any

import matplotlib as mpl
import pandas as pd

WIDTH = 8.0
#: Okabe and Ito's colours. Markers and dashes differ too, for print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = "os^Dv<"
DASHES = ("-", "--", "-.", ":")
INK, GREY, GRID = "#222222", "#8a8a8a", "#e6e6e6"
#: Each method keeps its look in every figure.
LOOKS = {
    "recommended": 0,
    "published": 1,
    "commission": 1,
    "schaefer": 1,
    "petersen": 2,
    "exact": 2,
    "surveyed": 2,
    "efficiency": 3,
    "spatial": 3,
    "reported": 4,
}
INTERVAL = ["estimate", "lower", "upper"]
#: The labels of marks that are no series: intervals, and whatever else only helps to read one.
SPREAD, AID = "_interval", "_aid"

mpl.rcdefaults()  # A user's matplotlibrc must not change the bytes.
mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.titlelocation": "left",
        "axes.titley": 1.0,  # Else every drawing measures all the ticks to place each title.
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.grid.axis": "y",
        "axes.axisbelow": True,
        "grid.color": GRID,
        "figure.titlesize": 11.5,
        "figure.labelsize": 9.5,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 3.5,
        "svg.fonttype": "none",
        "svg.hashsalt": "sealamprey",
        "text.parse_math": False,  # A $ in a stream's name is a $.
    }
)
warnings.filterwarnings("ignore", "Glyph .* missing from font")


def look(number: int) -> dict[str, Any]:
    """The colour and marker of a figure's n-th series."""
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}


def graded(number: int, series: int) -> dict[str, Any]:
    """The colour and dashes of the n-th of several series that have an order."""
    colour = mpl.colormaps["viridis"](0.88 * number / max(series - 1, 1))
    return {"color": colour, "linestyle": DASHES[number % len(DASHES)]}


def lake_title(*names: Any) -> str:
    """A title of the names that are there, such as a lake's and a stream's."""
    return ", ".join(str(name) for name in names if pd.notna(name) and name != "")


def spaced(name: str) -> str:
    return name.replace("_", " ")


def shorten(text: str, most: int) -> str:
    """A long name loses its middle, since names often differ only at one end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def tick_label(value: float, _position: Any) -> str:
    text = f"{value:,.0f}" if 1000 <= abs(value) < 1e10 else f"{value:.6g}"
    return text.replace("e-0", "e-").replace("-", "−")
