"""Pairs of stock and recruits, with what else the Ricker models of Young (2005) need.

In every table of pairs, the stock is `stock · q − removed` and the recruits are `recruits · q`.
For ready-made pairs q is 1. For a CPE series it is the spawners that one unit of CPE stands for,
and is fitted to `index`, a lake-wide count of the recruits. `index_error` is the SD of the log
of an error that all years of the index share, and `stock_error` and `recruits_error` those of the
pair's own counts. It has the doubts of the numbers that make up the pair.
"""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, each_joined, has, usable
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.recruitment.ricker.statuses import LEFT_OUT
from sealamprey.stats.estimates import log_sd

_ERRORS = ["stock_error", "recruits_error", "stock_gear_error", "recruits_gear_error"]
COLUMNS = [
    *("lake", "stream", "year"),
    *("stock", "removed", "recruits", "index", "index_error", "units", "status"),
    *_ERRORS,
]
COVARIATES = ["proportion_female", "weight_g", "treated_ha"]
#: Chapter 2: over 90% of the aged spawners were six years old, with four years spent as larvae.
RECRUITMENT_LAG = 6
TREATMENT_YEARS = 4
#: A cohort transforms in the autumn two years before it spawns.
YEARS_AFTER_TRANSFORMATION = 2
#: A judgement: two years are the least that give a scale and its scatter, and a third checks them.
MIN_INDEX_YEARS = 3


def pairs_as_given(stock_recruit: pd.DataFrame) -> pd.DataFrame:
    pairs = stock_recruit.assign(removed=0.0, index=np.nan, index_error=0.0, units="as_given")
    pairs = pairs.assign(**dict.fromkeys(_ERRORS, 0.0))
    has_logarithm = (pairs["stock"] > 0) & (pairs["recruits"] > 0)
    return pairs.assign(status=doubts_of(pairs).where(has_logarithm, LEFT_OUT))[COLUMNS]


def lake_index(outside: pd.DataFrame | None, ours: pd.DataFrame | None) -> pd.DataFrame | None:
    """The lake-wide series to scale CPE by: `lake_abundance`, or else our own `lake_spawners`.

    Of ours, it takes the recommended totals of the years in which a run was measured. Their error
    comes from the streams never trapped, so it is taken to be the same error in every year.
    """
    if outside is not None or ours is None:
        return outside
    measured = ours[(ours["method"] == "recommended") & ~has(ours, "filled")]
    measured = usable(measured)
    error = log_sd(measured["se"] / measured["estimate"])
    return measured.assign(spawners=measured["estimate"], error=error)


def pairs_from_cpe(
    cpe: pd.DataFrame,
    biology: pd.DataFrame,
    index: pd.DataFrame | None,
    lag: int = RECRUITMENT_LAG,
) -> pd.DataFrame:
    """Equation 2: the females that the traps left, and the spawners `lag` years later.

    `index` has the columns lake, year and spawners. A lake with fewer than three such years stays
    in CPE units, with no catch removed. The last years have no recruits yet, but keep their rows.
    """
    series = cpe.assign(status=doubts_of(cpe)).set_index(["lake", "year"])
    pairs = series.reset_index().assign(stream="")
    recruit_years = pd.MultiIndex.from_arrays([pairs["lake"], pairs["year"] + lag])
    pairs["recruits"] = series["estimate"].reindex(recruit_years).to_numpy()
    errors = series.reindex(columns=["se", "gear_error"])
    own = log_sd(errors["se"] / series["estimate"].where(series["estimate"] > 0))
    for name, error in (("error", own), ("gear_error", errors["gear_error"])):
        pairs[f"stock_{name}"] = error.fillna(0).to_numpy()
        pairs[f"recruits_{name}"] = error.reindex(recruit_years).fillna(0).to_numpy()
    has_logarithm = (pairs["estimate"] > 0) & (pairs["recruits"] > 0)
    # Both years were fished, but one has no catch or no estimate.
    lost = recruit_years.isin(series.index) & ~has_logarithm
    statuses = [pairs["status"], series["status"].reindex(recruit_years, fill_value=OK)]

    pairs = pairs.assign(index=np.nan, index_error=0.0)
    index_status = pd.Series(OK, pairs.index)
    if index is not None:
        counted = index.assign(status=doubts_of(index)).set_index(["lake", "year"])
        counted = counted.reindex(recruit_years).set_index(pairs.index)
        counts = has_logarithm & (counted["spawners"] > 0)
        pairs["index"] = counted["spawners"].where(counts).astype(float)
        index_status = counted["status"].where(counts, OK)
        if "error" in index:
            mean_error = index.groupby("lake")["error"].mean()
            pairs["index_error"] = pairs["lake"].map(mean_error).fillna(0.0)

    female = _proportion_female(pairs, biology)
    usable_index = pairs["index"].where(female.notna())
    scaled = usable_index.groupby(pairs["lake"]).transform("count") >= MIN_INDEX_YEARS
    statuses.append(index_status.where(scaled, OK))
    inherited = each_joined(*statuses)
    return pairs.assign(
        stock=pairs["estimate"] * female,
        removed=(pairs["removed"] * female).where(scaled, 0.0),
        index=pairs["index"].where(scaled),
        units=np.where(scaled, "scaled_cpe", "cpe"),
        status=np.where(lost, LEFT_OUT, inherited),
    )[COLUMNS]


def with_covariates(
    pairs: pd.DataFrame,
    biology: pd.DataFrame | None,
    treatments: pd.DataFrame | None,
    lag: int = RECRUITMENT_LAG,
    treatment_years: int = TREATMENT_YEARS,
) -> pd.DataFrame:
    """Add the stock's sex ratio and weight, and the area treated before its larvae transformed."""
    pairs = pairs.assign(**dict.fromkeys(COVARIATES, np.nan))
    if biology is not None:
        pairs["proportion_female"] = _proportion_female(pairs, biology)
        pairs["weight_g"] = _in_spawning_year(pairs, biology, "weight_g")
    if treatments is not None:
        for lake, treated in treatments.groupby("lake"):
            in_lake = pairs["lake"] == lake
            transformation = pairs.loc[in_lake, "year"] + lag - YEARS_AFTER_TRANSFORMATION
            areas = _area_treated_up_to(treated, treatment_years)
            pairs.loc[in_lake, "treated_ha"] = areas.reindex(transformation).to_numpy()
    return pairs


def _area_treated_up_to(treatments: pd.DataFrame, years: int) -> pd.Series:
    """By year, the hectares treated in so many years that end with it."""
    # Within the years that the table spans, a year without a row had no treatment.
    span = range(treatments["year"].min(), treatments["year"].max() + 1)
    areas = treatments.groupby("year")["area_ha"].sum(skipna=False).reindex(span, fill_value=0.0)
    return areas.rolling(years).apply(np.sum, raw=True)


def _proportion_female(pairs: pd.DataFrame, biology: pd.DataFrame) -> pd.Series:
    """That of each pair's year. Pairs without years get their lake's mean."""
    lake_means = biology.groupby("lake")["proportion_female"].mean()
    yearly = _in_spawning_year(pairs, biology, "proportion_female")
    return yearly.mask(pairs["year"].isna(), pairs["lake"].map(lake_means).astype(float))


def _in_spawning_year(pairs: pd.DataFrame, biology: pd.DataFrame, column: str) -> pd.Series:
    wanted = pd.MultiIndex.from_frame(pairs[["lake", "year"]])
    values = biology.set_index(["lake", "year"])[column].reindex(wanted)
    return pd.Series(values.to_numpy(float), pairs.index)
