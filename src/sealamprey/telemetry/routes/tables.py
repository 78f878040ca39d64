"""Where fish stop, turn and choose: Holbrook (2015), chapter 3.

Every share has a flat Dirichlet or beta prior, so its posterior is a beta distribution.
"""

from functools import cache

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import beta_summary, hpd_summary
from sealamprey.telemetry.detections.events import to_times
from sealamprey.telemetry.detections.network import DOWN, UP, Network, shortest_ways
from sealamprey.telemetry.detections.tracks import STOP

_COUNTS = ["count", "out_of"]


def _shares(options: pd.DataFrame, seen: pd.DataFrame, given: list[str], fate: str) -> pd.DataFrame:
    """The share of each fate among the `options`, for the rows of `seen` with the same `given`."""
    keys = [*given, fate]
    counts = seen.groupby(keys).size().rename("count").reset_index()
    table = options[keys].merge(counts, how="left") if len(options) else counts.head(0)
    table["count"] = table["count"].fillna(0).astype(int)
    among = table.groupby(given)["count"]
    table["out_of"], others = among.transform("sum"), among.transform("size") - 1
    posterior = beta_summary(table["count"] + 1, table["out_of"] - table["count"] + others.clip(1))
    return estimates_table(table.assign(**posterior), keys, _COUNTS)


