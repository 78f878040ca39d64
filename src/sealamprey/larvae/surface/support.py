"""The river bed, as the past samples stand for it."""

import numpy as np
import pandas as pd

from sealamprey.larvae.surface.samples import XY

#: Outside the plots, the samples within one square of this size share its weight, so that a
#: patch that was sampled intensively counts no more than another. A judgement.
SQUARE_M = 200
#: Within a square or a plot, a sample's weight is multiplied by this for each year between it and
#: the year in question. A judgement: habitat shifts, and so does the crews' reading of it.
MEMORY = 0.85


def shares_of_area(
    samples: pd.DataFrame, year: int, within: list[str], plots: pd.DataFrame | None
) -> pd.Series:
    """The share that each sample stands for, of the area that has its values of `within`.

    A plot whose area is known weighs that, and any other place the squares that were sampled.
    """
    area = pd.Series(np.nan, samples.index)
    if plots is not None:
        area = samples["plot"].map(plots.set_index("plot")["area_ha"]).astype(float)
    squares = [(samples[name] // SQUARE_M).where(area.isna(), 0) for name in XY]
    parts = [*(samples[name] for name in within), samples["plot"].where(area.notna(), ""), *squares]
    recency = MEMORY ** (samples["year"] - year).abs().astype(float)
    weight = recency / recency.groupby(parts).transform("sum") * area.fillna(SQUARE_M**2 / 1e4)
    return weight / weight.groupby([samples[name] for name in within]).transform("sum")
