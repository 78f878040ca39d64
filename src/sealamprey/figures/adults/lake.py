"""Figures of lake totals, tags, and the series that joins them."""

import numpy as np
import pandas as pd

from sealamprey.adults.lake.integration import Integration
from sealamprey.figures.adults.marks import draw_truth, factors, with_truth
from sealamprey.figures.marks import (
    band,
    from_zero,
    log_axis,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INTERVAL, LOOKS, look

STAGES = {"transformer": "transformer tags", "parasitic": "parasitic tags", "spawner": "traps"}


def scaling_constants(constants: pd.DataFrame) -> Plot:
    caption = "What turns each source's estimate into transformers, with its 95% interval."
    return factors(constants, "source", "Scaling constants", caption)


def lake_series(spawners: pd.DataFrame, truth: pd.DataFrame | None) -> Plot:
    plot = Plot(
        "Spawners in the lake",
        "The total over all streams, trapped or not, with its 95% interval. In simulations the "
        "published method runs high and its interval is too narrow. Only the recommended one "
        "allows for traps that stand on the best runs.",
        with_truth(spawners[["lake", "year", "method", *INTERVAL]], truth, "spawners"),
    )
    return spawners_by_method(plot)


def sensitivity_series(sensitivity: pd.DataFrame) -> Plot:
    plot = Plot(
        "The lake's total, if untrapped streams hold fewer",
        "The total, if the streams that were never trapped held 100%, 75%, 50% or 25% of what "
        "trapped streams of their size do. The band is the 95% interval at 100%. The recommended "
        "total fits that share.",
        sensitivity[["lake", "year", "untrapped_factor", *INTERVAL]],
    )
    for axes, rows in plot.by_lake("Spawning year", "Spawners (log scale)"):
        for number, (factor, line) in enumerate(rows.groupby("untrapped_factor", sort=False)):
            shown = line if factor == 1 else line.assign(lower=np.nan, upper=np.nan)
            band(axes, shown, "year", number, f"{factor:.0%}", markersize=2.5)
        year_axis(axes, rows["year"])
        log_axis(axes, rows["estimate"])
    return plot


def spawners_by_method(plot: Plot) -> Plot:
    for axes, rows in plot.by_lake("Spawning year", "Spawners (log scale)"):
        for method, of_method in rows.groupby("method"):
            band(axes, of_method, "year", LOOKS[method], method)
        draw_truth(axes, rows)
        year_axis(axes, rows["year"])
        log_axis(axes, rows["estimate"])
    return plot


def bootstrap_series(table: pd.DataFrame) -> Plot:
    totals = table[table["parameter"] == "spawners"]
    plot = Plot(
        "Lake totals by regression and by bootstrap",
        "The regression's total with the 95% interval from equation 4, and the mean and 95% "
        "percentile interval of totals refitted to resampled streams.",
        totals[["lake", "year", "method", *INTERVAL]],
    )
    for axes, rows in plot.by_lake("Year", "Spawners (log scale)"):
        for number, method in enumerate(("bootstrap", "regression")):
            of_method = rows[rows["method"] == method]
            whiskers(axes, of_method["year"] + 0.15 - 0.3 * number, of_method, number, method)
        year_axis(axes, rows["year"])
        log_axis(axes, rows.loc[rows["method"] == "regression", "estimate"])
    return plot


def tag_series(tags: pd.DataFrame) -> Plot:
    plot = Plot(
        "Abundance from coded wire tags",
        "Each cohort's abundance when it was tagged, with its 95% interval.",
        tags[["lake", "feeding_year", "stage", *INTERVAL]],
    )
    for axes, rows in plot.by_lake("Feeding year", "Sea lampreys"):
        for stage, of_stage in rows.groupby("stage"):
            number = list(STAGES).index(stage)
            whiskers(
                axes, of_stage["feeding_year"] + 0.2 * number - 0.1, of_stage, number, STAGES[stage]
            )
        year_axis(axes, rows["feeding_year"])
        from_zero(axes, rows["estimate"])
    return plot


def integrated_series(sources: pd.DataFrame, fit: Integration, truth: pd.DataFrame | None) -> Plot:
    """`sources` are those of the recommended method."""
    constants = fit.constants.query("method == 'recommended'")
    scaled = sources.merge(constants, on=["lake", "source"], suffixes=("", "_by"))
    scaled = scaled[["lake", "year", "source", "method"]].assign(
        estimate=scaled["estimate"] * scaled["estimate_by"]
    )
    integrated = fit.abundance[["lake", "year", "method", *INTERVAL]].assign(source="integrated")
    plot = Plot(
        "Traps and tags as one series",
        "Each method's estimate with its 95% interval. Only the recommended one allows for changes "
        "in survival from year to year. Points are its sources, each multiplied by its scaling "
        "constant. Lost tags would make the series too high.",
        with_truth(pd.concat([integrated, scaled], ignore_index=True), truth, "transformer"),
    )
    for axes, rows in plot.by_lake("Spawning year", "Transformers (log scale)"):
        for (source, method), own in rows.groupby(["source", "method"]):
            if source == "integrated":
                band(axes, own, "year", LOOKS[method], method, marker="")
            else:
                style = look(2 + list(STAGES).index(source))
                axes.plot(
                    own["year"], own["estimate"], linestyle="none", label=STAGES[source], **style
                )
        draw_truth(axes, rows)
        year_axis(axes, rows["year"])
        log_axis(axes, rows["estimate"])
    return plot
