"""The pieces that figures are drawn with: estimates with their intervals, and axes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from sealamprey.figures.plot import Plot
from sealamprey.figures.style import (
    AID,
    DASHES,
    GREY,
    INK,
    INTERVAL,
    LOOKS,
    SPREAD,
    look,
    shorten,
    spaced,
    tick_label,
)

#: A panel of fewer pixels has room for fewer ticks.
_LOW_PANEL = 85


def band(
    axes: Axes, rows: pd.DataFrame, x: str, number: int = 0, label: str = "", **style: Any
) -> None:
    """Estimates joined by a line, in the band of their intervals. A missing year breaks both."""
    rows = _along(rows, x, INTERVAL)
    at, colour = rows.index.to_numpy(float), (look(number) | style)["color"]
    axes.fill_between(
        at, rows["lower"], rows["upper"], color=colour, alpha=0.16, linewidth=0, label=SPREAD
    )
    known = rows["estimate"].notna()
    alone = known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)
    axes.vlines(at[alone], rows["lower"][alone], rows["upper"][alone], color=colour, alpha=0.5)
    line(axes, rows.reset_index(), x, "estimate", number, label, **style)


def line(
    axes: Axes, rows: pd.DataFrame, x: str, y: str, number: int = 0, label: str = "", **style: Any
) -> None:
    """Values joined by a line, which a missing year breaks."""
    rows = _along(rows, x, [y])
    style = look(number) | {"linestyle": DASHES[number % len(DASHES)]} | style
    axes.plot(rows.index.to_numpy(float), rows[y], label=_label(label), **style)


def _along(rows: pd.DataFrame, x: str, columns: list[str]) -> pd.DataFrame:
    rows = rows.set_index(x)[columns].astype(float).sort_index()
    if x == "year" and len(rows):
        return rows.reindex(range(int(rows.index.min()), int(rows.index.max()) + 1))
    return rows


def whiskers(
    axes: Axes, at: Any, rows: pd.DataFrame, number: int = 0, label: str = "", **style: Any
) -> None:
    """Estimates as points, with their intervals as lines."""
    style = look(number) | style
    # One broken line is drawn several times as fast as `vlines`, which makes a path of each.
    limits = np.full((len(rows), 3), np.nan)
    for end, name in enumerate(("lower", "upper")):
        limits[:, end] = rows[name].to_numpy(float, na_value=np.nan)
    thin: dict[str, Any] = {"alpha": 0.55, "linewidth": 1, "solid_capstyle": "butt", "snap": True}
    at_ends = np.repeat(np.asarray(at), 3)
    axes.plot(at_ends, limits.ravel(), color=style["color"], label=SPREAD, **thin)
    axes.plot(at, rows["estimate"], linestyle="none", label=_label(label), **style)


def _side_by_side(
    rows: pd.DataFrame, names: str, series: str | None, order: Sequence[Any], width: float
) -> Iterator[tuple[str, int, pd.Series, pd.DataFrame]]:
    """Each series with its label, its look, and its places within `width` about those of names."""
    places = {name: position for position, name in enumerate(rows[names].unique())}
    groups = list(rows.groupby(series, sort=False)) if series else [("", rows)]
    order = order or [label for label, _ in groups]
    for label, group in groups:
        number = order.index(label)
        at = group[names].map(places) + width * ((number + 0.5) / len(order) - 0.5)
        yield str(label), LOOKS.get(label, number), at, group


def dots(
    axes: Axes, rows: pd.DataFrame, names: str, series: str | None = None, order: Sequence[Any] = ()
) -> None:
    """Estimates and their intervals over named places on the x axis, side by side by series."""
    for label, number, at, group in _side_by_side(rows, names, series, order, 0.5):
        whiskers(axes, at, group, number, label, markersize=4.5)
    places = rows[names].unique()
    axes.set_xticks(range(len(places)), [shorten(str(name), 20) for name in places])
    axes.set_xlim(-0.5, len(places) - 0.5)


def forest(
    axes: Axes, rows: pd.DataFrame, names: str, series: str | None = None, order: Sequence[Any] = ()
) -> None:
    """Estimates and their intervals beside names on the y axis, which suits long names.

    `order` lists the series of all panels, so that each keeps its look and its place.
    """
    for label, number, at, group in _side_by_side(rows, names, series, order, 0.7):
        style = look(number)
        axes.hlines(
            at, group["lower"], group["upper"], style["color"], label=SPREAD, alpha=0.6, lw=1
        )
        axes.plot(group["estimate"], at, linestyle="none", label=_label(label), **style)
    name_rows(axes, (shorten(spaced(str(name)), 34) for name in rows[names].unique()))


def name_rows(axes: Axes, names: Iterable[str]) -> None:
    """Names down the y axis, for the marks at 0, 1, 2 and so on."""
    names = list(names)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    axes.grid(visible=True, axis="x")


def one_forest(
    plot: Plot, rows: pd.DataFrame, names: str, x: str, series: str | None = None
) -> Plot:
    """A figure that is one forest, as tall as its rows need."""
    rows = rows.dropna(subset="estimate")
    for axes in plot.panels([""] * bool(len(rows)), x, height=0.6 + 0.19 * len(rows)):
        forest(axes, rows, names, series)
    return plot


def ring(axes: Axes, x: pd.Series, y: pd.Series, size: float = 9) -> None:
    axes.plot(x, y, "o", color=INK, fillstyle="none", markersize=size, label=AID)


def notice(axes: Axes, words: str) -> None:
    """Say why a panel has no marks."""
    axes.text(0.5, 0.5, words, ha="center", color=GREY, transform=axes.transAxes)
    axes.set_axis_off()


def crosses(axes: Axes, years: pd.Series, record: pd.Series) -> None:
    """The Commission's figures, beside the best estimates. They get no intervals."""
    if record.notna().any():
        style: dict[str, Any] = {"color": INK, "markersize": 3, "markeredgewidth": 0.6}
        axes.plot(years, record, "x", label="commission", **style)