def final_sites(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share of each release that was last detected at each receiver."""
    last = arrivals[arrivals["kind"] == "detected"].groupby("animal_id").tail(1)
    sites = network.sites[network.sites["role"] != "release"].rename_axis("site").reset_index()
    sites = sites[(sites["role"] != "trap") | sites["site"].isin(last["site"])]
    options = last[["year", "release_site"]].drop_duplicates().merge(sites, how="cross")
    options = options[~(options["first_year"] > options["year"])]
    options = options.sort_values(["year", "release_site"], kind="stable")
    return _shares(options, last, ["year", "release_site"], "site")


def transitions(arrivals: pd.DataFrame, network: Network, rng: np.random.Generator) -> pd.DataFrame:
    """Where fish went next, by the direction in which they had arrived."""
    given, moves = ["year", "site", "direction"], cache(network.moves)
    known = arrivals[arrivals["direction"].isin([UP, DOWN]) & (arrivals["next"] != "")]
    known = known[~known["site"].isin(network.having("trap"))]
    options = [
        (year, site, direction, fate)
        for (year, site, direction), rows in known.groupby(given)
        for fate in [*moves(year)[site], *[STOP] * any(rows["kind"] != "release")]
    ]
    table = _shares(pd.DataFrame(options, columns=[*given, "next"]), known, given, "next")
    borrowed = list(_unwatched_branches(table, network, rng))
    if borrowed:
        table = pd.concat([table, estimates_table(borrowed, [*given, "next"], _COUNTS)])
        table = table.drop_duplicates([*given, "next"], keep="last").sort_values(
            given, kind="stable"
        )
    return table.astype(dict.fromkeys(_COUNTS, "Int64")).reset_index(drop=True)


def _unwatched_branches(table: pd.DataFrame, network: Network, rng: np.random.Generator) -> list:
    """A fish that enters a dead end without a receiver seems to stop at its fork. As in the paper,
    the fork is then taken to stop as many as in its other years, and the rest to have entered.
    """
    rows, stops = [], table[(table["next"] == STOP) & (table["direction"] == UP)]
    for branch, first_year in network.sites["first_year"].dropna().items():
        for fork in network.below(branch) if not network.above(branch) else []:
            own = stops[stops["site"] == fork]
            stopped, arrived = own.loc[own["year"] >= first_year, _COUNTS].sum()
            for row in own[own["year"] < first_year].to_dict("records") if arrived else []:
                seeming = rng.beta(row["count"] + 1, row["out_of"] - row["count"] + 1, 4000)
                usual = np.minimum(rng.beta(stopped + 1, arrived - stopped + 1, 4000), seeming)
                for fate, draws in ((STOP, usual), (branch, seeming - usual)):
                    rows.append(
                        row | hpd_summary(draws) | {"next": fate, "status": "filled", "count": None}
                    )
    return rows


def first_choices(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """Each fish's first move up from each fork. Its `next` is the branch."""
    forks = _forks(arrivals, network)
    went_up = arrivals.merge(forks, on=["year", "site", "next"]) if len(forks) else arrivals.head(0)
    return went_up.drop_duplicates(["animal_id", "site"])


def _forks(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """By year, the sites with several receivers next above them."""
    rows, traps = [], network.having("trap")
    for year in np.unique(arrivals["year"]):
        for site, onward in network.moves(year).items():
            branches = [s for s in network.above(site) if s in onward and s not in traps]
            rows += [(year, site, branch) for branch in branches if len(branches) > 1]
    return pd.DataFrame(rows, columns=["year", "site", "next"])


def choices(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share of the fish that took each branch of a fork."""
    table = _shares(
        _forks(arrivals, network), first_choices(arrivals, network), ["year", "site"], "next"
    )
    return table[table["out_of"] > 0].rename(columns={"next": "branch"}).reset_index(drop=True)


def detection_rates(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share detected of the fish that must have passed each site.

    A pass counts only where it would have been noticed and imputed had the receiver missed it.
    """
    moves, of_fish = cache(network.moves), arrivals.groupby("animal_id")
    passes = arrivals.assign(before=of_fish["site"].shift(1), after=of_fish["site"].shift(-1))
    sure = of_fish["kind"].shift(1).ne("imputed") & of_fish["kind"].shift(-1).ne("imputed")
    passes = passes[sure & (passes["before"] != passes["after"])].dropna(subset=["before", "after"])
    only_way = cache(lambda y, a, site, b: shortest_ways(moves(y), a, b, 1) == [(site,)])
    needed = [only_way(*row) for row in passes[["year", "before", "site", "after"]].to_numpy()]
    detected = (passes["kind"] == "detected")[np.array(needed, bool)].groupby(passes["site"])
    table = detected.agg(count="sum", out_of="size").reset_index()
    posterior = beta_summary(table["count"] + 1, table["out_of"] - table["count"] + 1)
    return estimates_table(table.assign(**posterior), ["site"], _COUNTS)


def flows(arrivals: pd.DataFrame) -> pd.DataFrame:
    """The fish that made each move at least once, in all years, and the fish that stopped."""
    moved = arrivals.assign(heading=arrivals.groupby("animal_id")["direction"].shift(-1).fillna(""))
    moved = moved[moved["next"] != ""].groupby(["site", "next", "heading"])["animal_id"]
    return moved.agg(fish="nunique", moves="size").reset_index()


def travel_times(arrivals: pd.DataFrame, fish: pd.DataFrame) -> pd.DataFrame:
    """Days to a fish's first arrival at each site: from its release, or to a trap from its first
    arrival at the site below. The median, with the quartiles and the range. `fish` is
    `tracks.fish_of`, and only its own times of release and capture count.
    """
    first = arrivals.assign(time=to_times(arrivals["time"]), before=arrivals["site"].shift(1))
    first = first.drop_duplicates(["animal_id", "site"])
    given = fish.reindex(first["animal_id"]).set_axis(first.index)
    first["time"] = first["time"].mask((first["kind"] == "trapped") & given["caught"].isna())
    since = first["before"].where(first["kind"] == "trapped", first["release_site"])
    times = first.set_index(["animal_id", "site"])["time"]
    began = times.reindex(pd.MultiIndex.from_arrays([first["animal_id"], since])).to_numpy()
    began = given["released"].where(first["kind"] != "trapped", began)
    first = first[first["site"] != since].assign(
        since=since, days=(first["time"] - began) / pd.Timedelta(days=1)
    )
    days = first[first["days"] > 0].groupby(["since", "site"])["days"]
    quantiles = {
        "least": 0,
        "first_quartile": 0.25,
        "median": 0.5,
        "third_quartile": 0.75,
        "most": 1,
    }
    return pd.DataFrame(
        {"fish": days.size()} | {n: days.quantile(q) for n, q in quantiles.items()}
    ).reset_index()
