"""Runs of the treatment strategies, and their summaries: Robinson (2013), Table 4.2."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying, joined
from sealamprey.larvae.planning import area_one
from sealamprey.larvae.planning.pseudo_population import samples_in
from sealamprey.larvae.planning.strategies import (
    AREA_ONE,
    SCENARIOS,
    Scenario,
    Strategy,
    strategies_of,
)
from sealamprey.larvae.planning.strategy_river import StrategyRiver
from sealamprey.larvae.planning.strategy_years import FIRST_TREATMENT, YEARS, Trajectory, project
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart, each_quantity, summarize

#: The paper takes the river as stable in model years 10 to 14, and 30 to 50.
BEFORE, SETTLED = slice(9, 14), slice(29, 50)
#: The parts of a `Trajectory` that are kept year by year.
SERIES = ["larvae", "transformers", "killed"]
_KEYS = ["scenario", "strategy", "quantity", "year"]
#: The `year` of a quantity that sums up a whole run.
_WHOLE_RUN = 0


@dataclass(frozen=True)
class _Metrics:
    """Each has one value a run."""

    #: Transformers a year once the river has settled, and their SD among those years.
    mean: np.ndarray
    sd: np.ndarray
    #: Transformers a year before the first treatment.
    before: np.ndarray
    #: Hectares a year from then on.
    treated_ha: np.ndarray

    @classmethod
    def of(cls, trajectory: Trajectory) -> "_Metrics":
        settled = trajectory.transformers[:, SETTLED]
        return cls(
            mean=settled.mean(axis=1),
            sd=settled.std(axis=1, ddof=1),
            before=trajectory.transformers[:, BEFORE].mean(axis=1),
            treated_ha=trajectory.treated_ha[:, FIRST_TREATMENT - 1 :].mean(axis=1),
        )


_METRICS = [field.name for field in fields(_Metrics)]


def simulation(
    river: StrategyRiver | None,
    survey_areas_ha: Sequence[float] = (100, 200),
    scenarios: Sequence[Scenario] = SCENARIOS,
) -> Sampler:
    """Each run's metrics under every scenario, and its years under the first."""
    if river is None:
        return Sampler([], _KEYS)
    parts = []
    for scenario in scenarios:
        strategies = strategies_of(scenario, survey_areas_ha)
        series = SERIES if scenario is scenarios[0] else []
        quantities = [(name, _WHOLE_RUN) for name in _METRICS]
        quantities += [(name, year) for name in series for year in range(1, YEARS + 1)]
        keys = [(scenario.name, s.name, *quantity) for s in strategies for quantity in quantities]
        draw = partial(_draw, river, scenario, strategies, series)
        # One name for all the parts gives every scenario the same random numbers.
        parts.append(SamplerPart("river", pd.DataFrame(keys, columns=_KEYS), draw))
    return Sampler(parts, _KEYS)


def _draw(
    river: StrategyRiver,
    scenario: Scenario,
    strategies: list[Strategy],
    series: list[str],
    runs: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """As (runs, quantities), in the order of `simulation`'s keys."""
    columns = []
    for trajectory in project(river, scenario, strategies, runs, rng):
        metrics = _Metrics.of(trajectory)
        columns += [getattr(metrics, name) for name in _METRICS]
        columns += [getattr(trajectory, name) for name in series]
    return np.column_stack(columns)


def trajectories(river: StrategyRiver | None, runs: Replicates) -> pd.DataFrame:
    """The mean of the runs in each model year. The interval holds 95% of them."""
    rows = (
        keys | _summary(river, keys["strategy"], values)
        for keys, values in each_quantity(runs)
        if river and keys["year"] != _WHOLE_RUN
    )
    return estimates_table(rows, ["strategy", "quantity", "year"])


def _summary(river: StrategyRiver, strategy: str, values: np.ndarray) -> dict[str, Any]:
    """The runs' mean and spread, with their own faults and the river's."""
    summary = summarize(values, mean=True)
    by_plot = strategy.startswith("survey") or (strategy == AREA_ONE and river.lists_plots)
    faults = {
        "no_area": strategy == AREA_ONE and not river.areas["area_one"].any(),
        "assumed_shares": by_plot and river.source == "paper",
        "assumed_kill": river.kill_assumed and strategy != "none",
    }
    return summary | {"status": joined([summary["status"], applying(faults), river.status])}


def _treats(river: StrategyRiver, strategy: str) -> str:
    """What a strategy treats, in words. Area one is a different place in each river."""
    if strategy == AREA_ONE:
        return f"{area_one.description(river)}, every year"
    if strategy.startswith("survey"):
        twice = ", some of them twice" * strategy.endswith("double")
        return f"the densest plots of each year's survey{twice}"
    return "nothing" if strategy == "none" else f"all the plots, {strategy}"


def outcomes(
    river: StrategyRiver | None,
    runs: Replicates,
    cost_per_ha_usd: float = 4395.5,
    cost_per_sample_usd: float = 80.11,
    outside_samples: int = 160,
) -> pd.DataFrame:
    """Table 4.2: mean transformers in years 30 to 50, their SD among those years, and the cost.

    Only a strategy that follows the survey pays for one, in and outside the plots. `change` is the
    proportional difference from the same strategy in the first scenario.
    """
    rows: list[dict[str, object]] = []
    if river is None:
        rows.append({"status": "no_catch"})
    else:
        plot_hectares = river.areas.loc[river.areas["in_plot"], "area_ha"].to_numpy()
        intensities = {scenario.name: scenario.intensity for scenario in SCENARIOS}
        for scenario, strategy, metrics in _each_strategy(runs):
            surveyed = strategy.startswith("survey")
            samples = samples_in(plot_hectares, intensities[scenario]).sum() + outside_samples
            survey_usd = cost_per_sample_usd * samples if surveyed else 0
            treated_ha = metrics.treated_ha.mean()
            rows.append(
                {
                    "scenario": scenario,
                    "strategy": strategy,
                    **_summary(river, strategy, metrics.mean),
                    "sd": metrics.sd.mean(),
                    "cv": metrics.sd.mean() / metrics.mean.mean(),
                    "reduction_percent": 100 * (1 - metrics.mean.mean() / metrics.before.mean()),
                    "treated_ha": treated_ha,
                    "cost_usd": treated_ha * cost_per_ha_usd + survey_usd,
                    "parameters_from": river.source,
                    "treats": _treats(river, strategy),
                }
            )
    extras = ["sd", "cv", "reduction_percent", "treated_ha", "cost_usd", "change"]
    table = estimates_table(rows, ["scenario", "strategy"], [*extras, "parameters_from", "treats"])
    in_first_scenario = table.groupby("strategy")["estimate"].transform("first")
    return table.assign(change=table["estimate"] / in_first_scenario - 1)


def _each_strategy(runs: Replicates) -> Iterator[tuple[str, str, _Metrics]]:
    """Each scenario's name and strategy's name, with their metrics."""
    whole_runs = runs.quantities[runs.quantities["year"] == _WHOLE_RUN]
    for (scenario, strategy), rows in whole_runs.groupby(["scenario", "strategy"], sort=False):
        values = {name: runs.values(position) for position, name in rows["quantity"].items()}
        yield scenario, strategy, _Metrics(**values)
