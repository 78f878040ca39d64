"""A figure in words, for a reader who cannot see it. They are read from what was drawn."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import Collection, PathCollection
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sealamprey.figures.style import AID, SPREAD, shorten, tick_label

MOST_CHARACTERS = 350
#: Where a panel has several series, the values given are of one whose name starts so.
_LEADING = ("recommended", "best estimate", "integrated", "index", "fitted")


@dataclass(frozen=True)
class _Series:
    name: str
    kind: str
    #: Places along one axis, and the values there on the other.
    at: np.ndarray
    values: np.ndarray


def number(value: float) -> str:
    return tick_label(float(f"{value:.3g}"), None)


def listed(names: Iterable[str], most: int = 8) -> str:
    """As in "a, b and c", or "a, b and 3 more"."""
    names = list(names)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    between = "; " if any(", " in name for name in names) else ", "
    return " and ".join(filter(None, [between.join(names[:-1]), *names[-1:]]))


def has_marks(axes: Axes) -> bool:
    shapes = any(map(_is_drawn, axes.collections))
    patches = (patch for patch in axes.patches if patch.get_data_transform() == axes.transData)
    return bool(shapes or axes.images or any(patches) or _series(axes))


def describe(figure: Figure, own_words: str = "") -> str:
    """As many whole sentences as fit: of a figure's own words, or else of its marks."""
    first, *others = (
        re.split(r"(?<=\.) (?=[^a-z])(?<!St\. )", own_words) if own_words else _sentences(figure)
    )
    words = shorten(first, MOST_CHARACTERS)
    for sentence in others:
        if len(words) + len(sentence) >= MOST_CHARACTERS:
            break
        words += f" {sentence}"
    return words


def _sentences(figure: Figure) -> Iterator[str]:
    panels = {axes: series for axes in figure.axes if (series := _series(axes))}
    if not panels:
        yield "Intervals or shaded areas, without estimates."
        return
    yield _overview(figure, panels)
    leading = {axes: _leading(axes, series) for axes, series in panels.items()}
    names = list(
        dict.fromkeys(one.name for series in panels.values() for one in series if one.name)
    )
    led = {one.name for one in leading.values()}
    if len(names) > 1:
        whose = f"; values are for {min(led)}" if len(led) == 1 and min(led) else ""
        yield f"The series are {listed(names, 4)}{whose}."
    for axes, one in leading.items():
        title = _title(axes) or (_label(axes.xaxis) or _label(axes.yaxis)) * (len(panels) > 1)
        own = one.name * (len(led) > 1 and len(panels[axes]) > 1)
        subject = f"{title} ({own})" if title and own else title or own
        finding = _finding(axes, one)
        yield _upper(f"{subject}: {finding}." if subject else f"{finding}.")


def _overview(figure: Figure, panels: dict[Axes, list[_Series]]) -> str:
    marks = listed(dict.fromkeys(one.kind for series in panels.values() for one in series))
    spread = (mark for axes in panels for mark in axes.get_children() if mark.get_label() == SPREAD)
    words = marks + " with intervals" * any(map(_is_drawn, spread))
    along, up = zip(*map(_axes_of, panels), strict=True)
    what = figure.get_supylabel() or listed(dict.fromkeys(filter(None, map(_label, up))), 3)
    against = dict.fromkeys(filter(None, map(_label, along)))
    words += f" of {_lower(what)}" * bool(what)
    if all(map(_names, along)):
        count = len({name for axis in along for name in _names(axis).values()})
        words += (
            f" by {_lower(listed(against))}" if against else f" for {count} names" * (count > 4)
        )
    elif against:
        words += f" against {listed(map(_lower, against), 3)}"
        if len(against) == 1:
            at = np.concatenate([one.at for series in panels.values() for one in series])
            words += f", {_span(along[-1], at)}"
    titles = [title for title in map(_title, panels) if title]
    if len(panels) > 1:
        words += f", in {len(panels)} panels" + f" ({listed(titles, 3)})" * bool(titles)
    return _upper(f"{words}.")


