"""Pairs of stock and recruits, with what else the Ricker models of Young (2005) need.

In every table of pairs, the stock is `stock · q − removed` and the recruits are `recruits · q`.
For ready-made pairs q is 1. For a CPE series it is the spawners that one unit of CPE stands for,
and is fitted to `index`, a lake-wide count of the recruits. `index_error` is the SD of the log
of an error that all years of the index share.
"""

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import log_sd

KEYS = ["lake", "stream", "year"]
COLUMNS = [*KEYS, "stock", "removed", "recruits", "index", "index_error", "units"]
COVARIATES = ["proportion_female", "weight_g", "treated_ha"]
#: A cohort transforms in the autumn two years before it spawns.
YEARS_AFTER_TRANSFORMATION = 2
MIN_INDEX_YEARS = 3


def pairs_as_given(stock_recruit: pd.DataFrame) -> pd.DataFrame:
    return stock_recruit.assign(removed=0.0, index=np.nan, index_error=0.0, units="as_given")[
        COLUMNS
    ]


def lake_index(outside: pd.DataFrame | None, ours: pd.DataFrame | None) -> pd.DataFrame | None:
    """The lake-wide series to scale CPE by: `lake_abundance`, or else our own `lake_spawners`.

    Of ours, it takes the recommended totals of the years in which a run was measured. Their error
    comes from the streams never trapped, so it is taken to be the same error in every year.
    """
    if outside is not None or ours is None:
        return outside
    measured = ours[(ours["method"] == "recommended") & (ours["status"] != "filled")]
    measured = measured.dropna(subset="estimate")
    error = log_sd(measured["se"] / measured["estimate"])
    return measured.assign(spawners=measured["estimate"], error=error)


def pairs_from_cpe(
    cpe: pd.DataFrame, biology: pd.DataFrame, index: pd.DataFrame | None, lag: int = 6
) -> pd.DataFrame:
    """Equation 2: the females that the traps left, and the spawners `lag` years later.

    `index` has the columns lake, year and spawners. A lake with fewer than three such years stays
    in CPE units, with no catch removed. The last years have no recruits yet, but keep their rows.
    """
    series = cpe[cpe["estimate"] > 0].set_index(["lake", "year"])
    pairs = series.reset_index().assign(stream="")
    later = pd.MultiIndex.from_arrays([pairs["lake"], pairs["year"] + lag])
    pairs["recruits"] = series["estimate"].reindex(later).to_numpy()
    pairs["index"], pairs["index_error"] = np.nan, 0.0
    if index is not None and "error" in index:
        pairs["index_error"] = pairs["lake"].map(index.groupby("lake")["error"].mean()).fillna(0.0)
    if index is not None:
        spawners = index.set_index(["lake", "year"])["spawners"].reindex(later).to_numpy(float)
        pairs["index"] = np.where(pairs["recruits"].notna() & (spawners > 0), spawners, np.nan)
    female = _by_year(pairs, biology, "proportion_female")
    scaled = (
        pairs["index"].where(female.notna()).groupby(pairs["lake"]).transform("count")
        >= MIN_INDEX_YEARS
    )
    return pairs.assign(
        stock=pairs["estimate"] * female,
        removed=(pairs["removed"] * female).where(scaled, 0.0),
        index=pairs["index"].where(scaled),
        units=np.where(scaled, "scaled_cpe", "cpe"),
    )[COLUMNS]


def with_covariates(
    pairs: pd.DataFrame,
    biology: pd.DataFrame | None,
    treatments: pd.DataFrame | None,
    lag: int = 6,
    treatment_years: int = 4,
) -> pd.DataFrame:
    """Add the stock's sex ratio and weight, and the area treated before its larvae transformed."""
    pairs = pairs.assign(**dict.fromkeys(COVARIATES, np.nan))
    if biology is not None:
        pairs["proportion_female"] = _by_year(pairs, biology, "proportion_female")
        pairs["weight_g"] = _by_year(pairs, biology, "weight_g")
    for lake, treated in treatments.groupby("lake") if treatments is not None else []:
        # Within the years that the table spans, a year without a row had no treatment.
        span = range(treated["year"].min(), treated["year"].max() + 1)
        areas = treated.groupby("year")["area_ha"].sum().reindex(span, fill_value=0.0)
        window = areas.rolling(treatment_years).apply(np.sum, raw=True)
        mine = pairs["lake"] == lake
        transformation = pairs.loc[mine, "year"] + lag - YEARS_AFTER_TRANSFORMATION
        pairs.loc[mine, "treated_ha"] = window.reindex(transformation).to_numpy()
    return pairs


def _by_year(pairs: pd.DataFrame, biology: pd.DataFrame, column: str) -> pd.Series:
    """A lake's value in each pair's year. Pairs without years get the lake's mean sex ratio."""
    wanted = pd.MultiIndex.from_frame(pairs[["lake", "year"]])
    values = pd.Series(
        biology.set_index(["lake", "year"])[column].reindex(wanted).to_numpy(float), pairs.index
    )
    if column == "proportion_female":
        mean = pairs["lake"].map(biology.groupby("lake")[column].mean()).astype(float)
        return values.mask(pairs["year"].isna(), mean)
    return values
