"""The deepwater electrofisher misses more larvae the longer they are."""

from typing import Any

import numpy as np
import pandas as pd

SAMPLE = ["year", "sample"]
SURVEY = ["year", "period"]
M2_A_HECTARE = 10_000
#: Stands in for the mean length where a study has measured no larva at all: Robinson's age-1 cut.
UNMEASURED_LENGTH_MM = 47
#: The slope and intercept of Robinson (2013), equations 1.1 and 1.13.
CORRECTIONS = {"st_marys": (0.0229, -1.732), "bergstedt": (0.0164, -2.2429)}
AGE_CLASSES = ["age_1", "older"]


def gear_correction(length_mm: Any, correction: str = "st_marys") -> Any:
    """The larvae that one caught larva stands for."""
    slope, intercept = CORRECTIONS[correction]
    return 1 + np.exp(slope * length_mm + intercept)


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
    listed = lengths.assign(listed=1, larvae=~lengths["metamorphosing"].astype(bool))
    counted = _by_sample(samples, listed[[*SAMPLE, "listed", "larvae"]])
    larvae = counted["larvae"] + (samples["catch"] - counted["listed"]).clip(lower=0)
    other = other_correction(correction)

    def worth(length: pd.Series) -> pd.DataFrame:
        adjusted, young = gear_correction(length, correction), length < age_1_below_mm
        columns = {
            "adjusted_catch": adjusted,
            "age_1": adjusted * young,
            "older": adjusted * ~young,
        }
        return pd.DataFrame(columns | {"other_correction": gear_correction(length, other)})

    measured = measured_larvae(lengths)
    tally = measured[SAMPLE].assign(
        measured=1, measured_age_1=measured["length_mm"] < age_1_below_mm
    )
    samples = samples.assign(larvae=larvae.astype(int), **_by_sample(samples, tally).astype(int))
    stand_in = worth(pd.Series([float(UNMEASURED_LENGTH_MM)])).iloc[0]
    return samples.assign(
        **summed_by_sample(samples, measured, worth(measured["length_mm"]), stand_in)
    )


def summed_by_sample(
    catches: pd.DataFrame, measured: pd.DataFrame, values: pd.DataFrame, stand_in: Any = np.nan
) -> pd.DataFrame:
    """Sums of the measured larvae's values, with their year's mean for each unmeasured larva."""
    typical = values.groupby(measured["year"]).mean().reindex(catches["year"])
    typical = typical.fillna(values.mean().fillna(stand_in)).set_axis(catches.index)
    unmeasured = catches["larvae"] - catches["measured"]
    extra = typical.mul(unmeasured, axis=0).where(unmeasured > 0, 0.0)
    return _by_sample(catches, measured[SAMPLE].join(values)) + extra


def _by_sample(samples: pd.DataFrame, larvae: pd.DataFrame) -> pd.DataFrame:
    sums = larvae.groupby(SAMPLE).sum()
    return samples[SAMPLE].join(sums, on=SAMPLE)[list(sums)].astype(float).fillna(0)


def initial_samples(catches: pd.DataFrame) -> pd.DataFrame:
    """Adaptive follow-ups were taken beside positive catches, so a mean with them runs high."""
    return catches[~catches["adaptive"].astype(bool)]


def length_frequency(lengths: pd.DataFrame, correction: str = "st_marys") -> pd.DataFrame:
    """Each year's measured larvae in 5 mm classes, as caught and after the correction."""
    measured = measured_larvae(lengths)
    classes = [measured["year"], (measured["length_mm"] // 5 * 5).astype(int).rename("from_mm")]
    corrected = gear_correction(measured["length_mm"], correction).groupby(classes)
    return corrected.agg(caught="size", corrected="sum").reset_index()
