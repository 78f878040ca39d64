"""The figure of traps against tags."""

import pandas as pd

from sealamprey.adults.lake.tags import COHORT
from sealamprey.figures.marks import band, from_zero, ring
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import GREY, INTERVAL, LOOKS

COHORTS_SHOWN = 4


def traps_against_tags(designs: pd.DataFrame) -> Plot:
    known = designs.dropna(subset="estimate")
    latest = known[COHORT].drop_duplicates().groupby("lake").tail(COHORTS_SHOWN)
    plot = Plot(
        "Traps against tags at a fixed budget",
        "The CV of the integrated estimate as tags are traded for traps, in the latest tagged "
        "cohorts. A ring marks the best design. The published method leaves out the chance "
        "in recovering tags, so it understates the cost of releasing few.",
        known.merge(latest)[[*COHORT, "method", "traps", "tags", *INTERVAL, "current"]],
    )
    x, title = "Streams trapped", "{} {}".format
    for axes, rows in plot.by_group(COHORT, x, "CV", title, sort=True, columns=2, height=2.1):
        for method, line in rows.groupby("method"):
            band(axes, line, "traps", LOOKS[method], method)
            best = line.nsmallest(1, "estimate")
            ring(axes, best["traps"], best["estimate"])
        for traps in rows.loc[rows["current"], "traps"].unique():
            axes.axvline(traps, color=GREY, linestyle=":", label="the design used")
        axes.locator_params(axis="x", integer=True)
        from_zero(axes, rows.groupby("method")["estimate"].median())
    return plot