def _finding(axes: Axes, one: _Series) -> str:
    along, up = _axes_of(axes)
    order = np.argsort(one.at, kind="stable")
    at, values = one.at[order], one.values[order]

    def value(position: int | np.intp) -> str:
        return _tick(up, values[position])

    if names := _names(along):
        named = [names[min(names, key=lambda tick: abs(tick - place))] for place in at]
        if len(at) <= 3:
            return listed(f"{name} {value(n)}".strip() for n, name in enumerate(named))
        high, low = values.argmax(), values.argmin()
        return f"highest is {named[high]} at {value(high)}, lowest {named[low]} at {value(low)}"
    preposition = "in" if _is_years(along) else "at"

    def point(position: int | np.intp) -> str:
        return f"{value(position)} {preposition} {_tick(along, at[position])}"

    if len(at) == 1:
        return point(0) if len(along.get_majorticklocs()) else value(0)
    is_run = len(set(np.round(at))) == len(at) if _is_years(along) else one.kind != "points"
    if not is_run:
        return f"{len(at):,} values, {_span(up, values)}"
    peak = values.argmax()
    if one.kind == "bars" and not _is_years(along):
        return f"the tallest is {point(peak)}"
    between = f", peaks at {point(peak)}" * bool(values[peak] > max(values[0], values[-1]))
    if _is_years(along):
        return f"starts at {point(0)}{between} and ends at {point(-1)}"
    between = f", with a peak of {value(peak)} near {_tick(along, at[peak])}" * bool(between)
    return f"goes from {value(0)} to {value(-1)}{between}"


def _series(axes: Axes) -> list[_Series]:
    """Its lines, points and bars, without intervals, lines of reference and other aids."""
    found = []
    grouped = {
        g.lines[0]: g.get_label() for g in axes.containers if isinstance(g, ErrorbarContainer)
    }
    for line in axes.lines:
        if line.get_transform() == axes.transData and line.get_label() not in (SPREAD, AID):
            kind = "points" if line.get_linestyle() == "None" else "lines"
            found.append((grouped.get(line, line.get_label()), kind, line.get_xydata()))
    for points in axes.collections:
        if isinstance(points, PathCollection):
            found.append((points.get_label(), "points", points.get_offsets()))
    for bars in axes.containers:
        if isinstance(bars, BarContainer):
            ends = np.array([bar.get_center() for bar in bars], float).reshape(-1, 2)
            ends[:, int(bars.orientation == "vertical")] = bars.datavalues
            found.append((bars.get_label(), "bars", ends))
    series = []
    for label, kind, places in found:
        xy = np.ma.filled(np.ma.asarray(places, float), np.nan)
        x, y = xy[np.isfinite(xy).all(axis=1)].T
        name = "" if str(label).startswith("_") else str(label).strip()
        if len(x):
            series.append(_Series(name, kind, *((y, x) if _is_sideways(axes) else (x, y))))
    return series


def _leading(axes: Axes, series: list[_Series]) -> _Series:
    """The main series. Those that only fill its other years or names are joined to it."""
    first, *others = sorted(series, key=lambda one: not one.name.startswith(_LEADING))
    along, _ = _axes_of(axes)
    for other in others if _is_years(along) or _names(along) else ():
        if other.kind == first.kind and not np.isin(other.at.round(), first.at.round()).any():
            at, values = np.append(first.at, other.at), np.append(first.values, other.values)
            first = replace(first, name="", at=at, values=values)
    return first


def _is_drawn(mark: Artist) -> bool:
    if isinstance(mark, Line2D):
        return bool(np.isfinite(mark.get_xydata()).all(axis=1).any())
    if isinstance(mark, Collection) and not isinstance(mark, PathCollection):
        return any(np.isfinite(path.vertices).all(axis=1).any() for path in mark.get_paths())
    return False


def _is_sideways(axes: Axes) -> bool:
    return bool(axes.yaxis_inverted())


def _axes_of(axes: Axes) -> tuple[Axis, Axis]:
    """The axis of places, and that of values."""
    return (axes.yaxis, axes.xaxis) if _is_sideways(axes) else (axes.xaxis, axes.yaxis)


def _names(axis: Axis) -> dict[float, str]:
    """The names along an axis by place. An axis of names has no text between its ticks."""
    formatter = axis.get_major_formatter()
    if formatter(0.123):
        return {}
    places = list(axis.get_majorticklocs())
    return dict(zip(places, map(_one_line, formatter.format_ticks(places)), strict=True))


def _is_years(axis: Axis) -> bool:
    """By its formatter, since `year_axis` alone writes thousands without a comma."""
    return axis.get_major_formatter()(2000) == "2000"


def _tick(axis: Axis, value: float) -> str:
    """A value as its axis would write it, to three digits."""
    formatter = axis.get_major_formatter()
    exact = _is_years(axis) or isinstance(formatter, dates.DateFormatter)
    return formatter(value if exact else float(f"{value:.3g}")) or number(value)


def _span(axis: Axis, values: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(_tick(axis, end) for end in (values.min(), values.max())))


def _label(axis: Axis) -> str:
    return _one_line(axis.get_label_text())


def _title(axes: Axes) -> str:
    return _one_line(axes.get_title("left"))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _upper(text: str) -> str:
    return text[0].upper() + text[1:] if text[0].isascii() else text


def _lower(label: str) -> str:
    is_name = re.match(r"[A-Z]{2}|Petersen|Schaefer", label)
    return label if is_name else label[:1].lower() + label[1:]
