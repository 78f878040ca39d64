"""Sampling against treatment at a fixed budget: Robinson (2013), chapter 3."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.density import KEYS
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.stats.counts import fitted_size
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.resampling import Part, Replicates, Sampler
from sealamprey.stats.smoothing import loess

MIN_PLOTS = 5
SPAN = 0.2
#: Percentiles come from the points within so many hectares.
WINDOW_HA = 5
_CURVE = ["percentile_5", "percentile_95"]


@dataclass(frozen=True)
class Sampling:
    intensities: Sequence[float] = (0.15, 0.33, 0.66, 0.99, 1.32)
    intensive_per_ha: float = 2.5
    budgets_usd: Sequence[float] = tuple(100_000 * n for n in (1, 2, 4, 6, 8, 10, 14, 18, 20))
    cost_per_sample_usd: float = 80.11
    outside_samples: int = 160
    #: All the river's plots. None where the table of plots holds them all.
    river_plots_ha: float | None = None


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
        return np.maximum(np.rint(intensity * self.hectares), intensity > 0).astype(int)

    def dispersion_line(self) -> tuple[float, float]:
        """Chapter 4: the intercept and slope of a plot's negative binomial size on its density."""
        found = [samples for samples in self.densities if samples.any()]
        catches = (samples * self.sample_area_m2 / M2_A_HECTARE for samples in found)
        sizes = [fitted_size(catch, catch.mean()) for catch in catches]
        slope, intercept = np.polyfit([samples.mean() for samples in found], sizes, 1)
        return float(intercept), float(slope)


def pseudo_population(
    catches: pd.DataFrame, plots: pd.DataFrame, sampling: Sampling, sample_area_m2: float = 2.44
) -> PseudoPopulation | None:
    """From the last two surveys that sampled any plots intensively. None with too few of them."""
    samples = initial_samples(catches).merge(plots[["plot", "area_ha"]])
    intensity = samples.groupby(KEYS)["area_ha"].transform("size") / samples["area_ha"]
    samples = samples[intensity >= sampling.intensive_per_ha]
    surveys = samples[KEYS].drop_duplicates().groupby(SURVEY).size()
    latest = surveys[surveys >= min(MIN_PLOTS, surveys.max())].tail(2).reset_index()[SURVEY]
    groups = [rows for _, rows in samples.merge(latest).groupby(KEYS)]
    if len(groups) < MIN_PLOTS or not any(rows["adjusted_catch"].any() for rows in groups):
        return None
    hectares = np.array([rows["area_ha"].iloc[0] for rows in groups])
    return PseudoPopulation(
        hectares,
        [rows["adjusted_catch"].to_numpy() * M2_A_HECTARE / sample_area_m2 for rows in groups],
        hectares.sum() / (sampling.river_plots_ha or plots["area_ha"].sum()),
        sample_area_m2,
    )


def _intensities(sampling: Sampling) -> list[float]:
    """Zero is no survey: plots are then treated in random order."""
    return sorted({0.0, *map(float, sampling.intensities)})


def resampling(plots: PseudoPopulation | None, sampling: Sampling) -> Sampler:
    """Each run surveys the plots again, and ranks them. It gives each rank's plot."""
    parts = [
        Part(
            str(intensity),
            pd.DataFrame({"intensity": intensity, "rank": range(1, len(plots.hectares) + 1)}),
            partial(_ranking, plots, intensity),
        )
        for intensity in _intensities(sampling)
        if plots
    ]
    return Sampler(parts, ["intensity", "rank"])


def _ranking(
    plots: PseudoPopulation, intensity: float, runs: int, rng: np.random.Generator
) -> np.ndarray:
    found = [
        rng.choice(densities, (runs, samples)).sum(axis=1) / max(samples, 1)
        for densities, samples in zip(plots.densities, plots.samples(intensity), strict=True)
    ]
    return np.lexsort([rng.random((runs, len(found))), -np.transpose(found)]).astype(float)


def _kills(
    plots: PseudoPopulation, runs: Replicates, intensity: float, at: np.ndarray, mortality: float
) -> dict[str, Any]:
    """The smooth of the kill on the area treated, and its percentiles, at these areas."""
    positions = np.flatnonzero(runs.quantities["intensity"] == intensity)
    order = np.array([runs.values(int(position)) for position in positions], dtype=int)
    area, kill = (
        v[order].cumsum(axis=0).ravel() for v in (plots.hectares, mortality * plots.larvae)
    )
    at = np.clip(at, 0, plots.hectares.sum())
    near = (
        kill[np.abs(area - point) <= max(WINDOW_HA, np.abs(area - point).min())] for point in at
    )
    lower, low, high, upper = np.transpose(
        [np.quantile(k, [0.025, 0.05, 0.95, 0.975]) for k in near]
    )
    values = {
        "estimate": loess(area, kill, at, SPAN).clip(0, kill.max()),
        "lower": lower,
        "upper": upper,
    }
    return {
        n: v * (at > 0) for n, v in (values | {"percentile_5": low, "percentile_95": high}).items()
    }


def kill_curves(
    plots: PseudoPopulation | None, sampling: Sampling, runs: Replicates, mortality: float = 0.51
) -> pd.DataFrame:
    """Larvae killed by the area treated. `best_possible` ranks the plots by all their samples."""
    keys, frames = ["intensity", "area_ha"], [pd.DataFrame({"status": ["few_plots"]})]
    if plots:
        at, order = (
            np.linspace(0, plots.hectares.sum(), 41),
            np.argsort(-plots.larvae / plots.hectares),
        )
        area, larvae = (np.append(0, v[order].cumsum()) for v in (plots.hectares, plots.larvae))
        best = np.interp(at, area, larvae)
        frames = [
            pd.DataFrame(_kills(plots, runs, intensity, at, mortality)).assign(
                intensity=intensity, area_ha=at, best_possible=mortality * best
            )
            for intensity in _intensities(sampling)
        ]
    return estimates_table(pd.concat(frames), keys, [*_CURVE, "best_possible"])


def budget_splits(
    plots: PseudoPopulation | None,
    sampling: Sampling,
    runs: Replicates,
    cost_per_ha_usd: float = 4395.5,
    mortality: float = 0.51,
) -> pd.DataFrame:
    """The pseudo-population's kill when its share of each river budget pays for a survey first."""
    keys, extras = (
        ["budget_usd", "intensity"],
        [*_CURVE, "area_ha", "survey_usd", "cost_ratio", "best"],
    )
    if not plots:
        return estimates_table([{"status": "few_plots", "best": False}], keys, extras)
    frames, budgets = [], np.unique(sampling.budgets_usd).astype(float)
    for intensity in _intensities(sampling):
        samples = plots.samples(intensity).sum() + round(plots.share * sampling.outside_samples)
        survey = samples * sampling.cost_per_sample_usd
        area = np.clip((plots.share * budgets - survey) / cost_per_ha_usd, 0, plots.hectares.sum())
        frame = pd.DataFrame(_kills(plots, runs, intensity, area, mortality))
        frame = frame.assign(
            budget_usd=budgets, intensity=intensity, area_ha=area, survey_usd=survey
        )
        frames.append(frame.assign(cost_ratio=survey / (cost_per_ha_usd * frame["area_ha"])))
    table = stacked(frames, [*frames[0]]).sort_values(keys, ignore_index=True)
    table["best"] = table.index.isin(table.groupby("budget_usd")["estimate"].idxmax())
    return estimates_table(table, keys, extras)
