"""Tracks with the visits that weak receivers and outages missed, drawn from their posterior.

A fish's next site depends on its site and its heading. A visit is heard with the site's chance of
detection, times the chance that it was listening. Gibbs sampling draws those chances, and then the
unheard visits between one detection and the next, and after the last. A count that is made on each
of several such tracks has its error in their spread: Rubin's multiple imputation.
"""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, judged, without
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.arrivals import STOP, UNSURE
from sealamprey.telemetry.detections.listening import listening
from sealamprey.telemetry.detections.network import DOWN, UNKNOWN, UP, Network, shortest_ways
from sealamprey.telemetry.detections.tracks import Tracking

IMPUTATIONS, WARMUP, THINNING = 20, 20, 2
#: A site that misses fewer passes than so many, or than this share, moves no share by more than
#: rounding would. It is taken to hear all. A judgement.
FEWEST_MISSES, LEAST_SHARE = 3, 0.02
_HEADINGS = (UP, DOWN, UNKNOWN)
#: The chances of listening are rounded to this, so that fish can share their calculations.
_STEP = 0.2


def weak_sites(
    arrivals: pd.DataFrame, network: Network, least_share: float = LEAST_SHARE
) -> set[str]:
    """Those that are known to have missed fish while they listened, or one of which must have."""
    missed = list(arrivals["site"][arrivals["kind"].isin(UNSURE) & ~arrivals["receiver_out"]])
    moves = arrivals.assign(to=arrivals.groupby("animal_id")["site"].shift(-1))
    unexplained = moves[(moves["next"] == "") & moves["watched"]].dropna(subset="to")
    for (year, site, to), rows in unexplained.groupby(["year", "site", "to"]):
        ways = shortest_ways(network.moves(year), site, to, most_missed=2)
        missed += len(rows) * sorted({passed for way in ways for passed in way})
    misses = pd.Series(missed, dtype=str).value_counts()
    visits = arrivals["site"].value_counts().reindex(misses.index, fill_value=0)
    return set(misses.index[(misses >= FEWEST_MISSES) & (misses > least_share * visits)])


def completed_tracks(
    tracking: Tracking, rng: np.random.Generator, *, outages: bool
) -> list[pd.DataFrame]:
    """Draws of `arrivals` as perfect receivers would have had them. None, if these missed nothing.

    Without `outages`, what follows an arrival that was not `watched` stays as it is.
    """
    weak = weak_sites(tracking.arrivals, tracking.network)
    listened = listening(tracking.arrivals, tracking.outages)
    if not (weak or (outages and (listened < 1).any(axis=None))):
        return []
    chain, drawn = _Chain(tracking, weak, listened, rng), []
    for sweep in range(-WARMUP, IMPUTATIONS * THINNING):
        paths = chain.step()
        if sweep >= 0 and sweep % THINNING == 0:
            drawn.append(chain.arrivals(paths, outages=outages))
    return drawn


@dataclass(frozen=True)
class _Gap:
    """From an arrival that was observed to the fish's next, or to its end."""

    row: int
    next_row: int | None
    is_first: bool
    #: Fish of one year, for whom the same sites listened, are alike.
    kind: int


