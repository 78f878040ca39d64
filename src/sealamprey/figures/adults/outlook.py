"""The figure of next year's index."""

import pandas as pd

from sealamprey.figures.description import number
from sealamprey.figures.marks import from_zero, mark_cut_intervals, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, INK, lake_title
from sealamprey.lake_names import lake_groups

BLUE, ORANGE = COLOURS[:2]
YEARS_SHOWN = 10


def next_year(forecast: pd.DataFrame, index: pd.DataFrame) -> Plot:
    ours = forecast[forecast["method"] == "recommended"]
    plot = Plot(
        "Next year's index",
        "The forecast, after the last ten years, with 95% intervals. The dashed line is the target "
        "of those years' method.",
        ours,
    )
    lakes = {lake_title(lake): own for (lake,), own in lake_groups(ours)}
    panels = plot.panels(list(lakes), "Year", "Adult Index", columns=3, height=1.6)
    for axes, (title, own) in zip(panels, lakes.items(), strict=True):
        row = own.iloc[0]
        past = index[(index["lake"] == row.lake) & index["estimate"].notna()]
        past = past[past["method"] == past["method"].max()].tail(YEARS_SHOWN)
        for rows, colour, label in ((past, BLUE, "index"), (own, ORANGE, "forecast")):
            axes.vlines(rows["year"], rows["lower"], rows["upper"], color=colour, alpha=0.5)
            axes.plot(rows["year"], rows["estimate"], "o", color=colour, markersize=4, label=label)
        for target in past["target"].dropna().tail(1):
            axes.axhline(target, color=INK, linestyle="--", linewidth=1)
        both = pd.concat([past, own])
        year_axis(axes, both["year"], ticks=3)
        from_zero(axes, pd.concat([both["estimate"], both["target"]]))
        mark_cut_intervals(axes, both)
        plot.shows.append(
            f"{title or 'The lake'}: {number(row.estimate)} in {row.year}, "
            f"from {number(row.lower)} to {number(row.upper)}."
        )
    return plot
