"""Fifty years under each treatment strategy: Robinson (2013), chapter 4."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import AGES, TRANSFORMING
from sealamprey.larvae.planning.strategy_river import StrategyRiver
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.resampling import (
    Part,
    Replicates,
    Sampler,
    each_quantity,
    substream,
    summarize,
)

YEARS, FIRST_TREATMENT = 50, 15
#: Model years 10 to 14, and 30 to 50.
BEFORE, SETTLED = slice(9, 14), slice(29, 50)
SERIES = ["larvae", "transformers", "killed"]
_METRICS = ["mean", "sd", "before", "treated_ha"]
_KEYS = ["scenario", "strategy", "quantity", "year"]


@dataclass(frozen=True)
class Strategy:
    name: str
    #: All plots every so many years; or area one every year; or the densest plots of the survey.
    every: int = 0
    area_one: bool = False
    survey_ha: float = 0
    double: bool = False


@dataclass(frozen=True)
class Scenario:
    name: str = "base"
    treatment_mortality: tuple[float, float] | None = None
    #: The objects of the multinomial draw of each year's shares. Fewer make them vary more.
    objects: int = 1000
    intensity: float = 0.66


SCENARIOS = (
    Scenario(),
    Scenario("high_mortality", treatment_mortality=(0.88, 0.05)),
    Scenario("more_variable_shares", objects=500),
    Scenario("less_variable_shares", objects=1500),
    Scenario("more_samples", intensity=0.99),
    Scenario("fewer_samples", intensity=0.33),
)
FIXED = (
    Strategy("none"),
    Strategy("every year", every=1),
    *(Strategy(f"every {years} years", every=years) for years in (2, 3, 4)),
    Strategy("area one", area_one=True),
)


def strategies_of(scenario: Scenario, survey_areas_ha: Sequence[float]) -> list[Strategy]:
    """A change in sampling matters only to the strategies that follow the survey."""
    surveyed = [
        Strategy(f"survey {area:g} ha{' double' * double}", survey_ha=area, double=double)
        for double in (False, True)
        for area in dict.fromkeys(survey_areas_ha)
    ]
    return [*FIXED, *surveyed] if scenario.intensity == Scenario.intensity else surveyed


def project(
    river: StrategyRiver,
    scenario: Scenario,
    strategies: Sequence[Strategy],
    runs: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """`SERIES` and the hectares treated, as (strategies, 4, runs, years): equations 4.2 to 4.5.

    All strategies and scenarios meet the same recruitments and natural mortalities.
    """
    nature, settling, surveying = (substream(rng, name) for name in ("nature", "shares", "survey"))
    hectares, share = (river.areas[name].to_numpy(float) for name in ("area_ha", "share"))
    shape, transforming = (runs, len(hectares)), TRANSFORMING.astype(np.float32)
    larvae = np.zeros((len(strategies), AGES, *shape), np.float32)
    results = np.zeros((len(strategies), len(SERIES) + 1, runs, YEARS))
    mean, sd = scenario.treatment_mortality or river.treatment_mortality
    survival = np.ones(shape, np.float32)
    for year in range(1, YEARS + 1):
        shares = (
            settling.multinomial(scenario.objects, share / share.sum(), runs) / scenario.objects
        )
        recruits = nature.lognormal(*river.log_recruits, (runs, 1)) * shares
        ageing = survival * (1 - transforming[:-1, None, None])
        survival = np.exp(-nature.lognormal(*river.log_natural_mortality, shape)).astype(np.float32)
        spared = (1 - nature.normal(mean, sd, shape).clip(0, 1)).astype(np.float32)
        for strategy, own, result in zip(strategies, larvae, results, strict=True):
            times = _treatments(river, scenario, strategy, year, own, 1 - mean, surveying)
            own[1:] = own[:-1] * ageing
            own[0] = recruits
            present = own.sum(axis=0).sum(axis=1)
            if times.any():
                own *= np.where(times > 0, spared, 1) * np.where(times > 1, spared, 1)
            left = own.sum(axis=0).sum(axis=1)
            # Equation 4.4: those that transform first bear another year's natural mortality.
            transformers = np.vecdot(np.tensordot(transforming, own, 1), survival)
            treated = np.broadcast_to(times @ hectares, runs)
            result[..., year - 1] = left, transformers, present - left, treated
    return results


def _treatments(
    river: StrategyRiver,
    scenario: Scenario,
    strategy: Strategy,
    year: int,
    larvae: np.ndarray,
    spared: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """How often each area is treated, given the larvae after last year's treatment."""
    inside = river.areas["in_plot"].to_numpy()
    if year < FIRST_TREATMENT or not strategy.survey_ha:
        due = strategy.every > 0 and (year - FIRST_TREATMENT) % strategy.every == 0
        areas = river.areas["area_one"].to_numpy() if strategy.area_one else inside & due
        return areas * float(year >= FIRST_TREATMENT)
    hectares = river.areas["area_ha"].to_numpy()[inside]
    density = larvae.sum(axis=0)[:, inside] / hectares
    samples = np.maximum(np.rint(scenario.intensity * hectares), 1)
    # The sum of a plot's negative binomial catches is negative binomial too.
    size = samples * (river.dispersion[0] + river.dispersion[1] * density)
    caught = rng.negative_binomial(size, size / (size + samples * density * river.sample_area_ha))
    found = caught / samples + 1e-6 * rng.random(caught.shape)
    options = np.hstack([found, found * spared * (caught > 0)]) if strategy.double else found
    order = np.argsort(-options, axis=1)
    chosen = np.empty(order.shape)
    within = hectares[order % len(hectares)].cumsum(axis=1) <= strategy.survey_ha
    np.put_along_axis(chosen, order, within, axis=1)
    times = np.zeros(larvae.shape[1:])
    times[:, inside] = chosen.reshape(len(chosen), -1, len(hectares)).sum(axis=1)
    return times


