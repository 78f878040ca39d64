"""The deepwater electrofisher misses more larvae the longer they are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

SAMPLE = ["year", "sample"]
SURVEY = ["year", "period"]
M2_A_HECTARE = 10_000
#: Stands in for the mean length where a study has measured no larva at all: Robinson's age-1 cut.
UNMEASURED_LENGTH_MM = 47
AGE_CLASSES = ["age_1", "older"]
CLASS_MM = 5


@dataclass(frozen=True)
class Selectivity:
    """The log odds that the electrofisher misses a larva, as a line in its length in mm."""

    slope: float
    intercept: float


#: Robinson (2013), equations 1.1 and 1.13.
CORRECTIONS = {"st_marys": Selectivity(0.0229, -1.732), "bergstedt": Selectivity(0.0164, -2.2429)}


def gear_correction(length_mm: Any, correction: str = "st_marys") -> Any:
    """The larvae that one caught larva stands for: 1 + exp(slope × length + intercept)."""
    line = CORRECTIONS[correction]
    return 1 + np.exp(line.slope * length_mm + line.intercept)


def other_correction(correction: str) -> str:
    return next(name for name in CORRECTIONS if name != correction)


def measured_larvae(lengths: pd.DataFrame) -> pd.DataFrame:
    """Metamorphosing animals are no longer larvae."""
    return lengths[~lengths["metamorphosing"].astype(bool)].dropna(subset="length_mm")


def adjusted_catches(
    samples: pd.DataFrame,
    lengths: pd.DataFrame,
    correction: str = "st_marys",
    age_1_below_mm: float = 47,
) -> pd.DataFrame:
    """Each sample with `adjusted_catch`, the sum of its larvae's corrections, and its age classes.

    A larva that was counted but not measured counts as the mean larva of its year, or else of all
    years. `other_correction` is the adjusted catch by the correction that was not chosen.
    """
    measured = measured_larvae(lengths)
    tally = measured[SAMPLE].assign(
        measured=1, measured_age_1=measured["length_mm"] < age_1_below_mm
    )
    catches = samples.assign(
        larvae=_larvae_caught(samples, lengths), **_by_sample(samples, tally).astype(int)
    )
    corrected = _corrected(measured["length_mm"], correction, age_1_below_mm)
    stand_in = _corrected(pd.Series([float(UNMEASURED_LENGTH_MM)]), correction, age_1_below_mm)
    sums = summed_by_sample(catches, measured, corrected, stand_in.iloc[0])
    # A year without any length has only its counts to go by.
    counted = samples.assign(catch=samples["catch"].mask(samples["year"].isin(lengths["year"]), 0))
    listed = catches.assign(larvae=_larvae_caught(counted, lengths))
    of_listed = summed_by_sample(listed, measured, corrected, stand_in.iloc[0])["adjusted_catch"]
    return catches.assign(**sums, listed=listed["larvae"], listed_catch=of_listed)


def as_the_commission_counts(catches: pd.DataFrame) -> pd.DataFrame:
    """It takes a sample's catch from the list of lengths alone, whatever the sample's row says."""
    if "listed" not in catches:
        return catches
    return catches.assign(larvae=catches["listed"], adjusted_catch=catches["listed_catch"])


def _larvae_caught(samples: pd.DataFrame, lengths: pd.DataFrame) -> pd.Series:
    """The larvae listed among a sample's lengths, and any of its catch that is not listed."""
    animals = lengths[SAMPLE].assign(animals=1, larvae=~lengths["metamorphosing"].astype(bool))
    listed = _by_sample(samples, animals)
    unlisted = (samples["catch"] - listed["animals"]).clip(lower=0)
    return (listed["larvae"] + unlisted).astype(int)


def _corrected(length_mm: pd.Series, correction: str, age_1_below_mm: float) -> pd.DataFrame:
    """What each larva adds to its sample's corrected catches."""
    stands_for, of_age_1 = gear_correction(length_mm, correction), length_mm < age_1_below_mm
    return pd.DataFrame(
        {
            "adjusted_catch": stands_for,
            "age_1": stands_for * of_age_1,
            "older": stands_for * ~of_age_1,
            "other_correction": gear_correction(length_mm, other_correction(correction)),
        }
    )


def summed_by_sample(
    catches: pd.DataFrame, measured: pd.DataFrame, values: pd.DataFrame, stand_in: Any = np.nan
) -> pd.DataFrame:
    """Each sample's sums of `values`, which has a row for each `measured` larva.

    An unmeasured larva adds the mean of its year, or else of all years, or else `stand_in`.
    """
    mean_of_year = values.groupby(measured["year"]).mean().reindex(catches["year"])
    typical = mean_of_year.fillna(values.mean().fillna(stand_in)).set_axis(catches.index)
    unmeasured = catches["larvae"] - catches["measured"]
    of_unmeasured = typical.mul(unmeasured, axis=0).where(unmeasured > 0, 0.0)
    return _by_sample(catches, measured[SAMPLE].join(values)) + of_unmeasured


def _by_sample(samples: pd.DataFrame, larvae: pd.DataFrame) -> pd.DataFrame:
    """The sum of each column of `larvae` in each sample, or 0 where it has none."""
    sums = larvae.groupby(SAMPLE).sum()
    return samples[SAMPLE].join(sums, on=SAMPLE)[list(sums)].astype(float).fillna(0)


def in_order_of_time(table: pd.DataFrame) -> pd.DataFrame:
    """By survey, `pre` before `post`, with a new index. A survey's own rows keep their order."""
    return table.sort_values(SURVEY, ascending=[True, False], kind="stable", ignore_index=True)


def initial_samples(catches: pd.DataFrame) -> pd.DataFrame:
    """Adaptive follow-ups were taken beside positive catches, so a mean with them runs high."""
    return catches[~catches["adaptive"].astype(bool)]


def stratum_samples(catches: pd.DataFrame) -> pd.DataFrame:
    """Those that can stand for a stratum. Samples added for the plan went to chosen plots."""
    samples = initial_samples(catches)
    return samples[~samples["for_plan"].isin([True])] if "for_plan" in samples else samples


def length_class(length_mm: pd.Series) -> pd.Series:
    """The length at which each larva's class starts."""
    return (length_mm // CLASS_MM * CLASS_MM).astype(int).rename("from_mm")


def length_frequency(lengths: pd.DataFrame, correction: str = "st_marys") -> pd.DataFrame:
    """Each year's measured larvae in 5 mm classes, as caught and after the correction."""
    measured = measured_larvae(lengths)
    classes = [measured["year"], length_class(measured["length_mm"])]
    corrected = gear_correction(measured["length_mm"], correction).groupby(classes)
    return corrected.agg(caught="size", corrected="sum").reset_index()
