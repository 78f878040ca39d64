"""The figures of the Commission's adult report."""

from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from sealamprey.figures.marks import (
    band,
    crosses,
    from_zero,
    mark_cut_intervals,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, LOOKS, lake_title, shorten
from sealamprey.lake_names import lake_number, west_to_east

STREAMS_SHOWN = 36
#: More streams than this are stacked as one, since their colours could not be told apart.
STREAMS_STACKED = 10
_LARGEST_CIRCLE = 420
#: A map's height over its width.
_MAP_SHAPE = 0.75
#: From the edge of a name. Clipping a line at the name's outline is slow.
_LEADER = {"arrowstyle": "-", "color": GREY, "lw": 0.5, "patchA": None, "shrinkA": 0, "shrinkB": 0}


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
    )
    for axes, rows in plot.by_lake("Year", "Adult sea lampreys"):
        largest = rows.groupby("stream")["estimate"].sum().sort_values(ascending=False).index
        label = rows["name"].where(rows["name"] != "", rows["stream"])
        label = label.where(rows["stream"].isin(largest[:STREAMS_STACKED]), "others")
        rows = rows.assign(label=label, rank=rows["stream"].map(largest.get_loc)).sort_values(
            "rank"
        )
        rows["bottom"] = rows.groupby("year")["estimate"].cumsum() - rows["estimate"]
        handles = {}
        for number, (name, part) in enumerate(rows.groupby("label", sort=False)):
            colour = colormaps["tab10"](number) if number < STREAMS_STACKED else GREY
            _bars(axes, part[part["measured"].astype(bool)], colour)
            _bars(axes, part[~part["measured"].astype(bool)], colour, hatch="////")
            handles[shorten(name, 26)] = Patch(color=colour)
        axes.autoscale_view()
        axes.set_ylim(bottom=0)
        names = list(handles)[::-1]
        beside: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "fontsize": 8}
        axes.legend([handles[name] for name in names], names, **beside)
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
    lakes = sorted(set(placed["lake"]), key=west_to_east)
    titles = [lake_title(lake, f"{placed['year'][placed['lake'] == lake].max()}") for lake in lakes]
    shores = outlines["lake"].map(lake_number)
    panels = plot.panels(titles, columns=2, height=3.3 if len(lakes) > 1 else 5)
    for axes, lake in zip(panels, lakes, strict=True):
        for ring, shore in outlines[shores == lake_number(lake)].groupby("ring"):
            colour = "white" if ring else "#dcebf5"
            axes.fill(shore["longitude"], shore["latitude"], fc=colour, ec=GREY, linewidth=0.4)
        rows = placed[placed["lake"] == lake]
        _circles(axes, rows, placed["estimate"].max())
        _frame(axes, rows["latitude"].median())
        _name_beside(axes, rows[rows["in_index"]])
    return plot


def _frame(axes: Axes, latitude: float) -> None:
    """True to scale, with room for a column of names at each side of what is drawn."""
    narrowing = max(np.cos(np.radians(latitude)), 0.01)
    (x, y), (across, up) = axes.dataLim.get_points().mean(axis=0), axes.dataLim.size
    half = max(0.98 * across * narrowing, 0.55 * up / _MAP_SHAPE, 0.1)
    axes.set_xlim(x - half / narrowing, x + half / narrowing)
    axes.set_ylim(y - half * _MAP_SHAPE, y + half * _MAP_SHAPE)
    axes.set_aspect(1 / narrowing)
    axes.set_axis_off()


def _circles(axes: Axes, rows: pd.DataFrame, largest: float) -> None:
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
            area = (_LARGEST_CIRCLE * shown["estimate"] / largest).fillna(14).clip(lower=6)
            axes.scatter(shown["longitude"], shown["latitude"], area, alpha=0.8, lw=0.8, **style)
            axes.scatter([], [], 40, label=label, **style)


def _name_beside(axes: Axes, rows: pd.DataFrame) -> None:
    """Names stand in a column at each side, so that those of neighbouring streams do not touch."""
    by_longitude = rows.head(2 * STREAMS_STACKED).sort_values("longitude")
    half = len(by_longitude) // 2
    for x, side, streams in (
        (0.03, "left", by_longitude[:half]),
        (0.97, "right", by_longitude[half:]),
    ):
        heights = np.linspace(0, 1, len(streams) + 2)[1:-1]
        for y, row in zip(heights, streams.sort_values("latitude").itertuples(), strict=True):
            run = "" if np.isnan(row.estimate) else f"\n{row.estimate:,.0f}"
            axes.annotate(
                fill(shorten(row.name or row.stream, 30), 13) + run,
                (row.longitude, row.latitude),
                (x, y),
                textcoords="axes fraction",
                ha=side,
                va="center",
                size=7.5,
                arrowprops=_LEADER | {"relpos": (side == "left", 0.5)},
            )


def efficiency_series(efficiencies: pd.DataFrame) -> Plot:
    last = efficiencies.groupby(["lake", "stream"])["year"].transform("max")
    ordered = efficiencies.assign(last=last.mask(efficiencies["in_index"], np.inf))
    ordered = ordered.sort_values("last", ascending=False, kind="stable")
    name = ordered["name"].where(ordered["name"] != "", ordered["stream"])
    plot = Plot(
        "Each trap's efficiency",
        "The catch as a percentage of the estimated run, with its 95% interval. The dashed line is "
        "the stream's median, and the lake's latest year stands out. Index streams come first, "
        "and then those measured most recently.",
        ordered[["lake", "stream", "year", "in_index"]].assign(
            name=name, **(100 * ordered[INTERVAL])
        ),
    )
    latest = plot.numbers.groupby("lake")["year"].max()
    layout: dict[str, Any] = {"columns": 3, "height": 1.3, "most": STREAMS_SHOWN}
    for axes, rows in plot.by_group(["lake", "stream"], "Year", "Percent caught", **layout):
        lake, new = rows["lake"].iloc[0], rows["year"] == latest[rows["lake"].iloc[0]]
        axes.set_title(lake_title(lake * (len(latest) > 1), rows["name"].iloc[0]))
        whiskers(axes, rows["year"][~new], rows[~new], 0, "earlier years", markersize=2)
        whiskers(axes, rows["year"][new], rows[new], 1, "latest year")
        axes.axhline(rows["estimate"].median(), color=INK, linestyle="--", linewidth=0.6)
        axes.set_ylim(0, max(100, 1.05 * rows["estimate"].max()))
        year_axis(axes, plot.numbers["year"], ticks=4)
    return plot
