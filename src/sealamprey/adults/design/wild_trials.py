"""The status of a mean over simulated surveys, a few of which may have gone wild.

A survey that draws streams alike in size extrapolates its regression without limit.
"""

from typing import Any

import numpy as np

from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.resampling import TOLERATED_FAILURES

WILD = "wild_trials"
#: Among fewer trials, one holds half of a sum of squares by chance alone over once in 100 times.
_FEWEST_TRIALS = 20


def status_of_mean(contributions: np.ndarray, trials: int) -> str:
    """From what each trial that could be fitted adds to the mean, which is never negative.

    Trials are wild where the largest hundredth of them make up over half of it.
    """
    if len(contributions) < (1 - TOLERATED_FAILURES) * trials:
        return "replicates_failed"
    largest = np.sort(contributions)[-max(len(contributions) // 100, 1) :]
    wild = len(contributions) >= _FEWEST_TRIALS and largest.sum() > contributions.sum() / 2
    return WILD if wild else OK


def with_inherited(row: dict[str, Any], inherited: str) -> dict[str, Any]:
    """The row with the doubt of the estimates behind its trials."""
    return row | {"status": joined([row.get("status", OK), inherited])}
