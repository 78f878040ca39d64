"""Where fish stop, turn and choose: Holbrook (2015), chapter 3.

Every share has a flat Dirichlet or beta prior, so its posterior is a beta distribution.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import VALUES, estimates_table
from sealamprey.stats.posterior import beta_summary, hpd_summary
from sealamprey.telemetry.detections.network import DOWN, UP, Network, shortest_ways
from sealamprey.telemetry.detections.tracks import STOP

_COUNTS = ["count", "out_of"]
#: For the shares that have no closed form. A judgement; the paper kept 10,000.
_DRAWS = 4000


def _shares(options: pd.DataFrame, seen: pd.DataFrame, given: list[str], fate: str) -> pd.DataFrame:
    """The share of each fate among the `options`, for the rows of `seen` with the same `given`.

    Under a flat Dirichlet prior on K options, the share of one that n of N took is
    Beta(n + 1, N - n + K - 1). A lone option has a share of exactly 1.
    """
    keys = [*given, fate]
    counts = seen.groupby(keys).size().rename("count").reset_index()
    table = options[keys].merge(counts, how="left") if len(options) else counts.head(0)
    table["count"] = table["count"].fillna(0).astype(int)
    among = table.groupby(given)["count"]
    table["out_of"] = among.transform("sum")
    other_options = among.transform("size") - 1
    others = table["out_of"] - table["count"] + other_options.clip(1)
    table = estimates_table(table.assign(**beta_summary(table["count"] + 1, others)), keys, _COUNTS)
    table.loc[other_options == 0, [*VALUES, "status"]] = [1.0, 0.0, 1.0, 1.0, "only_fate"]
    return table


def final_sites(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share of each release that was last detected at each receiver: the paper's θ."""
    last = arrivals[arrivals["kind"] == "detected"].groupby("animal_id").tail(1)
    sites = network.sites[network.sites["role"] != "release"].rename_axis("site").reset_index()
    receivers = sites[(sites["role"] != "trap") | sites["site"].isin(last["site"])]
    options = last[["year", "release_site"]].drop_duplicates().merge(receivers, how="cross")
    not_yet_watched = options["first_year"] > options["year"]
    options = options[~not_yet_watched].sort_values(["year", "release_site"], kind="stable")
    return _shares(options, last, ["year", "release_site"], "site")


def transitions(arrivals: pd.DataFrame, network: Network, rng: np.random.Generator) -> pd.DataFrame:
    """Where fish went next, by the direction in which they had arrived: the paper's φ."""
    given = ["year", "site", "direction"]
    keys, moves = [*given, "next"], cache(network.moves)
    known = arrivals[arrivals["direction"].isin([UP, DOWN]) & (arrivals["next"] != "")]
    known = known[~known["site"].isin(network.having("trap"))]
    options = []
    for (year, site, direction), rows in known.groupby(given):
        fates = list(moves(year)[site])
        if any(rows["kind"] != "release"):  # Fish that stopped unheard at release have no track.
            fates.append(STOP)
        options += [(year, site, direction, fate) for fate in fates]
    table = _shares(pd.DataFrame(options, columns=keys), known, given, "next")
    if filled := list(_unwatched_branches(table, network, rng)):
        table = pd.concat([table, estimates_table(filled, keys, _COUNTS)])
        table = table.drop_duplicates(keys, keep="last").sort_values(given, kind="stable")
    return table.astype(dict.fromkeys(_COUNTS, "Int64")).reset_index(drop=True)


def _unwatched_branches(
    table: pd.DataFrame, network: Network, rng: np.random.Generator
) -> Iterator[dict[str, Any]]:
    """The rows of a fork in the years when a dead end above it had no receiver.

    A fish that enters it then seems to stop at the fork. As the paper does for the Garden River
    in 2010, the fork is taken to stop as many as in its other years, and the rest to have entered.
    """
    stops = table[(table["next"] == STOP) & (table["direction"] == UP)]
    for branch, first_year in network.sites["first_year"].dropna().items():
        if network.above(branch):
            continue
        for fork in network.below(branch):
            at_fork = stops[stops["site"] == fork]
            stopped, arrived = at_fork.loc[at_fork["year"] >= first_year, _COUNTS].sum()
            if not arrived:
                continue
            for row in at_fork[at_fork["year"] < first_year].to_dict("records"):
                seeming = rng.beta(row["count"] + 1, row["out_of"] - row["count"] + 1, _DRAWS)
                usual = rng.beta(stopped + 1, arrived - stopped + 1, _DRAWS)
                stopping = np.minimum(usual, seeming)
                filled = row | {"status": "filled", "count": None}
                yield filled | {"next": STOP} | hpd_summary(stopping)
                yield filled | {"next": branch} | hpd_summary(seeming - stopping)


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
    """The share of the fish that took each branch of a fork: the paper's ψ."""
    options, chosen = _forks(arrivals, network), first_choices(arrivals, network)
    table = _shares(options, chosen, ["year", "site"], "next")
    return table[table["out_of"] > 0].rename(columns={"next": "branch"}).reset_index(drop=True)


def detection_rates(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share detected of the fish that must have passed each site.

    A pass counts only where it would have been noticed and imputed had the receiver missed it.
    """
    moves = cache(network.moves)

    @cache
    def is_only_way(year: int, before: str, site: str, after: str) -> bool:
        return shortest_ways(moves(year), before, after, most_missed=1) == [(site,)]

    of_fish = arrivals.groupby("animal_id")
    passes = arrivals.assign(before=of_fish["site"].shift(1), after=of_fish["site"].shift(-1))
    ends_known = of_fish["kind"].shift(1).ne("imputed") & of_fish["kind"].shift(-1).ne("imputed")
    turned_back = passes["before"] == passes["after"]
    passes = passes[ends_known & ~turned_back].dropna(subset=["before", "after"])
    needed = [is_only_way(*row) for row in passes[["year", "before", "site", "after"]].to_numpy()]
    passes = passes[np.array(needed, bool)]

    detected = (passes["kind"] == "detected").groupby(passes["site"])
    table = detected.agg(count="sum", out_of="size").reset_index()
    posterior = beta_summary(table["count"] + 1, table["out_of"] - table["count"] + 1)
    return estimates_table(table.assign(**posterior), ["site"], _COUNTS)
