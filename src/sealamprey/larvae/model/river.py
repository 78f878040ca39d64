"""The data of the population model, as arrays. `population` explains their positions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.survey.density import KEYS, age_density
from sealamprey.larvae.survey.gear import AGE_CLASSES, M2_A_HECTARE, initial_samples
from sealamprey.larvae.survey.treatments import times_treated

#: A fit needs this many surveyed years. A judgement: with fewer, mortality cannot be told from
#: changes in recruitment.
MIN_YEARS = 3


@dataclass(frozen=True)
class River:
    """What the model is fitted to."""

    #: The plots and then the outer areas: columns plot, region, in_plot and area_ha.
    areas: pd.DataFrame
    #: From the first survey to one past the last.
    years: np.ndarray
    #: By cohort: the females that spawned it a year earlier, or NaN.
    females: np.ndarray
    #: By cohort: 0 before the areas' shares change, and 1 after.
    era: np.ndarray
    #: The times treated, by each cohort's year of recruitment and by area.
    treated: np.ndarray
    #: One row for each area in each survey, with its positions `time` and `area`, its counts, its
    #: density and standard error by age class, and whether it is `used` in the likelihood.
    surveys: pd.DataFrame
    #: The share of age-1 larvae, and of older ones, that the electrofisher catches.
    efficiency: np.ndarray
    sample_area_ha: float

    @property
    def eras(self) -> int:
        return int(self.era.max()) + 1

    @property
    def hectares(self) -> np.ndarray:
        return self.areas["area_ha"].to_numpy()

    @property
    def plots(self) -> pd.DataFrame:
        """The rows of `areas` that are plots. Their index is their position."""
        return self.areas[self.areas["in_plot"]]

    @property
    def ever_treated(self) -> bool:
        """Up to the year of the last survey."""
        return bool(self.treated[:-1].any())

    def using(self, rows: pd.Series) -> "River":
        """The river with only these surveys in the likelihood, and arrays of the same shapes."""
        return replace(self, surveys=self.surveys.assign(used=rows))


def river_of(
    catches: pd.DataFrame,
    plots: pd.DataFrame,
    strata: pd.DataFrame,
    treatments: pd.DataFrame,
    females: pd.DataFrame,
    sample_area_m2: float = 2.44,
    change_year: int = 1999,
) -> River | None:
    """None where fewer than three years were surveyed, or no larva was measured.

    The shares change in `change_year` only if there are surveys before it and from it on.
    """
    areas = _areas(catches, plots, strata)
    samples = _samples_in(areas, catches)
    if samples["year"].nunique() < MIN_YEARS or not samples["measured"].any():
        return None
    years = np.arange(samples["year"].min(), samples["year"].max() + 2)
    cohort_years = np.arange(years[0] - EARLIER, years[-1] + 1)
    surveys = _surveys(samples, sample_area_m2)
    spawners = females.set_index("year")["females"].reindex(cohort_years - 1).to_numpy(float)
    shares_change = years[0] < change_year < years[-1]
    return River(
        areas=areas,
        years=years,
        females=np.where(spawners > 0, spawners, np.nan),
        era=((cohort_years >= change_year) & shares_change).astype(int),
        treated=times_treated(treatments, cohort_years, areas["plot"]),
        surveys=surveys.assign(
            time=surveys["year"] - years[0],
            area=pd.Index(areas["plot"]).get_indexer(surveys["plot"]),
            used=True,
        ),
        efficiency=_gear_efficiency(samples),
        sample_area_ha=sample_area_m2 / M2_A_HECTARE,
    )


def _areas(catches: pd.DataFrame, plots: pd.DataFrame, strata: pd.DataFrame) -> pd.DataFrame:
    """Each plot, and each region's stratum outside the plots."""
    inside = plots.assign(in_plot=True, region=plot_regions(catches, plots))
    outer = strata[~strata["in_plot"].astype(bool)]
    areas = pd.concat([inside, outer.assign(plot="outside " + outer["region"])], ignore_index=True)
    return areas[["plot", "region", "in_plot", "area_ha"]].astype({"in_plot": bool})


def plot_regions(catches: pd.DataFrame, plots: pd.DataFrame) -> pd.Series:
    """Each plot's own region, or else that of most of its samples."""
    counts = catches[catches["region"] != ""].value_counts(["plot", "region"], sort=False)
    usual = counts.sort_values(kind="stable").reset_index().drop_duplicates("plot", keep="last")
    found = plots["plot"].map(usual.set_index("plot")["region"]).astype("str").fillna("")
    return plots["region"].where(plots["region"] != "", found)


def _samples_in(areas: pd.DataFrame, catches: pd.DataFrame) -> pd.DataFrame:
    """The initial samples of these areas, each with its area's name as its `plot`."""
    samples = initial_samples(catches)
    outside = (samples["plot"] == "") & ~samples["in_plot"].astype(bool)
    samples = samples.assign(plot=samples["plot"].mask(outside, "outside " + samples["region"]))
    return samples[samples["plot"].isin(areas["plot"])]


def _surveys(samples: pd.DataFrame, sample_area_m2: float) -> pd.DataFrame:
    """Each area in each survey: its counts, and columns such as estimate_age_1 and se_older."""
    counts = samples.groupby(KEYS).agg(
        samples=("sample", "size"),
        larvae=("larvae", "sum"),
        measured=("measured", "sum"),
        measured_age_1=("measured_age_1", "sum"),
    )
    by_age = age_density(samples, sample_area_m2).pivot_table(["estimate", "se"], KEYS, "age_class")
    return counts.join(by_age.set_axis(by_age.columns.map("_".join), axis=1)).reset_index()


def _gear_efficiency(samples: pd.DataFrame) -> np.ndarray:
    """(caught + 1) / (corrected catch + 2) by age class, in the samples that were fully measured.

    The 1 and 2 give a half to a class that was never caught.
    """
    totals = samples[samples["measured"] == samples["larvae"]].sum(numeric_only=True)
    caught = np.array([totals["measured_age_1"], totals["measured"] - totals["measured_age_1"]])
    return (caught + 1) / (totals[AGE_CLASSES].to_numpy(float) + 2)
