"""The basin in the years to come: the lake of Jones and others (2003), with the study's units.

Arrays end in (runs, units), and those of larvae start with their age, from 1 to 6.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from sealamprey.recruitment.compensation.control import HALF_THE_VARIANCE
from sealamprey.recruitment.compensation.control_lake import METAMORPHOSIS, Dynamics, metamorphosing
from sealamprey.recruitment.compensation.yearlings import UNIT_M2
from sealamprey.stats.choice import Knapsack
from sealamprey.tributaries.abundance import USUAL_GAP
from sealamprey.tributaries.units import M2_A_HECTARE

YEARS = 20
#: β is that of Dawson and Jones (2009). The survival is the middle of the agencies' 0.40 to 0.52.
LAKE = Dynamics(beta=0.142, variance=HALF_THE_VARIANCE, larval_survival=0.46)
#: Spawners go with a unit's larvae to this power, so that a treatment lowers its run by about 39%.
ATTRACTION = 0.2
#: Larvae that escape a treatment spawn so many years after it.
TO_SPAWNING = 2
#: How far a survey of large larvae moves the log of what is believed of the young. A judgement.
_OF_THE_YOUNG = 0.3
_AGES = np.arange(len(METAMORPHOSIS))[:, None, None]
_LARGE = METAMORPHOSIS > 0


@dataclass(frozen=True)
class Practice:
    name: str
    #: By all that is known, by the last survey alone, or by the years since a treatment.
    ranking: Literal["plan", "surveys", "rotation"]
    choice: Knapsack


@dataclass(frozen=True)
class Anchor:
    """What ties the simulated basin to its lakes' present adults."""

    #: The share of today's adults that come from elsewhere, and that no treatment reaches.
    beyond_reach: float
    #: The transformers that escape under today's practice, while the spawners stay as they are:
    #: (years, runs, lakes).
    usual_escape: np.ndarray


