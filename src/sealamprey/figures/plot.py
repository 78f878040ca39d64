"""A figure with its panels, its words and its numbers, laid out so that no text collides."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, BinaryIO, TypeVar

import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from sealamprey.figures.description import fitted, has_marks, read_off
from sealamprey.figures.style import GREY, WIDTH, lake_title, shorten, tick_label
from sealamprey.lake_names import west_to_east

Part = TypeVar("Part")
NOTHING = "The inputs allow no estimate to draw."
#: The inches of panels that leave room on a letter page for the words about them.
ROOM = 5.1


def small_multiples(count: int) -> dict[str, Any]:
    """The layout of so many panels over the same years, within `ROOM` while they stay legible."""
    columns = 1 if count < 4 else 2 if count < 9 else 3 if count < 13 else 4
    height = ROOM / max(math.ceil(count / columns), 1)
    return {"columns": columns, "height": min(max(height, 1), 3), "sharex": True}


@dataclass
class Plot:
    """A figure with its words and the numbers that it shows."""

    title: str
    caption: str
    numbers: pd.DataFrame
    #: Sentences on what it shows, for a figure such as a map, whose axes do not tell that.
    shows: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.figure = Figure(layout="constrained")
        FigureCanvasAgg(self.figure)
        self._heading = self.figure.suptitle(self.title, x=0.01, ha="left", weight="bold")
        self._title_size = 9.5
        self._laid_out = False

    @property
    def is_empty(self) -> bool:
        """Whether no panel has a mark. Notices and lines of reference do not count."""
        return not any(map(has_marks, self.figure.axes))

    @property
    def description(self) -> str:
        """What the figure shows, for a reader who cannot see it."""
        return NOTHING if self.is_empty else fitted(self.shows or read_off(self.figure))

    def panels(
        self,
        titles: Sequence[str],
        x: str = "",
        y: str = "",
        *,
        columns: int = 1,
        height: float = 3.4,
        one_row: float | None = None,
        **share: Any,
    ) -> list[Axes]:
        """A panel for each title, or a notice where there is nothing to draw.

        `height` is that of each row in inches, and `one_row` that of a row that stands alone.
        """
        columns = max(min(columns, len(titles)), 1)
        rows = max(math.ceil(len(titles) / columns), 1)
        height = one_row if one_row and rows == 1 else height
        self.figure.set_size_inches(WIDTH, 0.9 + rows * (height if titles else 0.8))
        grid = list(self.figure.subplots(rows, columns, squeeze=False, **share).flat)
        self._title_size = 8 if columns > 3 else 9.5
        for spare in grid[len(titles) :]:
            spare.set_axis_off()
        if not titles:
            grid[0].text(0.5, 0.5, NOTHING, ha="center", color=GREY)
        elif y:
            self.figure.supylabel(y)
        for position, (axes, title) in enumerate(zip(grid, titles, strict=False)):
            axes.set_title(shorten(title, 120 // columns))
            if columns > 3:
                axes.tick_params(labelsize=7.5)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(ticker.FuncFormatter(tick_label))
            axes.locator_params(nbins=max(10 // columns, 4), axis="x")
            axes.locator_params(nbins=3 if height < 1.2 else 5 if height < 2.5 else 7, axis="y")
            if position >= len(titles) - columns:
                is_last_row = position >= (rows - 1) * columns
                axes.set_xlabel(x if is_last_row or height > 1.2 else "")
                axes.tick_params(labelbottom=True)
        return grid[: len(titles)]

    def panel(self, x: str = "", y: str = "", height: float = 3.4) -> list[Axes]:
        """One panel, or none where there are no numbers."""
        return self.panels([""] * bool(len(self.numbers)), x, y, height=height)

    def by_title(
        self, parts: Mapping[str, Part], x: str = "", y: str = "", **layout: Any
    ) -> Iterator[tuple[Axes, Part]]:
        """A panel for each title with what it is to show, or none where there are no numbers."""
        parts = parts if len(self.numbers) else {}
        return zip(self.panels(list(parts), x, y, **layout), parts.values(), strict=True)

    def by_lake(self, x: str, y: str, height: float = 3.4) -> Iterator[tuple[Axes, pd.DataFrame]]:
        """A panel for each lake that has an estimate, with that lake's numbers."""
        known = self.numbers.dropna(subset="estimate")["lake"].unique()
        lakes = {
            lake: self.numbers[self.numbers["lake"] == lake]
            for lake in sorted(known, key=west_to_east)
        }
        each = min(0.7 * height, max(ROOM / max(len(lakes), 1), 0.4 * height))
        return self.by_title(lakes, x, y, height=each, one_row=height)

    def by_group(
        self,
        keys: Sequence[str],
        x: str = "",
        y: str = "",
        title: Callable[..., Any] = lake_title,
        *,
        rows: pd.DataFrame | None = None,
        sort: bool = False,
        most: int | None = 36,
        **layout: Any,
    ) -> Iterator[tuple[Axes, pd.DataFrame]]:
        """A panel for each of the first groups of `rows`, by default the numbers with an estimate.

        `title` takes a group's keys. A first key `lake` is not among them: lakes go from west to
        east, and are named where there are several.
        """
        if rows is None:
            rows = self.numbers.dropna(subset=self.numbers.columns.intersection(["estimate"]))
        groups = list(rows.groupby(list(keys), sort=sort, dropna=False))
        if keys[0] == "lake":
            groups.sort(key=lambda group: west_to_east(group[0][0]))
            several = rows["lake"].nunique() > 1
            titles = [lake_title(lake * several, title(*rest)) for (lake, *rest), _ in groups]
        else:
            titles = [title(*names) for names, _ in groups]
        if most and len(groups) > most:
            self.caption += f" The first {most} of {len(groups)} panels are drawn."
        panels = self.panels(titles[:most], x, y, **layout)
        return zip(panels, (own for _, own in groups), strict=False)

    def mark_simulated(self) -> None:
        self._heading.set_text(f"Simulated data: {self.title[0].lower()}{self.title[1:]}")

    def without_title(self, mark: str = "") -> None:
        """For a figure whose caption names it. A `mark` stands small in the title's place."""
        self._heading.set(text=mark, in_layout=bool(mark), size=8, color=GREY)

    def as_page(self, words: str, inches: tuple[float, float]) -> None:
        """Lay it out on a page with margins, with these lines of text under its title."""
        height = self.figure.get_figheight()
        self.figure.set_size_inches(*inches)
        heading = self._heading.get_text()
        self._heading.set(text="", in_layout=False)
        self.figure.text(0.07, 0.95, heading, size=14, weight="bold", va="top")
        self.figure.text(0.07, 0.915, words, va="top", linespacing=1.3)
        top = 0.89 - 0.016 * (words.count("\n") + 1)
        height = min(max(top, 0.5) - 0.04, height / inches[1])
        self._lay_out(rect=(0.06, max(top, 0.5) - height, 0.88, height))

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
            _fit_title(axes, self._title_size)
            _thin_numbers(axes)
        self._laid_out = True


def _fit_title(axes: Axes, size: float) -> None:
    """A title may reach a little past its panel, but not off the page."""
    whole, page = axes.get_title("left"), axes.get_figure(root=True)
    assert page
    edge = min(axes.bbox.x1 + 0.2 * page.dpi, page.bbox.x1)
    for most in range(max(len(whole), 9), 8, -1):
        if axes.set_title(shorten(whole, most), size=size).get_window_extent().x1 <= edge:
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
