"""The latest survey, region by region."""

import pandas as pd

from sealamprey.figures.larvae.survey import SURVEY_TITLE
from sealamprey.figures.marks import dots, from_zero
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INTERVAL
from sealamprey.larvae.survey.gear import SURVEY

MOST_REGIONS = 8


def region_densities(regions: pd.DataFrame) -> Plot:
    latest = regions[regions["year"] == regions["year"].max()]
    largest = latest.groupby("region")["samples"].sum().nlargest(MOST_REGIONS).index
    latest = latest[latest["region"].isin(largest)]
    named = latest["region"].replace("", "no region") + " " + latest["region_name"]
    plot = Plot(
        "Larval density by region",
        "Gear-corrected larvae in the latest year, with 95% intervals, in up to "
        f"{MOST_REGIONS} regions. The table gives the samples and the catch behind each.",
        latest[[*SURVEY, "region", "in_plot", *INTERVAL]],
    )
    where = latest["in_plot"].map({True: "inside the plots", False: "outside the plots"})
    shown = latest.assign(name=named.str.strip(), where=where)
    shown = shown.sort_values(["period", "region"], ascending=[False, True])
    x, y = "Region", "Larvae a hectare"
    for axes, rows in plot.by_group(SURVEY, x, y, SURVEY_TITLE, rows=shown, height=2.4):
        dots(axes, rows, "name", "where", order=["inside the plots", "outside the plots"])
        from_zero(axes, rows["estimate"])
    return plot
