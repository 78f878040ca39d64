"""Text that must stay readable, whatever the names and the range of the numbers."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from sealamprey.figures.marks import from_zero, log_axis, mark_cut_intervals, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import shorten
from sealamprey.figures.ticks import PlainTicks


def test_long_names_that_differ_at_either_end_stay_apart():
    names = ["North Channel 1", "North Channel 12", "South Channel 1"]
    short = {shorten(name, 12) for name in names}
    assert (len(short), set(map(len, short))) == (3, {12})


def test_titles_stay_on_the_page_and_crowded_numbers_are_thinned():
    plot = Plot("Runs", "", pd.DataFrame())
    panels = plot.panels(["WEST BRANCH OF THE WHITEFISH RIVER"] * 3, columns=3)
    for axes in panels:
        axes.plot(runs := pd.Series([2e3, 1e6]), [1, 2])
        log_axis(axes, runs, "x")
    plot.save(io.BytesIO(), "png")
    plot.figure.draw_without_rendering()
    assert plot.figure.get_tightbbox().x1 <= plot.figure.get_figwidth()
    for axes in panels:
        shown = [text for text in axes.texts if text.get_window_extent().y1 < axes.bbox.y0 - 5]
        assert len(shown) > 1
        assert all(a.get_window_extent().x1 < b.get_window_extent().x0 for a, b in pairwise(shown))


def test_lakes_are_drawn_from_west_to_east_and_then_by_name():
    lakes = ["Cayuga", "Erie", "Huron", "Superior", "Champlain"]
    plot = Plot("Runs", "", pd.DataFrame({"lake": lakes, "estimate": 1.0}))
    drawn = [(axes.get_title("left"), *rows["lake"]) for axes, rows in plot.by_lake("", "")]
    assert drawn == [(lake, lake) for lake in ("Superior", "Huron", "Erie", "Cayuga", "Champlain")]


def test_an_interval_that_its_panel_cuts_off_is_marked():
    rows = pd.DataFrame({"year": [2001, 2002], "estimate": 10.0, "upper": [20.0, 900.0]})
    (axes,) = Plot("Runs", "", rows).panels([""])
    axes.vlines(rows["year"], 0, rows["upper"])
    from_zero(axes, rows["estimate"])
    mark_cut_intervals(axes, rows)
    assert axes.lines[0].get_xydata().tolist() == [[2002, 25]]
    assert axes.get_ylim() == (0, 25)


def pixels(plot):
    plot.save(png := io.BytesIO(), "png")
    return np.asarray(Image.open(png))


def varied_panels(x=""):
    plot = Plot("Runs", "", pd.DataFrame())
    years, runs = pd.Series([1990, 2003, 2015]), pd.Series([2e3, 4e4, 1e6])
    panels = plot.panels(list("abcd"), x, "Adults", columns=2)
    for axes in panels:
        axes.plot(years, runs)
    year_axis(panels[0], years)
    from_zero(panels[0], runs)
    log_axis(panels[1], runs)
    panels[2].invert_yaxis()
    panels[2].grid(visible=True, axis="x")
    panels[3].set(xlim=(0, 0.3), ylim=(-1e-4, 1e-4))  # 0.3 is missed by a rounding error.
    return plot


def test_plain_ticks_give_the_picture_of_matplotlibs_own(monkeypatch):
    ours = pixels(plain := varied_panels())
    assert not any(axes.get_xticklabels() + axes.get_yticklabels() for axes in plain.figure.axes)
    monkeypatch.setattr(PlainTicks, "suit", lambda *_: False)
    assert np.array_equal(ours, pixels(varied_panels()))


def test_the_title_of_an_axis_stays_below_plain_ticks(monkeypatch):
    def top_of_the_title():
        pixels(plot := varied_panels("Year"))
        plot.figure.draw_without_rendering()
        axes = plot.figure.axes[-1]
        return axes.xaxis.label.get_window_extent().y1 - axes.bbox.y0

    ours = top_of_the_title()
    monkeypatch.setattr(PlainTicks, "suit", lambda *_: False)
    assert ours == pytest.approx(top_of_the_title(), abs=0.5)


def test_an_axis_that_is_shared_or_styled_keeps_its_own_ticks_and_is_thinned_too():
    plot = Plot("Runs", "", pd.DataFrame())
    panels = plot.panels(list("abc"), columns=3, sharey=True)
    for axes in panels:
        axes.plot(runs := pd.Series([2e3, 1e6]), [1, 2])
        log_axis(axes, runs, "x")
        axes.tick_params(axis="x", labelsize=12)
    pixels(plot)
    plot.figure.draw_without_rendering()
    assert panels[0].get_yticklabels()
    for axes in panels:
        low, high = axes.get_xlim()
        shown = [text for text in axes.get_xticklabels() if low <= text.get_position()[0] <= high]
        boxes = [text.get_window_extent() for text in shown]
        assert len(boxes) > 1
        assert all(one.x1 < other.x0 for one, other in pairwise(boxes))
