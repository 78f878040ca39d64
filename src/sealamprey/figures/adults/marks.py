"""Pieces that the figures of adults share."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.marks import dots, log_axis, truth_line, year_axis
from sealamprey.figures.plot import Plot, small_multiples
from sealamprey.figures.style import INK, INTERVAL, lake_title

STREAMS_SHOWN = 36
Names = dict[tuple[str, str], str]


def with_truth(numbers: pd.DataFrame, truth: pd.DataFrame | None, column: str) -> pd.DataFrame:
    """Add a simulated study's true value to each row."""
    if truth is None:
        return numbers
    keys = [name for name in ("lake", "stream", "year") if name in truth]
    return numbers.merge(truth[keys].assign(truth=truth[column]), how="left", on=keys)


def draw_truth(axes: Axes, rows: pd.DataFrame) -> None:
    if "truth" in rows:
        truth_line(axes, rows.drop_duplicates("year").sort_values("year"), "year", "truth")


def stream_names(rows: pd.DataFrame) -> pd.Series:
    return rows["name"].where(rows["name"] != "", rows["stream"])


def stream_title(lake: str, stream: str, names: Names, table: pd.DataFrame) -> str:
    """With its lake, where the table has several."""
    return lake_title(lake * (table["lake"].nunique() > 1), names.get((lake, stream), stream))


def by_stream(plot: Plot, y: str, rows: pd.DataFrame) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """A small panel for each of the first streams in `rows`, all over the same years."""
    streams = rows.groupby(["lake", "stream"], sort=False)
    plot.caption += f" {STREAMS_SHOWN} of {len(streams)} streams are drawn." * (
        len(streams) > STREAMS_SHOWN
    )
    shown = rows.assign(name=stream_names(rows))[streams.ngroup() < STREAMS_SHOWN]
    shown["name"] = shown.groupby(["lake", "stream"])["name"].transform("first")
    layout = small_multiples(min(len(streams), STREAMS_SHOWN))
    keys = ["lake", "stream", "name"]
    for axes, own in plot.by_group(keys, "Year", y, lambda _, name: name, rows=shown, **layout):
        year_axis(axes, rows["year"], ticks=max(10 // layout["columns"] + 1, 4))
        yield axes, own


def factors(table: pd.DataFrame, names: str, title: str, caption: str) -> Plot:
    """Multipliers between gears or sources, about a reference of 1."""
    plot = Plot(title, caption, table[["lake", names, "method", *INTERVAL]])
    for axes, rows in plot.by_lake("", "Factor (log scale)", height=2.4):
        dots(axes, rows, names, "method")
        axes.axhline(1, color=INK, linewidth=0.6)
        log_axis(axes, rows[INTERVAL].stack())
    return plot
