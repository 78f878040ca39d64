"""A first draft of the table `sites`, from the order in which fish reached the arrays."""

from collections import Counter
from itertools import pairwise

import pandas as pd
from scipy.cluster.hierarchy import DisjointSet

from sealamprey.telemetry.detections.events import to_seconds
from sealamprey.telemetry.detections.fish import acoustic, fish_records
from sealamprey.telemetry.detections.places import spread

COLUMNS = ["site", "downstream", "role", "arrays", "latitude", "longitude", "fish"]
#: Two arrays are one site where they shared a ping of this share of the fish that the quieter
#: one heard. A second way to a site needs this share of its fish, and so many. All are judgements.
OVERLAP_SHARE, SECOND_WAY_SHARE, SECOND_WAY_FISH = 0.5, 0.15, 3


def draft_sites(
    events: pd.DataFrame, tagged: pd.DataFrame | None, same_ping_s: float = 10
) -> pd.DataFrame:
    """Each site's `downstream` is the one from which most fish first came to it.

    So the draft takes the fish to go upstream, and cannot know a dam.
    """
    fish = fish_records(events[events["event"] > 0], None if tagged is None else acoustic(tagged))
    events = events[events["event"] > 0].sort_values(["animal_id", "event"])
    arrays = _overlapping(events, same_ping_s)
    site_of = {array: site for site, own in arrays.items() for array in own}
    events = events.assign(site=events["site"].map(site_of))
    for name in ("release_site", "trap_site"):
        fish[name] = fish[name].map(site_of).fillna(fish[name])

    heard = events.groupby("animal_id")["site"].agg(list)
    tracks = [
        [name for name in (own.release_site, *heard.get(own.Index, [])) if name]
        for own in fish.itertuples()
    ]
    below = _neighbours_below(tracks, set(fish["release_site"]))
    roles = dict.fromkeys(set(fish["release_site"]) - {"", *arrays}, "release")
    last = heard.str[-1].reindex(fish.index)
    for trap, sites in last.groupby(fish["trap_site"]):
        if trap and trap not in arrays:
            below[str(trap)], roles[str(trap)] = sites.mode().tolist()[:1], "trap"

    rows = [(site, lower) for site, lowers in below.items() for lower in lowers or [""]]
    table = pd.DataFrame(rows, columns=["site", "downstream"], dtype=str)
    named = pd.concat([fish["release_site"], fish["trap_site"]]).value_counts()
    reached = events.groupby("site")["animal_id"].nunique().combine_first(named)
    return table.join(spread(events), on="site").assign(
        role=table["site"].map(roles).fillna("receiver").astype(str),
        arrays=table["site"].map(
            lambda s: "; ".join(arrays[s]) if len(arrays.get(s, [])) > 1 else ""
        ),
        fish=table["site"].map(reached).astype(int),
    )[COLUMNS]


def _overlapping(events: pd.DataFrame, same_ping_s: float) -> dict[str, list[str]]:
    """Each site's arrays. It takes the name of the one with most detections."""
    before = events.groupby("animal_id")[["site", "last"]].shift(1).fillna("")
    shared = to_seconds(events["first"]) - to_seconds(before["last"]) <= same_ping_s
    sharing = {
        (frozenset(pair), animal)
        for animal, *pair in zip(
            events["animal_id"][shared], events["site"][shared], before["site"][shared], strict=True
        )
    }
    fish = events.groupby("site")["animal_id"].nunique()
    sites = DisjointSet(fish.index)
    for pair, count in Counter(pair for pair, _ in sharing).items():
        if len(pair) == 2 and count >= OVERLAP_SHARE * fish[list(pair)].min():
            sites.merge(*pair)
    detections = events.groupby("site")["detections"].sum()
    return {str(detections[sorted(own)].idxmax()): sorted(own) for own in sites.subsets()}


def _neighbours_below(tracks: list[list[str]], release_sites: set[str]) -> dict[str, list[str]]:
    """From the mouth up. The ways that most fish took come first, and none may close a circle."""
    came: Counter[tuple[str, str]] = Counter()
    steps: dict[str, list[int]] = {}
    for sites in tracks:
        from_site = dict(reversed([(upper, lower) for lower, upper in pairwise(sites)]))
        for step, site in enumerate(dict.fromkeys(sites)):
            steps.setdefault(site, []).append(step)
            if step and site not in release_sites:
                came[from_site[site], site] += 1
    order = sorted(steps, key=lambda site: (sum(steps[site]) / len(steps[site]), site))
    below: dict[str, list[str]] = {site: [] for site in order}

    def lower_than(site: str) -> set[str]:
        found: set[str] = set()
        nearest = {site}
        while nearest := {lower for each in nearest for lower in below[each]} - found:
            found |= nearest
        return found

    # Of two ways that as many took, the one from farther up is the one that misses no site.
    ways = sorted(came, key=lambda way: (-came[way], -order.index(way[0]), way))
    for lower, site in ways:
        enough = came[lower, site] >= max(SECOND_WAY_FISH, SECOND_WAY_SHARE * len(steps[site]))
        enough |= 2 * came[lower, site] > len(steps[lower])  # Most fish at a weak receiver.
        if (enough or not below[site]) and site not in lower_than(lower):
            below[site].append(lower)
    for site, lowers in below.items():  # A way that only skips a receiver is no second way.
        skipping = set().union(*map(lower_than, lowers))
        below[site] = [lower for lower in lowers if lower not in skipping]
    return below
