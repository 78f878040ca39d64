"""Shares of counted fish, with their intervals."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.posterior import beta_summary

COUNTS = ["count", "out_of"]
PUBLISHED = ["published_estimate", "published_lower", "published_upper"]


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


def published(count: pd.Series, groups: list[pd.Series]) -> pd.DataFrame:
    """Under a flat Dirichlet prior on K fates, that of n in N is Beta(n + 1, N - n + K - 1)."""
    among = count.groupby(groups)
    fish, other_fates = among.transform("sum"), among.transform("size") - 1
    values = beta_summary(count + 1, fish - count + other_fates.clip(1))
    columns = {name: values[name.removeprefix("published_")] for name in PUBLISHED}
    return pd.DataFrame(columns, count.index).mask(other_fates == 0, 1.0).where(fish > 0)
