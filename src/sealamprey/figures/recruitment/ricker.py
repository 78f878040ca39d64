"""Figures of stock and recruitment."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.description import number
from sealamprey.figures.marks import band, from_zero
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, DASHES, INK, graded, lake_title

PARAMETER_LABELS = {
    "log_alpha": "log α",
    "beta": "β",
    "weight_effect": "weight (a g)",
    "treatment_effect": "treatment (a ha)",
    "sigma": "σ",
    "spawners_per_cpe": "spawners a CPE",
}
_SCENARIO = ["lake", "model", "lampricide_effort", "weight_trend_g"]
_AXES = {
    "as_given": ("Stock", "Recruits"),
    "cpe": ("Females (CPE units)", "Spawners (CPE units)"),
    "scaled_cpe": ("Females after the trap catch", "Spawners"),
}


def ricker_curves(curves: pd.DataFrame) -> Plot:
    plot = Plot(
        "Stock and recruitment",
        "Ricker model A: the median recruits from each stock, with the curve's 95% interval.",
        curves,
    )
    for axes, rows in plot.by_lake("", ""):
        observed = rows[rows["series"] == "observed"]
        band(axes, rows[rows["series"] == "fitted"], "stock", label="model A", marker="")
        by_weight = rows[rows["series"].str.startswith("model")].groupby("series")
        for order, (series, curve) in enumerate(by_weight, start=1):
            band(axes, curve, "stock", order, series, marker="")
        axes.plot(observed["stock"], observed["estimate"], "o", color=INK, label="observed")
        stock, recruits = _AXES[rows["units"].iloc[0]]
        axes.set(xlabel=stock, ylabel=recruits, xlim=(0, None))
        from_zero(axes, rows["estimate"] / 2)
    return plot


def histogram_panels(
    plot: Plot, key: str, labels: dict[str, str]
) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """A panel for each model's replicates of each parameter or quantity."""
    plot.shows.append("Histograms of the bootstrap's replicates, each with a line at the fit.")
    keys, y = ["lake", "model", key], "Share of replicates"
    layout: dict[str, Any] = {"most": None, "columns": 3, "height": 1.5, "one_row": 2.6}
    for axes, rows in plot.by_group(
        keys, "", y, lambda model, name: f"{model}: {labels[name]}", rows=plot.numbers, **layout
    ):
        axes.locator_params(axis="x", nbins=3)
        low, high = (number(end) for end in rows["value"].agg(["min", "max"]))
        plot.shows.append(f"{axes.get_title('left')} runs from {low} to {high}.")
        yield axes, rows


def bootstrap_distributions(histograms: pd.DataFrame) -> Plot:
    plot = Plot(
        "Bootstrap of the Ricker parameters",
        "The middle 99% of the replicates. The line is the fit to the data themselves.",
        histograms,
    )
    for axes, rows in histogram_panels(plot, "parameter", PARAMETER_LABELS):
        axes.fill_between(rows["value"], rows["share"], step="mid", color=COLOURS[5], linewidth=0)
        axes.axvline(rows["estimate"].iloc[0], color=INK)
        axes.set_ylim(0, None)
    return plot


def _scenario_title(model: str, effort: float, trend: float) -> str:
    return "Model A" if model == "A" else f"{model}: {_changes(effort, trend, model)}"


def _changes(effort: float, trend: float, model: str) -> str:
    """A scenario in words, as far as this model can tell it from others."""
    lampricide = f"lampricide {effort:.0%}" if model in "BD" else ""
    weight = f"{trend:+g} g a year".replace("+0 g a year", "same weight") if model in "CD" else ""
    return lake_title(lampricide, weight)


def harvest_trajectories(projection: pd.DataFrame, target: float) -> Plot:
    numbers = projection.dropna(subset="estimate")
    plot = Plot(
        "Spawners under each harvest rate",
        "The mean of the simulated runs, by the share of spawners removed each year. The bands "
        "hold 95% of the runs at the lowest and the highest rate. It takes a generation to show.",
        numbers[[*_SCENARIO, "harvest_rate", "years_ahead", "estimate", "lower", "upper", "units"]],
    )
    # The fullest model comes first, and the lampricide efforts stand side by side.
    ordered = numbers.sort_values(
        ["model", "weight_trend_g", "lampricide_effort"], ascending=[False, True, False]
    )
    unit = "Spawners (CPE units)" if set(numbers["units"]) == {"cpe"} else "Spawners"
    layout: dict[str, Any] = {"most": None, "columns": 2, "height": 1.9, "one_row": 3}
    for axes, rows in plot.by_group(
        _SCENARIO, "Years ahead", unit, _scenario_title, rows=ordered, **layout
    ):
        lake, by_rate = rows["lake"].iloc[0], list(rows.groupby("harvest_rate"))
        for order, (rate, own) in enumerate(by_rate):
            own = own.assign(lower=None, upper=None) if 0 < order < len(by_rate) - 1 else own
            style = graded(order, len(by_rate))
            band(axes, own, "years_ahead", label=f"{rate:.0%}", marker="", **style)
        if rows["units"].iloc[0] != "cpe":
            axes.axhline(target, color=COLOURS[1], linewidth=1, label="target")
        axes.set_ylim(0, 1.4 * numbers.loc[numbers["lake"] == lake, "estimate"].max())
    return plot


def harvest_chances(outcomes: pd.DataFrame) -> Plot:
    met = outcomes[outcomes["outcome"] == "met"].dropna(subset="estimate")
    plot = Plot(
        "The chance of meeting the target",
        "The share of simulated runs that end below the target, by harvest rate and scenario.",
        met[[*_SCENARIO, "harvest_rate", "estimate", "lower", "upper"]],
    )
    # A scenario keeps its look in every panel.
    efforts, trends = (sorted(met[name].unique(), reverse=True) for name in _SCENARIO[2:])
    x, title = "Share of spawners removed each year", "Model {}".format
    layout: dict[str, Any] = {"sort": True, "columns": 3, "height": 2.8, "sharey": True}
    for axes, rows in plot.by_group(["lake", "model"], x, "Chance", title, **layout):
        for (effort, trend), line in rows.groupby(_SCENARIO[2:]):
            label = _changes(effort, trend, "D")
            dashes = DASHES[efforts.index(effort) % len(DASHES)]
            band(axes, line, "harvest_rate", trends.index(trend), label, linestyle=dashes)
        axes.set_ylim(-0.02, 1.02)
    return plot
