"""Which of a fish's events show that it moved. Times are in seconds.

Two things look like a move and are none: a ping that two sites hear, and a jump that no fish could
swim (Holbrook 2015, chapter 3, "Data processing").
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

SAME_PING, JUMP = "same_ping", "impossible_jump"
#: These are judgements, for tags that ping every minute or two.
#: After so long a silence, what two sites shared before says nothing about the next move.
SILENCE_S = 1800
#: A fish that one site alone hears for so long has left the range of the other.
ALONE_S = 600
#: Where both sites hear some pings alone, a visit must be this many times as long as those.
BEYOND_CHANCE = 3
#: So many switches between two sites, each this quick, are shared pings on clocks that differ.
FLICKERS, FLICKER_S = 4, 120
#: The rule is in doubt between two sites where this many fish, and this share, jump for good.
MANY_FISH, MANY_SHARE = 3, 0.2

Pair = frozenset[str]


class Visit(NamedTuple):
    site: str
    first: float
    last: float
    detections: int = 0
    #: `detected`, `release` or `trapped`.
    kind: str = "detected"
    #: It is short, and another site was hearing the fish too.
    brief: bool = False

    def joined(self, later: "Visit") -> "Visit":
        detections, brief = self.detections + later.detections, self.brief and later.brief
        return self._replace(last=later.last, detections=detections, brief=brief)


class Removed(NamedTuple):
    """Detections that are no visit."""

    visit: Visit
    reason: str
    #: Where the fish is taken to have been.
    from_site: str = ""


def merged(visits: Iterable[Visit]) -> list[Visit]:
    """Successive visits to one site are one."""
    kept: list[Visit] = []
    for visit in visits:
        if kept and kept[-1].site == visit.site:
            kept[-1] = kept[-1].joined(visit)
        else:
            kept.append(visit)
    return kept


def _pair(one: Visit, other: Visit) -> Pair:
    return frozenset((one.site, other.site))


def _runs(visits: Sequence[Visit], linked: Callable[[Visit, Visit], bool]) -> Iterator[list[Visit]]:
    run = list(visits[:1])
    for one, other in pairwise(visits):
        if not linked(one, other):
            yield run
            run = []
        run.append(other)
    if run:
        yield run


def bouts(visits: Sequence[Visit], same_ping_s: float) -> Iterator[list[Visit]]:
    """The visits in runs. Within a run, the fish was in range of several sites at once."""
    for spell in _runs(visits, lambda one, other: other.first - one.last <= SILENCE_S):
        yield from _runs(spell, partial(_is_among, _overlapping(spell, same_ping_s)))


def _overlapping(spell: Sequence[Visit], same_ping_s: float) -> set[Pair]:
    if not same_ping_s:
        return set()
    gaps = [(_pair(one, other), other.first - one.last) for one, other in pairwise(spell)]
    switches = Counter(pair for pair, gap in gaps if gap <= FLICKER_S)
    flickering = {pair for pair, count in switches.items() if count >= FLICKERS}
    return flickering | {pair for pair, gap in gaps if gap <= same_ping_s}


def _is_among(pairs: set[Pair], one: Visit, other: Visit) -> bool:
    return _pair(one, other) in pairs


def without_echoes(
    visits: Sequence[Visit], same_ping_s: float, depth: Mapping[str, int]
) -> tuple[list[Visit], list[Removed]]:
    """Of each bout, keep the visits at which one site alone heard the fish."""
    kept: list[Visit] = []
    echoes: list[Removed] = []
    for bout in bouts(visits, same_ping_s):
        alone = _seconds_alone(bout, same_ping_s)
        firm = _firm(bout, alone)
        if not firm:
            before = kept[-1].site if kept else ""
            firm = [_likeliest(bout, alone, before, depth)]
        here = bout[firm[0]].site
        for number, visit in enumerate(bout):
            here = visit.site if number in firm else here
            if visit.site == here:
                kept.append(visit._replace(brief=len(bout) > 1 and alone[number] < ALONE_S))
            else:
                echoes.append(Removed(visit, SAME_PING, here))
    return merged(kept), echoes


def _seconds_alone(bout: Sequence[Visit], same_ping_s: float) -> list[float]:
    """Each visit's length, or -1 if it is one ping that another site heard too."""
    shared = [False, *(b.first - a.last <= same_ping_s for a, b in pairwise(bout)), False]
    lengths = [visit.last - visit.first for visit in bout]
    return [
        -1 if length <= same_ping_s and (shared[n] or shared[n + 1]) else length
        for n, length in enumerate(lengths)
    ]


def _firm(bout: Sequence[Visit], alone: Sequence[float]) -> list[int]:
    """The long visits; and the first and the last, unless chance made much the same between."""
    by_chance: dict[str, float] = defaultdict(lambda: -1)
    for visit, seconds in zip(bout[1:-1], alone[1:-1], strict=True):
        if seconds < ALONE_S:
            by_chance[visit.site] = max(by_chance[visit.site], seconds)

    def beyond_chance(n: int) -> bool:
        usual = by_chance[bout[n].site]
        return alone[n] >= 0 if usual < 0 else alone[n] > BEYOND_CHANCE * max(usual, FLICKER_S / 2)

    ends = (0, len(bout) - 1)
    return [n for n in range(len(bout)) if alone[n] >= ALONE_S or (n in ends and beyond_chance(n))]


def _likeliest(
    bout: Sequence[Visit], alone: Sequence[float], before: str, depth: Mapping[str, int]
) -> int:
    """The site with most pings of its own; else where the fish was; else the lowest."""
    own: Counter[str] = Counter()
    for visit, seconds in zip(bout, alone, strict=True):
        own[visit.site] += visit.detections * (seconds >= 0)
    site = max(own, key=lambda site: (own[site], site == before, -depth.get(site, 0)))
    return next(n for n, visit in enumerate(bout) if visit.site == site)


def without_jumps(
    visits: Sequence[Visit], least_s: Callable[[Pair], float]
) -> tuple[list[Visit], list[Removed]]:
    """Drop the detections at another site that come sooner than a fish could swim there."""
    kept, jumps = list(visits[:1]), []
    for visit in visits[1:]:
        here = kept[-1]
        if visit.site == here.site:
            kept[-1] = here.joined(visit)
        elif visit.last < (earliest := here.last + least_s(_pair(here, visit))):
            jumps.append(Removed(visit, JUMP, here.site))
        else:
            kept.append(visit._replace(first=max(visit.first, earliest)))
    return kept, jumps


def often_jumped(
    tracks: Iterable[Sequence[Visit]], least_s: Callable[[Pair], float]
) -> dict[Pair, int]:
    """The pairs of sites between which many fish came too soon and stayed, with those fish.

    A stray detection is followed by more where the fish really is. These moves are not.
    """
    moved: Counter[Pair] = Counter()
    jumped: Counter[Pair] = Counter()
    for visits in tracks:
        too_soon = set()
        for n, (here, there) in enumerate(pairwise(visits)):
            after = visits[n + 2] if n + 2 < len(visits) else None
            before = visits[n - 1] if n else None
            stray = any(
                one and other and one.site == other.site and other.first - one.last <= SILENCE_S
                for one, other in ((here, after), (before, there))
            )
            if not stray and there.first - here.last < least_s(_pair(here, there)):
                too_soon.add(_pair(here, there))
        moved.update({_pair(here, there) for here, there in pairwise(visits)})
        jumped.update(too_soon)
    return {
        pair: fish
        for pair, fish in jumped.items()
        if fish >= max(MANY_FISH, MANY_SHARE * moved[pair])
    }
