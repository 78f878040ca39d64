"""Growth and metamorphosis of larvae: Johnson, Brenden, Swink and Lipps (2016)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

LARGE_MM = 100
LONGEST_MM, SEASON_DAYS = 159, 188
#: The day of the year on which growth starts. A judgement: the first of May.
SEASON_START = 121
#: Of the logistic curve of metamorphosis on length, for a millimetre.
STEEPNESS = 0.186


@dataclass(frozen=True)
class Water:
    """The life of larvae in streams, or in lentic areas."""

    #: Equally likely values of k, for a day.
    growth_rates: tuple[float, ...]
    #: For a year.
    survival: float
    #: The length at which half metamorphose.
    metamorphosis_mm: float
    #: The share that a treatment kills.
    kill: float

    def metamorphosing(self, length_mm: Any) -> Any:
        return special.expit(STEEPNESS * (length_mm - self.metamorphosis_mm))


#: The growth rates span the published 0.00208 to 0.00483, and the kill is the middle of 90 to 95%.
#: Streams' lengths at metamorphosis are 122 to 177 mm. Ours is a judgement: the middle of the part
#: of that range which the growth curve reaches.
STREAM = Water(tuple(np.linspace(0.00208, 0.00483, 11)[1::2]), 0.57, 140, 0.925)
LENTIC = Water((0.00132,), 0.627, 23.886 / STEEPNESS, 0.75)
#: By whether a unit is lentic.
Waters = tuple[Water, Water]


def waters(growth_rate: float | None = None) -> Waters:
    """With the user's mean rate for streams, which still differ as the published ones do."""
    pace = growth_rate / np.mean(STREAM.growth_rates) if growth_rate else 1
    return replace(STREAM, growth_rates=tuple(pace * np.array(STREAM.growth_rates))), LENTIC


def grown(length_mm: Any, rate: Any, seasons: Any) -> Any:
    """L + (159 − L)(1 − exp(−188 k t)). A longer larva stays as it is."""
    room = np.maximum(LONGEST_MM - length_mm, 0)
    return length_mm - room * np.expm1(-SEASON_DAYS * rate * seasons)


def season_left(day_of_year: Any) -> Any:
    """The share of the growing season that is still to come."""
    return np.clip(1 - (day_of_year - SEASON_START) / SEASON_DAYS, 0, 1)


def parasites_by_year(length_mm: np.ndarray, water: Water, years: int = 12) -> np.ndarray:
    """Each larva's chance of metamorphosing in year 0, 1 and so on, as (years, larvae).

    Each year some metamorphose, by their length. The rest then die or grow.
    """
    rates, chances = np.array(water.growth_rates)[:, None], []
    staying = np.ones((len(rates), len(length_mm)))
    for year in range(years):
        leaving = staying * water.metamorphosing(grown(length_mm, rates, year))
        chances.append(leaving.mean(axis=0))
        staying = (staying - leaving) * water.survival
    return np.array(chances)
