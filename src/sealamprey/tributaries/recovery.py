"""What a unit's treatments should have left of each class of larvae, by published values alone."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from sealamprey.tributaries.catches import class_shares
from sealamprey.tributaries.growth import Water, Waters, grown

AGES = 10
#: Equally likely lengths at the end of a larva's first season. A judgement.
FIRST_LENGTHS_MM = np.array([12.0, 20, 28])
#: The share of a cohort that is a year ahead in growth or behind it. A judgement.
_OUT_OF_STEP = 0.2
#: Years since a treatment, where there is none on record.
NEVER = 99


@cache
def by_age(water: Water) -> np.ndarray:
    """The larvae of each class that a steady recruitment leaves at each age, as (ages, classes)."""
    rate, staying, found = np.mean(water.growth_rates), np.ones(len(FIRST_LENGTHS_MM)), []
    for age in range(-1, AGES + 1):
        lengths = grown(FIRST_LENGTHS_MM, rate, max(age - 1, 0))
        found.append(staying @ class_shares(lengths, float(age > 0), water) * (age >= 0))
        if age >= 0:
            at_end = grown(FIRST_LENGTHS_MM, rate, age)
            staying = staying * water.survival * (1 - water.metamorphosing(at_end))
    in_step = np.array(found)
    larvae = (1 - 2 * _OUT_OF_STEP) * in_step[1:-1] + _OUT_OF_STEP * (in_step[:-2] + in_step[2:])
    return np.asarray(np.maximum(larvae, 1e-3 * larvae.max()))


@dataclass(frozen=True)
class Treated:
    """The years in which each unit was treated."""

    #: With `unit` and `year`.
    treatments: pd.DataFrame
    #: With `kill` and `lentic`.
    units: pd.DataFrame
    waters: Waters

    def years_ago(self, moments: pd.DataFrame) -> pd.DataFrame:
        """Each `moment`, by its position, with the years `ago` of each treatment before it.

        A moment has a `unit` and a `year`, and is `after` any treatment of that year or not.
        """
        own = moments[["unit", "year", "after"]].assign(moment=np.arange(len(moments)))
        pairs = own.merge(self.treatments[["unit", "year"]], on="unit", suffixes=("", "_treated"))
        pairs["ago"] = pairs["year"] - pairs["year_treated"]
        return pairs.loc[(pairs["ago"] > 0) | ((pairs["ago"] == 0) & pairs["after"])]

    def since(self, moments: pd.DataFrame, skipped: int = 0) -> np.ndarray:
        """The years since the last treatment, or since one before it."""
        pairs = self.years_ago(moments).sort_values("ago").set_index("moment")
        ago = pairs["ago"].groupby("moment").nth(skipped)
        return np.asarray(ago.reindex(range(len(moments)), fill_value=NEVER), int)

    def spared(self, moments: pd.DataFrame) -> np.ndarray:
        """The share of each age, as (moments, ages). A treatment kills that year's young too."""
        pairs = self.years_ago(moments).query("ago < @AGES")
        times = np.zeros((len(moments), AGES))
        np.add.at(times, tuple(pairs[["moment", "ago"]].to_numpy(int).T), 1)
        left = np.maximum(1 - self.units["kill"].to_numpy(float)[moments["unit"]], 0.01)
        return np.asarray(left[:, None] ** times.cumsum(axis=1))

    def left(self, moments: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Each class, as a share of the large larvae of an untreated unit; and the part of that
        which has survived a treatment. Both are (moments, classes).
        """
        spared, lentic = self.spared(moments), self.units["lentic"].to_numpy()[moments["unit"]]
        found = []
        for larvae in (spared, spared * (spared < 1)):
            of_stream, of_lentic = (larvae @ by_age(w) / by_age(w)[:, 0].sum() for w in self.waters)
            found.append(np.where(lentic[:, None], of_lentic, of_stream))
        return found[0], found[1] / found[0]
