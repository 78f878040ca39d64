"""The figure of traps against tags."""

import pandas as pd

from sealamprey.adults.lake.tags import COHORT
from sealamprey.figures.marks import band, from_zero
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import GREY, INK, INTERVAL, LOOKS, lake_title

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
    groups = list(plot.numbers.groupby(COHORT))
    several = known["lake"].nunique() > 1
    titles = [lake_title(lake * several, f"{year} {stage}") for (lake, year, stage), _ in groups]
    panels = plot.panels(titles, "Streams trapped", "CV", columns=2, height=2.1)
    for axes, (_, rows) in zip(panels, groups, strict=True):
        for method, line in rows.groupby("method"):
            band(axes, line, "traps", LOOKS[method], method)
            best = line.nsmallest(1, "estimate")
            axes.plot(best["traps"], best["estimate"], "o", color=INK, fillstyle="none", ms=9)
        for traps in rows.loc[rows["current"], "traps"].unique():
            axes.axvline(traps, color=GREY, linestyle=":", label="the design used")
        axes.locator_params(axis="x", integer=True)
        from_zero(axes, rows.groupby("method")["estimate"].median())
    return plot
