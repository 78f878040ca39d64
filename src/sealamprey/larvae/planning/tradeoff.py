"""Sampling against treatment at a fixed budget: Robinson (2013), chapter 3."""

from functools import partial

import numpy as np
import pandas as pd
from statsmodels.nonparametric.smoothers_lowess import lowess

from sealamprey.larvae.planning.pseudo_population import PseudoPopulation, Sampling
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart

#: As in chapter 3: the share of the points in each neighbourhood of the loess.
SPAN = 0.2
#: As in chapter 3: percentiles come from the points within so many hectares.
WINDOW_HA = 5
#: A curve is tabulated at every 2.5% of the area.
CURVE_POINTS = 41
_QUANTILES = {"lower": 0.025, "percentile_5": 0.05, "percentile_95": 0.95, "upper": 0.975}
_PERCENTILES = ["percentile_5", "percentile_95"]


def _intensities(sampling: Sampling) -> list[float]:
    """Zero is no survey: plots are then treated in random order."""
    return sorted({0.0, *map(float, sampling.intensities)})


def resampling(plots: PseudoPopulation | None, sampling: Sampling) -> Sampler:
    """Each run surveys the plots again, and ranks them. It gives each rank's plot."""
    parts = [
        SamplerPart(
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
    """The plots' positions as (runs, ranks), by the mean of samples drawn with replacement."""
    mean_densities = [
        rng.choice(densities, (runs, samples)).sum(axis=1) / max(samples, 1)
        for densities, samples in zip(plots.densities, plots.samples(intensity), strict=True)
    ]
    tie_breaks = rng.random((runs, len(mean_densities)))
    return np.lexsort([tie_breaks, -np.transpose(mean_densities)]).astype(float)


def _kills(
    plots: PseudoPopulation,
    runs: Replicates,
    intensity: float,
    treated_ha: np.ndarray,
    mortality: float,
) -> pd.DataFrame:
    """The mean kill and its percentiles, with a row for each area treated.

    Each rank of each run is a point: the hectares of the plots down to that rank, and mortality ×
    their known larvae. The mean is the loess of all these points. Where that would reach beyond
    the points, or leave its own interval, each run's kill is interpolated at the area instead.
    """
    of_intensity = np.flatnonzero(runs.quantities["intensity"] == intensity)
    plot_at_rank = np.array([runs.values(int(rank)) for rank in of_intensity], dtype=int)
    area_by_run = plots.hectares[plot_at_rank].cumsum(axis=0)
    kill_by_run = (mortality * plots.larvae)[plot_at_rank].cumsum(axis=0)
    area, kill = area_by_run.ravel(), kill_by_run.ravel()
    treated_ha = np.clip(treated_ha, 0, plots.hectares.sum())
    smoothed = lowess(kill, area, SPAN, it=0, xvals=treated_ha.astype(float)).clip(0, kill.max())

    rows = []
    for hectares, mean in zip(treated_ha, smoothed, strict=True):
        near = kill[np.abs(area - hectares) <= WINDOW_HA]
        row = _spread(near) if len(near) and hectares >= area.min() else None
        if row is None or not row["lower"] <= mean <= row["upper"]:
            by_run = _kills_at(hectares, area_by_run, kill_by_run)
            mean, row = by_run.mean(), _spread(by_run)
            # A few runs can carry the mean past a percentile.
            row |= {"lower": min(row["lower"], mean), "upper": max(row["upper"], mean)}
        rows.append(row | {"estimate": mean})
    return pd.DataFrame(rows)


def _spread(kills: np.ndarray) -> dict[str, float]:
    return dict(zip(_QUANTILES, np.quantile(kills, list(_QUANTILES.values())), strict=True))


def _kills_at(hectares: float, area: np.ndarray, kill: np.ndarray) -> np.ndarray:
    """Each run's kill with the last plot treated in part. The arrays are (ranks, runs)."""
    return np.array(
        [
            np.interp(hectares, np.append(0, areas), np.append(0, kills))
            for areas, kills in zip(area.T, kill.T, strict=True)
        ]
    )


def _larvae_in_densest(plots: PseudoPopulation, treated_ha: np.ndarray) -> np.ndarray:
    """The larvae in these areas, when plots are taken in order of their known density."""
    densest_first = np.argsort(-plots.larvae / plots.hectares)
    area = np.append(0, plots.hectares[densest_first].cumsum())
    larvae = np.append(0, plots.larvae[densest_first].cumsum())
    return np.interp(treated_ha, area, larvae)


def kill_curves(
    plots: PseudoPopulation | None, sampling: Sampling, runs: Replicates, mortality: float = 0.51
) -> pd.DataFrame:
    """Larvae killed by the area treated. `best_possible` ranks the plots by all their samples."""
    keys, extras = ["intensity", "area_ha"], [*_PERCENTILES, "best_possible"]
    if not plots:
        return estimates_table([{"status": "few_plots"}], keys, extras)
    treated_ha = np.linspace(0, plots.hectares.sum(), CURVE_POINTS)
    best_possible = mortality * _larvae_in_densest(plots, treated_ha)
    curves = [
        _kills(plots, runs, intensity, treated_ha, mortality).assign(
            intensity=intensity, area_ha=treated_ha, best_possible=best_possible
        )
        for intensity in _intensities(sampling)
    ]
    return estimates_table(pd.concat(curves), keys, extras)


def budget_splits(
    plots: PseudoPopulation | None,
    sampling: Sampling,
    runs: Replicates,
    cost_per_ha_usd: float = 4395.5,
    mortality: float = 0.51,
) -> pd.DataFrame:
    """The pseudo-population's kill when its share of each river budget pays for a survey first.

        hectares treated = (share × budget − samples × cost of a sample) / cost of a hectare

    The samples include its share of those outside the plots, at every intensity.
    """
    keys = ["budget_usd", "intensity"]
    extras = [*_PERCENTILES, "area_ha", "survey_usd", "cost_ratio", "best"]
    if not plots:
        return estimates_table([{"status": "few_plots", "best": False}], keys, extras)
    frames, budgets = [], np.unique(sampling.budgets_usd).astype(float)
    outside_samples = round(plots.share * sampling.outside_samples)
    for intensity in _intensities(sampling):
        samples = plots.samples(intensity).sum() + outside_samples
        survey_usd = samples * sampling.cost_per_sample_usd
        affordable_ha = (plots.share * budgets - survey_usd) / cost_per_ha_usd
        treated_ha = np.clip(affordable_ha, 0, plots.hectares.sum())
        kills = _kills(plots, runs, intensity, treated_ha, mortality).assign(
            budget_usd=budgets, intensity=intensity, area_ha=treated_ha, survey_usd=survey_usd
        )
        frames.append(kills.assign(cost_ratio=survey_usd / (cost_per_ha_usd * kills["area_ha"])))
    table = pd.concat(frames).sort_values(keys, ignore_index=True)
    table["best"] = table.index.isin(table.groupby("budget_usd")["estimate"].idxmax())
    return estimates_table(table, keys, extras)
