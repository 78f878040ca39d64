"""The intensively sampled plots, whose larvae are taken as known: Robinson (2013), chapter 3."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.density import KEYS
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.stats.counts import fitted_size

#: A judgement: fewer plots leave too little to rank. The paper has 26.
MIN_PLOTS = 5
#: The paper pools two surveys, those of 2010 and 2011.
SURVEYS_POOLED = 2


@dataclass(frozen=True)
class Sampling:
    """The settings of that name. The intensities and costs are those of chapter 3."""

    #: Samples a hectare.
    intensities: Sequence[float] = (0.15, 0.33, 0.66, 0.99, 1.32)
    intensive_per_ha: float = 2.5
    budgets_usd: Sequence[float] = tuple(100_000 * n for n in (1, 2, 4, 6, 8, 10, 14, 18, 20))
    cost_per_sample_usd: float = 80.11
    outside_samples: int = 160
    #: All the river's plots. None where the table of plots holds them all.
    river_plots_ha: float | None = None


@dataclass(frozen=True)
class DispersionLine:
    """The negative binomial size of a sample's catch = intercept + slope × larvae a hectare."""

    intercept: float
    slope: float


@dataclass(frozen=True)
class PseudoPopulation:
    """The intensively sampled plots, which stand for the river's."""

    hectares: np.ndarray
    #: Each plot's adjusted catches, as larvae a hectare.
    densities: list[np.ndarray]
    #: Of the river's plots, by area.
    share: float
    sample_area_m2: float

    @property
    def larvae(self) -> np.ndarray:
        return self.hectares * [samples.mean() for samples in self.densities]

    def samples(self, intensity: float) -> np.ndarray:
        return samples_in(self.hectares, intensity).astype(int)

    def dispersion_line(self) -> DispersionLine:
        """Chapter 4: least squares through the plots with a catch, each with its own size."""
        found = [samples for samples in self.densities if samples.any()]
        catches = (samples * self.sample_area_m2 / M2_A_HECTARE for samples in found)
        sizes = [fitted_size(catch, catch.mean()) for catch in catches]
        slope, intercept = np.polyfit([samples.mean() for samples in found], sizes, 1)
        return DispersionLine(float(intercept), float(slope))


def samples_in(hectares: np.ndarray, intensity: float) -> np.ndarray:
    """Each plot's samples, to the nearest whole number. Any survey gives a plot at least one."""
    return np.maximum(np.rint(intensity * hectares), 1 if intensity > 0 else 0)


def pseudo_population(
    catches: pd.DataFrame, plots: pd.DataFrame, sampling: Sampling, sample_area_m2: float = 2.44
) -> PseudoPopulation | None:
    """From the last two surveys that sampled plots intensively. None with too few such plots.

    A plot that is in both surveys counts as two plots.
    """
    samples = initial_samples(catches).merge(plots[["plot", "area_ha"]])
    intensity = samples.groupby(KEYS)["area_ha"].transform("size") / samples["area_ha"]
    intensive = samples[intensity >= sampling.intensive_per_ha]
    plots_in_survey = intensive[KEYS].drop_duplicates().groupby(SURVEY).size()
    large_enough = plots_in_survey >= min(MIN_PLOTS, plots_in_survey.max())
    in_order_of_time = plots_in_survey[large_enough].sort_index(ascending=[True, False])
    latest = in_order_of_time.tail(SURVEYS_POOLED).reset_index()[SURVEY]
    by_plot = [rows for _, rows in intensive.merge(latest).groupby(KEYS)]
    if len(by_plot) < MIN_PLOTS or not any(rows["adjusted_catch"].any() for rows in by_plot):
        return None
    hectares = np.array([rows["area_ha"].iloc[0] for rows in by_plot])
    return PseudoPopulation(
        hectares=hectares,
        densities=[
            rows["adjusted_catch"].to_numpy() * M2_A_HECTARE / sample_area_m2 for rows in by_plot
        ],
        share=hectares.sum() / (sampling.river_plots_ha or plots["area_ha"].sum()),
        sample_area_m2=sample_area_m2,
    )
