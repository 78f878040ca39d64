"""A figure with its panels, its words and its numbers, laid out so that no text collides."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, BinaryIO

import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from sealamprey.figures.style import (
    GREY,
    WIDTH,
    lake_title,
    shorten,
    tick_label,
)
from sealamprey.lake_names import lake_groups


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
                axis.set_major_formatter(ticker.FuncFormatter(tick_label))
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
            for (lake,), rows in lake_groups(self.numbers)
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

    def without_title(self, mark: str = "") -> None:
        """For a figure whose caption names it. A `mark` stands small in the title's place."""
        self._heading.set(text=mark, in_layout=bool(mark), size=8, color=GREY)

    def as_page(self, words: str, inches: tuple[float, float]) -> None:
        """Lay it out on a page with margins, with these lines of text under its title."""
        self.figure.set_size_inches(*inches)
        heading = self._heading.get_text()
        self._heading.set(text="", in_layout=False)
        self.figure.text(0.07, 0.95, heading, size=14, weight="bold", va="top")
        self.figure.text(0.07, 0.915, words, va="top", linespacing=1.3)
        top = 0.89 - 0.016 * (words.count("\n") + 1)
        self._lay_out(rect=(0.06, 0.04, 0.88, max(top, 0.5) - 0.04))

    def save(self, file: BinaryIO, file_format: str, dpi: int = 130) -> None:
        if not self._laid_out:
            self._lay_out()
        undated = {"Date": None, "Creator": None} if file_format == "svg" else {"Software": None}
        about = {"Title": self._heading.get_text()} | undated
        # The usual compression takes half as long again, and saves only a twentieth.
        quick: dict[str, Any] = (
            {"pil_kwargs": {"compress_level": 3}} if file_format == "png" else {}
        )
        self.figure.savefig(file, format=file_format, dpi=dpi, metadata=about, **quick)

    def _lay_out(self, rect: tuple[float, float, float, float] = (0, 0, 1, 1)) -> None:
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
        for axes in self.figure.axes:
            for axis in (axes.xaxis, axes.yaxis):
                if not axis.get_label_text():  # Else each drawing measures the ticks to place it.
                    axis.set_label_coords(0.5, 0.5)
        ConstrainedLayoutEngine(rect=rect).execute(self.figure)
        # The layout's solver varies in its last bits from run to run, and an SVG would show that.
        # With "none" in place of None, each saving would draw the figure twice.
        self.figure.set_layout_engine(None)
        for axes in self.figure.axes:
            left, bottom, width, height = (
                round(v, 4) for v in axes.get_position(original=True).bounds
            )
            axes.set_position((left, bottom, width, height))
            _fit_title(axes)
            _thin_numbers(axes)
        self._laid_out = True


def _fit_title(axes: Axes) -> None:
    """A title may reach a little past its panel, but not off the page."""
    whole, page = axes.get_title("left"), axes.get_figure(root=True)
    assert page
    edge = min(axes.bbox.x1 + 0.2 * page.dpi, page.bbox.x1)
    for most in range(len(whole), 8, -1):
        if axes.set_title(shorten(whole, most)).get_window_extent().x1 <= edge:
            break


def _thin_numbers(axes: Axes) -> None:
    """Numbers that touch along the x axis lose every other one. Names are left alone."""
    if isinstance(axes.xaxis.get_major_locator(), ticker.FixedLocator | ticker.NullLocator):
        return
    low, high = sorted(axes.get_xlim())
    labels = [text for text in axes.get_xticklabels() if low <= text.get_position()[0] <= high]
    while any(
        one.get_window_extent().padded(2).overlaps(other.get_window_extent())
        for one, other in pairwise(labels)
    ):
        axes.set_xticks([text.get_position()[0] for text in labels[::2]])
        labels = axes.get_xticklabels()
