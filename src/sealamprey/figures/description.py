"""A figure in words, for a reader who cannot see it. They are read from what was drawn."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import Collection, PathCollection
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sealamprey.figures.style import AID, SPREAD, lake_title, shorten, tick_label
from sealamprey.headlines.words import listed

MOST_CHARACTERS = 350
#: Of a panel's series, the values given are those of the first whose name starts so.
_LEADING = ("recommended", "best estimate", "integrated", "index", "fitted", "model A", "observed")


@dataclass(frozen=True)
class _Series:
    name: str
    kind: str
    #: Places along one axis, and the values there on the other.
    at: np.ndarray
    values: np.ndarray


def number(value: float) -> str:
    return tick_label(float(f"{value:.3g}"), None)


def has_marks(axes: Axes) -> bool:
    shapes = any(map(_is_drawn, axes.collections))
    patches = (patch for patch in axes.patches if patch.get_data_transform() == axes.transData)
    return bool(shapes or axes.images or any(patches) or _series(axes))


def fitted(sentences: Iterable[str]) -> str:
    """As many of the first sentences as fit."""
    first, *others = filter(None, sentences)
    words = shorten(first, MOST_CHARACTERS)
    for sentence in others:
        if len(words) + len(sentence) >= MOST_CHARACTERS:
            break
        words += f" {sentence}"
    return words


def read_off(figure: Figure) -> Iterator[str]:
    """Its marks and axes, then the course of each panel's main series, and then all the series."""
    panels = {axes: series for axes in figure.axes if (series := _series(axes))}
    if not panels:
        yield "Intervals or shaded areas, without estimates."
        return
    yield _overview(figure, panels)
    leading = {axes: _leading(axes, series) for axes, series in panels.items()}
    names = _distinct(one.name for series in panels.values() for one in series)
    led = {one.name for one in leading.values()}
    if len(names) > 1 and len(led) == 1 and min(led):
        yield f"Values are for {min(led)}."
    labels_differ = len(_distinct(_label(axes.xaxis) for axes in panels)) > 1
    for axes, one in leading.items():
        own = one.name * (len(led) > 1 and len(panels[axes]) > 1)
        subject = lake_title(_title(axes), _label(axes.xaxis) * labels_differ, own)
        finding = _finding(axes, one, brief=len(panels) > 2)
        yield _upper(f"{subject}: {finding}." if subject else f"{finding}.")
    if len(names) > 1:
        yield f"The series are {listed(names, 6)}."


def _overview(figure: Figure, panels: dict[Axes, list[_Series]]) -> str:
    every = [one for series in panels.values() for one in series]
    spread = (mark for axes in panels for mark in axes.get_children() if mark.get_label() == SPREAD)
    marks = listed(_distinct(one.kind for one in every))
    marks += " with intervals" * any(map(_is_drawn, spread))
    along, up = zip(*map(_axes_of, panels), strict=True)
    what = figure.get_supylabel() or listed(_distinct(map(_label, up)), 3)
    labels = [_lower(label) for label in _distinct(map(_label, along))]
    against = f" against {listed(labels, 3)}" * bool(labels)
    if all(map(_names, along)):
        count = len(_distinct(name for axis in along for name in _names(axis).values()))
        against = f" by {listed(labels, 8)}" if labels else f" for {count} categories" * (count > 3)
    elif len(labels) == 1:
        against += f", {_span(along[-1], np.concatenate([one.at for one in every]))}"
    words = f"{what}{against}, as {marks}" if what else f"{marks}{against}"
    return _upper(words + f", in {len(panels)} panels" * (len(panels) > 1) + ".")


