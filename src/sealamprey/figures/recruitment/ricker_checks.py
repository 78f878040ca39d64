"""Figures that judge the Ricker fits, and their reference points."""

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.figures.marks import band, dots, from_zero, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.recruitment.ricker import PARAMETER_LABELS
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, LOOKS, lake_title, look
from sealamprey.lake_names import lake_groups
from sealamprey.stats.estimates import critical_value

QUANTITY_LABELS = {"u_msy": "Harvest rate at MSY", "s_msy": "Stock at MSY", "msy": "MSY"}


def _by_model(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    several = table["lake"].nunique() > 1
    return {
        lake_title(lake * several, f"Model {model}"): rows
        for (lake, model), rows in lake_groups(table, "model")
    }


def likelihood_ratios(tests: pd.DataFrame) -> Plot:
    numbers = tests.dropna(subset="chi_square").rename(columns={"chi_square": "estimate"})
    plot = Plot(
        "Do weight and treatment improve the fit?",
        "Each model's likelihood-ratio χ² against a model nested in it. A bar beyond its line is "
        "significant at 5%. B adds the area treated, C the spawners' weight, and D both.",
        numbers.assign(critical=special.chdtri(numbers["df"].astype(float), 0.05)),
    )
    for axes, rows in plot.by_lake("", "χ²", height=2.2):
        at = pd.RangeIndex(len(rows))
        axes.bar(at, rows["estimate"], 0.5, color=COLOURS[5])
        axes.hlines(rows["critical"], at - 0.35, at + 0.35, color=INK)
        axes.set_xticks(at, rows["model"] + " against " + rows["against"])
    return plot


def correlations(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Correlations of the Ricker parameters",
        "Near 1 or −1, the data cannot tell the two parameters apart.",
        table.dropna(subset="correlation"),
    )
    groups = _by_model(plot.numbers)
    height = 0.7 + 0.17 * max(map(len, groups.values()), default=0)
    panels = plot.panels(list(groups), "Correlation", columns=2, height=height)
    for axes, rows in zip(panels, groups.values(), strict=True):
        one, other = (
            rows[name].map(PARAMETER_LABELS).str.replace(r" \(.*", "", regex=True)
            for name in ("parameter", "other")
        )
        axes.barh(range(len(rows)), rows["correlation"], 0.6, color=COLOURS[5])
        axes.set_yticks(range(len(rows)), one + " and " + other)
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.set(xlim=(-1, 1), ylim=(max(len(rows), 2) - 0.5, -0.5))
    return plot


def residuals(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Residuals of the Ricker models",
        "Observed less fitted log(recruits / stock). A run of years on one side means that "
        "productivity changed in a way that the model lacks.",
        table,
    )
    groups = _by_model(table)
    x = "year" if table["year"].notna().all() else "stock"
    label = {"year": "Year of spawning", "stock": "Stock"}[x]
    panels = plot.panels(list(groups), label, "Residual", columns=2, height=2, sharey=True)
    for axes, rows in zip(panels, groups.values(), strict=True):
        axes.vlines(rows[x], 0, rows["residual"], color=GREY, linewidth=0.7)
        axes.plot(rows[x], rows["residual"], linestyle="none", **look(0))
        axes.axhline(0, color=INK, linewidth=0.6)
        if x == "year":
            year_axis(axes, rows[x], ticks=6)
    return plot


def autocorrelation(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Autocorrelation of the residuals",
        "Independent years would keep 95% of the bars inside the shaded band.",
        table.dropna(subset="estimate")[["lake", "model", "lag", "se", *INTERVAL]],
    )
    groups = _by_model(plot.numbers)
    panels = plot.panels(list(groups), "Years apart", "Correlation", columns=2, height=1.8)
    for axes, rows in zip(panels, groups.values(), strict=True):
        margin = critical_value() * rows["se"].iloc[0]
        axes.axhspan(-margin, margin, color=GREY, alpha=0.2, linewidth=0)
        axes.bar(rows["lag"], rows["estimate"], 0.4, color=COLOURS[0])
        axes.set(ylim=(-1, 1), xticks=list(rows["lag"]))
    return plot


def bias(table: pd.DataFrame) -> Plot:
    numbers = table.dropna(subset="estimate")
    plot = Plot(
        "Bias of the Ricker parameters",
        "The mean of the parameters refitted to simulated series, less the value simulated, as a "
        "percentage of it. A parameter near zero can show a large percentage.",
        numbers[["lake", "model", "observation_error", "parameter", "bias_percent"]],
    )
    groups = _by_model(plot.numbers)
    x = "Observation error (SD of the log)"
    panels = plot.panels(list(groups), x, "Bias (%)", columns=2, height=2.1)
    for axes, rows in zip(panels, groups.values(), strict=True):
        for name, line in rows.groupby("parameter", sort=False):
            line = line.assign(estimate=line["bias_percent"], lower=None, upper=None)
            number = list(PARAMETER_LABELS).index(name)
            band(axes, line, "observation_error", number, PARAMETER_LABELS[name])
        axes.axhline(0, color=INK, linewidth=0.6)
    return plot


def reference_points(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Maximum sustained yield",
        "Each model's reference points at the covariates of its last ten years, with bootstrap "
        "95% intervals. They hold only where recruits are counted as spawners; the recommended one "
        "also allows for the stock being females alone.",
        table.dropna(subset="estimate")[["lake", "model", "method", "quantity", *INTERVAL]],
    )
    groups = list(plot.numbers.groupby(["lake", "quantity"], sort=False))
    several = table["lake"].nunique() > 1
    titles = [lake_title(lake * several, QUANTITY_LABELS[name]) for (lake, name), _ in groups]
    panels = plot.panels(titles, "Model", columns=3, height=2.4)
    for axes, (_, rows) in zip(panels, groups, strict=True):
        dots(axes, rows, "model", "method")
        from_zero(axes, rows["estimate"])
    return plot


def reference_distributions(histograms: pd.DataFrame) -> Plot:
    plot = Plot(
        "Distributions of the reference points",
        "The bootstrap's replicates, without their far tails and those that have no largest yield. "
        "A dotted line is the fit to the data themselves. The statuses of the reference points "
        "hold here too.",
        histograms,
    )
    groups = list(histograms.groupby(["lake", "model", "quantity"], sort=False))
    several = histograms["lake"].nunique() > 1
    titles = [
        lake_title(lake * several, f"{model}: {QUANTITY_LABELS[name]}")
        for (lake, model, name), _ in groups
    ]
    height = 1.6 if len(groups) > 3 else 2.6
    panels = plot.panels(titles, "", "Share of replicates", columns=3, height=height)
    for axes, (_, rows) in zip(panels, groups, strict=True):
        for method, bars in rows.groupby("method", sort=False):
            colour = look(LOOKS[method])["color"]
            dashes = "--" if method == "exact" else "-"  # It may lie on the published one.
            axes.step(bars["value"], bars["share"], dashes, where="mid", color=colour, label=method)
            axes.axvline(bars["estimate"].iloc[0], color=colour, linestyle=":", linewidth=1)
        axes.locator_params(axis="x", nbins=3)
        axes.set_ylim(0, None)
    return plot


def compensation_ratios(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "The compensation ratio",
        "The recruits a spawner after a cut in the stock of the last ten years, over those before "
        "it, with bootstrap 95% intervals. Above the black line, a cut brings more recruits.",
        table.dropna(subset="estimate")[["lake", "model", "reduction", *INTERVAL, "recruits_left"]],
    )
    for axes, rows in plot.by_lake("Share by which the stock is cut", "Ratio", height=2.8):
        for number, (model, line) in enumerate(rows.groupby("model")):
            band(axes, line, "reduction", number, f"model {model}")
        from_zero(axes, rows["estimate"])
        cuts = np.linspace(rows["reduction"].min(), rows["reduction"].max())
        axes.plot(cuts, 1 / (1 - cuts), color=INK, linewidth=0.8, label="as many recruits")
    return plot
