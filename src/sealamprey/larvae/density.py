"""Larval densities in the treatment plots."""

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.larvae.gear import UNMEASURED_LENGTH_MM, gear_correction
from sealamprey.stats.estimates import estimates_table

KEYS = ["year", "period", "plot"]
M2_A_HECTARE = 10_000

#: Robinson's (a, c) of equation 1.2, for age 1 and for ages 2 and over.
PUBLISHED_POWER_LAWS = {
    "pre": ((10_800, -0.855), (13_200, -0.853)),
    "post": ((6_430, -0.840), (10_000, -0.741)),
}
#: With fewer usable plot surveys than this, the published power laws serve.
PLOTS_FOR_POWER_LAW = 30


def plot_density(catches: pd.DataFrame, sample_area_m2: float = 2.44) -> pd.DataFrame:
    """Larvae a hectare in each plot sampled, from `gear.adjusted_catches`.

    Robinson (2013), equations 1.2 and 3.2. Adaptive follow-ups are left out, since they were taken
    beside positive catches. `se_from` says whether the standard error comes from the plot's own
    samples or, where there is one sample or no larva, from the power law se = a · samplesᶜ.
    """
    used = catches[(catches["plot"] != "") & ~catches["adaptive"].astype(bool)]
    per_hectare = M2_A_HECTARE / sample_area_m2
    plots = (
        used.assign(density=used["adjusted_catch"] * per_hectare)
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
        se, origin = _power_law(of_period[own[of_period.index]], period, lacking["samples"])
        plots.loc[lacking.index, "se"] = se
        plots.loc[lacking.index, "se_from"] = origin

    found = plots["larvae"].where(plots["larvae"] > 0)
    unseen = gear_correction(UNMEASURED_LENGTH_MM) * per_hectare / plots["samples"]
    one_larva = (plots["estimate"] / found).fillna(unseen)
    plots["lower"], plots["upper"] = _gamma_interval(plots["estimate"], plots["se"], one_larva)
    return estimates_table(plots, KEYS, ["samples", "larvae", "se_from"])


def _power_law(known: pd.DataFrame, period: str, samples: pd.Series) -> tuple[pd.Series, str]:
    if len(known) >= PLOTS_FOR_POWER_LAW and known["samples"].nunique() > 2:
        c, log_a = np.polyfit(np.log(known["samples"]), np.log(known["se"]), 1)
        if c < 0:
            return np.exp(log_a) * samples**c, "fitted_power_law"
    by_age = [a * samples.astype(float) ** c for a, c in PUBLISHED_POWER_LAWS[period]]
    return np.hypot(*by_age), "published_power_law"


def _gamma_interval(
    mean: pd.Series, se: pd.Series, one_more: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """Fay and Feuer's interval for a weighted count: never negative, and open above a zero."""

    def quantile(mean: pd.Series, variance: pd.Series, probability: float) -> pd.Series:
        return special.gammaincinv(mean**2 / variance, probability) * variance / mean

    lower = quantile(mean.where(mean > 0), se**2, 0.025).fillna(0)
    return lower, quantile(mean + one_more, se**2 + one_more**2, 0.975)
