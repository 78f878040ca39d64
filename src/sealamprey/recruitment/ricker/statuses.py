"""The doubts that any table of recruitment can have."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from sealamprey.doubts.reasons import qualified
from sealamprey.stats.estimates import estimates_table, outside

LEFT_OUT = "pairs_left_out"


def judged_table(
    rows: Iterable[Mapping[str, Any]], keys: Sequence[str], extras: Sequence[str] = ()
) -> pd.DataFrame:
    """A table of estimates, whose rows have their own `status` and inherit their `reasons`.

    The percentiles of replicates need not hold their mean, or the fit to the data themselves.
    """
    table = estimates_table(rows, keys, extras)
    beyond = outside(table["estimate"], table["lower"], table["upper"])
    return qualified(table, "outside_interval", beyond)
