"""Figures of the simulated treatment strategies."""

import numpy as np
import pandas as pd

from sealamprey.figures.marks import band, name_rows
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, look, spaced
from sealamprey.larvae.planning.strategies import AREA_ONE


def outcomes(table: pd.DataFrame) -> Plot:
    numbers = table.dropna(subset="estimate")
    source = {"fit": "this study's fit", "paper": "Robinson (2013)"}
    origin = "".join(
        f" Parameters are from {source[s]}." for s in numbers["parameters_from"].unique()
    )
    area_one = numbers.loc[numbers["strategy"] == AREA_ONE, "treats"].unique()
    origin += "".join(f" Area one treats {treats}." for treats in area_one)
    plot = Plot(
        "Treatment strategies, simulated",
        "Mean transformers a year once the river has settled, with a line that holds 95% of the "
        f"base runs, and each strategy's yearly cost with its survey.{origin}",
        numbers[["scenario", "strategy", *INTERVAL, "cost_usd"]],
    )
    base = numbers[numbers["scenario"] == "base"]
    titles = ["Transformers a year", "Cost a year ($ million)"] * bool(len(base))
    if panels := plot.panels(
        titles, columns=2, height=3.2, sharey=True, width_ratios=[2, 1][: len(titles) or 1]
    ):
        at = pd.Series(np.arange(len(base)), base["strategy"])
        panels[0].hlines(at, base["lower"], base["upper"], color=INK, alpha=0.3)
        for number, (scenario, rows) in enumerate(numbers.groupby("scenario", sort=False)):
            y, size = at[rows["strategy"]] + 0.25 * bool(number), 14 if number else 34
            label, layer = spaced(scenario), 3 + (not number)
            panels[0].scatter(rows["estimate"], y, size, label=label, zorder=layer, **look(number))
        panels[1].barh(at, base["cost_usd"] / 1e6, 0.5, color=look(5)["color"])
        name_rows(panels[0], at.index)
        panels[0].set_xlim(left=0)
    return plot


def trajectories(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Fifty years under each strategy",
        "The mean of the simulated runs. The band holds 95% of the runs' transformers.",
        table,
    )
    x, y = "Model year", "Sea lampreys"
    for axes, rows in plot.by_group(["strategy"], x, y, columns=4, height=1.6, sharey=True):
        for number, name in enumerate(["transformers", "killed", "larvae"]):
            own = rows[rows["quantity"] == name]
            own = own.assign(lower=None, upper=None) if number else own
            band(axes, own, "year", number, name, marker="", linewidth=0.9)
    return plot
