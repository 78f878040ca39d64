"""The data of the population model, as arrays. `population` explains their positions."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sealamprey.larvae.model.ages import AgeKey, age_key
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.survey.density import KEYS, published_density
from sealamprey.larvae.survey.gear import AGE_CLASSES, M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.larvae.survey.treatments import times_treated

#: A fit needs this many surveyed years. A judgement: with fewer, mortality cannot be told from
#: changes in recruitment.
MIN_YEARS = 3
#: A survey's gear efficiency leans on the whole study's as on so many larvae. A judgement: a long
#: larva's correction varies with a CV of about 0.5, and its mean among years with one of 0.15.
_LARVAE_OF_OTHER_SURVEYS = 10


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
    #: density, standard error and gear efficiency by age class, and whether it is `used` in the
    #: likelihood. The age classes go by length.
    surveys: pd.DataFrame
    sample_area_ha: float
    #: The area of the strata inside the plots, which the plots should fill.
    plot_strata_ha: float
    #: The years whose treated plots were inferred from an area.
    inferred_years: np.ndarray
    #: The years that the records of treatments list, even with an area of 0.
    listed_years: np.ndarray
    key: AgeKey = field(default_factory=age_key)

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
    def parts(self) -> dict[str, np.ndarray]:
        """The positions of the areas in each part of the river."""
        every, inside = np.arange(len(self.areas)), self.areas["in_plot"].to_numpy()
        return {"river": every, "plots": every[inside], "outside": every[~inside]}

    @property
    def typical_females(self) -> float:
        """The geometric mean of the counts, which stands in for a year without one."""
        known = self.females[~np.isnan(self.females)]
        return float(np.exp(np.log(known).mean())) if len(known) else 1.0

    @property
    def used_surveys(self) -> pd.DataFrame:
        return self.surveys[self.surveys["used"]]

    @property
    def ever_treated(self) -> bool:
        """Up to the year of the last survey."""
        return bool(self.treated[:-1].any())

    def surveyed(self, areas: np.ndarray) -> np.ndarray:
        """For each year up to the last survey, whether any of these areas was sampled."""
        surveys = self.used_surveys
        return np.isin(self.years[:-1], surveys.loc[surveys["area"].isin(areas), "year"])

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
    *,
    key: AgeKey | None = None,
    treated_area: pd.DataFrame | None = None,
) -> River | None:
    """None where fewer than three years were surveyed, or no larva was measured.

    The shares change in `change_year` only if there are surveys before it and from it on.
    `treated_area` only tells which years are known to have had no treatment.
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
        sample_area_ha=sample_area_m2 / M2_A_HECTARE,
        plot_strata_ha=float(strata.loc[strata["in_plot"].astype(bool), "area_ha"].sum()),
        inferred_years=np.unique(treatments.loc[treatments["inferred"].astype(bool), "year"]),
        listed_years=np.union1d(
            treatments["year"], [] if treated_area is None else treated_area["year"]
        ).astype(int),
        key=key or age_key(),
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
    for age in AGE_CLASSES:
        density = published_density(samples, sample_area_m2, age).set_index(KEYS)
        counts = counts.join(density[["estimate", "se"]].add_suffix(f"_{age}"))
    return counts.reset_index().join(_gear_efficiency(samples), on=SURVEY)


def _gear_efficiency(samples: pd.DataFrame) -> pd.DataFrame:
    """Caught / corrected catch by survey and age class, in the samples that were fully measured.

    The study's own is (caught + 1) / (corrected + 2), which is a half for a class never caught.
    """
    whole = samples["measured"] == samples["larvae"]
    caught = pd.DataFrame(
        {
            "age_1": samples["measured_age_1"],
            "older": samples["measured"] - samples["measured_age_1"],
        }
    )
    caught, corrected = (
        values.mul(whole, axis=0).groupby([samples[name] for name in SURVEY]).sum()
        for values in (caught, samples[AGE_CLASSES])
    )
    of_study, weight = (caught.sum() + 1) / (corrected.sum() + 2), _LARVAE_OF_OTHER_SURVEYS
    return ((caught + weight) / (corrected + weight / of_study)).add_prefix("efficiency_")
