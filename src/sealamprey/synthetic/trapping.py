"""One simulated season at one trap."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sealamprey.adults.mark_recapture import Season

#: The shares of marked fish that reach the trap in the week of release and the two after it.
RETURN_DELAY = np.array([0.55, 0.33, 0.12])


@dataclass(frozen=True)
class Trapping:
    weeks: int = 10
    #: The share of newly caught fish that are marked, or of the run where that happens elsewhere.
    marked_share: float = 0.3
    marked_at: Literal["trap", "elsewhere"] = "trap"
    #: The change in the logit of efficiency over the season, and its SD from week to week.
    efficiency_trend: float = 0.0
    efficiency_sd: float = 0.15


def trap_season(
    run: int, logit_efficiency: float, trapping: Trapping, rng: np.random.Generator
) -> Season:
    """Each fish passes the trap once, and a marked fish from the trap passes it once more."""
    weeks = np.arange(trapping.weeks)
    through = weeks / (trapping.weeks - 1) - 0.5
    timing = np.exp(-(((through - rng.normal(-0.05, 0.05)) / 0.2) ** 2) / 2)
    arriving = rng.multinomial(run, timing / timing.sum())
    logit = logit_efficiency + trapping.efficiency_trend * through
    efficiency = 1 / (1 + np.exp(-rng.normal(logit, trapping.efficiency_sd)))

    # Marking stops in time for the last marked fish to come back.
    share = trapping.marked_share * (weeks <= trapping.weeks - len(RETURN_DELAY))
    if trapping.marked_at == "trap":
        unmarked = rng.binomial(arriving, efficiency)
        marked = rng.binomial(unmarked, share)
    else:
        marked = rng.binomial(arriving, share)
        unmarked = rng.binomial(arriving - marked, efficiency)
    returning = rng.multinomial(marked, RETURN_DELAY)
    passing = sum(np.diag(returning[: len(weeks) - d, d], d) for d in range(len(RETURN_DELAY)))
    recaptured = rng.binomial(passing, efficiency)
    return Season(unmarked + recaptured.sum(axis=0), marked, recaptured)
