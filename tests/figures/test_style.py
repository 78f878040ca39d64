"""Text that must stay readable, whatever the names and the range of the numbers."""

import io
from itertools import pairwise

import pandas as pd

from sealamprey.figures.marks import log_axis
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
