"""The one style of every figure, and the pieces that figures are built from."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

import matplotlib as mpl
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

WIDTH = 8.0
#: Okabe and Ito's colours. Markers and dashes differ too, for print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = "os^Dv<"
DASHES = ("-", "--", "-.", ":")
INK, GREY = "#222222", "#8a8a8a"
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
    "reported": 4,
}
INTERVAL = ["estimate", "lower", "upper"]

mpl.rcdefaults()  # A user's matplotlibrc must not change the bytes.
mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.grid.axis": "y",
        "axes.axisbelow": True,
        "grid.color": "#e6e6e6",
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


@dataclass
class Plot:
    """A figure with its words and the numbers that it shows."""

    title: str
    caption: str
    numbers: pd.DataFrame

    def __post_init__(self) -> None:
        self.figure = Figure(layout="constrained")
        FigureCanvasAgg(self.figure)
        self._heading = self.figure.suptitle(self.title, x=0.01, ha="left", weight="bold")
        self._laid_out = False

    def panels(
        self,
        titles: Sequence[str],
        x: str = "",
        y: str = "",
        *,
        columns: int = 1,
        height: float = 3.4,
        **share: Any,
    ) -> list[Axes]:
        """A panel for each title, or a notice where there is nothing to draw."""
        columns = max(min(columns, len(titles)), 1)
        rows = max(math.ceil(len(titles) / columns), 1)
        self.figure.set_size_inches(WIDTH, 0.9 + rows * (height if titles else 0.8))
        grid = list(self.figure.subplots(rows, columns, squeeze=False, **share).flat)
        for spare in grid[len(titles) :]:
            spare.set_axis_off()
        if not titles:
            grid[0].text(0.5, 0.5, "The inputs allow no estimate to draw.", ha="center", color=GREY)
        elif y:
            self.figure.supylabel(y)
        for position, (axes, title) in enumerate(zip(grid, titles, strict=False)):
            axes.set_title(shorten(title, 100 // columns))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(ticker.FuncFormatter(_tick))
            axes.locator_params(nbins=max(10 // columns, 4), axis="x")
            axes.locator_params(nbins=5 if height < 2.5 else 7, axis="y")
            if position >= len(titles) - columns:
                axes.set_xlabel(x)
                axes.tick_params(labelbottom=True)
        return grid[: len(titles)]

    def by_lake(self, x: str, y: str, height: float = 3.4) -> Iterator[tuple[Axes, pd.DataFrame]]:
        """A panel for each lake that has an estimate, with that lake's numbers."""
        lakes = [
            (lake, rows)
            for lake, rows in self.numbers.groupby("lake")
            if rows["estimate"].notna().any()
        ]
        height = height if len(lakes) == 1 else 0.7 * height
        panels = self.panels([lake_title(lake) for lake, _ in lakes], x, y, height=height)
        return zip(panels, (rows for _, rows in lakes), strict=True)

    def by_group(
        self, keys: Sequence[str], x: str, y: str, most: int = 36, **layout: Any
    ) -> Iterator[tuple[Axes, pd.DataFrame]]:
        """A panel for each of the first groups of numbers that have an estimate."""
        known = self.numbers.dropna(subset="estimate")
        groups = list(known.groupby(list(keys), sort=False, dropna=False))
        if len(groups) > most:
            self.caption += f" The first {most} of {len(groups)} panels are drawn."
        named = [[str(name) for name in names if pd.notna(name)] for names, _ in groups[:most]]
        titles = [", ".join(filter(None, names)) for names in named]
        return zip(self.panels(titles, x, y, **layout), (rows for _, rows in groups), strict=False)

    def mark_simulated(self) -> None:
        self._heading.set_text(f"Simulated data: {self.title[0].lower()}{self.title[1:]}")

    def save(self, file: BinaryIO, file_format: str) -> None:
        if not self._laid_out:
            self._lay_out()
        undated = {"Date": None, "Creator": None} if file_format == "svg" else {"Software": None}
        about = {"Title": self._heading.get_text()} | undated
        self.figure.savefig(file, format=file_format, dpi=130, metadata=about)

    def _lay_out(self) -> None:
        entries: dict[str, Any] = {}
        for axes in self.figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            entries = entries | dict(zip(labels, handles, strict=True)) | entries
        if len(entries) > 1:
            columns = min(len(entries), 90 // (max(map(len, entries)) + 7))
            columns = math.ceil(len(entries) / math.ceil(len(entries) / max(columns, 1)))
            self.figure.legend(
                list(entries.values()), list(entries), loc="outside lower center", ncols=columns
            )
        self.figure.draw_without_rendering()
        # The layout's solver varies in its last bits from run to run, and an SVG would show that.
        self.figure.set_layout_engine("none")
        for axes in self.figure.axes:
            left, bottom, width, height = (
                round(v, 4) for v in axes.get_position(original=True).bounds
            )
            axes.set_position((left, bottom, width, height))
        self._laid_out = True


def look(number: int) -> dict[str, Any]:
    """The colour and marker of a figure's n-th series."""
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}