def simulation(
    river: StrategyRiver | None,
    survey_areas_ha: Sequence[float] = (100, 200),
    scenarios: Sequence[Scenario] = SCENARIOS,
) -> Sampler:
    """Each run's metrics under every scenario, and its years under the first."""
    parts = []
    for scenario in scenarios if river else []:
        assert river
        strategies, yearly = strategies_of(scenario, survey_areas_ha), scenario is scenarios[0]
        quantities = [(name, 0) for name in _METRICS]
        quantities += [(name, year + 1) for name in SERIES for year in range(YEARS) if yearly]
        keys = [(scenario.name, s.name, *quantity) for s in strategies for quantity in quantities]
        draw = partial(_draw, river, scenario, strategies, yearly)
        parts.append(Part("river", pd.DataFrame(keys, columns=_KEYS), draw))
    return Sampler(parts, _KEYS)


def _draw(
    river: StrategyRiver,
    scenario: Scenario,
    strategies: list[Strategy],
    yearly: bool,
    runs: int,
    rng: np.random.Generator,
) -> np.ndarray:
    columns = []
    for *series, treated in project(river, scenario, strategies, runs, rng):
        settled, before = series[1][:, SETTLED], series[1][:, BEFORE]
        columns += [settled.mean(axis=1), settled.std(axis=1, ddof=1), before.mean(axis=1)]
        columns += [treated[:, FIRST_TREATMENT - 1 :].mean(axis=1), *(series if yearly else [])]
    return np.column_stack(columns)


def trajectories(runs: Replicates) -> pd.DataFrame:
    """The mean of the runs in each model year. The interval holds 95% of them."""
    rows = (
        k | summarize(v, mean=True) | {"status": "ok"} for k, v in each_quantity(runs) if k["year"]
    )
    return estimates_table(rows, _KEYS[1:])


def outcomes(
    river: StrategyRiver | None,
    runs: Replicates,
    cost_per_ha_usd: float = 4395.5,
    cost_per_sample_usd: float = 80.11,
    outside_samples: int = 160,
) -> pd.DataFrame:
    """Table 4.2: mean transformers in years 30 to 50, their SD among those years, and the cost."""
    extras = [
        "sd",
        "cv",
        "reduction_percent",
        "treated_ha",
        "cost_usd",
        "change",
        "parameters_from",
    ]
    rows: list[dict[str, Any]] = list(_outcomes(river, runs)) if river else [{"status": "no_catch"}]
    for row in rows if river else []:
        row["cost_usd"] = row["treated_ha"] * cost_per_ha_usd
        row["cost_usd"] += cost_per_sample_usd * (
            row["samples"] and row["samples"] + outside_samples
        )
    table = estimates_table(rows, _KEYS[:2], extras)
    return table.assign(
        change=table["estimate"] / table.groupby("strategy")["estimate"].transform("first") - 1
    )


def _outcomes(river: StrategyRiver, runs: Replicates) -> Iterator[dict[str, Any]]:
    metrics = runs.quantities[runs.quantities["year"] == 0]
    intensities = {scenario.name: scenario.intensity for scenario in SCENARIOS}
    hectares = river.areas.loc[river.areas["in_plot"], "area_ha"]
    for (scenario, strategy), rows in metrics.groupby(_KEYS[:2], sort=False):
        mean, sd, before, treated = (runs.values(position) for position in rows.index)
        samples = np.maximum(np.rint(intensities[scenario] * hectares), 1).sum()
        assumed = river.source == "paper" and strategy.startswith("survey")
        yield summarize(mean, mean=True) | {
            "status": "assumed_shares" if assumed else "ok",
            "scenario": scenario,
            "strategy": strategy,
            "sd": sd.mean(),
            "cv": sd.mean() / mean.mean(),
            "reduction_percent": 100 * (1 - mean.mean() / before.mean()),
            "treated_ha": treated.mean(),
            "samples": samples * strategy.startswith("survey"),
            "parameters_from": river.source,
        }
