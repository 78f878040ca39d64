"""Shares of counted fish, with their intervals."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import judged
from sealamprey.stats.estimates import VALUES, estimates_table
from sealamprey.stats.posterior import beta_summary

COUNTS = ["count", "out_of"]


def share_of(count: Any, out_of: Any) -> dict[str, np.ndarray]:
    """count / out_of, with the HPD interval of Beta(count + 1, others + 1), whose mode it is."""
    count, out_of = np.asarray(count, float), np.asarray(out_of, float)
    values = beta_summary(count + 1, np.maximum(out_of - count, 0) + 1)
    share = count / np.where(out_of > 0, out_of, 1)
    values |= {
        "estimate": share,
        "lower": np.minimum(values["lower"], share),
        "upper": np.maximum(values["upper"], share),
    }
    return {name: np.where(out_of > 0, value, np.nan) for name, value in values.items()}


def with_only_fates(table: pd.DataFrame, only: pd.Series) -> pd.DataFrame:
    """A share that the network makes 1 rests on no fish, and so on none of their doubts."""
    table.loc[only, [*VALUES, "status", "reasons"]] = [1.0, 0.0, 1.0, 1.0, "only_fate", ""]
    return judged(table)


def by_method(table: pd.DataFrame, among: pd.DataFrame, given: list[str]) -> pd.DataFrame:
    """The `recommended` shares, with the paper's for the fates `among` them.

    Under a flat Dirichlet prior on K fates, that of n in N is Beta(n + 1, N - n + K - 1). The
    `filled` rows of a fork were counted as one fate.
    """
    keys = [*table.columns[: table.columns.get_loc("estimate")], "method"]
    fates = among.groupby(given)["count"]
    counted, every = fates.transform("count"), fates.transform("size")
    other_fates = (counted + (counted < every) - 1).to_numpy(float)
    count, out_of = among[COUNTS].to_numpy(float, na_value=np.nan).T
    values = pd.DataFrame(
        beta_summary(count + 1, out_of - count + other_fates.clip(1)), among.index
    )
    values.loc[other_fates == 0, VALUES] = [1.0, 0.0, 1.0, 1.0]
    published = among.assign(**values, method="published")[(out_of > 0) & (count >= 0)]
    both = pd.concat([table.assign(method="recommended"), published]).sort_index(kind="stable")
    return estimates_table(both, keys, COUNTS)
