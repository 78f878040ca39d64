"""Whether a study can show that a dam holds: Holbrook (2015), the discussion of chapter 1."""

import numpy as np
import pandas as pd
from scipy import optimize

from sealamprey.doubts.reasons import qualified
from sealamprey.stats.posterior import Posterior
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.quantities import derive

#: In lampreys. A judgement: round numbers on both sides of the 50 that the paper discusses.
LIMITS = (10, 20, 50, 100, 200, 500, 1000)
#: As in that discussion.
CONFIDENCE = 0.95


def barrier_test(river: Courses, fit: Posterior, catch: int | None) -> pd.DataFrame:
    """For each limit on the escapement: the chance that fewer passed, and the tags needed."""
    table = pd.DataFrame({"escapement_limit": LIMITS, "chance_below": np.nan})
    quantities = derive(river, fit.draws, catch)
    if "escapement" in quantities.missing:
        return qualified(table.assign(tags_needed=np.nan), quantities.missing["escapement"])
    table = table.assign(
        chance_below=[np.mean(quantities.draws["escapement"] < limit) for limit in LIMITS],
        tags_needed=[tags_needed(quantities.draws["abundance"], limit) for limit in LIMITS],
    )
    return qualified(table, quantities.status("escapement", river, fit))


def tags_needed(abundance: np.ndarray, limit: float) -> float:
    """The tagged fish that show, if none passes, that fewer than `limit` of the run did.

    After n tags the share that passes is Beta(1, n + 1), so it exceeds s with chance (1 - s)ⁿ⁺¹.
    With s = limit / abundance, this is the least n whose chance, averaged over the draws of
    abundance, is at most 1 - CONFIDENCE.
    """
    share_held = (1 - limit / abundance).clip(0)

    def excess_doubt(tags: float) -> float:
        return float(np.mean(share_held ** (tags + 1))) - (1 - CONFIDENCE)

    if excess_doubt(0) <= 0:
        return 0
    plenty = 4 * abundance.max() / limit  # These leave a chance under exp(-4), or 2%.
    return float(np.ceil(optimize.brentq(excess_doubt, 0, plenty)))
