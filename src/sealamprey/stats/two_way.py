"""Put several series on one scale: log value = the year's level + the source's offset."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import WLS


@dataclass(frozen=True)
class CommonScale:
    """Levels and offsets have the columns `value` and `variance`, for a residual variance of 1."""

    levels: pd.DataFrame
    offsets: pd.DataFrame
    rss: float
    df: int


def common_scale(observed: pd.DataFrame, reference: str) -> CommonScale:
    """Weighted least squares on the columns year, source, log_value and weight.

    The reference's offset is 0. Sources that no chain of shared years links to it are left out,
    and so are the years that only they cover.
    """
    linked = {reference}
    while True:
        years = observed.loc[observed["source"].isin(linked), "year"]
        used = observed[observed["year"].isin(years)]
        if set(used["source"]) <= linked:
            break
        linked |= set(used["source"])
    if used.empty:
        nothing = pd.DataFrame({"value": [], "variance": []})
        return CommonScale(nothing, nothing, rss=0, df=0)

    years, others = np.unique(used["year"]), sorted(linked - {reference})
    design = np.column_stack(
        [used["year"].to_numpy()[:, None] == years, used["source"].to_numpy()[:, None] == others]
    ).astype(float)
    fit = WLS(used["log_value"].to_numpy(float), design, used["weight"].to_numpy(float)).fit()
    fitted = pd.DataFrame({"value": fit.params, "variance": np.diag(fit.normalized_cov_params)})
    offsets = fitted[len(years) :].set_axis(others)
    offsets.loc[reference] = 0.0
    return CommonScale(
        levels=fitted[: len(years)].set_axis(years),
        offsets=offsets,
        rss=float(fit.ssr),
        df=len(used) - design.shape[1],
    )