@dataclass(frozen=True)
class Future:
    """One block of runs. Strategies share its chance, so that chance favours none."""

    #: From `Basin.forecasts`.
    units: pd.DataFrame
    #: As (units, lakes).
    in_lake: np.ndarray
    #: By lake, today's spawners. A lake with 0 keeps its recruitment, whatever is treated.
    spawners: np.ndarray
    runs: int
    rng: np.random.Generator

    def _of(self, name: str) -> np.ndarray:
        return np.asarray(self.units[name].to_numpy(float))

    def _by_age(self, years_since: np.ndarray | int) -> np.ndarray:
        """Of a steady recruitment of one yearling."""
        spared = np.where(years_since <= _AGES, 1 - self._of("kill").clip(max=0.99), 1)
        return LAKE.reaching_each_age[:, None, None] * spared

    def start(self, large: np.ndarray, usual_large: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The larvae of each age in the plan's year, and each unit's mean yearlings."""
        yearlings = usual_large / self._by_age(USUAL_GAP)[_LARGE].sum(axis=0)
        now = self._by_age(self.years_since)
        scale = np.where(_LARGE[:, None, None], large / now[_LARGE].sum(axis=0), yearlings)
        return now * scale, yearlings

    @cached_property
    def years_since(self) -> np.ndarray:
        return np.nan_to_num(self._of("year") - 1 - self._of("last_treated"), nan=YEARS)

    @cached_property
    def _truth(self) -> tuple[np.ndarray, np.ndarray]:
        shape = (self.runs, len(self.units))
        is_occupied, luck = (
            self.rng.random(shape) < self._of("occupied"),
            self.rng.normal(size=shape),
        )
        large, usual = (
            is_occupied * np.exp(self._of(mean) + np.sqrt(self._of(variance)) * luck.clip(max=2))
            for mean, variance in (
                ("log_mean", "own_variance"),
                ("usual_log_mean", "usual_variance"),
            )
        )
        return self.start(large, usual)

    @cached_property
    def _cohorts(self) -> np.ndarray:
        """Equation 9's error, by year, with a mean of 1."""
        errors = self.rng.standard_normal((YEARS, self.runs, len(self.units)), np.float32)
        return np.exp(errors * LAKE.variance**0.5 - LAKE.variance / 2)

    @cached_property
    def _survey_seed(self) -> int:
        return int(self.rng.integers(2**62))

    def lived(self, strategy: Practice, anchor: Anchor | None) -> tuple[np.ndarray, np.ndarray]:
        """Each year's adults as a multiple of today's, and its cost, as (years, runs, lakes).

        Without an anchor the spawners stay as they are, and it gives the transformers that escape.
        """
        (larvae, usual), cohorts = self._truth, self._cohorts
        crews = _Crews(self, strategy, np.random.default_rng(self._survey_seed))
        adults, escaped, costs = [np.ones((self.runs, len(self.spawners)))] * TO_SPAWNING, [], []
        for year in range(YEARS):
            treated = crews.choose(is_first=year == 0)
            yearlings = cohorts[year] * self._yearlings(larvae, usual, adults[year], anchor)
            spared = 1 - self._of("kill") * treated
            larvae = larvae * spared
            escaped.append(metamorphosing(larvae) @ self.in_lake)
            costs.append(treated * self._of("cost_usd") @ self.in_lake)
            adults.append(adults[0])
            if anchor:
                own = escaped[-1] / anchor.usual_escape[year].clip(1e-9)
                own = np.where(anchor.usual_escape[year] * self.spawners > 0, own, 1)
                adults[-1] = anchor.beyond_reach + (1 - anchor.beyond_reach) * own
            larvae = LAKE.a_year_on(larvae, yearlings * spared)
            crews.survey(larvae[_LARGE].sum(axis=0), treated)
        return np.array(adults[:YEARS] if anchor else escaped), np.array(costs)

    def _yearlings(
        self, larvae: np.ndarray, usual: np.ndarray, adults: np.ndarray, anchor: Anchor | None
    ) -> np.ndarray:
        """Equations 8 and 9, with the α of each unit that gives its usual yearlings today.

        Past the peak of Ricker's curve, more spawners add nothing.
        """

        def shares(weights: np.ndarray) -> np.ndarray:
            return np.asarray(weights / (weights @ self.in_lake @ self.in_lake.T).clip(1e-9))

        def recruits(females: np.ndarray) -> np.ndarray:
            stock = UNIT_M2 * females / (M2_A_HECTARE * self._of("habitat_ha"))
            return np.asarray(
                (own := stock.clip(1e-12, 1 / LAKE.beta)) * LAKE.yearlings_a_female(own, 0)
            )

        today = LAKE.proportion_female * self.in_lake @ self.spawners.clip(min=1)
        drawn = shares(usual * (larvae.sum(axis=0) / usual.clip(1e-9)) ** ATTRACTION)
        females = today * (adults @ self.in_lake.T) * drawn
        return usual * recruits(females) / recruits(today * shares(usual))


class _Crews:
    """What the agency believes of each unit, as it surveys and treats."""

    def __init__(self, future: Future, strategy: Practice, rng: np.random.Generator) -> None:
        self._strategy, self._rng = strategy, rng
        self._units = units = future.units
        shape = (future.runs, len(units))
        expected = (
            np.broadcast_to(units["occupied"] * np.exp(units[mean] + units[variance] / 2), shape)
            for mean, variance in (
                ("log_mean", "own_variance"),
                ("usual_log_mean", "usual_variance"),
            )
        )
        self._believed, self._usual = future.start(*expected)
        self._seen = np.broadcast_to(units["surveyed_large"].fillna(0), shape)
        self._since = np.broadcast_to(future.years_since, shape)
        self._kill, self._cost = units[["kill", "cost_usd"]].to_numpy(float).T
        self._surveys = int(np.clip(units["surveys_a_year"].iloc[0], 1, len(units)))
        first = self._believed[_LARGE, 0].sum(axis=0) * self._kill
        self._prices = strategy.choice.prices(first) if strategy.ranking == "plan" else self._cost

    def choose(self, *, is_first: bool) -> np.ndarray:
        """What must be treated is so only in the plan's own year."""
        gains = {
            "plan": lambda: self._believed[_LARGE].sum(axis=0) * self._kill,
            "surveys": lambda: self._seen * self._kill,
            "rotation": lambda: (self._since + 1) * self._cost * (self._usual > 1),
        }[self._strategy.ranking]()
        choice = self._strategy.choice
        return replace(choice, must=choice.must & is_first).by_value(gains, self._prices)

    def survey(self, large: np.ndarray, treated: np.ndarray) -> None:
        """The surveys go to the units that are believed to be most worth treating."""
        spared, self._since = 1 - self._kill * treated, np.where(treated, 0, self._since + 1)
        if self._strategy.ranking == "rotation":
            return
        self._believed = LAKE.a_year_on(self._believed * spared, self._usual * spared)
        believed = self._believed[_LARGE].sum(axis=0)
        promise = believed * self._kill / self._cost * ~self._strategy.choice.never
        visited = np.argpartition(-promise, self._surveys - 1, axis=1)[:, : self._surveys]
        at = np.arange(len(large))[:, None], visited
        caught_share = self._units["caught_share"].to_numpy()[visited]
        clumping = max(np.expm1(self._units["sampling_variance"].iloc[0]), 1e-6)
        luck = self._rng.gamma(1 / clumping, clumping, visited.shape)
        catch = self._rng.poisson((large[at] * caught_share * luck).clip(max=1e9))
        self._seen, factor = np.zeros(large.shape), np.ones(large.shape)
        self._seen[at] = catch / caught_share
        # The belief counts for as much as one larva caught, and clumps make a catch count for less.
        expected = believed[at] * caught_share
        weight = 1 / (1 + clumping * expected)
        factor[at] = (1 + weight * catch) / (1 + weight * expected)
        self._usual = self._usual * (of_young := factor**_OF_THE_YOUNG)
        self._believed = self._believed * np.where(_LARGE[:, None, None], factor, of_young)
