"""Larvae by age in every plot and outer area: Robinson (2013), chapter 1, equations 1.3 to 1.8."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.density import age_density
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.larvae.survey.treatments import times_treated

#: The chance of transforming at ages 1 to 6, from Haeseker and others (2003).
TRANSFORMING = np.array([0, 0, 0, 0.46, 0.57, 1])
AGES = len(TRANSFORMING)
#: The share of recruits that has not transformed before each age.
REMAINING = np.cumprod(np.append(1, 1 - TRANSFORMING[:-1]))
#: The cohorts that are already in the river in its first year.
EARLIER = AGES - 1


@dataclass(frozen=True)
class River:
    """What the model is fitted to. Its years run from the first survey to one past the last."""

    #: The plots and then the outer areas: columns plot, region, in_plot and area_ha.
    areas: pd.DataFrame
    years: np.ndarray
    #: The rest is by cohort, from EARLIER years before the first. The females that spawned it:
    females: np.ndarray
    #: 0 before the plots' shares change, and 1 after.
    era: np.ndarray
    #: By year and area.
    treated: np.ndarray
    #: One row for each area in each survey, with its positions `time` and `area`.
    surveys: pd.DataFrame
    #: The share of age-1 larvae, and of older ones, that the electrofisher catches.
    efficiency: np.ndarray
    sample_area_ha: float

    @property
    def eras(self) -> int:
        return int(self.era.max()) + 1

    def using(self, rows: pd.Series) -> "River":
        """The river with only these surveys in the likelihood, and arrays of the same shapes."""
        return replace(self, surveys=self.surveys.assign(used=rows))


#: What `river_of` takes.
TABLES = ["larval_catches", "plots", "strata", "treatments_used", "female_spawners"]


def river_of(
    tables: Sequence[pd.DataFrame],
    sample_area_m2: float = 2.44,
    change_year: int = 1999,
) -> River | None:
    """None where fewer than three years were surveyed, or no larva was measured."""
    catches, plots, strata, treatments, females = tables
    outer = strata[~strata["in_plot"].astype(bool)]
    inside = plots.assign(in_plot=True, region=plot_regions(catches, plots))
    areas = pd.concat([inside, outer.assign(plot="outside " + outer["region"])], ignore_index=True)
    areas = areas[["plot", "region", "in_plot", "area_ha"]].astype({"in_plot": bool})
    samples = initial_samples(catches)
    outside = (samples["plot"] == "") & ~samples["in_plot"].astype(bool)
    samples = samples.assign(plot=samples["plot"].mask(outside, "outside " + samples["region"]))
    samples = samples[samples["plot"].isin(areas["plot"])]
    if samples["year"].nunique() < 3 or not samples["measured"].any():
        return None

    years = np.arange(samples["year"].min(), samples["year"].max() + 2)
    cohorts = np.arange(years[0] - EARLIER, years[-1] + 1)
    keys = [*SURVEY, "plot"]
    counts = {name: (name, "sum") for name in ("larvae", "measured", "measured_age_1")}
    surveys = samples.groupby(keys).agg(samples=("sample", "size"), **counts)
    densities = age_density(samples, sample_area_m2).pivot_table(
        ["estimate", "se"], keys, "age_class"
    )
    surveys = surveys.join(
        densities.set_axis(densities.columns.map("_".join), axis=1)
    ).reset_index()
    surveys = surveys.assign(
        time=surveys["year"] - years[0], area=pd.Index(areas["plot"]).get_indexer(surveys["plot"])
    )
    whole = samples[samples["measured"] == samples["larvae"]].sum(numeric_only=True)
    caught = np.array([whole["measured_age_1"], whole["measured"] - whole["measured_age_1"]])
    spawned = females.set_index("year")["females"].reindex(cohorts - 1).to_numpy(float)
    changes = years[0] < change_year < years[-1]
    return River(
        areas,
        years,
        np.where(spawned > 0, spawned, np.nan),
        ((cohorts >= change_year) & changes).astype(int),
        times_treated(treatments, cohorts, areas["plot"]),
        surveys.assign(used=True),
        (caught + 1) / (whole[["age_1", "older"]].to_numpy(float) + 2),
        sample_area_m2 / M2_A_HECTARE,
    )


def plot_regions(catches: pd.DataFrame, plots: pd.DataFrame) -> pd.Series:
    """Each plot's own region, or else that of most of its samples."""
    counts = catches[catches["region"] != ""].value_counts(["plot", "region"], sort=False)
    usual = counts.sort_values(kind="stable").reset_index().drop_duplicates("plot", keep="last")
    found = plots["plot"].map(usual.set_index("plot")["region"]).astype("str").fillna("")
    return plots["region"].where(plots["region"] != "", found)


def exposure(treated: np.ndarray, time: np.ndarray, area: np.ndarray, post: Any) -> np.ndarray:
    """The treatments that larvae of each age (last axis) have been through, at a year and area."""
    so_far = np.vstack([np.zeros_like(treated[:1]), treated.cumsum(axis=0)])
    now = so_far[time + EARLIER + post, area]
    return now[..., None] - so_far[cohorts_of(time), area[..., None]]


def cohorts_of(time: np.ndarray) -> np.ndarray:
    return time[..., None] + EARLIER - np.arange(AGES)


def larvae_at_age(
    parameters: dict[str, Any],
    era: np.ndarray,
    time: np.ndarray,
    area: np.ndarray,
    treatments: Any,
) -> Any:
    """Equations 1.5 to 1.7 in closed form: a cohort's recruits to the area, less natural
    mortality, transformation and each of its `exposure` to treatments.
    """
    cohorts = cohorts_of(time)
    log_recruits = parameters["log_recruits"][cohorts]
    log_share = parameters["log_share"][era[cohorts], area[..., None]]
    survival = treatments * np.log1p(-parameters["treatment_mortality"])
    survival -= parameters["natural_mortality"] * np.arange(AGES)
    return REMAINING * np.exp(log_recruits + log_share + survival)
