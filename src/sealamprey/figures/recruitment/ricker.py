"""Figures of stock and recruitment."""

import pandas as pd

from sealamprey.figures.marks import band, from_zero
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, DASHES, INK, graded, lake_title
from sealamprey.lake_names import lake_groups

PARAMETER_LABELS = {
    "log_alpha": "log α",
    "beta": "β",
    "weight_effect": "weight (a g)",
    "treatment_effect": "treatment (a ha)",
    "sigma": "σ",
    "spawners_per_cpe": "spawners a CPE",
}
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
        for number, (series, curve) in enumerate(by_weight, start=1):
            band(axes, curve, "stock", number, series, marker="")
        axes.plot(observed["stock"], observed["estimate"], "o", color=INK, label="observed")
        stock, recruits = _AXES[rows["units"].iloc[0]]
        axes.set(xlabel=stock, ylabel=recruits, xlim=(0, None))
        from_zero(axes, rows["estimate"] / 2)
    return plot


def bootstrap_distributions(histograms: pd.DataFrame) -> Plot:
    keys = ["lake", "model", "parameter"]
    plot = Plot(
        "Bootstrap of the Ricker parameters",
        "The middle 99% of the replicates. The line is the fit to the data themselves.",
        histograms,
    )
    groups = list(plot.numbers.groupby(keys, sort=False))
    several_lakes = histograms["lake"].nunique() > 1
    titles = [
        lake_title(lake * several_lakes, f"{model}: {PARAMETER_LABELS[name]}")
        for (lake, model, name), _ in groups
    ]
    panels = plot.panels(
        titles, "", "Share of replicates", columns=3, height=1.5 if len(groups) > 3 else 2.6
    )
    for axes, (_, rows) in zip(panels, groups, strict=True):
        axes.fill_between(rows["value"], rows["share"], step="mid", color=COLOURS[5], linewidth=0)
        axes.axvline(rows["estimate"].iloc[0], color=INK)
        axes.locator_params(axis="x", nbins=3)
        axes.set_ylim(0, None)
    return plot


def scenario_title(lake: str, model: str, effort: float, trend: float) -> str:
    if model == "A":
        return lake_title(lake, "Model A")
    return lake_title(lake, f"{model}: {_changes(effort, trend, model)}")


def _changes(effort: float, trend: float, model: str) -> str:
    """A scenario in words, as far as this model can tell it from others."""
    lampricide = f"lampricide {effort:.0%}" if model in "BD" else ""
    weight = f"{trend:+g} g a year".replace("+0 g a year", "same weight") if model in "CD" else ""
    return lake_title(lampricide, weight)


def harvest_trajectories(projection: pd.DataFrame, target: float) -> Plot:
    scenario = ["lake", "model", "lampricide_effort", "weight_trend_g"]
    numbers = projection.dropna(subset="estimate")
    plot = Plot(
        "Spawners under each harvest rate",
        "The mean of the simulated runs, by the share of spawners removed each year. The bands "
        "hold 95% of the runs at the lowest and the highest rate. It takes a generation to show.",
        numbers[[*scenario, "harvest_rate", "years_ahead", "estimate", "lower", "upper", "units"]],
    )
    groups = list(plot.numbers.groupby(scenario))
    # By lake, with the fullest model first, and the lampricide efforts side by side.
    groups.sort(key=lambda group: (group[0][0], -ord(group[0][1]), group[0][3], -group[0][2]))
    several_lakes = numbers["lake"].nunique() > 1
    titles = [scenario_title(lake * several_lakes, *rest) for (lake, *rest), _ in groups]
    unit = "Spawners (CPE units)" if set(numbers["units"]) == {"cpe"} else "Spawners"
    panels = plot.panels(
        titles, "Years ahead", unit, columns=2, height=1.9 if len(groups) > 1 else 3.4
    )
    for axes, ((lake, *_), rows) in zip(panels, groups, strict=True):
        by_rate = list(rows.groupby("harvest_rate"))
        for number, (rate, of_rate) in enumerate(by_rate):
            if 0 < number < len(by_rate) - 1:
                of_rate = of_rate.assign(lower=None, upper=None)
            band(
                axes,
                of_rate,
                "years_ahead",
                label=f"{rate:.0%}",
                marker="",
                **graded(number, len(by_rate)),
            )
        if rows["units"].iloc[0] != "cpe":
            axes.axhline(target, color=COLOURS[1], linewidth=1, label="target")
        axes.set_ylim(0, 1.4 * numbers.loc[numbers["lake"] == lake, "estimate"].max())
    return plot


def harvest_chances(outcomes: pd.DataFrame) -> Plot:
    scenario = ["lake", "model", "lampricide_effort", "weight_trend_g"]
    met = outcomes[outcomes["outcome"] == "met"].dropna(subset="estimate")
    plot = Plot(
        "The chance of meeting the target",
        "The share of simulated runs that end below the target, by harvest rate and scenario.",
        met[[*scenario, "harvest_rate", "estimate", "lower", "upper"]],
    )
    groups = lake_groups(plot.numbers, "model")
    several_lakes = met["lake"].nunique() > 1
    titles = [lake_title(lake * several_lakes, f"Model {model}") for (lake, model), _ in groups]
    x = "Share of spawners removed each year"
    panels = plot.panels(titles, x, "Chance", columns=3, height=2.8, sharey=True)
    # A scenario keeps its look in every panel.
    efforts, trends = (sorted(met[name].unique(), reverse=True) for name in scenario[2:])
    for axes, (_, rows) in zip(panels, groups, strict=True):
        for (effort, trend), line in rows.groupby(scenario[2:]):
            label = _changes(effort, trend, "D")
            dashes = DASHES[efforts.index(effort) % len(DASHES)]
            band(axes, line, "harvest_rate", trends.index(trend), label, linestyle=dashes)
        axes.set_ylim(-0.02, 1.02)
    return plot
