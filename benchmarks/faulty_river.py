"""Tagged fish that turn back, heard by receivers that overlap and fail, with the truth.

The fish move by the chances below, which are invented, and not by the product's own network.
"""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

START, HOUR = pd.Timestamp("2021-05-01"), 3600
RELEASE_DAYS = (0, 6, 12, 18, 24, 30)


@dataclass(frozen=True, eq=False)
class River:
    #: site, downstream, role.
    sites: tuple[tuple[str, str, str], ...]
    #: The chance of each next site. The rest of the fish stop.
    onward: dict[str, dict[str, float]]
    #: Two neighbours whose ranges meet.
    overlapping: tuple[str, str]
    #: The days between which a site is out.
    outages: dict[str, tuple[float, float]]
    fish: int = 300

    def having(self, role: str) -> set[str]:
        return {site for site, _, own in self.sites if own == role}


DAM = River(
    (
        ("mouth", "", "release"),
        ("bridge", "mouth", "receiver"),
        ("creek", "bridge", "receiver"),
        ("pool", "bridge", "receiver"),
        ("box", "pool", "trap"),
        ("lock", "pool", "above_dam"),
        ("lake", "lock", "receiver"),
    ),
    {
        "mouth": {"bridge": 0.9},
        "bridge": {"pool": 0.7, "creek": 0.2},
        "creek": {"bridge": 0.25},
        "pool": {"box": 0.3, "lock": 0.25, "bridge": 0.25},
        "lock": {"lake": 0.45, "pool": 0.35},
        "lake": {"lock": 0.1},
    },
    overlapping=("pool", "lock"),
    outages={"lock": (8, 17), "creek": (17, 27)},
)
BRAID = River(
    (
        ("mouth", "", "release"),
        ("fork", "mouth", "receiver"),
        ("east", "fork", "receiver"),
        ("west", "fork", "receiver"),
        ("creek", "east", "receiver"),
        ("weir", "creek", "trap"),
        ("pool", "east", "receiver"),
        ("pool", "west", "receiver"),
        ("box", "pool", "trap"),
        ("lock", "pool", "above_dam"),
    ),
    {
        "mouth": {"fork": 0.92},
        "fork": {"east": 0.55, "west": 0.35},
        "east": {"pool": 0.55, "creek": 0.25, "fork": 0.05},
        "west": {"pool": 0.75, "fork": 0.05},
        "creek": {"weir": 0.35, "east": 0.2},
        "pool": {"box": 0.25, "lock": 0.15, "west": 0.15, "east": 0.1},
        "lock": {"pool": 0.3},
    },
    overlapping=("pool", "lock"),
    outages={"lock": (8, 17), "west": (17, 27)},
)
_CHAIN = ["mouth", *(f"reach {n}" for n in range(1, 8)), "pool"]
LONG = River(
    (
        ("mouth", "", "release"),
        *((upper, lower, "receiver") for lower, upper in pairwise(_CHAIN)),
        ("box", "pool", "trap"),
        ("lock", "pool", "above_dam"),
    ),
    {lower: {upper: 0.95} for lower, upper in pairwise(_CHAIN)}
    | {"pool": {"box": 0.35, "lock": 0.3}, "lock": {"pool": 0.3}},
    overlapping=("pool", "lock"),
    outages={"lock": (8, 17), "reach 4": (17, 27)},
    fish=120,
)
RIVERS = {"dam": DAM, "braid": BRAID, "long": LONG}


@dataclass(frozen=True)
class Faults:
    outages: bool = False
    out_at_trap: bool = False
    overlap: bool = False
    tag_tests: bool = False
    #: The chance that a site hears a visit, where it is not 1.
    detection: dict[str, float] = field(default_factory=dict)


def _sites_visited(river: River, rng: np.random.Generator) -> list[str]:
    sites = ["mouth"]
    while True:
        left = rng.random()
        for site, chance in river.onward.get(sites[-1], {}).items():
            if (left := left - chance) < 0:
                sites.append(site)
                break
        else:
            return sites


