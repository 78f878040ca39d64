"""The figures of the Commission's adult report."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from sealamprey.figures.adults.marks import by_stream, stream_names
from sealamprey.figures.description import number
from sealamprey.figures.lakes_map import lakes_map
from sealamprey.figures.map_names import name
from sealamprey.figures.marks import (
    band,
    crosses,
    from_zero,
    mark_cut_intervals,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, LOOKS, WIDTH, lake_title, shorten
from sealamprey.headlines.words import listed
from sealamprey.lake_names import west_to_east

#: More streams than this are stacked as one, since their colours could not be told apart.
STREAMS_STACKED = 10
STREAMS_NAMED = 36
_LARGEST_CIRCLE = 260


def lake_wide_series(index: pd.DataFrame, note: str = "") -> Plot:
    known = index.dropna(subset="lake_wide").sort_values(["lake", "year", "method"])
    record = known["lake_wide"].where(known["method"] == "commission")
    known = known.assign(record=record.groupby([known["lake"], known["year"]]).transform("first"))
    targets = known.groupby("lake")["target"].transform("last")
    known = known.assign(target=targets).drop_duplicates(["lake", "year"], keep="last")
    numbers = known[["lake", "year", "method", "origin", "record"]].assign(
        estimate=known["lake_wide"],
        lower=known["lake_wide_lower"],
        upper=known["lake_wide_upper"],
        target=known["target"] * known["lake_wide_factor"],
    )
    plot = Plot(
        "Adults in the whole lake",
        "The recommended index, its 95% interval and its target, each times the lake's factor. "
        f"The interval leaves out the error of that factor. {note}".strip(),
        numbers,
    )
    for axes, rows in plot.by_lake("Year", "Adult sea lampreys"):
        band(axes, rows, "year", LOOKS["recommended"], "best estimate")
        crosses(axes, rows["year"], rows["record"])
        axes.plot(rows["year"], rows["target"], "--", color=INK, linewidth=1, label="target")
        year_axis(axes, numbers["year"])
        from_zero(axes, rows["estimate"])
        mark_cut_intervals(axes, rows)
    return plot


def stacked_contributions(contributions: pd.DataFrame) -> Plot:
    parts = contributions[contributions["method"] == "recommended"]
    whole = parts["estimate"].notna().groupby([parts["lake"], parts["year"]]).transform("all")
    plot = Plot(
        "The streams' parts of the index",
        "The recommended contributions, with the largest stream at the bottom. Hatched parts were "
        "filled, not measured.",
        parts.loc[whole, ["lake", "stream", "name", "year", "estimate", "measured"]],
        ["Bars of adult sea lampreys by year, stacked by stream."],
    )
    for axes, rows in plot.by_lake("Year", "Adult sea lampreys"):
        largest = rows.groupby("stream")["estimate"].sum().sort_values(ascending=False).index
        label = stream_names(rows).where(rows["stream"].isin(largest[:STREAMS_STACKED]), "others")
        rows = rows.assign(label=label, rank=rows["stream"].map(largest.get_loc))
        rows = rows.sort_values("rank")
        total = rows.groupby("year")["estimate"].sum()
        plot.shows.append(
            f"{rows['lake'].iloc[0] or 'The lake'} adds up to {number(total.iloc[-1])} in "
            f"{total.index[-1]}, and over all years {rows['label'].iloc[0]} gave most."
        )
        rows["bottom"] = rows.groupby("year")["estimate"].cumsum() - rows["estimate"]
        handles: list[Patch] = []
        for rank, (stream, part) in enumerate(rows.groupby("label", sort=False)):
            colour = colormaps["tab10"](rank) if rank < STREAMS_STACKED else GREY
            _bars(axes, part[part["measured"].astype(bool)], colour)
            _bars(axes, part[~part["measured"].astype(bool)], colour, hatch="////")
            handles.insert(0, Patch(color=colour, label=shorten(stream, 26)))
        axes.autoscale_view()
        axes.set_ylim(bottom=0)
        beside: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
        axes.legend(handles=handles, fontsize=7.5, labelspacing=0.15, **beside)
        year_axis(axes, plot.numbers["year"])
    return plot


def _bars(axes: Axes, parts: pd.DataFrame, colour: Any, **style: Any) -> None:
    """As one collection. `bar` would take seconds over a lake's hundreds of parts."""
    x = parts[["year"]].to_numpy(float) + 0.425 * np.array([-1, 1, 1, -1])
    y = parts[["bottom"]].to_numpy(float) + parts[["estimate"]].to_numpy(float) * [0, 0, 1, 1]
    corners = list(np.dstack([x, y]))
    axes.add_collection(PolyCollection(corners, fc=colour, ec="white", lw=0.3, **style))


