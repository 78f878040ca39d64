"""How the ages of larvae overlap in length.

The survey tells only `short` larvae, under the age-1 cut, from `long` ones. The paper takes these
for age 1 and the older ages, but in the St. Marys 43% of the larvae of age 1 are long.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.larvae.model.population import AGES
from sealamprey.larvae.survey.gear import gear_correction

#: The mean and SD of the lengths at ages 1 to 6, among the 504 larvae that the control agencies
#: aged in the St. Marys River from 1993 to 2001. Two of age 7 count as 6.
MEAN_LENGTH_MM = (43.0, 66.0, 105.0, 123.0, 139.0, 140.0)
LENGTH_SD_MM = (15.0, 17.0, 23.0, 22.0, 21.0, 17.0)
#: The SD of an age's log odds of being short, about what the assumed lengths give. A judgement:
#: it leaves the short share of age 1 between 17 and 91%, and single years there had 36 to 87%.
ASSUMED_LOG_ODDS_SD = 1.0
#: For the gear's efficiency, the assumed lengths count as this many aged larvae of each age.
ASSUMED_LARVAE = 5
#: A study's key stands alone if it has this many larvae of each of the two ages that straddle the
#: cut. A judgement: they then have about twice the weight of the assumed lengths.
FEWEST_AGED = 10
#: An age's assumed lengths are this many quantiles of a normal distribution.
_QUANTILES = 200
#: No assumed share is nearer than this to 0 or 1.
_LEAST_SHARE = 1e-3


@dataclass(frozen=True)
class AgeKey:
    """Shares are those among the larvae in the river, and not only among those caught."""

    #: By age: the share that is short, by the assumed lengths.
    assumed_short_share: np.ndarray
    #: By age: how far a year's growth moves that share, against age 1. It goes as mean / SD.
    response_to_growth: np.ndarray
    #: By age: the share of the long larvae that the electrofisher catches.
    long_efficiency: np.ndarray
    #: The years of the aged larvae, with 0 for those that have none.
    years: np.ndarray
    #: As (ages, those years): the larvae aged, and their number × the share that is short.
    aged: np.ndarray
    short: np.ndarray
    #: Aged larvae of age 0, which the model does not have.
    left_out: int

    @property
    def assumed(self) -> bool:
        """The study aged too few larvae, or none, so the overlap is largely the settings'."""
        return bool(self.aged[:2].sum(axis=1).min() < FEWEST_AGED)


def age_key(
    aged: pd.DataFrame | None = None,
    age_1_below_mm: float = 47,
    correction: str = "st_marys",
    mean_length_mm: Sequence[float] = MEAN_LENGTH_MM,
    length_sd_mm: Sequence[float] = LENGTH_SD_MM,
) -> AgeKey:
    """From the study's `aged_larvae`, and the assumed lengths that fill its gaps.

    Both are taken as a sample of what the gear catches at each age, so each larva stands for its
    gear correction. The numbers aged at each age need not follow the river's.
    """
    columns = ["length_mm", "age", "year", "larvae"]
    listed = (pd.DataFrame() if aged is None else aged).reindex(columns=columns).astype(float)
    listed = listed.fillna({"year": 0, "larvae": 1})
    own = _tally(listed.query("age > 0 and larvae > 0"), age_1_below_mm, correction)
    assumed = _tally(_assumed_larvae(mean_length_mm, length_sd_mm), age_1_below_mm, correction)

    years = np.unique(own["year"])
    every_age_and_year = pd.MultiIndex.from_product([np.arange(1.0, AGES + 1), years])
    by_year = own.groupby(["age", "year"]).sum().reindex(every_age_and_year)
    short = by_year["caught"] * by_year["short_in_river"] / by_year["in_river"]
    by_age, both = assumed.groupby("age").sum(), pd.concat([own, assumed]).groupby("age").sum()
    assumed_share = by_age["short_in_river"] / by_age["in_river"]
    efficiency = both["long_caught"] / (both["in_river"] - both["short_in_river"])
    at_cut = 1 / gear_correction(age_1_below_mm, correction)
    response = np.divide(mean_length_mm, length_sd_mm)
    return AgeKey(
        assumed_short_share=assumed_share.clip(_LEAST_SHARE, 1 - _LEAST_SHARE).to_numpy(),
        response_to_growth=response / response[0],
        long_efficiency=efficiency.where(both["long_caught"] > 0, at_cut).to_numpy(),
        years=years.astype(int),
        aged=by_year["caught"].fillna(0).to_numpy().reshape(AGES, len(years)),
        short=short.fillna(0).to_numpy().reshape(AGES, len(years)),
        left_out=int(listed.loc[listed["age"] == 0, "larvae"].sum()),
    )


def _tally(larvae: pd.DataFrame, age_1_below_mm: float, correction: str) -> pd.DataFrame:
    """What each row adds to the larvae caught, and to those that they stand for."""
    caught, short = larvae["larvae"], larvae["length_mm"] < age_1_below_mm
    in_river = caught * gear_correction(larvae["length_mm"], correction)
    return pd.DataFrame(
        {
            "age": larvae["age"].clip(upper=AGES),
            "year": larvae["year"],
            "caught": caught,
            "long_caught": caught * ~short,
            "in_river": in_river,
            "short_in_river": in_river * short,
        }
    )


def _assumed_larvae(means: Sequence[float], sds: Sequence[float]) -> pd.DataFrame:
    """Lengths in whole millimetres, as they are measured."""
    scores = special.ndtri((np.arange(_QUANTILES) + 0.5) / _QUANTILES)
    lengths = np.array(means)[:, None] + np.array(sds)[:, None] * scores
    return pd.DataFrame(
        {
            "length_mm": lengths.round().clip(min=1).ravel(),
            "age": np.repeat(np.arange(1.0, AGES + 1), _QUANTILES),
            "year": 0.0,
            "larvae": ASSUMED_LARVAE / _QUANTILES,
        }
    )
