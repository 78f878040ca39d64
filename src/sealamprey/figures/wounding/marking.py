"""The figure of the marks on lake trout."""

import pandas as pd

from sealamprey.figures.marks import band, from_zero, truth_line, whiskers, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INTERVAL, LOOKS


def marking_series(rates: pd.DataFrame, truth: pd.DataFrame | None = None) -> Plot:
    numbers = rates[["lake", "year", "method", *INTERVAL, "mean_length_mm"]]
    plot = Plot(
        "Marks on lake trout",
        "With 95% intervals. The Commission's rate is that of each year's own trout, so it rises "
        "as they grow. The recommended one is for trout of the lake's usual lengths.",
        numbers if truth is None else numbers.merge(truth[["year", "marks"]], how="left"),
    )
    for axes, rows in plot.by_lake("Year of the survey", "Marks on 100 trout"):
        ours, theirs = (rows[rows["method"] == name] for name in ("recommended", "commission"))
        band(axes, ours, "year", LOOKS["recommended"], "recommended")
        whiskers(axes, theirs["year"] + 0.12, theirs, LOOKS["commission"], "commission")
        if truth is not None:
            truth_line(axes, ours, "year", "marks")
        year_axis(axes, rows["year"])
        from_zero(axes, rows["estimate"])
    return plot