def run_map(runs: pd.DataFrame, outlines: pd.DataFrame) -> Plot:
    placed = runs.dropna(subset=["latitude", "longitude"])
    lacking = len(runs) - len(placed)
    plot = Plot(
        "The latest runs on the map",
        "A circle's area shows the run, on one scale for all lakes. Index streams are named, with "
        "their runs." + f" Streams without coordinates are left out: {lacking}." * bool(lacking),
        placed.drop(columns=["se", "lower", "upper"]),
    )
    if placed.empty:
        plot.panels([])
        return plot
    lakes = sorted(set(placed["lake"]), key=west_to_east)
    years = placed.groupby("lake")["year"].max()[lakes]
    title = "; ".join(lake_title(listed(same.index), year) for year, same in years.groupby(years))
    axes, frame, placed = lakes_map(plot, title, placed, outlines)
    area = _LARGEST_CIRCLE * placed["estimate"] / placed["estimate"].max()
    labels = [
        shorten(stream, 26) + ("" if pd.isna(run) else f" {run:,.0f}")
        for stream, run in zip(stream_names(placed), placed["estimate"], strict=True)
    ]
    placed = placed.assign(area=area.fillna(14).clip(lower=6)).set_axis(labels)
    placed = placed.sort_values("estimate", ascending=False, kind="stable")
    _circles(axes, placed)
    named = placed[placed["in_index"]].head(STREAMS_NAMED)
    radii = np.sqrt(named["area"].to_numpy(float)) / 2
    name(axes, frame, named[["x", "latitude"]], WIDTH - 0.6, radii, most=40)
    largest = listed(placed.dropna(subset="estimate").index[:5])
    plot.shows.append(f"A map ({title}) with a mark at each of {len(placed)} streams.")
    plot.shows.append(f"The largest runs are {largest}." * bool(largest))
    return plot


def _circles(axes: Axes, rows: pd.DataFrame) -> None:
    known, measured = rows["estimate"].notna(), rows["measured"].astype(bool)
    kinds: list[tuple[str, pd.Series, dict[str, Any]]] = [
        ("index stream", rows["in_index"] & measured, {"c": COLOURS[1], "ec": "white"}),
        ("index stream, predicted", known & ~measured, {"c": "none", "ec": COLOURS[1]}),
        ("other stream", ~rows["in_index"] & measured, {"c": COLOURS[0], "ec": "white"}),
        ("no estimate", ~known, {"c": INK, "marker": "x"}),
    ]
    for label, chosen, style in kinds:
        if chosen.any():
            shown = rows[chosen]
            axes.scatter(shown["x"], shown["latitude"], shown["area"], alpha=0.8, lw=0.8, **style)
            axes.scatter([], [], 40, label=label, **style)


def efficiency_series(efficiencies: pd.DataFrame) -> Plot:
    last = efficiencies.groupby(["lake", "stream"])["year"].transform("max")
    ordered = efficiencies.assign(last=last.mask(efficiencies["in_index"], np.inf))
    ordered = ordered.sort_values("last", ascending=False, kind="stable")
    plot = Plot(
        "Each trap's efficiency",
        "The catch as a percentage of the estimated run, with its 95% interval. The dashed line is "
        "the stream's median, and the lake's latest year stands out. The index streams are drawn, "
        "and then those measured most recently.",
        ordered[["lake", "stream", "year", "in_index"]].assign(
            name=stream_names(ordered), **(100 * ordered[INTERVAL])
        ),
    )
    latest = plot.numbers.groupby("lake")["year"].max()
    for axes, rows in by_stream(plot, "Percent caught", plot.numbers.dropna(subset="estimate")):
        new = rows["year"] == latest[rows["lake"].iloc[0]]
        whiskers(axes, rows["year"][~new], rows[~new], 0, "earlier years", markersize=2)
        whiskers(axes, rows["year"][new], rows[new], 1, "latest year")
        axes.axhline(rows["estimate"].median(), color=INK, linestyle="--", linewidth=0.6)
        axes.set_ylim(0, max(100, 1.05 * rows["estimate"].max()))
    return plot
