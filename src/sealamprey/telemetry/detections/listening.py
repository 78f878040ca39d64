"""The chance that a site was listening when a fish came to it, or would have come."""

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.events import to_seconds
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.outages import Outages

#: With fewer fish than this to show how long the way takes, it takes any time up to `_LONGEST_S`.
FEWEST_DONORS, MOST_DONORS = 3, 200
_LONGEST_S = 7 * 86_400
#: The chances are rounded to this, so that fish with the same history can be counted together.
_STEP = 0.05


def listening(arrivals: pd.DataFrame, outages: Outages) -> pd.DataFrame:
    """By fish (row), for each site (column) that has an outage.

    It is 1 for a fish that the site heard. For any other, the fish that were heard there show when
    it would have come, counted from its first arrival at the site from which most came. A fish
    that is known to have passed is treated alike, or its miss would tell more than the others'.
    """
    rows = arrivals.assign(at=to_seconds(arrivals["time"]), left=to_seconds(arrivals["departed"]))
    rows["at"] = rows["at"].fillna(rows.groupby("year")["at"].transform("median"))
    rows["left"] = rows["left"].fillna(rows["at"])
    fish = pd.Index(rows["animal_id"].unique())
    first = rows.drop_duplicates(["animal_id", "site"]).set_index(["animal_id", "site"])["at"]
    first_at = first.unstack().reindex(fish)
    last_site = rows.groupby("animal_id")["site"].last()

    chances = pd.DataFrame(index=fish)
    for site in outages.periods:
        there = rows[rows["site"] == site]
        heard = there[there["kind"] == "detected"]
        own = pd.Series(np.nan, fish)
        own[heard["animal_id"].unique()] = 1.0

        came_from = rows["site"].shift(1)[there.drop_duplicates("animal_id").index].value_counts()
        unplaced = own.index[own.isna()]
        anchor = last_site[unplaced]
        for before in reversed(came_from.index):
            anchor = anchor.mask(first_at[before][unplaced].notna(), before)
        for before, alike in anchor.groupby(anchor):
            own[alike.index] = _if_it_came(first_at[before], alike.index, heard, site, outages)
        chances[site] = (own / _STEP).round() * _STEP
    return chances.round(2)


def _if_it_came(
    starts: pd.Series, fish: pd.Index, heard: pd.DataFrame, site: str, outages: Outages
) -> np.ndarray:
    """The share of the donors that would have been heard, had they set out when each fish did."""
    start = heard["animal_id"].map(starts)
    visits = heard.assign(at=heard["at"] - start, left=heard["left"] - start).query("at >= 0")
    visits = visits[visits["animal_id"].isin(visits["animal_id"].unique()[:MOST_DONORS])]
    if visits["animal_id"].nunique() < FEWEST_DONORS:
        delays = np.linspace(0, _LONGEST_S, 21)
        visits = pd.DataFrame({"animal_id": range(len(delays)), "at": delays, "left": delays})
    own = starts[fish].to_numpy(float)
    at, left = (visits[name].to_numpy()[:, None] + own for name in ("at", "left"))
    in_time = pd.DataFrame(~outages.throughout(site, at, left))
    return in_time.groupby(visits["animal_id"].to_numpy()).any().mean().to_numpy()


def hidden_visits(arrivals: pd.DataFrame, chances: pd.DataFrame, network: Network) -> float:
    """The visits that outages would have hidden, had every fish beside such a site gone to it."""
    total = 0.0
    for site in chances:
        near = [site, *network.next_below(site), *network.next_above(site), *network.below(site)]
        fish = arrivals["animal_id"][arrivals["site"].isin(near)].unique()
        total += (1 - chances.loc[fish, site]).sum()
    return total