class _Chain:
    """A state is a site and a heading, in that order. The last column of a transition is STOP."""

    def __init__(
        self, tracking: Tracking, weak: set[str], listened: pd.DataFrame, rng: np.random.Generator
    ) -> None:
        self._rng, self._table = rng, tracking.arrivals.reset_index(drop=True)
        table, network = self._table, tracking.network
        self._sites = pd.Index(sorted({*network.sites.index, *table["site"]}))
        self._site_of = np.arange(len(self._sites)).repeat(len(_HEADINGS))
        heading = pd.Index(_HEADINGS).get_indexer(table["direction"]) % len(_HEADINGS)
        self._raw = (len(_HEADINGS) * self._sites.get_indexer(table["site"]) + heading).tolist()

        listened = listened.reindex(columns=self._sites).fillna(1.0)
        listened = (listened.loc[table["animal_id"]] / _STEP).round() * _STEP
        kinds, kind = np.unique(np.c_[table["year"], listened], axis=0, return_inverse=True)
        self._years, self._listened = kinds[:, 0].astype(int), kinds[:, 1:]
        self._allowed = {year: self._moves_of(network, year) for year in np.unique(self._years)}
        self._gaps = [
            _Gap(row, following, row == rows[0], kind.ravel()[row])
            for _, own in table[~table["kind"].isin(UNSURE)].groupby("animal_id")
            for rows in [own.index.tolist()]
            for row, following in pairwise([*rows, None])
            if row is not None
        ]
        self._weak = self._sites.isin(weak)
        self._hits = np.bincount(
            self._sites.get_indexer(table["site"][table["kind"] == "detected"]),
            minlength=len(self._sites),
        )
        # The first draw starts from the tracks as they were pieced together.
        self._moves = np.zeros((len(self._site_of), len(self._site_of) + 1))
        last = table["animal_id"] != table["animal_id"].shift(-1)
        np.add.at(self._moves, (self._raw, np.where(last, -1, np.roll(self._raw, -1))), 1)
        self._misses = 0.1 * self._hits

    def _moves_of(self, network: Network, year: int) -> np.ndarray:
        allowed = np.zeros((len(self._sites), len(self._site_of) + 1))
        allowed[:, -1] = 1
        for site, onward in network.moves(year).items():
            for other, heading in onward.items():
                state = len(_HEADINGS) * self._sites.get_loc(other) + _HEADINGS.index(heading)
                allowed[self._sites.get_loc(site), state] = 1
        return allowed[self._site_of]

    def step(self) -> list[list[int] | None]:
        """For each gap, its unheard states and then the one observed. None if no way fits."""
        possible = np.maximum.reduce(list(self._allowed.values()))
        prior = possible / possible.sum(axis=1, keepdims=True)  # One fish among all the fates.
        weights = self._rng.gamma(possible * self._moves + prior) + 1e-12 * possible
        detection = np.where(self._weak, self._rng.beta(self._hits + 1, self._misses + 0.5), 1)

        @cache
        def towards(kind: int, start: int, target: int) -> np.ndarray:
            """By state, the cumulative chances of each unheard state, and then of each observed
            one, given that the next site to be observed is `target`. For STOP that is -1.
            """
            moves = weights * self._allowed[self._years[kind]]
            moves /= moves.sum(axis=1, keepdims=True)
            heard = (detection * self._listened[kind])[self._site_of]
            # A return to the start cannot be told from a stay, whether it was heard or not.
            unheard = moves[:, :-1] * np.where(self._site_of == start, 1, 1 - heard)
            observed = moves * np.append(self._site_of == target, target < 0)
            arrives = np.linalg.solve(np.eye(len(heard)) - unheard, observed.sum(axis=1))
            return np.hstack([unheard * arrives.clip(0), observed]).cumsum(axis=1)

        self._moves, self._misses = np.zeros_like(self._moves), np.zeros(len(self._sites))
        paths, state, states = list[list[int] | None](), 0, len(self._site_of)
        for gap in self._gaps:
            state = self._raw[gap.row] if gap.is_first or paths[-1] is None else state
            start = self._site_of[state]
            target = -1 if gap.next_row is None else self._site_of[self._raw[gap.next_row]]
            chances, path, drawn = towards(gap.kind, start, target), [], 0
            if target == start or not chances[state, -1] > 1e-15:
                paths.append(None)
                continue
            while drawn < states:
                drawn = bisect(chances[state], self._rng.random() * chances[state, -1])
                following = drawn if drawn < states else drawn - states
                self._moves[state, following] += 1
                if drawn < states and (site := self._site_of[drawn]) != start:
                    listened = self._listened[gap.kind, site]
                    missed = listened * (1 - detection[site])
                    self._misses[site] += missed / (missed + 1 - listened + 1e-300)
                path.append(state := following)
            paths.append(path)
        return paths

    def arrivals(self, paths: list[list[int] | None], *, outages: bool) -> pd.DataFrame:
        """An unheard visit has the columns of the observed arrival before it, but for its place."""
        rows, states, is_new, is_drawn = np.array(list(self._visits(paths, outages))).T
        table = self._table.iloc[rows].reset_index(drop=True)
        is_new, is_drawn = is_new.astype(bool), is_drawn.astype(bool)
        table["site"] = self._sites[self._site_of[states]]
        table["kind"] = table["kind"].mask(is_new, "imputed")
        by_fish = table["animal_id"]
        came = pd.Series(is_drawn).groupby(by_fish).shift(1, fill_value=False)
        headings = np.array(_HEADINGS)[states % len(_HEADINGS)]
        table["direction"] = table["direction"].mask(came, headings)
        following = table["site"].groupby(by_fish).shift(-1).fillna(STOP)
        table["next"] = table["next"].mask(is_drawn, following)
        status = doubts_of(table)
        status = status.mask(is_drawn, without(status, doubts.UNEXPLAINED))
        return judged(table.assign(status=status, reasons=""))

    def _visits(
        self, paths: list[list[int] | None], outages: bool
    ) -> Iterator[tuple[int, int, bool, bool]]:
        """Each one's row of the table and its state; whether it is new; whether its move is."""
        watched, arrived = self._table["watched"].to_numpy(), None
        for gap, path in zip(self._gaps, paths, strict=True):
            state = self._raw[gap.row] if gap.is_first or arrived is None else arrived
            if path is None or not (outages or watched[gap.row]):
                yield gap.row, state, False, False
                between = range(gap.row + 1, gap.next_row or gap.row)
                yield from ((row, self._raw[row], False, False) for row in between)
                arrived = None
            else:
                yield gap.row, state, False, True
                yield from ((gap.row, unheard, True, True) for unheard in path[:-1])
                arrived = path[-1]
