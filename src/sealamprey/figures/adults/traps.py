"""Figures of trap catches and stream runs."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sealamprey.figures.adults.marks import Names, draw_truth, factors, stream_title, with_truth
from sealamprey.figures.marks import (
    against_equality,
    band,
    from_zero,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot, small_multiples
from sealamprey.figures.style import INK, INTERVAL, LOOKS, look
from sealamprey.lake_names import west_to_east

STREAMS_SHOWN = 18


def cpe_series(by_gear: pd.DataFrame, catchability: pd.DataFrame, index: pd.DataFrame) -> Plot:
    gears = by_gear.merge(catchability[["lake", "gear", "estimate"]], on=["lake", "gear"])
    gears = gears[["lake", "year", "gear"]].assign(estimate=gears["cpe"] / gears["estimate"])
    plot = Plot(
        "Catch per effort of spawners, across gears",
        "The line is the index with its 95% interval. Points are each gear's mean CPE, divided by "
        "its catchability.",
        pd.concat([index[["lake", "year", *INTERVAL]].assign(gear=""), gears], ignore_index=True),
    )
    names = sorted(gears["gear"].unique())
    for axes, rows in plot.by_lake("Year", "Catch a km² of watershed, in the reference gear"):
        band(axes, rows[rows["gear"] == ""], "year", label="index", color=INK, marker="")
        for gear, of_gear in rows[rows["gear"] != ""].groupby("gear"):
            whiskers(
                axes, of_gear["year"], of_gear, names.index(gear), gear, markerfacecolor="white"
            )
        year_axis(axes, rows["year"])
        from_zero(axes, rows["estimate"])
    return plot


def gear_catchability(both: pd.DataFrame) -> Plot:
    caption = (
        "Each gear's catch as a multiple of the reference gear's, with its 95% interval. The "
        "recommended method allows for the streams that each gear fished, and the published one "
        "does not."
    )
    return factors(both, "gear", "Catchability of each gear", caption)


def stream_series(
    runs: pd.DataFrame,
    names: Names,
    truth: pd.DataFrame | None,
    index_streams: Collection[tuple[str, str]] = (),
) -> Plot:
    runs = runs[runs["estimate"] > 0]
    years = runs.groupby(["lake", "stream"])["year"].nunique()
    in_index = years.index.isin(list(index_streams))
    first = years[in_index].nlargest(2 * STREAMS_SHOWN)
    others = years[~in_index].nlargest(max(STREAMS_SHOWN - len(first), 0))
    shown = [
        stream
        for chosen in (first, others)
        for stream in sorted(chosen.index, key=lambda pair: (west_to_east(pair[0]), pair[1]))
    ]
    scope = " The index streams come first." * bool(len(first) and len(others))
    if len(years) > len(shown):
        which = "the index streams, and then those" if len(first) else "those"
        scope = f" It shows {len(shown)} of {len(years)} streams: {which} with most years."
    numbers = runs.set_index(["lake", "stream"]).loc[shown].reset_index()
    plot = Plot(
        "Spawning runs by stream",
        f"Each method's estimate with its 95% interval. Each panel has its own scale.{scope}",
        with_truth(numbers[["lake", "stream", "year", "method", *INTERVAL]], truth, "run"),
    )
    titles = [stream_title(lake, code, names, runs) for lake, code in shown]
    layout = small_multiples(len(shown))
    columns, panels = layout["columns"], plot.panels(titles, "Year", "Spawners", **layout)
    methods = [method for method in LOOKS if method in set(numbers["method"])]
    by_stream = plot.numbers.groupby(["lake", "stream"])
    for axes, rows in zip(panels, map(by_stream.get_group, shown), strict=True):
        for position, method in enumerate(methods):
            of_method = rows[rows["method"] == method]
            shift = 0.6 * ((position + 0.5) / len(methods) - 0.5)
            size = 4 if columns == 1 else 2.2
            whiskers(
                axes, of_method["year"] + shift, of_method, LOOKS[method], method, markersize=size
            )
        draw_truth(axes, rows)
        year_axis(axes, numbers["year"], ticks=10 // columns + 1)
        from_zero(axes, rows["estimate"])
    return plot


def estimator_ratios(ratios: pd.DataFrame) -> Plot:
    plot = Plot(
        "Where the estimators part",
        "Each season's Schaefer and Petersen estimates, as multiples of the recommended one. Both "
        "count a fish from the trap again when it is recaptured, so they rise with the share of "
        "the run that was marked. Petersen also drifts when efficiency changes through the season.",
        ratios,
    )
    against = {
        "marked_share": "Share of the run that was marked",
        "efficiency_change": "Late marks' recapture rate less early marks'",
    }
    titles = ["By marking", "By the change in efficiency"] if len(ratios) else []
    panels = plot.panels(
        titles, y="Multiple of the recommended estimate", columns=2, height=2.8, sharey=True
    )
    size = 6 if len(ratios) > 50 else 25
    for axes, (column, label) in zip(panels, against.items(), strict=False):
        for method in ("schaefer", "petersen"):
            style = look(LOOKS[method])
            axes.scatter(ratios[column], ratios[method], size, alpha=0.7, label=method, **style)
        axes.axhline(1, color=INK, linewidth=0.6)
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.set_xlabel(label)
    return plot


def schaefer_petersen(pairs: pd.DataFrame) -> Plot:
    caption = "Each point is one stream in one year. The line is where the two would be equal."
    logs = np.log(pairs[["schaefer", "petersen"]].clip(lower=1))
    if len(pairs) > 2 and logs.nunique().min() > 1:
        ratio = np.exp((logs["schaefer"] - logs["petersen"]).median())
        caption += (
            f" Their logs have a correlation of {logs.corr().iloc[0, 1]:.3f}, and Schaefer's "
            f"estimate is typically {ratio:.2f} times Petersen's."
        )
    plot = Plot("The Schaefer estimate against the Petersen", caption, pairs)
    for axes in plot.panels([""] * bool(len(pairs)), "Petersen (spawners)", "Schaefer (spawners)"):
        axes.scatter(pairs["petersen"], pairs["schaefer"], 10, alpha=0.6, **look(0))
        against_equality(axes, pairs["petersen"], pairs["schaefer"])
    return plot
