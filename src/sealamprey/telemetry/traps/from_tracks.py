"""Release groups, counted from the tracks of the tagged fish."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, joined, without
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.events import to_times
from sealamprey.telemetry.detections.listening import listening
from sealamprey.telemetry.detections.tracks import Tracking
from sealamprey.telemetry.detections.unheard import completed_tracks

_KEYS = ["date", "site", "tag", "sex"]


def release_groups(tracking: Tracking, tagged: pd.DataFrame) -> pd.DataFrame:
    """The paper's Table 2.1, for the traps of the network, that with most captures first.

    A fish came to a trap if its track holds the site below it, or the trap. A trapped fish counts
    as detected. Those with a coded wire tag alone come from `tagged_fish`.
    """
    arrivals, network = tracking.arrivals, tracking.network
    wires = tagged[tagged["tag_kind"] == "cwt"].set_index("animal_id")
    wires = wires.assign(
        released=to_times(wires["released"]),
        release_site=wires["release_site"].map(network.site_of).fillna("").astype(str),
    )
    columns = ["release_site", "released", "trap_site"]
    fish = pd.concat(
        [tracking.fish[columns].assign(tag="acoustic"), wires[columns].assign(tag="cwt")]
    )

    # A fish without a time of release joins the first release of its year.
    years = arrivals.groupby("animal_id")["year"].first()
    year = fish["released"].dt.year.fillna(years).fillna(years.median()).fillna(2000).astype(int)
    date = fish["released"].fillna(fish["released"].groupby(year).transform("min"))
    sex = tagged.set_index("animal_id")["sex"].reindex(fish.index)
    rows = pd.DataFrame(
        {
            "date": date.dt.strftime("%Y-%m-%d").fillna(year.clip(1900).astype(str) + "-01-01"),
            "site": fish["release_site"],
            "tag": fish["tag"],
            "sex": sex.replace("", None).fillna("unknown"),
            "released": 1,
        }
    )

    def came_to(sites: list[str]) -> pd.Series:
        there = arrivals["site"].isin(sites) & (arrivals["kind"] != "release")
        return pd.Series(fish.index.isin(arrivals["animal_id"][there]), fish.index)

    captures = fish["trap_site"].value_counts()
    traps = sorted(network.having("trap"), key=lambda trap: -captures.get(trap, 0))
    if not traps:
        return rows.head(0).assign(detected=0, detected_none=0, recaptured_none=0)
    rows["detected"] = came_to(network.sites.index.tolist())
    for trap in traps:
        # Fish that are released just below a trap are all at its site.
        released_there = fish["release_site"].isin(network.below(trap)) & (fish["tag"] != "cwt")
        rows[f"detected_{trap}"] = (
            came_to([trap, *network.below(trap), *network.next_below(trap)]) | released_there
        )
    visited = rows[[f"detected_{trap}" for trap in traps]].sum(axis=1)
    rows["detected"] |= visited > 0
    for trap in traps:
        rows[f"recaptured_{trap}"] = fish["trap_site"] == trap
    rows["to_several"] = visited > 1
    return rows.groupby(_KEYS, as_index=False).sum()


def completed_groups(
    tracking: Tracking, tagged: pd.DataFrame, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """The groups of each of `completed_tracks`, in which every fish at a trap's site is heard."""
    return [
        release_groups(replace(tracking, arrivals=tracks), tagged)
        for tracks in completed_tracks(tracking, rng, outages=True)
    ]


def doubt_of(tracking: Tracking) -> str:
    """What the tracks leave in doubt."""
    network, arrivals = tracking.network, tracking.arrivals
    at_traps = {site for trap in network.having("trap") for site in network.next_below(trap)}
    listened = listening(arrivals, tracking.outages).filter(at_traps)
    no_receiver = any(at_traps & network.unwatched(year) for year in set(arrivals["year"]))
    return joined(
        [
            *without(doubts_of(arrivals), doubts.RECEIVER_OUT),
            doubts.OUTAGE_IGNORED if no_receiver else OK,
            doubts.RECEIVER_OUT if (listened < 1).any(axis=None) else OK,
            OK if tracking.all_released else doubts.DETECTED_ONLY,
            doubts.FEW_FISH if len(tracking.fish) < doubts.ENOUGH_FISH else OK,
        ]
    )
