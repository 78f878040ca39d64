"""Plain summaries of the tracks: the moves that fish made, and the days that they took."""

import pandas as pd

from sealamprey.telemetry.detections.events import to_times

_QUANTILES = {"least": 0, "first_quartile": 0.25, "median": 0.5, "third_quartile": 0.75, "most": 1}


def flows(arrivals: pd.DataFrame) -> pd.DataFrame:
    """The fish that made each move at least once, in all years, and the fish that stopped."""
    moves = arrivals.assign(heading=arrivals.groupby("animal_id")["direction"].shift(-1).fillna(""))
    explained = moves[(moves["next"] != "") & (moves["site"] != "")]
    fish = explained.groupby(["site", "next", "heading"])["animal_id"]
    return fish.agg(fish="nunique", moves="size").reset_index()


def travel_times(arrivals: pd.DataFrame, fish: pd.DataFrame) -> pd.DataFrame:
    """Days to a fish's first arrival at each site, as in Holbrook (2015), Figure 2.3.

    They count from its release, or to a trap from its first arrival at the site below. `fish` is
    `fish.fish_of`, and only its own times of release and capture count.
    """
    first = arrivals.assign(time=to_times(arrivals["time"]), before=arrivals["site"].shift(1))
    first = first.drop_duplicates(["animal_id", "site"])
    recorded = fish.reindex(first["animal_id"]).set_axis(first.index)
    trapped = first["kind"] == "trapped"
    first["time"] = first["time"].mask(trapped & recorded["caught"].isna())

    since = first["before"].where(trapped, first["release_site"])
    times = first.set_index(["animal_id", "site"])["time"]
    first_there = times.reindex(pd.MultiIndex.from_arrays([first["animal_id"], since])).to_numpy()
    began = recorded["released"].where(~trapped, first_there)
    first = first.assign(since=since, days=(first["time"] - began) / pd.Timedelta(days=1))

    journeys = first[(first["site"] != first["since"]) & (first["days"] > 0)]
    return _quantiles(journeys, ["since", "site"], "days").reset_index()


def residence_times(arrivals: pd.DataFrame) -> pd.DataFrame:
    """The hours that a fish spent at each site, over all its visits.

    A visit lasts from its first detection to its last, with any silence between them.
    """
    visits = arrivals[arrivals["departed"] != ""]
    hours = (to_times(visits["departed"]) - to_times(visits["time"])) / pd.Timedelta(hours=1)
    by_fish = visits.assign(hours=hours).groupby(["site", "animal_id"], as_index=False)["hours"]
    table = _quantiles(by_fish.sum(), ["site"], "hours")
    table.insert(1, "visits", visits.groupby("site").size())
    return table.reset_index()


def _quantiles(rows: pd.DataFrame, keys: list[str], column: str) -> pd.DataFrame:
    values = rows.groupby(keys)[column]
    quantiles = {name: values.quantile(share) for name, share in _QUANTILES.items()}
    return pd.DataFrame({"fish": values.size()} | quantiles)
