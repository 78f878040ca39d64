"""The deepwater electrofisher misses more larvae the longer they are."""

from typing import Any

import numpy as np
import pandas as pd

SAMPLE = ["year", "sample"]
#: Stands in for the mean length where a study has measured no larva at all: Robinson's age-1 cut.
UNMEASURED_LENGTH_MM = 47


def gear_correction(length_mm: Any) -> Any:
    """The larvae that one caught larva stands for: Robinson (2013), equation 1.1."""
    return 1 + np.exp(0.0229 * length_mm - 1.732)


def adjusted_catches(samples: pd.DataFrame, lengths: pd.DataFrame) -> pd.DataFrame:
    """Each sample with `adjusted_catch`, the sum of its larvae's gear corrections.

    A larva that was counted but not measured gets the mean correction of its year, or else of all
    years. Metamorphosing animals are no longer larvae, and do not count.
    """
    larva = ~lengths["metamorphosing"].astype(bool)
    corrections = lengths.assign(correction=gear_correction(lengths["length_mm"]).where(larva))
    by_sample = (
        corrections.assign(larva=larva)
        .groupby(SAMPLE)
        .agg(
            listed=("larva", "size"),
            larvae=("larva", "sum"),
            measured=("correction", "count"),
            corrected=("correction", "sum"),
        )
    )
    counted = samples[SAMPLE].join(by_sample, on=SAMPLE)[list(by_sample)].astype(float).fillna(0)
    larvae = counted["larvae"] + (samples["catch"] - counted["listed"]).clip(lower=0)

    overall = corrections["correction"].mean()
    typical = samples["year"].map(corrections.groupby("year")["correction"].mean()).astype(float)
    typical = typical.fillna(gear_correction(UNMEASURED_LENGTH_MM) if pd.isna(overall) else overall)
    return samples.assign(
        larvae=larvae.astype(int),
        measured=counted["measured"].astype(int),
        adjusted_catch=counted["corrected"] + (larvae - counted["measured"]) * typical,
    )