def truth_line(
    axes: Axes, rows: pd.DataFrame, x: str, y: str, label: str = "simulated truth"
) -> None:
    axes.plot(rows[x], rows[y], color=INK, linewidth=0.9, label=label, zorder=3)


def year_axis(axes: Axes, years: pd.Series, ticks: int = 10) -> None:
    if years.notna().any():
        axes.set_xlim(years.min() - 0.8, years.max() + 0.8)
    axes.xaxis.set_major_locator(
        ticker.MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    )
    axes.xaxis.set_major_formatter("{x:.0f}")


def from_zero(axes: Axes, estimates: pd.Series) -> None:
    """Start at zero, and let no very wide interval flatten the estimates."""
    top = min(axes.get_ylim()[1], 2.5 * estimates.max())
    axes.set_ylim(0, top if top > 0 else None)


def mark_cut_intervals(axes: Axes, rows: pd.DataFrame) -> None:
    """A triangle on the panel's top, over each year whose interval reaches above it."""
    top = axes.get_ylim()[1]
    years = rows.loc[rows["upper"] > top, "year"].unique()
    if len(years):
        axes.plot(
            years, [top] * len(years), "^", color=GREY, markersize=4, clip_on=False, label=AID
        )


def log_axis(axes: Axes, estimates: pd.Series, along: str = "y") -> None:
    positive = estimates[estimates > 0]
    if len(positive):
        axes.set(**{f"{along}scale": "log"})
        axis = axes.yaxis if along == "y" else axes.xaxis
        low, high = axes.get_ylim() if along == "y" else axes.get_xlim()
        low, high = max(low, positive.min() / 4), min(high, positive.max() * 4)
        limits = min(low, positive.min() / 1.6), max(high, positive.max() * 1.6)
        axes.set(**{f"{along}lim": limits})
        span = (high / low) ** (1.7 if along == "y" and axes.bbox.height < _LOW_PANEL else 1)
        steps = (1,) if span > 3000 else (1, 3) if span > 30 else (1, 2, 5)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=8 if along == "y" else 4))
        axis.set_major_formatter(ticker.FuncFormatter(tick_label))
        axis.set_minor_locator(ticker.NullLocator())


def against_equality(axes: Axes, x: pd.Series, y: pd.Series) -> None:
    """Log scales of one range, and the line on which x equals y."""
    both = pd.concat([x, y])
    for along in "xy":
        log_axis(axes, both, along)
    axes.plot(
        axes.get_xlim(), axes.get_xlim(), scalex=False, scaley=False, label=AID, color=INK, lw=0.6
    )


def _label(label: str) -> str | None:
    """A legend leaves out a label that starts with an underscore, but a user's name may."""
    return f" {shorten(label, 60)}" if label.startswith("_") else shorten(label, 60) or None
