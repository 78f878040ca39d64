"""Figures that judge the Ricker fits, and their reference points."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import special

from sealamprey.figures.marks import band, dots, from_zero, line, name_rows, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.recruitment.ricker import PARAMETER_LABELS, histogram_panels
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, LOOKS, look
from sealamprey.stats.estimates import critical_value

QUANTITY_LABELS = {"u_msy": "Harvest rate at MSY", "s_msy": "Stock at MSY", "msy": "MSY"}


def _by_model(plot: Plot, x: str, y: str, **layout: Any) -> Iterator[tuple[Axes, pd.DataFrame]]:
    return plot.by_group(["lake", "model"], x, y, "Model {}".format, sort=True, columns=2, **layout)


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
    most = max(plot.numbers.groupby(["lake", "model"]).size(), default=0)
    for axes, rows in _by_model(plot, "Correlation", "", height=0.7 + 0.17 * most):
        one, other = (
            rows[name].map(PARAMETER_LABELS).str.replace(r" \(.*", "", regex=True)
            for name in ("parameter", "other")
        )
        axes.barh(range(len(rows)), rows["correlation"], 0.6, color=COLOURS[5])
        name_rows(axes, one + " and " + other)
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
    x = "year" if table["year"].notna().all() else "stock"
    label = {"year": "Year of spawning", "stock": "Stock"}[x]
    for axes, rows in _by_model(plot, label, "Residual", height=2, sharey=True):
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
    for axes, rows in _by_model(plot, "Years apart", "Correlation", height=1.8):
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
    x = "Observation error (SD of the log)"
    for axes, rows in _by_model(plot, x, "Bias (%)", height=2.1):
        for name, own in rows.groupby("parameter", sort=False):
            number = list(PARAMETER_LABELS).index(name)
            line(axes, own, "observation_error", "bias_percent", number, PARAMETER_LABELS[name])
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
    keys, title = ["lake", "quantity"], QUANTITY_LABELS.get
    for axes, rows in plot.by_group(keys, "Model", "", title, columns=3, height=2.4):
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
    for axes, rows in histogram_panels(plot, "quantity", QUANTITY_LABELS):
        for method, bars in rows.groupby("method", sort=False):
            colour = look(LOOKS[method])["color"]
            dashes = "--" if method == "exact" else "-"  # It may lie on the published one.
            axes.step(bars["value"], bars["share"], dashes, where="mid", color=colour, label=method)
            axes.axvline(bars["estimate"].iloc[0], color=colour, linestyle=":", linewidth=1)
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
        for number, (model, own) in enumerate(rows.groupby("model")):
            band(axes, own, "reduction", number, f"model {model}")
        from_zero(axes, rows["estimate"])
        cuts = np.linspace(rows["reduction"].min(), rows["reduction"].max())
        axes.plot(cuts, 1 / (1 - cuts), color=INK, linewidth=0.8, label="as many recruits")
    return plot
