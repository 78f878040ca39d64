"""Allocations of next year's samples, compared on rivers that are drawn from the forecast."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.surface.allocation import Prospect
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import estimates_table, symmetric

#: A judgement: enough to tell differences of a hundredth in the CV.
RUNS = 2000
#: So many samples of each run are drawn together, which bounds the memory.
_AT_ONCE = 500
KEYS, EXTRAS = ["allocation", "quantity"], ["samples"]


def last_survey(prospect: Prospect, survey: pd.DataFrame, samples: int) -> pd.Series:
    """Its samples by stratum, scaled to so many in all."""
    counts = survey.groupby(STRATUM).size().reindex(prospect.strata.index, fill_value=0)
    return counts * samples / max(counts.sum(), 1)


def compare(
    prospect: Prospect, advised: pd.Series, survey: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """The CV of the stratified total, by the last `survey`'s allocation and the advised one."""
    samples = advised.sum()
    designs = {"last_survey": last_survey(prospect, survey, samples), "advised": advised}
    rows = [
        {"allocation": name, "quantity": "total_cv", "samples": samples}
        | _total_cv(prospect, by_stratum, rng)
        for name, by_stratum in designs.items()
    ]
    return estimates_table(rows, KEYS, EXTRAS)


def _total_cv(
    prospect: Prospect, by_stratum: pd.Series, rng: np.random.Generator
) -> dict[str, Any]:
    """The root mean square error of simulated surveys, over the true total."""
    totals = np.zeros(RUNS)
    for stratum, own in prospect.places.groupby(STRATUM):
        if not (samples := int(np.ceil(by_stratum[stratum] - 0.5))):
            return {"status": "partial_survey"}
        share, catch, density = own[["share", "catch", "density"]].to_numpy(float).T
        for start in range(0, samples, _AT_ONCE):
            at = rng.choice(len(own), (RUNS, min(_AT_ONCE, samples - start)), p=share / share.sum())
            caught = rng.negative_binomial(
                prospect.size, prospect.size / (prospect.size + catch[at])
            )
            totals += (
                (caught * (density / catch)[at]).sum(axis=1) * own["area_ha"].iloc[0] / samples
            )
    squares = (totals / prospect.strata["larvae"].sum() - 1) ** 2
    cv = np.sqrt(squares.mean())
    return symmetric(cv, squares.std(ddof=1) / np.sqrt(RUNS) / (2 * cv))
