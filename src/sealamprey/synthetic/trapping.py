"""One simulated season at one trap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.mark_recapture import Season
from sealamprey.adults.traps.season.records import TrapSeason

#: The share of its efficiency that a flooded trap keeps, and of a bad batch that survives.
FLOOD_KEEPS, BATCH_SURVIVES = (0.1, 0.5), (0.0, 0.25)


@dataclass(frozen=True)
class Trapping:
    weeks: int = 10
    #: The share of newly caught fish that are marked, or of the run where that happens elsewhere.
    marked_share: float = 0.3
    marked_at: Literal["trap", "elsewhere"] = "trap"
    #: The change in the logit of efficiency over the season, and its SD from week to week.
    efficiency_trend: float = 0.0
    efficiency_sd: float = 0.15
    #: A lasting change in the logit of efficiency, halfway through the season.
    efficiency_step: float = 0.0
    #: The SD of the log of the weekly run, about a bell-shaped curve.
    run_sd: float = 0.0
    #: The shares of marked fish that reach the trap in the week of release and the weeks after it.
    return_delay: tuple[float, ...] = (0.55, 0.33, 0.12)
    #: Each release draws its own delays from a Dirichlet of this concentration. 0: all are alike.
    pace_concentration: float = 0.0
    #: The chances that a season has a flood, which no record shows; a closure, which the record
    #: does show; and a batch of marked fish that mostly dies. The first two last a week or two.
    floods: float = 0.0
    closures: float = 0.0
    dead_batches: float = 0.0
    #: The share of every release that never comes back to the trap's reach. No record shows it.
    mark_loss: float = 0.0


def trapped(
    run: int, logit_efficiency: float | np.ndarray, trapping: Trapping, rng: np.random.Generator
) -> TrapSeason:
    """Each fish passes the trap once, and a marked fish from the trap passes it once more."""
    weeks = np.arange(trapping.weeks)
    through = weeks / (trapping.weeks - 1) - 0.5
    timing = np.exp(-(((through - rng.normal(-0.05, 0.05)) / 0.2) ** 2) / 2)
    if trapping.run_sd:
        timing *= rng.lognormal(0, trapping.run_sd, trapping.weeks)
    arriving = rng.multinomial(run, timing / timing.sum())
    logit = logit_efficiency + trapping.efficiency_trend * through
    logit += trapping.efficiency_step * np.sign(through) / 2
    efficiency = 1 / (1 + np.exp(-rng.normal(logit, trapping.efficiency_sd)))

    effort, survival = np.ones(trapping.weeks), np.full(trapping.weeks, 1 - trapping.mark_loss)
    if trapping.floods and rng.random() < trapping.floods:
        efficiency[_spell(trapping.weeks, rng)] *= rng.uniform(*FLOOD_KEEPS)
    if trapping.closures and rng.random() < trapping.closures:
        effort[_spell(trapping.weeks, rng)] = 0
    if trapping.dead_batches and rng.random() < trapping.dead_batches:
        survival[rng.choice(weeks, p=timing / timing.sum())] = rng.uniform(*BATCH_SURVIVES)
    efficiency *= effort

    # Marking stops in time for the last marked fish to come back.
    delay = np.array(trapping.return_delay)
    share = trapping.marked_share * (weeks <= trapping.weeks - len(delay))
    if trapping.marked_at == "trap":
        unmarked = rng.binomial(arriving, efficiency)
        marked = rng.binomial(unmarked, share)
    else:
        marked = rng.binomial(arriving, share)
        unmarked = rng.binomial(arriving - marked, efficiency)
    alive = marked if survival.min() == 1 else rng.binomial(marked, survival)
    if trapping.pace_concentration:
        delay = rng.dirichlet(trapping.pace_concentration * delay, trapping.weeks)
    returning = rng.multinomial(alive, delay)
    passing = sum(np.diag(returning[: len(weeks) - d, d], d) for d in range(returning.shape[1]))
    recaptured = rng.binomial(passing, efficiency)
    return TrapSeason.of(Season(unmarked + recaptured.sum(axis=0), marked, recaptured), effort)


def _spell(weeks: int, rng: np.random.Generator) -> slice:
    """A week or two, neither the season's first nor its last."""
    length = int(rng.integers(1, 3))
    first = rng.integers(1, max(weeks - length, 2))
    return slice(first, first + length)


def as_tables(seasons: Sequence[TrapSeason]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables trap_catches and recaptures that these seasons' crews would hand in."""
    catches, recaptures = [], []
    for season in seasons:
        keys, counts, weeks = tuple(season.keys.values()), season.counts, season.weeks
        caught = np.where(season.effort > 0, counts.caught, np.nan)
        catches += [
            (*keys, week, season.gear, caught[at], counts.marked[at])
            for at, week in enumerate(weeks)
        ]
        recaptures += [
            (*keys, weeks[release], weeks[recovery], counts.recaptured[release, recovery])
            for release, recovery in np.argwhere(counts.recaptured)
        ]
    by_week = pd.DataFrame(catches, columns=[*SEASON, "week", "gear", "caught", "marked"])
    return by_week.astype({"caught": "Int64"}), pd.DataFrame(
        recaptures, columns=[*SEASON, "release_week", "recovery_week", "recaptured"]
    )