@cache
def true_tracks(river: River, fish: int = 100_000) -> list[list[str]]:
    rng = np.random.default_rng(0)
    return [_sites_visited(river, rng) for _ in range(fish)]


def simulate(river: River, faults: Faults, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """The input tables of one study."""
    traps, pings, tagged = river.having("trap"), [], []
    receivers = sorted(river.having("receiver") | river.having("above_dam"))
    for number in range(river.fish):
        name, sites = f"F{number:03}", _sites_visited(river, rng)
        time = released = 24 * HOUR * RELEASE_DAYS[number % len(RELEASE_DAYS)] + 20 * HOUR
        for before, site in pairwise(sites):
            # A fish is through the lock in minutes.
            quick = {before, site} == set(river.overlapping)
            time += rng.uniform(120, 600) if quick else HOUR * rng.lognormal(2, 0.8)
            if site not in traps:
                stay = time + np.cumsum(rng.uniform(40, 100, rng.integers(12, 30)))
                heard = rng.random() < faults.detection.get(site, 1)
                pings += [(name, site, at) for at in stay if heard]
                if faults.overlap and heard and site == river.overlapping[0]:
                    pings += _echoes(name, river.overlapping[1], stay, rng)
                time = stay[-1]
        trap = sites[-1] if sites[-1] in traps else ""
        tagged.append((name, "mouth", released, trap, time if trap else np.nan))
        if faults.tag_tests and rng.random() < 0.4:
            pings += [(name, "lock", released - 50 * HOUR + 60 * n) for n in range(5)]
        if faults.tag_tests and trap:  # The tag is carried past the lock on its way to the shed.
            pings += [(name, "lock", time + 30 * HOUR + 60 * n) for n in range(5)]

    heard = pd.DataFrame(pings, columns=["animal_id", "glatos_array", "seconds"])
    deployments = [(site, -10.0, 90.0) for site in receivers]
    outages = (river.outages if faults.outages else {}) | (
        {"pool": (8, 17)} if faults.out_at_trap else {}
    )
    for site, (start, end) in outages.items():
        out = heard["seconds"].between(24 * HOUR * start, 24 * HOUR * end)
        heard = heard[~(out & (heard["glatos_array"] == site))]
        deployments.remove((site, -10, 90))
        deployments += [(site, -10, start), (site, end, 90)]
    fish_table = pd.DataFrame(
        tagged, columns=["animal_id", "release_site", "released", "trap_site", "caught"]
    )
    set_out = pd.DataFrame(deployments, columns=["glatos_array", "deployed", "recovered"])
    return {
        "sites": pd.DataFrame(river.sites, columns=["site", "downstream", "role"]),
        "tagged_fish": fish_table.assign(
            released=_times(fish_table["released"]), caught=_times(fish_table["caught"])
        ),
        "receivers": set_out.assign(
            receiver_sn=set_out["glatos_array"],
            deployed=_times(24 * HOUR * set_out["deployed"] + 1),
            recovered=_times(24 * HOUR * set_out["recovered"] + 1),
        ),
        "detections": heard.assign(
            detection_timestamp_utc=_times(heard["seconds"]),
            transmitter_codespace="A69-0000",
            transmitter_id=heard["animal_id"].str[1:],
            receiver_sn=heard["glatos_array"],
        ).drop(columns="seconds"),
    }


def _echoes(name: str, site: str, stay: np.ndarray, rng: np.random.Generator) -> list[tuple]:
    """At half of the visits, the other site hears a third of the pings, on a clock of its own."""
    share = (rng.random() < 0.5) / 3
    return [(name, site, at + rng.integers(-2, 3)) for at in stay if rng.random() < share]


def _times(seconds: pd.Series) -> pd.Series:
    times = START + pd.to_timedelta(seconds.round(), unit="s")
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").fillna("")
