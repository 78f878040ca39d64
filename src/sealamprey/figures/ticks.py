"""The ticks of a finished panel, drawn once for the whole axis.

Matplotlib makes five artists for each tick, and works the ticks out again whenever it measures or
draws a panel. That is half the time of a figure with many panels. An ordinary numeric axis gets the
same picture here from one line of marks, one grid line and a text for each number.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT, MarkerStyle
from matplotlib.text import Text

#: Under the data, as `axes.axisbelow` asks.
_BELOW = 0.5
_FORMATTERS = (ticker.FuncFormatter, ticker.StrMethodFormatter, ticker.PercentFormatter)
_SIDES = {"left", "right", "top", "bottom"}
_SWITCHES = {"gridOn", *_SIDES, *(f"label{side}" for side in _SIDES)}


class PlainTicks:
    """They take the place of the axis's own, so its limits must be final."""

    def __init__(self, axes: Axes, along: str) -> None:
        self._axis: Axis = getattr(axes, f"{along}axis")
        self._along = along
        values = self._axis.get_majorticklocs()
        texts = self._axis.get_major_formatter().format_ticks(list(values))
        scale = self._axis.get_transform()
        low, high = scale.transform(self._axis.get_view_interval())
        within = np.abs((scale.transform(values) - low) / (high - low) - 0.5) <= 0.5 + 1e-10
        #: The text of each tick, by its value.
        self._labels = {
            value: self._label(axes, value, text)
            for value, text, shown in zip(values, texts, within, strict=True)
            if shown
        }
        self._marks, self._grid = self._lines(axes)
        self._place_lines()
        self._axis.set_major_locator(ticker.NullLocator())
        if self._axis.get_label_text() and self._labels:
            self._move_the_title_down(axes)

    @staticmethod
    def suit(axes: Axes, along: str) -> bool:
        """Whether the axis has numbers in the usual style, which the layout cannot change."""
        axis: Axis = getattr(axes, f"{along}axis")
        shared = axes.get_shared_x_axes() if along == "x" else axes.get_shared_y_axes()
        style = axis.get_tick_params()
        sides = {name for name in _SWITCHES - {"gridOn"} if style.get(name)}
        return (
            axes.axison
            and axes.get_aspect() == "auto"
            and len(shared.get_siblings(axes)) == 1
            and isinstance(axis.get_major_locator(), ticker.MaxNLocator | ticker.LogLocator)
            and isinstance(axis.get_major_formatter(), _FORMATTERS)
            and isinstance(axis.get_minor_locator(), ticker.NullLocator)
            and not (along == "y" and axis.get_label_text())  # Its place depends on the dpi.
            and style.keys() <= _SWITCHES
            and sides in ({"bottom", "labelbottom"}, {"left", "labelleft"})
        )

    def thin(self) -> None:
        """Numbers that touch lose every other one."""
        while _touch(list(self._labels.values())):
            for value in list(self._labels)[1::2]:
                self._labels.pop(value).remove()
        self._place_lines()

    def _label(self, axes: Axes, value: float, text: str) -> Text:
        style: dict[str, Any] = {"size": self._setting("labelsize"), "zorder": _BELOW}
        pad = self._setting("major.pad") + self._setting("major.size")
        if self._along == "x":
            place, va, ha = axes.get_xaxis_text1_transform(pad)
            return axes.text(value, 0, text, transform=place, va=va, ha=ha, **style)
        place, va, ha = axes.get_yaxis_text1_transform(pad)
        return axes.text(0, value, text, transform=place, va=va, ha=ha, **style)

    def _lines(self, axes: Axes) -> tuple[Line2D, Line2D]:
        across = axes.get_xaxis_transform() if self._along == "x" else axes.get_yaxis_transform()
        shared: dict[str, Any] = {"transform": across, "zorder": _BELOW, "in_layout": False}
        marks = Line2D(
            [],
            [],
            linestyle="none",
            marker=MarkerStyle(TICKDOWN if self._along == "x" else TICKLEFT),
            markersize=self._setting("major.size"),
            markeredgewidth=self._setting("major.width"),
            color=self._setting("color"),
            clip_on=False,
            **shared,
        )
        grid = Line2D([], [], lw=rcParams["grid.linewidth"], color=rcParams["grid.color"], **shared)
        if self._axis.get_tick_params()["gridOn"]:
            axes.add_artist(grid)
        axes.add_artist(marks)
        return marks, grid

    def _place_lines(self) -> None:
        values = np.array(list(self._labels), float)
        order = 1 if self._along == "x" else -1
        self._marks.set_data(*(values, np.zeros_like(values))[::order])
        self._grid.set_data(*(values.repeat(3), np.tile([0, 1, np.nan], len(values)))[::order])

    def _move_the_title_down(self, axes: Axes) -> None:
        """The axis would put its title where the numbers are."""
        lowest = min(label.get_window_extent().y0 for label in self._labels.values())
        self._axis.labelpad += (axes.bbox.y0 - lowest) * 72 / axes.figure.dpi

    def _setting(self, name: str) -> Any:
        settings: Any = rcParams
        return settings[f"{self._along}tick.{name}"]


def thin_ticks(axes: Axes) -> None:
    """As `PlainTicks.thin`, for an x axis that has kept its own. Names are left alone."""
    if isinstance(axes.xaxis.get_major_locator(), ticker.FixedLocator | ticker.NullLocator):
        return
    low, high = sorted(axes.get_xlim())
    labels = [text for text in axes.get_xticklabels() if low <= text.get_position()[0] <= high]
    while _touch(labels):
        axes.set_xticks([text.get_position()[0] for text in labels[::2]])
        labels = axes.get_xticklabels()


def _touch(labels: list[Text]) -> bool:
    boxes = [label.get_window_extent() for label in labels]
    return any(one.padded(2).overlaps(other) for one, other in pairwise(boxes))
