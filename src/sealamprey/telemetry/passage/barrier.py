"""Whether a study can show that a dam holds: Holbrook (2015), the discussion of chapter 1."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from sealamprey.stats.posterior import Posterior
from sealamprey.telemetry.passage.model import Passage, derived

LIMITS = (10, 20, 50, 100, 200, 500, 1000)
CONFIDENCE = 0.95


def barrier_test(river: Passage, fit: Posterior, catch: int | None) -> pd.DataFrame:
    """For each limit on the escapement: the chance that fewer passed, and the tags needed."""
    draws: dict[str, Any] = {"escapement": river.status}
    draws |= derived(river, fit.draws, catch) if fit.draws else {}
    table = pd.DataFrame({"escapement_limit": LIMITS, "chance_below": np.nan})
    if isinstance(escapement := draws["escapement"], str):
        return table.assign(tags_needed=np.nan, status=escapement)
    return table.assign(
        chance_below=[np.mean(escapement < limit) for limit in LIMITS],
        tags_needed=[tags_needed(draws["abundance"], limit) for limit in LIMITS],
        status=fit.status if river.all_released else "detected_fish_only",
    )


def tags_needed(abundance: np.ndarray, limit: float) -> float:
    """The tagged fish that show, if none passes, that fewer than `limit` of the run did.

    After n tags the share that passes is Beta(1, n + 1), so it exceeds s with chance (1 - s)ⁿ⁺¹.
    """
    held = (1 - limit / abundance).clip(0)

    def doubt(tags: float) -> float:
        return float(np.mean(held ** (tags + 1))) - (1 - CONFIDENCE)

    if doubt(0) <= 0:
        return 0
    return float(np.ceil(optimize.brentq(doubt, 0, 4 * abundance.max() / limit)))