def graded(number: int, series: int) -> dict[str, Any]:
    """The colour and dashes of the n-th of several series that have an order."""
    colour = mpl.colormaps["viridis"](0.88 * number / max(series - 1, 1))
    return {"color": colour, "linestyle": DASHES[number % len(DASHES)]}


def band(
    axes: Axes, rows: pd.DataFrame, x: str, number: int = 0, label: str = "", **style: Any
) -> None:
    """Estimates joined by a line, in the band of their intervals. A missing year breaks both."""
    rows = rows.set_index(x)[["estimate", "lower", "upper"]].astype(float).sort_index()
    if x == "year" and len(rows):
        rows = rows.reindex(range(int(rows.index.min()), int(rows.index.max()) + 1))
    style = look(number) | {"linestyle": DASHES[number % len(DASHES)]} | style
    at = rows.index.to_numpy(float)
    axes.fill_between(
        at, rows["lower"], rows["upper"], color=style["color"], alpha=0.16, linewidth=0
    )
    known = rows["estimate"].notna()
    alone = (
        known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)
    ).to_numpy()
    axes.vlines(
        at[alone], rows["lower"][alone], rows["upper"][alone], color=style["color"], alpha=0.5
    )
    axes.plot(at, rows["estimate"], label=_label(label), **style)


def whiskers(
    axes: Axes, at: Any, rows: pd.DataFrame, number: int = 0, label: str = "", **style: Any
) -> None:
    """Estimates as points, with their intervals as lines."""
    style = look(number) | style
    axes.vlines(at, rows["lower"], rows["upper"], color=style["color"], alpha=0.55, linewidth=1)
    axes.plot(at, rows["estimate"], linestyle="none", label=_label(label), **style)


def dots(axes: Axes, rows: pd.DataFrame, names: str, series: str | None = None) -> None:
    """Estimates and their intervals over named places on the x axis, side by side by series."""
    places = {name: position for position, name in enumerate(rows[names].unique())}
    groups = list(rows.groupby(series, sort=False)) if series else [("", rows)]
    for number, (label, group) in enumerate(groups):
        shift = 0.5 * ((number + 0.5) / len(groups) - 0.5)
        at = group[names].map(places) + shift
        whiskers(axes, at, group, LOOKS.get(label, number), label, markersize=4.5)
    axes.set_xticks(range(len(places)), [shorten(str(name), 20) for name in places])
    axes.set_xlim(-0.5, len(places) - 0.5)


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


def log_axis(axes: Axes, estimates: pd.Series, along: str = "y") -> None:
    positive = estimates[estimates > 0]
    if len(positive):
        axes.set(**{f"{along}scale": "log"})
        axis = axes.yaxis if along == "y" else axes.xaxis
        low, high = axes.get_ylim() if along == "y" else axes.get_xlim()
        low, high = max(low, positive.min() / 4), min(high, positive.max() * 4)
        limits = min(low, positive.min() / 1.6), max(high, positive.max() * 1.6)
        axes.set(**{f"{along}lim": limits})
        steps = (1,) if high / low > 3000 else (1, 3) if high / low > 30 else (1, 2, 5)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=8 if along == "y" else 4))
        axis.set_major_formatter(ticker.FuncFormatter(_tick))
        axis.set_minor_locator(ticker.NullLocator())


def against_equality(axes: Axes, x: pd.Series, y: pd.Series) -> None:
    """Log scales of one range, and the line on which x equals y."""
    both = pd.concat([x, y])
    for along in "xy":
        log_axis(axes, both, along)
    axes.plot(
        axes.get_xlim(), axes.get_xlim(), color=INK, linewidth=0.6, scalex=False, scaley=False
    )


def forest(
    axes: Axes, rows: pd.DataFrame, names: str, series: str | None = None, order: Sequence[Any] = ()
) -> None:
    """Estimates and their intervals beside names on the y axis, which suits long names.

    `order` lists the series of all panels, so that each keeps its look and its place.
    """
    places = {name: position for position, name in enumerate(rows[names].unique())}
    groups = list(rows.groupby(series, sort=False)) if series else [("", rows)]
    order = order or [label for label, _ in groups]
    for label, group in groups:
        number = order.index(label)
        at = group[names].map(places) + 0.7 * ((number + 0.5) / len(order) - 0.5)
        style = look(LOOKS.get(label, number))
        axes.hlines(at, group["lower"], group["upper"], color=style["color"], alpha=0.6, lw=1)
        axes.plot(group["estimate"], at, linestyle="none", label=_label(str(label)), **style)
    axes.set_yticks(range(len(places)), [shorten(str(n).replace("_", " "), 34) for n in places])
    axes.set_ylim(len(places) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    axes.grid(visible=True, axis="x")


def lake_title(lake: str, *more: str) -> str:
    return ", ".join(filter(None, [lake, *more]))


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _label(label: str) -> str | None:
    """A legend leaves out a label that starts with an underscore, but a user's name may."""
    return f" {shorten(label, 60)}" if label.startswith("_") else shorten(label, 60) or None


def _tick(value: float, _position: Any) -> str:
    text = f"{value:,.0f}" if 1000 <= abs(value) < 1e10 else f"{value:.4g}"
    return text.replace("e-0", "e-").replace("-", "−")
