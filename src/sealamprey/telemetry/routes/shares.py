"""Where fish stop, turn and choose: Holbrook (2015), chapter 3.

A share is the fish counted over the fish at risk.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, joined, qualified
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import beta_summary, hpd_summary
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.arrivals import STOP, UNSURE
from sealamprey.telemetry.detections.hidden import NEVER_HEARD
from sealamprey.telemetry.detections.network import DOWN, UP, Network, shortest_ways
from sealamprey.telemetry.routes.counted import COUNTS, share_of, with_only_fates
from sealamprey.telemetry.routes.ends import RELEASE, Ends

ABOVE_A_DAM, OTHER_SITES = "above a dam", "(other sites)"
#: For the shares that have no closed form. A judgement; the paper kept 10,000.
_DRAWS = 4000


def _shares(options: pd.DataFrame, at_risk: pd.DataFrame, given: list[str]) -> pd.DataFrame:
    """The share of each `next` among the `options`, for the arrivals with the same `given`.

    Only those count that were watched, and whose next site is known.
    """
    keys = [*given, "next"]
    if options.empty:
        return estimates_table([], keys, COUNTS)
    counted = at_risk[at_risk["watched"] & (at_risk["next"] != "")]
    table = options[keys].join(counted.groupby(keys).size().rename("count"), on=keys)
    table = table.fillna({"count": 0}).astype({"count": int}).reset_index(drop=True)
    groups = [table[name] for name in given]
    table["out_of"] = table["count"].groupby(groups).transform("sum")
    table = table.assign(**share_of(table["count"], table["out_of"]))

    statuses = doubts_of(qualified(at_risk, doubts.RECEIVER_OUT, ~at_risk["watched"]))
    of_group = statuses.groupby([at_risk[name] for name in given]).agg(joined).rename("status")
    table = estimates_table(table.join(of_group, on=given), keys, COUNTS)
    table = qualified(table, doubts.FEW_FISH, table["out_of"].between(1, doubts.ENOUGH_FISH - 1))
    table = qualified(table, "no_fish", table["out_of"] == 0)
    return with_only_fates(table, table.groupby(given)["next"].transform("size") == 1)


def transitions(arrivals: pd.DataFrame, network: Network, rng: np.random.Generator) -> pd.DataFrame:
    """Where fish went next, by the direction in which they had arrived: the paper's φ."""
    given = ["year", "site", "direction"]
    keys, moves = [*given, "next"], cache(network.moves)
    known = arrivals[arrivals["direction"].isin([UP, DOWN])]
    known = known[~known["site"].isin(network.having("trap"))]
    options = [
        (year, site, direction, fate)
        for (year, site, direction), rows in known.groupby(given)
        if (rows["next"] != "").any() or not rows["watched"].all()
        for fate in [*moves(year)[site], STOP]
    ]
    table = _shares(pd.DataFrame(options, columns=keys), known, given)
    if filled := list(_unwatched_branches(table, network, rng)):
        table = pd.concat([table, estimates_table(filled, keys, COUNTS)])
        table = table.drop_duplicates(keys, keep="last").sort_values(given, kind="stable")
    return table.astype(dict.fromkeys(COUNTS, "Int64")).reset_index(drop=True)


def final_sites(
    arrivals: pd.DataFrame,
    network: Network,
    hidden: pd.DataFrame | None = None,
    all_released: bool = False,
) -> pd.DataFrame:
    """The share of each release that was last heard at each receiver: the paper's θ.

    `hidden` and `all_released` are those of `Tracking`.
    """
    ends = Ends.of(arrivals, network, hidden, all_released)
    table = ends.shares(ends.options(network))
    return qualified(table, doubts.OUTAGE_IGNORED, _beside_a_later_site(table, network))


def _beside_a_later_site(table: pd.DataFrame, network: Network) -> np.ndarray:
    """Before a site's `first_year`, the fish that end there seem to end at its neighbours."""
    first_year = network.sites["first_year"]
    until = {
        site: first_year[
            [other for pair in network.reaches if site in pair for other in pair]
        ].max()
        for site in network.sites.index
    }
    site = table["site"].where(table["site"] != NEVER_HEARD, table["release_site"])
    return (table["year"] < site.map(until).astype(float)).to_numpy()


def final_groups(
    arrivals: pd.DataFrame,
    network: Network,
    hidden: pd.DataFrame | None = None,
    all_released: bool = False,
) -> pd.DataFrame:
    """The same, summed over each `group` of sites. Without any, over those above a dam."""
    group = network.sites["group"]
    if (group == "").all():
        dams = network.having("above_dam")
        group = group.mask(group.index.isin([*dams, *network.above_any(dams)]), ABOVE_A_DAM)
    if (group == "").all():
        return estimates_table([], [*RELEASE, "group"], COUNTS)
    group_of = group.replace("", OTHER_SITES).to_dict()
    ends = Ends.of(arrivals, network, hidden, all_released)
    options = ends.options(network).replace({"site": group_of}).drop_duplicates()
    table = ends.renamed(group_of).shares(options)
    table = qualified(
        table, doubts.OUTAGE_IGNORED, table["year"] < network.sites["first_year"].max()
    )
    return table.rename(columns={"site": "group"})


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
            stopped, arrived = at_fork.loc[at_fork["year"] >= first_year, COUNTS].sum()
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
            branches = [s for s in network.next_above(site) if s in onward and s not in traps]
            rows += [(year, site, branch) for branch in branches if len(branches) > 1]
    return pd.DataFrame(rows, columns=["year", "site", "next"])


def choices(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share of the fish that took each branch of a fork: the paper's ψ."""
    options, chosen = _forks(arrivals, network), first_choices(arrivals, network)
    options = options.merge(chosen[["year", "site"]].drop_duplicates()) if len(chosen) else chosen
    return _shares(options, chosen, ["year", "site"]).rename(columns={"next": "branch"})


def detection_rates(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The share detected of the fish that must have passed each site.

    A pass counts only where it would have been noticed and imputed had the receiver missed it,
    and where the receiver was in the water. A lone detection is a miss, if the filter removed it.
    """
    moves = cache(network.moves)

    @cache
    def is_only_way(year: int, before: str, site: str, after: str) -> bool:
        return shortest_ways(moves(year), before, after, most_missed=1) == [(site,)]

    of_fish = arrivals.groupby("animal_id")
    passes = arrivals.assign(before=of_fish["site"].shift(1), after=of_fish["site"].shift(-1))
    ends_known = ~of_fish["kind"].shift(1).isin(UNSURE) & ~of_fish["kind"].shift(-1).isin(UNSURE)
    turned_back = passes["before"] == passes["after"]
    listening = ~passes["receiver_out"]
    passes = passes[ends_known & listening & ~turned_back].dropna(subset=["before", "after"])
    needed = [is_only_way(*row) for row in passes[["year", "before", "site", "after"]].to_numpy()]
    passes = passes[np.array(needed, bool)]

    heard = passes.assign(count=passes["kind"] == "detected", lone=passes["kind"] == "heard_once")
    table = heard.groupby("site", as_index=False).agg(
        count=("count", "sum"), out_of=("count", "size"), heard_once=("lone", "sum")
    )
    posterior = beta_summary(table["count"] + 1, table["out_of"] - table["count"] + 1)
    table = estimates_table(table.assign(**posterior), ["site"], [*COUNTS, "heard_once"])
    table = qualified(table, doubts.FEW_FISH, table["out_of"] < doubts.ENOUGH_FISH)
    return qualified(table, doubts.DETECTIONS_SET_ASIDE, table["heard_once"] > 0)
