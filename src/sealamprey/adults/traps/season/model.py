"""Seasons in, estimates out: fits in batches, a second round with other years, and the doubts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sealamprey.adults.traps.season import borrowing
from sealamprey.adults.traps.season.doubts import SeasonFit, fit_batch
from sealamprey.adults.traps.season.priors import StreamHistory
from sealamprey.adults.traps.season.records import TrapSeason
from sealamprey.adults.traps.season.totals import SeasonTotals, totals

#: Batches are kept to about this many pairs of weeks, which holds their memory to some 50 MB.
BATCH_CELLS = 25_000
#: A week is out of line when it is this likely to be upset or to have a failed release. The release
#: is named if it may well be the cause.
LIKELY_ODD, FAILURE_TO_NAME = 0.7, 0.25
#: An upset week is doubtful if it holds this share of the run, and too few recaptures measure it.
MATTERS, CONFIRMING_RECAPTURES = 0.05, 5
#: A first or last week is in full flow with this share of a typical fish's week, and so many fish.
FULL_FLOW_SHARE, FULL_FLOW_FISH = 0.5, 5


@dataclass(frozen=True)
class SeasonEstimate:
    season: TrapSeason
    totals: SeasonTotals
    #: By week: a release that was discounted, and a fall in efficiency that few marks confirm.
    failed: np.ndarray
    upset: np.ndarray
    #: By week: the chance that the trap was upset, which the interval allows for.
    chance_upset: np.ndarray
    #: The part of what is known of the season's level of efficiency that came from other years.
    borrowed_share: float
    converged: bool

    @property
    def doubtful(self) -> np.ndarray:
        return self.failed | self.upset | self.season.empty_amid_run | self.season.spike

    @property
    def cut_short(self) -> list[str]:
        return ends_in_full_flow(self.season, self.totals.weekly_run.estimate)


def ends_in_full_flow(season: TrapSeason, weekly_run: np.ndarray) -> list[str]:
    """`start`, `end`, both or neither: where the trap met the run in full flow."""
    fished = np.flatnonzero(season.effort > 0)
    if len(fished) < 3:
        return []
    flow = weekly_run / season.length
    typical = weekly_run @ flow / max(weekly_run.sum(), 1e-12)
    return [
        name
        for name, week in (("start", fished[0]), ("end", fished[-1]))
        if flow[week] > FULL_FLOW_SHARE * typical and season.unmarked[week] >= FULL_FLOW_FISH
    ]


def estimate_seasons(
    seasons: Sequence[TrapSeason], *, marked_elsewhere: bool = False, borrow: bool = True
) -> list[SeasonEstimate]:
    """Each season must have a week that was fished."""
    fits = fit_seasons(seasons, [StreamHistory()] * len(seasons))
    histories = borrowing.histories(seasons, fits) if borrow else {}
    again = fit_seasons([seasons[at] for at in histories], list(histories.values()))
    for at, fit in zip(histories, again, strict=True):
        fits[at] = fit
    return [
        _estimate(season, fit, histories.get(at, StreamHistory()), marked_elsewhere)
        for at, (season, fit) in enumerate(zip(seasons, fits, strict=True))
    ]


def fit_seasons(
    seasons: Sequence[TrapSeason], histories: Sequence[StreamHistory]
) -> list[SeasonFit]:
    alike = defaultdict(list)
    for at, season in enumerate(seasons):
        alike[season.recaptured_by_delay.shape].append(at)
    fits: dict[int, SeasonFit] = {}
    for (weeks, _), positions in alike.items():
        size = max(BATCH_CELLS // weeks**2, 1)
        for first in range(0, len(positions), size):
            batch = positions[first : first + size]
            fitted = fit_batch([seasons[at] for at in batch], [histories[at] for at in batch])
            fits.update(zip(batch, fitted, strict=True))
    return [fits[at] for at in range(len(seasons))]


def _estimate(
    season: TrapSeason, fit: SeasonFit, history: StreamHistory, marked_elsewhere: bool
) -> SeasonEstimate:
    found = totals(season, fit, marked_elsewhere=marked_elsewhere)
    failed, upset = fit.chance_failed, fit.chance_upset
    share_of_run = found.weekly_run.estimate / found.run.estimate.clip(1e-12)
    discounted = (failed + upset > LIKELY_ODD) & (failed > FAILURE_TO_NAME)
    unconfirmed = season.counts.recaptured.sum(axis=0) < CONFIRMING_RECAPTURES
    upset_matters = (failed + upset > LIKELY_ODD) & unconfirmed & (share_of_run > MATTERS)
    level_variance = fit.best.covariance[fit.layout.level, fit.layout.level]
    borrowed = history.level_variance != StreamHistory().level_variance
    return SeasonEstimate(
        season,
        found,
        failed=discounted,
        upset=upset_matters & ~discounted,
        chance_upset=upset,
        borrowed_share=min(level_variance / history.level_variance, 1) if borrowed else 0,
        converged=fit.best.converged,
    )
