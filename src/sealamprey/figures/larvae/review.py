"""The figure of past plans against the surveys that followed."""

import pandas as pd

from sealamprey.figures.larvae.survey import PLOTS_SHOWN, plot_axis
from sealamprey.figures.marks import from_zero, whiskers, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, look


def review_figure(review: pd.DataFrame, outcomes: pd.DataFrame, mortality: float) -> Plot:
    years = outcomes.assign(**{name: outcomes[name] * outcomes["forecast"] for name in INTERVAL})
    years["expected"] = years["forecast"] * outcomes["expected"].fillna(1 - mortality)
    last = outcomes["year"].max()
    plots = review[(review["year"] == last) & review["planned"]].dropna(subset="estimate")
    plots = plots.nlargest(PLOTS_SHOWN, "forecast")
    plots["expected"] = plots["expected"].fillna(plots["forecast"] * (1 - mortality))
    shown = ["year", "plot", "forecast", "expected", *INTERVAL]
    plot = Plot(
        "Past plans against the next survey",
        "The larvae that each year's plan forecast in its plots, and those that the next survey "
        "found there, with 95% intervals. The dash is what the recorded treatments should have "
        "left, or where none is recorded, what one treatment would have.",
        pd.concat([years, plots]).reindex(columns=shown),
    )
    titles = [
        "Larvae in each plan's plots",
        f"Larvae a hectare in the plots planned for {last:.0f}",
    ]
    if panels := plot.panels(titles * bool(len(years)), height=2):
        places = (years["year"], plot_axis(panels[1], plots["plot"]))
        for axes, at, rows in zip(panels, places, (years, plots), strict=True):
            axes.plot(at, rows["forecast"], linestyle="none", label="forecast", **look(1))
            axes.plot(at, rows["expected"], "_", color=INK, ms=8, label="left by treatment")
            whiskers(axes, at, rows, 0, "found")
            from_zero(axes, rows[["forecast", "estimate"]].max(axis=1))
        year_axis(panels[0], years["year"])
        panels[1].set_xlabel("Plot")
        plot.shows.append(
            f"The forecast and the larvae found, for {len(years)} plans. In {last:.0f} the survey "
            f"found {outcomes['estimate'].iloc[-1]:.0%} of the forecast."
        )
    return plot
