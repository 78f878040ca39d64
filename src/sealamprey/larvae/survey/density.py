"""Larval densities in the treatment plots."""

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
from sealamprey.stats.estimates import estimates_table

KEYS = ["year", "period", "plot"]

#: Robinson's (a, c) of equation 1.2, for age 1 and for ages 2 and over.
PUBLISHED_POWER_LAWS = {
    "pre": {"age_1": (10_800, -0.855), "older": (13_200, -0.853)},
    "post": {"age_1": (6_430, -0.840), "older": (10_000, -0.741)},
}
#: With fewer usable plot surveys than this, the published power laws serve.
PLOTS_FOR_POWER_LAW = 30


def plot_density(
    catches: pd.DataFrame, sample_area_m2: float = 2.44, counted: str = "adjusted_catch"
) -> pd.DataFrame:
    """Larvae a hectare in each plot sampled, from `gear.adjusted_catches`.

    Robinson (2013), equations 1.2 and 3.2. `counted` is the column of all ages, or of one class.
    `se_from` says whether the standard error comes from the plot's own samples or, where there is
    one sample or no larva, from the power law se = a · samplesᶜ.
    """
    used = initial_samples(catches[catches["plot"] != ""])
    per_hectare = M2_A_HECTARE / sample_area_m2
    plots = (
        used.assign(density=used[counted] * per_hectare)
        .groupby(KEYS, as_index=False)
        .agg(
            estimate=("density", "mean"),
            se=("density", "sem"),
            samples=("density", "size"),
            larvae=("larvae", "sum"),
        )
    )
    plots["se_from"] = "samples"
    own = plots["se"] > 1e-9 * plots["estimate"]
    for period, of_period in plots.groupby("period"):
        lacking = of_period[~own[of_period.index]]
        laws = PUBLISHED_POWER_LAWS[period]
        published = [laws[counted]] if counted in laws else list(laws.values())
        se, origin = _power_law(of_period[own[of_period.index]], published, lacking["samples"])
        plots.loc[lacking.index, "se"] = se
        plots.loc[lacking.index, "se_from"] = origin

    found = plots["larvae"].where(plots["larvae"] > 0)
    unseen = gear_correction(UNMEASURED_LENGTH_MM) * per_hectare / plots["samples"]
    one_larva = np.fmax(plots["estimate"] / found, unseen)
    plots["lower"], plots["upper"] = _gamma_interval(plots["estimate"], plots["se"], one_larva)
    return estimates_table(plots, KEYS, ["samples", "larvae", "se_from"])


def age_density(catches: pd.DataFrame, sample_area_m2: float = 2.44) -> pd.DataFrame:
    """`plot_density` for age 1 and for the older larvae."""
    classes = (plot_density(catches, sample_area_m2, c).assign(age_class=c) for c in AGE_CLASSES)
    keys = [*KEYS, "age_class"]
    return estimates_table(pd.concat(classes).sort_values(keys), keys, ["samples", "se_from"])


def _power_law(
    known: pd.DataFrame, published: list[tuple[int, float]], samples: pd.Series
) -> tuple[pd.Series, str]:
    if len(known) >= PLOTS_FOR_POWER_LAW and known["samples"].nunique() > 2:
        c, log_a = np.polyfit(np.log(known["samples"]), np.log(known["se"]), 1)
        if c < 0:
            return np.exp(log_a) * samples**c, "fitted_power_law"
    variances = (np.square(a * samples.astype(float) ** c) for a, c in published)
    return np.sqrt(sum(variances)), "published_power_law"


def _gamma_interval(
    mean: pd.Series, se: pd.Series, one_more: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """Fay and Feuer's interval for a weighted count: never negative, and open above a zero."""

    def quantile(mean: pd.Series, variance: pd.Series, probability: float) -> pd.Series:
        return special.gammaincinv(mean**2 / variance, probability) * variance / mean

    lower = quantile(mean.where(mean > 0), se**2, 0.025).fillna(0)
    return lower, quantile(mean + one_more, se**2 + one_more**2, 0.975)
