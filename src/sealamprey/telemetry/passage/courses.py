"""Movement up a river and past a dam, with imperfect detection: Holbrook (2015), chapter 1.

The paper's model gives a fish one way up a river that only forks. Here a fish has a course: the
set of all the sites that it reached. The courses are written out as a tree, lowest sites first, so
a site can have several nodes. On that tree the model is the paper's, and where every fish keeps to
one way the tree is the river.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice, pairwise, product

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, has, joined, without
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.listening import hidden_visits, listening
from sealamprey.telemetry.detections.network import Network, shortest_ways
from sealamprey.telemetry.detections.tracks import Tracking
from sealamprey.telemetry.passage.histories import Channels

#: The start of a fish whose release site is not known, in a river with several.
UNKNOWN_START = ""
#: The kinds of arrival that are observations.
_SEEN = ("release", "detected", "trapped")
_MOST_ALTERNATIVES = 16
#: The Cheboygan's longest way. The weight of stopping on a longer one is a judgement: about that
#: of the prior on the way to the Cheboygan's trap site.
PAPERS_STEPS, _FISH_STOPPED = 4, 2
#: An outage shows in the status once it is expected to have hidden so many fish.
_HIDDEN_FISH = 0.5
#: Where more of the fish than this miss several sites in a row, the inputs are in doubt.
_UNEXPLAINED_SHARE = 0.1
#: Below this chance of listening, a fish may have had a course that no other was seen to have.
_MOSTLY_OUT = 0.5

#: A course's sites, in the order of `Courses.sites`.
Course = tuple[str, ...]


@dataclass(frozen=True)
class Courses:
    """Arrays by site follow `sites`, and arrays by node follow `nodes`."""

    network: Network
    #: A row for each fish: start, release_date, `seen` (the sites that observed it), and
    #: `courses` (the shortest that its track allows, of which there is usually one).
    fish: pd.DataFrame
    #: By fish and by site that was ever out: the chance that it listened when the fish came.
    listening: pd.DataFrame
    #: What the steps before the model left in doubt.
    doubt: str = OK
    all_released: bool = True
    #: The status where there are no fish to fit.
    lack: str = "no_fish"

    @classmethod
    def of(cls, tracking: Tracking) -> "Courses":
        """Fish released above another release site are left out."""
        network, arrivals = tracking.network, tracking.arrivals
        start = _starts(tracking.fish["release_site"], network)
        arrivals = arrivals[arrivals["animal_id"].isin(start.index)]
        ways = cache(
            lambda one, other: shortest_ways(moves, one, other, most_missed=len(network.sites))
        )
        moves = network.moves(int(network.sites["first_year"].fillna(0).to_numpy().max(initial=0)))

        rows = []
        sites, kinds = arrivals["site"].to_numpy(), arrivals["kind"].to_numpy()
        for animal, own in arrivals.groupby("animal_id").indices.items():
            first = start[animal]
            seen = [first, *(s for s, k in zip(sites[own], kinds[own], strict=True) if k in _SEEN)]
            track = [first, *filter(None, sites[own])]
            options = [ways(a, b) or [()] for a, b in pairwise(track) if a != b]
            distinct = [option for option in dict.fromkeys(map(tuple, options)) if option != ((),)]
            each = islice(product(*distinct), _MOST_ALTERNATIVES)
            courses = {frozenset(track).union(*passed) for passed in each}
            rows.append((animal, first, frozenset(filter(None, seen)) | {first}, courses))
        fish = pd.DataFrame(rows, columns=["animal_id", "start", "seen", "courses"])
        fish = fish.set_index("animal_id")
        released = tracking.fish["released"].dt.strftime("%Y-%m-%d").fillna("")
        fish["release_date"] = released.reindex(fish.index).astype(str)

        chances = listening(arrivals, tracking.outages.with_first_years(network))
        chances = chances.drop(columns=start.unique(), errors="ignore")
        hides = hidden_visits(arrivals, chances, network) >= _HIDDEN_FISH
        # The model itself allows for missed sites, and `hides` says whether an outage matters.
        statuses = set(without(doubts_of(arrivals), doubts.UNEXPLAINED, doubts.RECEIVER_OUT))
        unexplained = arrivals["animal_id"][has(arrivals, doubts.UNEXPLAINED)].nunique()
        statuses.add(doubts.UNEXPLAINED if unexplained > _UNEXPLAINED_SHARE * len(fish) else OK)
        statuses.add(doubts.RELEASED_ABOVE if len(fish) < len(tracking.fish) else OK)
        doubt = joined([*statuses, doubts.RECEIVER_OUT if hides else OK])
        return cls(network, fish, chances.reindex(fish.index), doubt, tracking.all_released)

    @classmethod
    def of_histories(cls, channels: Channels, histories: pd.DataFrame) -> "Courses":
        """From the table `encounter_histories`, in which a course is the way to the last site."""
        rows = []
        for history, date, count in histories[["history", "release_date", "count"]].to_numpy():
            if channels.is_tree and (seen := channels.read(history)):
                course = frozenset(channels.way_to(seen[-1]))
                rows += [(seen[0], frozenset(seen), {course}, date)] * int(count)
        fish = pd.DataFrame(rows, columns=["start", "seen", "courses", "release_date"])
        lack = "no_fish" if channels.is_tree else "braided_network"
        return cls(channels.network, fish, pd.DataFrame(index=fish.index), lack=lack)

    # The river

    @cached_property
    def channels(self) -> Channels:
        return Channels(self.network)

    @cached_property
    def starts(self) -> list[str]:
        return sorted(set(self.fish["start"]))

    @cached_property
    def reaches(self) -> list[tuple[str, str]]:
        """Pairs of neighbours, in the direction that leads away from the release."""
        network = self.network
        below_a_start = {s for s in network.sites.index if network.above_any([s]) & {*self.starts}}
        return [
            (upper, lower) if lower in below_a_start and upper in {*below_a_start, *self.starts}
            else (lower, upper)
            for lower, upper in network.reaches_past(network.without_receiver - {*self.starts})
        ]  # fmt: skip

    @cached_property
    def _reached(self) -> set[str]:
        return set().union(*(course for own in self.fish["courses"] for course in own))

    @cached_property
    def _steps_to(self) -> dict[str, int]:
        """By site, the most steps from a release."""
        steps = dict.fromkeys(self.starts, 0)
        if UNKNOWN_START in steps:
            steps = {site: 1 for site, depth in self.network.depth.items() if depth == 0} | steps
        for _ in self.network.sites.index:
            for near, far in self.reaches:
                if near in steps and far not in self.starts:
                    steps[far] = max(steps.get(far, 0), steps[near] + 1)
        return steps

    @cached_property
    def sites(self) -> list[str]:
        """Those that fish reached and those just beyond, from the release on."""
        steps = dict.fromkeys(self.network.sites.index, 1) | self._steps_to
        beyond = {far for near, far in self.reaches if near in self._reached}
        return sorted(self._reached | beyond, key=lambda site: (steps[site], site))

    def having(self, role: str) -> np.ndarray:
        """By site. A dam counts only where the fish were released below it."""
        sites = self.network.having(role)
        if role == "above_dam":
            sites = [s for s in sites if not ({s} | self.network.above_any([s])) & {*self.starts}]
        return np.isin(self.sites, sites)

    # The tree of courses

    @cached_property
    def _fish_by_course(self) -> dict[Course, float]:
        """A fish gives a part to each of its courses, and to each with one more site that was out.

        The start comes first.
        """
        counts: dict[Course, float] = defaultdict(float)
        sites = np.array(self.sites, object)
        for fish, listened in zip(self.fish.itertuples(), self.listened, strict=True):
            out = set(sites[listened < _MOSTLY_OUT])
            courses = fish.courses | {
                course | {far}
                for course in fish.courses
                for near, far in self.reaches
                if near in course and far in out
            }
            for course in sorted(courses, key=sorted):
                later = (site for site in self.sites if site in course and site != fish.start)
                counts[(fish.start, *later)] += 1 / len(courses)
        return counts

    @cached_property
    def fish_through(self) -> dict[Course, float]:
        """By node. A site that no fish reached has one node, where most fish came nearest."""
        through: dict[Course, float] = {(): len(self.fish)}
        for course, fish in sorted(self._fish_by_course.items()):
            for length in range(1, len(course) + 1):
                through[course[:length]] = through.get(course[:length], 0) + fish
        reached = [node for node in through if node]
        for site in sorted(set(self.sites) - {node[-1] for node in reached}):
            near = {near for near, far in self.reaches if far == site}
            through[
                (*max((n for n in reached if n[-1] in near), key=through.__getitem__), site)
            ] = 0
        return through

    @cached_property
    def nodes(self) -> list[Course]:
        """Each is the course so far. The first is the empty one, which all fish share."""
        return sorted(self.fish_through, key=lambda node: (len(node), node))

    @cached_property
    def parent(self) -> np.ndarray:
        position = {node: number for number, node in enumerate(self.nodes)}
        return np.array([position[node[:-1]] for node in self.nodes])

    @cached_property
    def on_way(self) -> np.ndarray:
        """Whether each node (column) is on the way to each node (row)."""
        on_way = np.eye(len(self.nodes), dtype=bool)
        for node, parent in enumerate(self.parent):
            on_way[node] |= on_way[parent]
        return on_way

    @cached_property
    def holds(self) -> np.ndarray:
        """Whether each site (column) is in each node's course (row)."""
        return self.as_rows(self.nodes)

    def as_rows(self, sets: Iterable[Iterable[str]]) -> np.ndarray:
        rows = [[site in own for site in self.sites] for own in map(set, sets)]
        return np.array(rows, bool).reshape(len(rows), len(self.sites))

    @cached_property
    def prior(self) -> np.ndarray:
        """By node, the Dirichlet weight of moving on to it.

        The paper's flat prior gives each site a weight of 1. Its nodes share that by their fish.
        """
        nodes = pd.DataFrame({"site": [node[-1] if node else None for node in self.nodes]})
        nodes["fish"] = [self.fish_through[node] for node in self.nodes]
        of_site = nodes.groupby("site")["fish"].transform("sum")
        return (nodes["fish"] / of_site).fillna(1).to_numpy()

    @cached_property
    def steps(self) -> int:
        """From the release to the farthest site that a fish reached."""
        return max((self._steps_to.get(site, 1) for site in self._reached), default=0)

    @property
    def prior_of_stopping(self) -> np.ndarray:
        """The flat prior stops one fish at every site, which adds up along a long river.

        There, all the sites on the way stop _FISH_STOPPED between them.
        """
        return self.prior * (1 if self.steps <= PAPERS_STEPS else _FISH_STOPPED / self.steps)

    @cached_property
    def detection_estimable(self) -> np.ndarray:
        """The sites whose detection can be estimated, since fish were seen beyond them."""
        passed: set[str] = set()
        for course in set().union(*self.fish["courses"]):
            inside = [(near, far) for near, far in self.reaches if {near, far} <= course]
            ways_in = Counter(far for _, far in inside)
            passed |= {near for near, far in inside if ways_in[far] == 1}
        missed = (
            course - seen
            for seen, own in self.fish[["seen", "courses"]].to_numpy()
            for course in own
        )
        return np.isin(self.sites, list(passed.union(*missed) - set(self.starts)))

    # The fish

    @property
    def status(self) -> str:
        return OK if len(self.fish) and len(self.sites) > len(self.starts) else self.lack

    @property
    def released(self) -> int:
        return len(self.fish)

    @cached_property
    def seen(self) -> np.ndarray:
        """Whether each fish (row) was observed at each site (column)."""
        return self.as_rows(self.fish["seen"])

    @cached_property
    def listened(self) -> np.ndarray:
        """`listening` in the same shape."""
        return self.listening.reindex(columns=self.sites).fillna(1).to_numpy(float)

    @cached_property
    def never_listened(self) -> np.ndarray:
        """The sites that no fish could have been heard at, and none is known to have passed."""
        return ~(self.listened > 0).any(axis=0) & ~np.isin(self.sites, list(self._reached))

    @cached_property
    def trapped(self) -> int:
        return int((self.seen @ self.having("trap")).sum())

    @cached_property
    def dated(self) -> pd.DataFrame:
        """The fish with a release date: its `day`, and whether each was `trapped`, and `at_trap`
        (observed at the site below). Dates of several years go by the day of the year.
        """
        traps = self.having("trap")
        below = [near for near, far in self.reaches if far in self.network.having("trap")]
        fish = self.fish[["release_date"]].assign(
            count=1, trapped=1 * (self.seen @ traps), at_trap=self.seen @ np.isin(self.sites, below)
        )
        dated = fish[fish["release_date"] != ""]
        if self.status != OK or not traps.any() or dated["release_date"].nunique() < 2:
            return dated.head(0).assign(day=0)
        dates = pd.to_datetime(dated["release_date"], format="ISO8601")
        day = dates.dt.day_of_year if dates.dt.year.nunique() > 1 else (dates - dates.min()).dt.days
        return dated.assign(day=day - day.min())

    def written(self, seen: frozenset[str]) -> str:
        """As the paper's letters where they can say it, and otherwise by name."""
        channels, sites = self.channels, [site for site in self.sites if site in seen and site]
        from_mouth = channels.is_tree and self.starts == channels.sites[:1]
        if from_mouth and seen <= set(channels.way_to(sites[-1])):
            return channels.written(set(seen))
        return " + ".join(sites) or "0"


def _starts(release_site: pd.Series, network: Network) -> pd.Series:
    """By fish. One without a release site began where all the others did, or at the one mouth."""
    named = set(release_site) - {""}
    lowest = named - network.above_any(named)
    only = lowest or {site for site, depth in network.depth.items() if depth == 0}
    start = release_site.replace("", min(only) if len(only) == 1 else UNKNOWN_START)
    return start[release_site.isin({*lowest, ""})]
