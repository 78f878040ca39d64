"""Figures of detections, and of the fish's tracks."""

import matplotlib.dates as dates
import pandas as pd

from sealamprey.figures.marks import name_rows
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GRID, look, shorten
from sealamprey.headlines.words import listed
from sealamprey.telemetry.detections.events import true_events
from sealamprey.telemetry.detections.network import Network

FISH_SHOWN, SITES_SHOWN = 24, 60


def by_site(sites: pd.DataFrame, summary: pd.DataFrame) -> Plot:
    counts = summary.iloc[0]
    plot = Plot(
        "Detections by site",
        f"Of {counts['detections']:,} detections, {counts['false_detections']:,} are false and "
        f"{counts['set_aside']:,} set aside. The others make {counts['events']:,} events, "
        f"of {counts['fish']:,} fish.",
        sites.nlargest(SITES_SHOWN, "detections").sort_values("site"),
    )
    rows = plot.numbers
    shown = {"Fish": "fish", "Detections": "detections", "False detections": "false_detections"}
    for axes, column in plot.by_title(shown, columns=3, height=0.5 + 0.17 * len(rows), sharey=True):
        axes.barh(range(len(rows)), rows[column], color=COLOURS[0])
        name_rows(axes, (shorten(site, 20) for site in rows["site"]))
        axes.locator_params(axis="x", nbins=3, integer=True)
    return plot


def tracks(events: pd.DataFrame, network: Network | None) -> Plot:
    """The sites are in the network's order, or else in the order that fish first reach them."""
    events = true_events(events)
    fish = events["animal_id"].unique()
    shown = fish[:: -(-len(fish) // FISH_SHOWN) or 1]
    scope = f" These are {len(shown)} of the {len(fish):,} fish, evenly spaced by name."
    plot = Plot(
        "Each fish's sites over time",
        "Thick lines are events, and thin ones join them." + scope * (len(shown) < len(fish)),
        events.loc[events["animal_id"].isin(shown), ["animal_id", "site", "first", "last"]],
    )
    since = events["first"] - events.groupby("animal_id")["first"].transform("min")
    order = since.groupby(events["site"]).median().sort_values().index.tolist()
    order.sort(
        key=lambda site: network.depth.get(network.site_of.get(site, ""), -1) if network else 0
    )
    place = {site: position for position, site in enumerate(order[:SITES_SHOWN])}
    plot.shows = [
        f"A panel for each of {len(shown)} fish, with a line through its sites against the date.",
        f"From the bottom up, the sites are {listed(place, 12)}.",
    ]
    columns = 1 if len(shown) < 2 else 3 if len(shown) < 10 else 4
    panels = plot.panels(shown.tolist(), columns=columns, height=0.6 + 0.1 * len(place))
    for axes, (_, rows) in zip(panels, plot.numbers.groupby("animal_id", sort=False), strict=True):
        at = rows["site"].map(place)
        times = rows[["first", "last"]].to_numpy().ravel()
        axes.plot(times, at.repeat(2), linewidth=0.7, markersize=2, **look(0))
        axes.hlines(at, rows["first"], rows["last"], color=COLOURS[0], linewidth=3)
        ends = [times.min(), times.max()]
        axes.set_xticks(ends if ends[1] - ends[0] > pd.Timedelta(days=1) else ends[:1])
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b\n%Y"))
        margin = (ends[1] - ends[0]) / 6 + pd.Timedelta(hours=1)
        axes.set_xlim(ends[0] - margin, ends[1] + margin)
        axes.tick_params(axis="x", labelsize=7)
        # One collection stands for the grid, since a tick for each site in each panel is slow.
        axes.hlines(range(len(place)), *axes.get_xlim(), color=GRID, linewidth=0.8, zorder=0)
        axes.set(ylim=(-0.6, len(place) - 0.4), yticks=[])
    for axes in panels[::columns]:
        axes.set_yticks(range(len(place)), [shorten(site, 12) for site in place], size=6.5)
    plot.numbers = plot.numbers.astype(str)
    return plot
