"""Text that must stay readable, whatever the names and the range of the numbers."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
from PIL import Image

from sealamprey.figures.marks import from_zero, log_axis, mark_cut_intervals
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import shorten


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
        low, high = axes.get_xlim()
        shown = [text for text in axes.get_xticklabels() if low <= text.get_position()[0] <= high]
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


def test_an_axis_that_is_shared_or_styled_is_thinned_too():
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
