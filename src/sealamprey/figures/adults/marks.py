"""Pieces that the figures of adults share."""

import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.marks import (
    dots,
    log_axis,
    truth_line,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL


def with_truth(numbers: pd.DataFrame, truth: pd.DataFrame | None, column: str) -> pd.DataFrame:
    """Add a simulated study's true value to each row."""
    if truth is None:
        return numbers
    keys = [name for name in ("lake", "stream", "year") if name in truth]
    return numbers.merge(truth[keys].assign(truth=truth[column]), how="left", on=keys)


def draw_truth(axes: Axes, rows: pd.DataFrame) -> None:
    if "truth" in rows:
        truth_line(axes, rows.drop_duplicates("year").sort_values("year"), "year", "truth")


def factors(table: pd.DataFrame, names: str, title: str, caption: str) -> Plot:
    """Multipliers between gears or sources, about a reference of 1."""
    plot = Plot(title, caption, table[["lake", names, "method", *INTERVAL]])
    for axes, rows in plot.by_lake("", "Factor (log scale)", height=2.4):
        dots(axes, rows, names, "method")
        axes.axhline(1, color=INK, linewidth=0.6)
        log_axis(axes, rows[INTERVAL].stack())
    return plot
