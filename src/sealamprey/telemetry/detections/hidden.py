"""What an outage hides: a fish that is not heard again may have gone on to a site that was out.

These take the arrivals with `at` and `left` in seconds.
"""

from functools import cache

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.outages import Outages

NEVER_HEARD, NOT_KNOWN = "(never heard)", "(not known)"
#: A fish has made its next move within this quantile of the times that others took.
QUANTILE = 0.98
#: With fewer moves from a site than this, the times of all sites serve.
FEWEST_MOVES = 10
#: A fish is taken to have stopped where its chance of that is at least this.
SURE = 0.99
MOST_DONORS = 500
_DAY_S = 86_400


def watched(arrivals: pd.DataFrame, network: Network, outages: Outages) -> pd.Series:
    """Whether each arrival's site, and every next one, listened for as long as a move can take.

    That goes by the time of arrival alone, and not by what the fish then did. So the arrivals
    that were watched are a fair sample of all.
    """
    seen = pd.Series(True, arrivals.index)
    if not outages.periods:
        return seen
    took = arrivals.groupby("animal_id")["at"].shift(-1) - arrivals["at"]
    anywhere = np.fmax(took.quantile(QUANTILE), _DAY_S)
    moves = cache(network.moves)
    for (year, site), own in arrivals.groupby(["year", "site"]):
        there = took[arrivals["site"] == site].dropna()
        wait = there.quantile(QUANTILE) if len(there) >= FEWEST_MOVES else anywhere
        start = own["at"].fillna(-np.inf).to_numpy()
        end = (own["at"] + wait).fillna(np.inf).to_numpy()
        if own["at"].isna().any():  # Its time of release is not known: any of that year's.
            of_year = arrivals["at"][arrivals["year"] == year]
            start = np.where(np.isfinite(start), start, of_year.min())
            end = np.where(np.isfinite(end), end, of_year.max())
        for onward in moves(year).get(site, {}):
            seen[own.index] &= ~outages.during(onward, start, end)
    return seen & ~(arrivals["receiver_out"].astype(bool) & (arrivals["kind"] == "imputed"))


def last_sites(arrivals: pd.DataFrame) -> pd.Series:
    """By fish, the site at which it was last known, or NEVER_HEARD."""
    last = arrivals.groupby("animal_id").tail(1).set_index("animal_id")
    return last["site"].mask(last["kind"] == "release", NEVER_HEARD)


def hidden_ends(arrivals: pd.DataFrame, outages: Outages) -> pd.DataFrame:
    """Where the fish may have ended whose last arrival was not watched.

    The donors are the watched arrivals at that site in the same direction. Each one's further
    track is replayed from this fish's time. Those that no receiver would have heard are what this
    fish may have done, and each is as likely as another.

    The columns are animal_id, last_site, site, chance and donors.
    """
    last = arrivals.groupby("animal_id").tail(1)
    unwatched = last[~last["watched"] & (last["kind"] != "trapped")]
    ends = last_sites(arrivals)
    rows = []
    for (site, direction), fish in unwatched.groupby(["site", "direction"]):
        alike = arrivals["watched"] & (arrivals["site"] == site) & arrivals["at"].notna()
        donors = arrivals[alike & (arrivals["direction"] == direction)]
        donors = (donors if len(donors) else arrivals[alike]).head(MOST_DONORS)
        onward = _further_tracks(donors, arrivals)
        for own in fish.itertuples():
            heard = _would_be_heard(onward, own.at, outages)
            possible = donors[~donors.index.isin(onward["donor"][heard])]
            moved = possible.index.isin(onward["donor"])
            sites = possible["animal_id"].map(ends).where(moved, ends[own.animal_id])
            # The fish itself shows that stopping is possible, where no donor does.
            chances = sites.value_counts(normalize=True)
            if chances.empty:
                chances = pd.Series({ends[own.animal_id] if len(donors) else NOT_KNOWN: 1.0})
            if chances.get(ends[own.animal_id], 0) < SURE:
                rows += [
                    (own.animal_id, site, end, chance, len(possible))
                    for end, chance in chances.items()
                ]
    table = pd.DataFrame(rows, columns=["animal_id", "last_site", "site", "chance", "donors"])
    return table.astype({"animal_id": str, "site": str, "chance": float, "donors": int})


def _further_tracks(donors: pd.DataFrame, arrivals: pd.DataFrame) -> pd.DataFrame:
    """Each donor's later arrivals, with their times counted from the donor's."""
    own = donors[["animal_id", "at"]].rename(columns={"at": "start"}).assign(donor=donors.index)
    later = own.merge(arrivals.assign(position=arrivals.index)).query("position > donor")
    return later.assign(at=later["at"] - later["start"], left=later["left"] - later["start"])


def _would_be_heard(onward: pd.DataFrame, start: float, outages: Outages) -> np.ndarray:
    heard = np.ones(len(onward), bool)
    at, left = onward["at"].to_numpy() + start, onward["left"].to_numpy() + start
    for site, rows in onward.groupby("site").indices.items():
        heard[rows] = ~outages.throughout(str(site), at[rows], left[rows])
    return heard
