"""Figures of migration routes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from sealamprey.doubts.reasons import JUDGEMENT
from sealamprey.figures.marks import band, forest, log_axis, one_forest
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, lake_title, look, shorten
from sealamprey.headlines.words import listed
from sealamprey.telemetry.detections.arrivals import STOP
from sealamprey.telemetry.detections.network import DOWN, UP, Network

_QUARTILES = {"median": "estimate", "first_quartile": "lower", "third_quartile": "upper"}
_AGAINST = {
    "temperature_c": "Temperature (°C)",
    "discharge_m3s": "Discharge (m³/s)",
    "temperature_difference_c": "Warmer than the other branches by (°C)",
}


def _positions(network: Network) -> tuple[pd.DataFrame, bool]:
    """A map where every site has coordinates, and otherwise rows from the mouth up."""
    sites = network.sites
    if len(sites) and sites[["latitude", "longitude"]].notna().all(axis=None):
        east = sites["longitude"] * np.cos(np.radians(sites["latitude"].mean()))
        return pd.DataFrame({"x": east, "y": sites["latitude"]}), True
    x: dict[str, float] = {}
    depth = pd.Series(network.depth, dtype=int)
    for _, row in depth.groupby(depth):
        ordered = sorted(row.index, key=lambda s: np.mean([x[b] for b in network.below(s)] or [0]))
        x |= {site: n - (len(row) - 1) / 2 for n, site in enumerate(ordered)}
    return pd.DataFrame({"x": x, "y": depth}), False


def flows(table: pd.DataFrame, network: Network, doubts: pd.DataFrame) -> Plot:
    counts = doubts["problem"].value_counts()
    jumps = counts.get("impossible_jump", 0)
    unexplained = counts.get("no_way", 0) + counts.get("several_ways", 0)
    plot = Plot(
        "The fish on the network",
        "An arrow's width and a circle's area go with the fish that made that move, or stopped "
        "there, in all years. A number is the fish that stopped, without those that went on into a "
        f"trap. {jumps:,} impossible jumps were dropped, and {unexplained:,} moves "
        "could not be explained.",
        table,
    )
    (at, is_map), most = _positions(network), table["fish"].max()
    for axes in plot.panel(height=6.2):
        for pair in network.reaches:
            axes.plot(*at.loc[list(pair)].to_numpy().T, color="#dddddd", linewidth=1, zorder=0)
        for row in table[table["next"] != STOP].itertuples():
            style = {"color": {UP: COLOURS[0], DOWN: COLOURS[1]}.get(row.heading, GREY)}
            arrow = style | {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.12", "alpha": 0.85}
            arrow |= {"linewidth": 0.3 + 6 * row.fish / most, "shrinkA": 7, "shrinkB": 8}
            arrow["linestyle"] = "--" if row.heading == DOWN and row.fish < most / 8 else "-"
            axes.annotate("", tuple(at.loc[row.next]), tuple(at.loc[row.site]), arrowprops=arrow)
        stopped = table[table["next"] == STOP].set_index("site")["fish"].reindex(at.index).fillna(0)
        axes.scatter(at["x"], at["y"], 8 + 500 * stopped / most, "white", edgecolors=INK, zorder=4)
        for site, place in at.iterrows():
            label = f"{shorten(str(site), 14)} {stopped[site]:.0f}".removesuffix(" 0")
            box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
            axes.annotate(
                label, tuple(place), (9, 7), textcoords="offset points", size=8, bbox=box, zorder=5
            )
        ends = (f"{site} ({fish:.0f})" for site, fish in stopped[stopped > 0].nlargest(4).items())
        plot.shows = [
            f"A {'map' if is_map else 'diagram'} of {len(at)} sites, with arrows for moves.",
            f"Most fish stopped at {listed(ends)}." * bool(stopped.any()),
        ]
        for number, label in enumerate((UP, DOWN)):
            axes.plot([], [], "-" * (number + 1), color=COLOURS[number], label=label)
        axes.set_axis_off()
        axes.margins(0.08)
        axes.set_aspect("equal" if is_map else "auto", "datalim")
    return plot


def _shares(
    title: str, caption: str, rows: pd.DataFrame, keys: list[str], x: str, columns: int
) -> Plot:
    """The last of `keys` names the shares, and the others their panels."""
    *panels, names = keys
    plot = Plot(title, caption, rows[[*panels, "year", names, *INTERVAL]])
    years = sorted(rows["year"].unique())
    most = rows.groupby(panels)[names].nunique().max() if len(rows) else 0
    height = 0.55 + most * (0.1 + 0.045 * min(len(years), 6))
    for axes, own in plot.by_group(panels, x, columns=columns, height=height, sharex=True):
        forest(axes, own.sort_values("year", kind="stable"), names, "year", years)
        axes.set_xlim(left=-0.02)
    return plot


def final_sites(table: pd.DataFrame) -> Plot:
    title = "Where fish were last detected"
    caption = (
        "The share of each release site's fish, with its 95% HPD interval. A trapped fish counts "
        "at its last receiver."
    )
    return _shares(title, caption, table, ["release_site", "site"], "Share of the fish", 2)


def final_groups(table: pd.DataFrame) -> Plot:
    title = "Where fish ended, by group of sites"
    caption = "The share of each release site's fish, with its 95% HPD interval."
    return _shares(title, caption, table, ["release_site", "group"], "Share of the fish", 2)


def transitions(table: pd.DataFrame) -> Plot:
    caption = (
        "By site, and by the direction in which they had arrived. Lines are 95% HPD intervals."
    )
    rows = table.sort_values(["direction", "site"], ascending=[False, True], kind="stable")
    return _shares("Where fish went next", caption, rows, ["site", "direction", "next"], "Share", 4)


def choices(table: pd.DataFrame) -> Plot:
    caption = (
        "The share of the fish that took each branch, the first time that they went up from the "
        "site. Lines are 95% HPD intervals."
    )
    return _shares("The choice at each fork", caption, table, ["site", "branch"], "Share", 3)


def detection_rates(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "How often each site detected a passing fish",
        "Among the passes that the sites on either side vouch for, with 95% HPD intervals. Shares "
        "of routes and stops take detection as certain, so a weak site distorts those near it.",
        table[["site", *INTERVAL]],
    )
    return one_forest(plot, table, "site", "Share detected")


def travel_times(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Days on the way, and days before capture",
        "From release to the first arrival at each site, and to a trap from the first arrival "
        "below it. Points are medians, and lines join the quartiles.",
        table.sort_values(["since", "median"]).head(80),
    )
    rows = plot.numbers.rename(columns=_QUARTILES)
    for axes in plot.panel("Days", height=0.5 + 0.16 * len(rows)):
        forest(axes, rows.assign(way=rows["since"] + " to " + rows["site"]), "way")
        axes.set_xlim(left=0)
    return plot


def residence_times(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "The time that fish spent at each site",
        "From the first to the last detection of each visit, summed for each fish. Points are "
        "medians, and lines join the quartiles. Under a minute is drawn as one.",
        table.sort_values("median").tail(80),
    )
    rows = plot.numbers.rename(columns=_QUARTILES)
    rows[INTERVAL] = rows[INTERVAL].clip(lower=1 / 60)
    for axes in plot.panel("Hours", height=0.6 + 0.18 * len(rows)):
        forest(axes, rows, "site")
        log_axis(axes, rows[INTERVAL].stack(), "x")
    return plot


def _action(quantity: str, site: str, year: int | None = None) -> str:
    return lake_title(
        f"{'Entering' if quantity == 'choice' else 'Stopping at'} {shorten(site, 12)}", year
    )


def _curve(axes: Axes, rows: pd.DataFrame) -> None:
    band(axes, rows, "value", label="fitted chance", marker="")
    seen = rows[rows["out_of"] > 0].astype({"count": float, "out_of": float})
    share, size = seen["count"] / seen["out_of"], 25 * seen["out_of"] / seen["out_of"].max()
    axes.scatter(seen["value"], share, size, alpha=0.4, lw=0, label="observed", **look(1))
    axes.set_ylim(-0.04, 1.04)


def through_the_season(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Choosing and stopping through the season",
        "Penalized splines with their 95% HPD bands. A point's area goes with its fish.",
        table[table["against"] == "day"].drop(columns=["against", "se", *JUDGEMENT]),
    )
    keys, x = ["quantity", "site", "year"], "Day of the year"
    for axes, rows in plot.by_group(keys, x, "Chance", _action, columns=3, height=1.6, sharey=True):
        _curve(axes, rows)
    return plot


def against_conditions(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Choosing and stopping against the river's state",
        "Penalized splines over all years, with their 95% HPD bands. Water warms through the "
        "season, so an effect of temperature cannot be told from one of the date.",
        table.loc[
            table["against"] != "day",
            ["quantity", "site", "against", "value", *INTERVAL, "count", "out_of"],
        ],
    )
    keys = ["quantity", "site", "against"]
    for axes, rows in plot.by_group(keys, "", "Chance", columns=2, height=1.6, sharey=True):
        axes.set_title(_action(*rows[["quantity", "site"]].iloc[0]))
        _curve(axes, rows)
        axes.set_xlabel(_AGAINST[rows["against"].iloc[0]])
    return plot
