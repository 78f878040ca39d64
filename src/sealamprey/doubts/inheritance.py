"""Which doubts of its parts a sum, a mean or a trend inherits.

With a dozen traps, nearly every year has a troubled season somewhere. So each doubt has a stake:
the share of the number that it could move. The stakes add up to the column `in_doubt`, and a
number inherits a reason where they are material.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from sealamprey.doubts.reasons import joined, reasons_in
from sealamprey.doubts.statuses.catalog import OK

#: A judgement: half the error of a well-measured run.
MATERIAL = 0.05
#: The stake of a fault whose size is not known. A dead batch moves Petersen's and Schaefer's
#: estimates by about this much (`make bench ONLY=seasons`).
USUAL_STAKE = 1 / 3


def inherited(doubts: Iterable[str], stakes: Iterable[float]) -> dict[str, Any]:
    """The `status` and `in_doubt` of a number, from its parts' doubts and their stakes in it.

    It takes each reason that is material by itself. Where they are so only together, it takes the
    one with most at stake.
    """
    at_stake: dict[str, float] = defaultdict(float)
    in_doubt = 0.0
    for doubt, stake in zip(doubts, stakes, strict=True):
        if doubt != OK and stake > 0:
            in_doubt = min(in_doubt + stake, 1.0)
            for reason in reasons_in(doubt):
                at_stake[reason] += stake
    if in_doubt < MATERIAL:
        return {"status": OK, "in_doubt": in_doubt}
    material = [reason for reason, stake in at_stake.items() if stake >= MATERIAL]
    status = joined(material or [max(at_stake, key=at_stake.__getitem__)])
    return {"status": status, "in_doubt": in_doubt}
