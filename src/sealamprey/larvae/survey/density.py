"""Larval densities in the treatment plots."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.larvae.survey.gear import (
    AGE_CLASSES,
    M2_A_HECTARE,
    UNMEASURED_LENGTH_MM,
    gear_correction,
    initial_samples,
)
from sealamprey.stats.estimates import estimates_table, lognormal

KEYS = ["year", "period", "plot"]


@dataclass(frozen=True)
class PowerLaw:
    """Robinson (2013), equation 1.2: se = se of one sample × samples^exponent, a hectare."""

    se_of_one: float
    exponent: float

    def se(self, samples: pd.Series) -> pd.Series:
        return self.se_of_one * samples.astype(float) ** self.exponent


#: The values printed under equation 1.2, by period and age class.
PUBLISHED_POWER_LAWS = {
    "pre": {"age_1": PowerLaw(10_800, -0.855), "older": PowerLaw(13_200, -0.853)},
    "post": {"age_1": PowerLaw(6_430, -0.840), "older": PowerLaw(10_000, -0.741)},
}
#: With fewer usable plot surveys than this, the published power laws serve. A judgement: the
#: smallest of the paper's four fits has 42 degrees of freedom.
PLOTS_FOR_POWER_LAW = 30
#: The negative binomial size of a plot's catches, as in the density surface of the St. Marys.
CLUMP_SIZE = 0.5


def plot_density(
    catches: pd.DataFrame, sample_area_m2: float = 2.44, counted: str = "adjusted_catch"
) -> pd.DataFrame:
    """Larvae a hectare in each plot sampled, from `gear.adjusted_catches`.

        density = mean corrected catch × 10,000 / a sample's m²     Robinson (2013), equation 3.2

    `counted` is the column of all ages, or of one class. The power law knows nothing of density,
    and a few samples can agree by chance. So no interval is narrower than the counts allow.
    """
    plots = published_density(catches, sample_area_m2, counted)
    larvae = plots["larvae"].astype(float) * (plots["estimate"] / plots["all_ages"]).fillna(0)
    of_counting = plots["estimate"] / np.sqrt(larvae.clip(lower=1))
    one_more = one_more_larva(plots, M2_A_HECTARE / sample_area_m2)
    lower, upper = gamma_interval(plots["estimate"], np.fmax(plots["se"], of_counting), one_more)

    with_clumps = np.hypot(of_counting, plots["estimate"] / np.sqrt(CLUMP_SIZE * plots["samples"]))
    raised = ~plots["varied"] & (with_clumps > plots["se"])
    clumped = lognormal(plots["estimate"], with_clumps.where(raised))
    plots = plots.assign(
        se=clumped["se"].fillna(plots["se"]),
        lower=np.fmin(lower, clumped["lower"]),
        upper=np.fmax(upper, clumped["upper"]),
        se_from=plots["se_from"].mask(raised, "counts"),
    )
    return estimates_table(plots, KEYS, ["samples", "larvae", "se_from"])


def published_density(
    catches: pd.DataFrame, sample_area_m2: float, counted: str = "adjusted_catch"
) -> pd.DataFrame:
    """With the paper's standard error: the samples' own if they `varied`, or a `PowerLaw`'s."""
    used = initial_samples(catches[catches["plot"] != ""])
    per_hectare = M2_A_HECTARE / sample_area_m2
    plots = (
        used.assign(
            density=used[counted] * per_hectare, all_ages=used["adjusted_catch"] * per_hectare
        )
        .groupby(KEYS, as_index=False)
        .agg(
            estimate=("density", "mean"),
            all_ages=("all_ages", "mean"),
            se=("density", "sem"),
            samples=("density", "size"),
            larvae=("larvae", "sum"),
        )
    )
    plots["se_from"] = "samples"
    varied = plots["se"] > 1e-9 * plots["estimate"]  # Beyond rounding.
    for period, of_period in plots.groupby("period"):
        known, lacking = of_period[varied[of_period.index]], of_period[~varied[of_period.index]]
        if law := _fitted_power_law(known):
            se, se_from = law.se(lacking["samples"]), "fitted_power_law"
        else:
            se, se_from = _published_se(period, counted, lacking["samples"]), "published_power_law"
        plots.loc[lacking.index, "se"] = se
        plots.loc[lacking.index, "se_from"] = se_from

    return plots.assign(varied=varied)


def age_density(catches: pd.DataFrame, sample_area_m2: float = 2.44) -> pd.DataFrame:
    """`plot_density` for age 1 and for the older larvae."""
    classes = (plot_density(catches, sample_area_m2, c).assign(age_class=c) for c in AGE_CLASSES)
    keys = [*KEYS, "age_class"]
    return estimates_table(pd.concat(classes).sort_values(keys), keys, ["samples", "se_from"])


def _fitted_power_law(known: pd.DataFrame) -> PowerLaw | None:
    """Least squares of log se on log samples. None with few plots, or if the se does not fall."""
    if len(known) < PLOTS_FOR_POWER_LAW or known["samples"].nunique() <= 2:
        return None
    exponent, log_se_of_one = np.polyfit(np.log(known["samples"]), np.log(known["se"]), 1)
    return PowerLaw(np.exp(log_se_of_one), exponent) if exponent < 0 else None


def _published_se(period: str, counted: str, samples: pd.Series) -> pd.Series:
    """By an age class's own law. Any other count takes the sum of both classes' variances."""
    laws = PUBLISHED_POWER_LAWS[period]
    used = [laws[counted]] if counted in laws else laws.values()
    return np.sqrt(sum(np.square(law.se(samples)) for law in used))


def one_more_larva(densities: pd.DataFrame, per_hectare: float) -> pd.Series:
    """What it would add: the mean of those caught, and at least one of the usual length."""
    mean_larva = densities["estimate"] / densities["larvae"].where(densities["larvae"] > 0)
    usual_larva = gear_correction(UNMEASURED_LENGTH_MM) * per_hectare / densities["samples"]
    return np.fmax(mean_larva, usual_larva)


def gamma_interval(
    mean: pd.Series, se: pd.Series, one_more: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """Fay and Feuer's interval for a weighted count: never negative, and open above a zero.

    Each limit is a quantile of the gamma distribution of this mean and variance; for the upper, as
    they would be with `one_more` larva.
    """

    def quantile(mean: pd.Series, variance: pd.Series, probability: float) -> pd.Series:
        return special.gammaincinv(mean**2 / variance, probability) * variance / mean

    lower = quantile(mean.where(mean > 0), se**2, 0.025).fillna(0)
    return lower, quantile(mean + one_more, se**2 + one_more**2, 0.975)
