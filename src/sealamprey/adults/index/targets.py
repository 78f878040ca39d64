"""Each lake's target for the Adult Index."""

import numpy as np
import pandas as pd

from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.stats.estimates import symmetric

TARGET = ["target", "target_lower", "target_upper"]


def target_of(lake: IndexLake, series: pd.DataFrame) -> dict[str, float]:
    """The lake's factor times the mean index of its target years, ± 1.96 standard errors.

    A target that is given as a number has no limits.
    """
    if lake.target is not None or lake.target_years is None:
        return dict.fromkeys(TARGET, np.nan) | {"target": lake.target or np.nan}
    first, last = lake.target_years
    if not series["year"].min() <= first <= last <= series["year"].max():
        return dict.fromkeys(TARGET, np.nan)  # A part of the period would pass for the whole.
    scaled = lake.target_factor * series.loc[series["year"].between(first, last), "estimate"]
    mean = symmetric(scaled.mean(), scaled.sem())
    return dict(zip(TARGET, (mean["estimate"], mean["lower"], mean["upper"]), strict=True))
