"""How much the fit depends on the length that parts age 1 from age 2: Jones and others (2003)."""

import numpy as np
import pandas as pd

from sealamprey.recruitment.compensation.curve import PARAMETERS, common_fit
from sealamprey.recruitment.compensation.yearlings import UNIT_M2, Surveys, recruitment
from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.regression import least_squares
from sealamprey.stats.resampling import summarize

KEYS = ["scenario", "parameter"]


def with_cut_moved(
    data: Surveys, cut_mm: float, runs: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Refits of equation 5, with each survey's cut moved at random by up to `cut_mm`.

    The paper moves it by up to 8 mm.
    """
    unmoved = common_fit(recruitment(data)) if len(data.surveys) else None
    if unmoved is None:
        return estimates_table([], KEYS)
    shifts_mm = rng.uniform(-cut_mm, cut_mm, (runs, len(data.surveys)))
    totals = data.expanded(data.densities(shifts_mm))

    # A survey without a logarithm has no weight in that run, and ones hold its place.
    used = (totals.yearlings > 0) & (data.females > 0) & (totals.habitat_m2 > 0)
    stock = UNIT_M2 * data.females / np.where(used, totals.habitat_m2, 1)
    survival = np.where(used, totals.yearlings, 1) / np.where(used, data.females, 1)
    line = least_squares([-stock], np.log(survival), weights=used.astype(float))

    df = used.sum(axis=1) - 2
    log_alpha, beta = line.coefficients.T
    sigma = np.sqrt(line.rss / df.clip(1))
    rows, inherited = [], doubts.by_parameter(unmoved)
    for name, refits in zip(PARAMETERS, [log_alpha, beta, sigma], strict=True):
        row = {"scenario": "cut_moved", "parameter": name, "status": "few_pairs"}
        if (df > 0).any():
            row |= summarize(np.where(df > 0, refits, np.nan))
        rows.append(row | {"reasons": inherited[name]})
    return judged_table(rows, KEYS)