def _finding(axes: Axes, one: _Series, brief: bool) -> str:
    along, up = _axes_of(axes)
    order = np.argsort(one.at, kind="stable")
    at, values = one.at[order], one.values[order]
    if _names(along):
        return _by_name(along, up, at, values)

    def point(position: int | np.intp) -> str:
        preposition = "in" if _is_years(along) else "at"
        return f"{_tick(up, values[position])} {preposition} {_tick(along, at[position])}"

    if len(at) == 1:
        return point(0) if len(along.get_majorticklocs()) else _tick(up, values[0])
    peak, is_whole = values.argmax(), len(set(at.round())) == len(at)
    has_peak = bool(values[peak] > max(values[0], values[-1]))
    if _is_years(along) and is_whole:
        if brief and has_peak:
            return f"peaks at {point(peak)}, ends at {point(-1)}"
        return f"starts at {point(0)}{f', peaks at {point(peak)}' * has_peak}, ends at {point(-1)}"
    if one.kind == "bars" or (one.kind == "points" and is_whole and len(at) <= 12):
        return f"the highest is {point(peak)}"
    if one.kind == "points":
        return f"{len(at):,} values, {_span(up, values)}"
    first, last = _tick(up, values[0]), _tick(up, values[-1])
    if has_peak:
        return f"goes from {first} to {last}, with a peak of {point(peak)}"
    through = f", through {point(len(at) // 2)}," * (len(at) > 4)
    return f"stays at {first}" if np.ptp(values) == 0 else f"goes from {first}{through} to {last}"


def _by_name(along: Axis, up: Axis, at: np.ndarray, values: np.ndarray) -> str:
    names = _names(along)

    def named(position: int | np.intp) -> str:
        name = names[min(names, key=lambda tick: abs(tick - at[position]))]
        name = f"number {name}" if name.isdigit() else name
        return " at ".join(filter(None, [name, _tick(up, values[position])]))

    def extreme(position: np.intp) -> str:
        ties = (values == values[position]).sum()
        return (
            f"are {ties} tied at {_tick(up, values[position])}"
            if ties > 1
            else f"is {named(position)}"
        )

    if len(at) <= 3:
        return listed(map(named, range(len(at))), 8)
    return f"highest {extreme(values.argmax())}; lowest {extreme(values.argmin())}"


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
        xy: np.ndarray = np.ma.filled(np.ma.asarray(places, float), np.nan)
        x, y = xy[np.isfinite(xy).all(axis=1)].T
        name = "" if str(label).startswith("_") else str(label).strip()
        if len(x):
            series.append(_Series(name, kind, *((y, x) if axes.yaxis_inverted() else (x, y))))
    return series


def _leading(axes: Axes, series: list[_Series]) -> _Series:
    """The main series. Those that only fill its other years or names are joined to it."""
    preferred = (one for start in _LEADING for one in series if one.name.startswith(start))
    first = next(preferred, None) or next((one for one in series if one.name), series[0])
    along, joined = _axes_of(axes)[0], [first]
    for other in series if _is_years(along) or _names(along) else ():
        taken = np.concatenate([one.at for one in joined]).round()
        if other.kind == first.kind and not np.isin(other.at.round(), taken).any():
            joined.append(other)
    at, values = np.hstack([[one.at, one.values] for one in joined])
    is_all = len(joined) == len(series) > 1
    return _Series(
        "" if is_all else listed((one.name for one in joined), 8), first.kind, at, values
    )


def _is_drawn(mark: Artist) -> bool:
    if isinstance(mark, Line2D):
        return bool(np.isfinite(mark.get_xydata()).all(axis=1).any())
    if isinstance(mark, Collection) and not isinstance(mark, PathCollection):
        return any(np.isfinite(path.vertices).all(axis=1).any() for path in mark.get_paths())
    return False


def _axes_of(axes: Axes) -> tuple[Axis, Axis]:
    """The axis of places, and that of values. Names that run downwards make the first the y."""
    return (axes.yaxis, axes.xaxis) if axes.yaxis_inverted() else (axes.xaxis, axes.yaxis)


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


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _upper(text: str) -> str:
    return text[0].upper() + text[1:] if text[0].isascii() else text


def _lower(label: str) -> str:
    is_name = re.match(r"[A-Z]{2}|Petersen|Schaefer", label)
    return label if is_name else label[:1].lower() + label[1:]
