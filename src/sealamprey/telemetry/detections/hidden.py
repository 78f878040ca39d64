"""What an outage hides: a fish that is not heard again may have gone on to a site that was out.

These take the arrivals with `at` and `left` in seconds, and `undated` for a release whose time
is not known.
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
#: Releases of unknown date are watched if the next sites listened for this share of the season.
MOSTLY = 0.95
#: A donor's own end can be hidden, and that of its donors. So many such steps are followed.
DEPTH = 4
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
        start = own["at"].to_numpy()
        # Releases of unknown date are all watched or all not, so that no outcome decides it.
        undated = own["undated"].to_numpy(bool)
        known = start[undated & np.isfinite(start)]
        season = np.linspace(known.min(), known.max(), 200) if len(known) else known
        listened, in_season = np.ones(len(own), bool), np.ones(len(season), bool)
        for onward in moves(year).get(site, {}):
            listened &= ~outages.during(onward, start, start + wait)
            in_season &= ~outages.throughout(onward, season, season)
        mostly = in_season.sum() >= MOSTLY * len(season)
        seen[own.index] = np.where(undated, mostly, listened)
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
    pairs = _possible_donors(unwatched, arrivals, outages)
    chances = ends.rename_axis("donor").reset_index(name="site").assign(chance=1.0)
    if_stopped = pairs["animal_id"].map(ends).astype(str).mask(pairs["none_watched"], NOT_KNOWN)
    for _ in range(DEPTH):
        went_on = pairs[pairs["donor"] != ""].merge(chances, on="donor")
        stopped = pairs.assign(site=if_stopped, chance=1.0)[pairs["donor"] == ""]
        both = pd.concat([went_on, stopped])
        table = (both["chance"] * both["weight"]).groupby([both["animal_id"], both["site"]]).sum()
        table = table.reset_index(name="chance")
        others = chances[~chances["donor"].isin(table["animal_id"])]
        chances = pd.concat([others, table.rename(columns={"animal_id": "donor"})])

    stays = table["chance"].where(table["site"] == table["animal_id"].map(ends), 0)
    table = table[stays.groupby(table["animal_id"]).transform("sum") < SURE]
    about = pairs.groupby("animal_id")[["last_site", "donors"]].first()
    table = table.join(about, on="animal_id")[
        ["animal_id", "last_site", "site", "chance", "donors"]
    ]
    return table.astype({"animal_id": str, "site": str, "chance": float, "donors": int})


def _possible_donors(
    unwatched: pd.DataFrame, arrivals: pd.DataFrame, outages: Outages
) -> pd.DataFrame:
    """Each fish's donors with their weights. Those that stopped there are the one donor ""."""
    rows = []
    for (site, direction), fish in unwatched.groupby(["site", "direction"]):
        alike = arrivals["watched"] & (arrivals["site"] == site) & arrivals["at"].notna()
        donors = arrivals[alike & (arrivals["direction"] == direction)]
        donors = (donors if len(donors) else arrivals[alike]).head(MOST_DONORS)
        onward = _further_tracks(donors, arrivals)
        names = donors["animal_id"].where(donors.index.isin(onward["donor"]), "")
        for own in fish.itertuples():
            heard = _would_be_heard(onward, own.at, outages)
            possible = names[~donors.index.isin(onward["donor"][heard])]
            # The fish itself shows that stopping is possible, where no donor does.
            weights = possible.value_counts(normalize=True).to_dict() or {"": 1.0}
            about = (own.animal_id, site, len(possible), donors.empty)
            rows += [(*about, donor, weight) for donor, weight in weights.items()]
    kinds = {"animal_id": str, "last_site": str, "donors": int, "none_watched": bool}
    kinds |= {"donor": str, "weight": float}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)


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
