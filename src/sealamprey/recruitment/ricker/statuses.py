"""Which of a row's statuses it shows, and what is said of the others."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import OK, estimates_table

LEFT_OUT = "pairs_left_out"
#: Stands for any status that is not listed, such as a new one of the lake totals.
_UNLISTED = "unlisted"
_GRAVEST_FIRST = (
    # There is no number.
    *("few_pairs", "no_contrast", "not_converged", "no_replicates", "no_sex_ratio", "cpe_units"),
    *("few_streams", "out_of_reach"),
    # The number does not mean what its label says.
    *("no_compensation", "no_surplus", "outside_approximation", "check_units"),
    *("inferred_lake", "assumed_half"),
    # Its error is not what the table gives.
    *("no_upper_limit", "replicates_failed", "heavy_tail", "outside_interval", "rough_mean"),
    *("weak_compensation", "unclear_effect"),
    "one_pair_decides",
    *("short_series", "little_contrast", LEFT_OUT, "correlated_residuals", "includes_measurement"),
    # It rests on numbers that are in doubt.
    *(_UNLISTED, "doubtful_week", "weeks_missing", "weeks_filled", "run_cut_short"),
    "imprecise_pairs",
)
#: The key, in a table's `attrs`, of the statuses that graver ones hide.
_HIDDEN = "hidden_statuses"


def ranked(statuses: Iterable[str]) -> list[str]:
    """Those that are not `ok`, once each, and the gravest first."""

    def rank(status: str) -> tuple[int, str]:
        return _GRAVEST_FIRST.index(status if status in _GRAVEST_FIRST else _UNLISTED), status

    return sorted(set(statuses) - {OK}, key=rank)


def worst(statuses: Iterable[str]) -> str:
    return next(iter(ranked(statuses)), OK)


def judged_table(
    rows: Iterable[Mapping[str, Any]], keys: Sequence[str], extras: Sequence[str] = ()
) -> pd.DataFrame:
    """A table of estimates, in which each row shows the gravest of its `status` and its `doubts`.

    The table remembers the others, for `hidden_statuses`.
    """
    judged, hidden = [], set()
    for row in rows:
        statuses = [row.get("status", OK), *row.get("doubts", ()), _against_interval(row)]
        shown, *others = ranked(statuses) or [OK]
        judged.append({**row, "status": shown})
        hidden.update(others)
    table = estimates_table(judged, keys, extras)
    table.attrs[_HIDDEN] = ranked(hidden)
    return table


def _against_interval(row: Mapping[str, Any]) -> str:
    """The percentiles of replicates need not hold their mean, or the fit to the data themselves."""
    estimate, lower, upper = (row.get(name, np.nan) for name in ("estimate", "lower", "upper"))
    rounding = 1e-9 * abs(estimate)
    return "outside_interval" if estimate < lower - rounding or estimate > upper + rounding else OK


def hidden_statuses(name: str, table: pd.DataFrame, said: Iterable[str] = ()) -> list[str]:
    """A caution of the statuses that graver ones hide, apart from those `said` by another table."""
    known = set(said)
    hidden = [status for status in table.attrs.get(_HIDDEN, ()) if status not in known]
    if not hidden:
        return []
    return [f"In {name}, some rows that show a graver status are also {', '.join(hidden)}."]
