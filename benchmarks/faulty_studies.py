"""Passage, capture and routes against the truth, in studies with fallback and faulty receivers."""

from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.faulty_river import RIVERS, Faults, River, simulate, true_tracks
from benchmarks.measure import accuracy, in_parallel, show
from benchmarks.migrations import checked
from sealamprey.stats.posterior import Posterior
from sealamprey.synthetic.simulation import Simulation
from sealamprey.telemetry.detections.arrivals import STOP
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import track
from sealamprey.telemetry.routes.imputed import route_shares
from sealamprey.telemetry.traps import from_tracks, performance
from sealamprey.telemetry.traps.release_groups import with_factors

STUDIES, CATCH = 12, 10_000
WORLDS = {
    "fallback": Faults(),
    "and outages": Faults(outages=True),
    "and overlap": Faults(overlap=True),
    "and tag tests": Faults(tag_tests=True),
    "all four": Faults(outages=True, overlap=True, tag_tests=True),
    "weak receivers": Faults(detection={"bridge": 0.7, "fork": 0.7, "east": 0.8, "pool": 0.8}),
    "the trap's site out": Faults(out_at_trap=True),
}


@cache
def truth(river: River) -> dict[tuple[str, ...], float]:
    """From the tracks of many other fish, and the chances that moved them."""
    tracks, traps = true_tracks(river), river.having("trap")
    below = {site: lower for site, lower, _ in river.sites if site in traps}

    def reached(*sites: str) -> float:
        return sum(not set(sites).isdisjoint(own) for own in tracks) / len(tracks)

    trapped, near = reached(*traps), reached(*below.values())
    true = {
        ("passage", "dam_passage"): reached("lock") / reached("pool"),
        ("passage", "escapement"): reached("lock") * CATCH / trapped,
        ("capture", "trap_capture"): trapped / near,
        ("capture", "availability"): near,
        ("capture", "abundance"): CATCH / trapped,
    }
    heard = 1 - sum(len(own) == 1 for own in tracks) / len(tracks)
    for trap, site in below.items():
        true["chapter 2", "availability", trap] = reached(site) / heard
        true["chapter 2", "local_efficiency", trap] = reached(trap) / reached(site)
    ends = Counter(below.get(own[-1], own[-1]) for own in tracks)
    ends["(never heard)"] = ends.pop("mouth")
    true |= {("final sites", site): fish / len(tracks) for site, fish in ends.items()}
    for site, onward in river.onward.items():
        true |= {("transitions", site, other): chance for other, chance in onward.items()}
        true["transitions", site, STOP] = 1 - sum(onward.values())
        up = {s: onward[s] for s, lower, _ in river.sites if lower == site and s not in traps}
        true |= {("choices", site, s): chance / sum(up.values()) for s, chance in up.items()}
    return true


def study(name: str, world: str, seed: int) -> pd.DataFrame:
    """Each estimate of one study that has a true value."""
    # JAX must not be loaded before a fork.
    from sealamprey.telemetry.passage import tables as passage_tables
    from sealamprey.telemetry.passage.courses import Courses
    from sealamprey.telemetry.passage.gibbs import fit_courses

    river, rng = RIVERS[name], np.random.default_rng(seed)
    tables = checked(Simulation(simulate(river, WORLDS[world], rng), {}))
    tagged, network = tables["tagged_fish"], Network.of(tables["sites"])
    tracking = track(tables["detections"], tagged, network, receivers=tables["receivers"])
    courses = Courses.of(tracking)

    passage = passage_tables.parameters(courses, fit_courses(courses, rng, 2000), CATCH)
    readings = from_tracks.completed_groups(tracking, tagged, rng)
    groups = list(map(with_factors, readings or [from_tracks.release_groups(tracking, tagged)]))
    rates = performance.rates(performance.Performance.pooled(groups, Posterior.empty(), rng))
    routes = route_shares(tracking, rng)
    found = {
        "passage": (passage, ["parameter"]),
        "capture": (passage, ["parameter"]),
        "chapter 2": (rates, ["quantity", "trap"]),
        "final sites": (routes["final_sites"], ["site"]),
        "transitions": (routes["site_transitions"], ["site", "next"]),
        "choices": (routes["route_choice"], ["site", "branch"]),
    }
    scored = []
    for result, (table, keys) in found.items():
        names = [(result, *key) for key in table[keys].itertuples(index=False)]
        table = table.assign(result=result, name=names, truth=[truth(river).get(n) for n in names])
        scored.append(table.dropna(subset=["truth", "estimate"]))
    columns = ["result", "name", "estimate", "lower", "upper", "status", "truth"]
    return pd.concat(scored)[columns].astype({"truth": float}).assign(river=name, world=world)


def _numbered(number: int) -> pd.DataFrame:
    name, world = list(product(RIVERS, WORLDS))[number % (len(RIVERS) * len(WORLDS))]
    return study(name, world, number)


def main() -> None:
    studies = in_parallel(_numbered, range(STUDIES * len(RIVERS) * len(WORLDS)))
    show(accuracy(studies, ["world", "result"]))
