"""Fifty years under each treatment strategy: Robinson (2013), equations 4.2 to 4.5."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sealamprey.larvae.model.population import AGES, TRANSFORMING
from sealamprey.larvae.planning.pseudo_population import samples_in
from sealamprey.larvae.planning.strategies import Scenario, Strategy
from sealamprey.larvae.planning.strategy_river import Normal, StrategyRiver
from sealamprey.stats.resampling import substream

#: As in chapter 4. Model years count from 1, and the river starts empty.
YEARS, FIRST_TREATMENT = 50, 15
#: Larvae are held in single precision, which halves the memory that each year passes through.
_TRANSFORMING = TRANSFORMING.astype(np.float32)
#: Random noise of this size breaks ties between plots, and is below any real difference in catch.
_TIE_BREAK = 1e-6


@dataclass(frozen=True)
class Trajectory:
    """The whole river under one strategy. Each is (runs, years)."""

    #: After the year's treatment.
    larvae: np.ndarray
    transformers: np.ndarray
    killed: np.ndarray
    treated_ha: np.ndarray


@dataclass(frozen=True)
class _Chances:
    """One year's draws, which all strategies share. Each is (runs, areas)."""

    recruits: np.ndarray
    #: exp(−natural mortality), from this year to the next.
    natural_survival: np.ndarray
    #: 1 − the mortality of one treatment.
    treatment_survival: np.ndarray


def project(
    river: StrategyRiver,
    scenario: Scenario,
    strategies: Sequence[Strategy],
    runs: int,
    rng: np.random.Generator,
) -> list[Trajectory]:
    """A trajectory for each strategy. In each area and year:

        age 1 = the river's recruits × the area's share                               (4.2)
        age a + 1 = last year's age a × natural survival × (1 − transforming)
                    × treatment survival^(times treated)                              (4.3)
        transformers = Σ larvae after treatment × transforming × natural survival     (4.4)
        killed = larvae before treatment − larvae after                               (4.5)

    Treatments kill age 1 too. Equation 4.4's extra year of natural mortality is kept and its extra
    treatment is not, because the printed results need that. All strategies and scenarios meet the
    same recruitments and natural mortalities.
    """
    nature, settling, surveying = (substream(rng, name) for name in ("nature", "shares", "survey"))
    hectares = river.areas["area_ha"].to_numpy(float)
    mortality = scenario.treatment_mortality or river.treatment_mortality
    populations = np.zeros((len(strategies), AGES, runs, len(hectares)), np.float32)
    trajectories = [Trajectory(*np.zeros((4, runs, YEARS))) for _ in strategies]
    last_survival = np.ones((runs, len(hectares)), np.float32)
    for time, year in enumerate(range(1, YEARS + 1)):
        chances = _chances(river, scenario.objects, mortality, runs, nature, settling)
        staying = last_survival * (1 - _TRANSFORMING[:-1, None, None])
        for strategy, larvae, river_wide in zip(strategies, populations, trajectories, strict=True):
            if strategy.survey_ha and year >= FIRST_TREATMENT:
                times = _by_survey(river, scenario, strategy, larvae, mortality, surveying)
            else:
                times = _by_schedule(river, strategy, year)
            larvae[1:] = larvae[:-1] * staying
            larvae[0] = chances.recruits
            before_treatment = _in_river(larvae)
            if times.any():
                survival = chances.treatment_survival
                larvae *= np.where(times > 0, survival, 1) * np.where(times > 1, survival, 1)
            after_treatment = _in_river(larvae)
            transforming = np.tensordot(_TRANSFORMING, larvae, 1)
            river_wide.larvae[:, time] = after_treatment
            river_wide.transformers[:, time] = np.vecdot(transforming, chances.natural_survival)
            river_wide.killed[:, time] = before_treatment - after_treatment
            river_wide.treated_ha[:, time] = times @ hectares
        last_survival = chances.natural_survival
    return trajectories


def _in_river(larvae: np.ndarray) -> np.ndarray:
    """From (ages, runs, areas) to each run's total."""
    return larvae.sum(axis=0).sum(axis=1)


def _chances(
    river: StrategyRiver,
    objects: int,
    mortality: Normal,
    runs: int,
    nature: np.random.Generator,
    settling: np.random.Generator,
) -> _Chances:
    """The distributions of Table 4.1. Mortalities are drawn for each area apart."""
    share = river.areas["share"].to_numpy(float)
    by_area, log_natural = (runs, len(share)), river.log_natural_mortality
    shares = settling.multinomial(objects, share / share.sum(), runs) / objects
    recruits = nature.lognormal(river.log_recruits.mean, river.log_recruits.sd, (runs, 1))
    natural_mortality = nature.lognormal(log_natural.mean, log_natural.sd, by_area)
    treatment_mortality = nature.normal(mortality.mean, mortality.sd, by_area).clip(0, 1)
    return _Chances(
        recruits=recruits * shares,
        natural_survival=np.exp(-natural_mortality).astype(np.float32),
        treatment_survival=(1 - treatment_mortality).astype(np.float32),
    )


def _by_schedule(river: StrategyRiver, strategy: Strategy, year: int) -> np.ndarray:
    """How often each area is treated, the same in every run."""
    if year >= FIRST_TREATMENT:
        if strategy.area_one:
            return river.areas["area_one"].to_numpy(float)
        if strategy.every > 0 and (year - FIRST_TREATMENT) % strategy.every == 0:
            return river.areas["in_plot"].to_numpy(float)
    return np.zeros(len(river.areas))


def _by_survey(
    river: StrategyRiver,
    scenario: Scenario,
    strategy: Strategy,
    larvae: np.ndarray,
    mortality: Normal,
    rng: np.random.Generator,
) -> np.ndarray:
    """How often each area is treated, as (runs, areas), by a survey after last year's treatment.

    Whole plots are taken densest first, until the next would pass the strategy's area. A second
    treatment competes at the density that the first is expected to leave.
    """
    inside = river.areas["in_plot"].to_numpy()
    hectares = river.areas["area_ha"].to_numpy()[inside]
    samples = samples_in(hectares, scenario.intensity)
    caught = _catches(river, larvae.sum(axis=0)[:, inside] / hectares, samples, rng)
    worth = caught / samples + _TIE_BREAK * rng.random(caught.shape)
    if strategy.double:
        worth = np.hstack([worth, worth * (1 - mortality.mean) * (caught > 0)])

    runs, plots = caught.shape
    best_first = np.argsort(-worth, axis=1)
    affordable = hectares[best_first % plots].cumsum(axis=1) <= strategy.survey_ha
    chosen = np.empty(worth.shape)
    np.put_along_axis(chosen, best_first, affordable, axis=1)
    times = np.zeros((runs, len(inside)))
    times[:, inside] = chosen.reshape(runs, -1, plots).sum(axis=1)
    return times


def _catches(
    river: StrategyRiver, density: np.ndarray, samples: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Each plot's total catch. The sum of n negative binomial catches has n times their size."""
    size = samples * (river.dispersion.intercept + river.dispersion.slope * density)
    mean = samples * density * river.sample_area_ha
    return rng.negative_binomial(size, size / (size + mean))
