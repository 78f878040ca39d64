"""Whether the weeks under one year run across New Year, and at which of them the season starts."""

from collections.abc import Collection, Sequence
from itertools import pairwise

WEEKS = 52
#: Weeks this close on either side of New Year are taken as one spell of trapping. It allows for
#: a closure over the holidays, and keeps apart a spring and an autumn of trapping.
CLOSE_WEEKS = 8


def adjoin(last_week: float, first_week: float) -> bool:
    """Whether one year's last week is followed closely by the next year's first."""
    return last_week <= WEEKS + 1 and first_week + WEEKS - last_week <= CLOSE_WEEKS


def start_by_order(weeks: Sequence[float], *, of_dates: bool = False) -> float | None:
    """The first week, if distinct weeks in this order rise, fall back once and rise again."""
    falls = [(before, after) for before, after in pairwise(weeks) if after < before]
    if not of_dates and 2 * len(falls) >= len(weeks) > 2:  # The newest row is on top.
        return start_by_order(weeks[::-1])
    if len(falls) != 1 or weeks[-1] > weeks[0] or max(weeks) > WEEKS + 1:
        return None
    # Weeks 18, 19, 16, 17 are only out of order: they lie closer together within one year.
    last, first = falls[0]
    closer_across = first + WEEKS - last <= weeks[0] - weeks[-1]
    return weeks[0] if of_dates or closer_across or adjoin(last, first) else None


def start_by_gap(
    weeks: Collection[float], recaptures: Collection[tuple[float, float]]
) -> float | None:
    """The week after the widest gap, if the weeks or a recapture join up across New Year.

    `recaptures` are pairs of release and recovery weeks. All must be in order afterwards.
    """
    ordered = sorted(weeks)
    if len(ordered) < 2 or ordered[-1] > WEEKS + 1:
        return None
    before, start = max(pairwise(ordered), key=lambda pair: pair[1] - pair[0])
    if start - before <= max(1, ordered[0] + WEEKS - ordered[-1]):
        return None
    if any(release < start <= recovery for release, recovery in recaptures):
        return None
    straddled = any(recovery < start <= release for release, recovery in recaptures)
    return start if straddled or adjoin(ordered[-1], ordered[0]) else None
