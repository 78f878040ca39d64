"""The Adult Index as the Great Lakes Fishery Commission computes it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.traps.run_model import TYPICAL_EFFICIENCY
from sealamprey.adults.traps.stakes import season_stakes
from sealamprey.adults.traps.statuses import BELOW_CATCH, OF_SEASONS
from sealamprey.doubts.reasons import applying, doubts_of, each_joined, has, only
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import lognormal, symmetric

#: The Commission fills no gap in a year with fewer measured index streams.
MIN_MEASURED = 2
#: The columns of `stream_estimates` that hold a contribution already published.
PUBLISHED = ["index_contribution", "index_cv_percent"]
_STREAM_YEAR = ["stream", "year"]


def contributions(
    wanted: pd.DataFrame, measured: pd.DataFrame, published: pd.DataFrame
) -> pd.DataFrame:
    """A published contribution as it is; else the measured run; else the regression's fill.

    `wanted` has each stream and year, with its catch.
    """
    doubts = only(doubts_of(measured), OF_SEASONS)
    runs = measured[[*_STREAM_YEAR, "estimate", "se"]]
    runs = runs.assign(doubt=doubts, stake=season_stakes(measured, doubts))
    rows = wanted.merge(runs, how="left").merge(published[[*_STREAM_YEAR, *PUBLISHED]], how="left")
    rows["doubt"] = rows["doubt"].where(rows["index_contribution"].isna()).fillna(OK)
    is_measured, cv = rows["estimate"].notna(), rows["se"] / rows["estimate"]
    enough = is_measured.groupby(rows["year"]).transform("sum") >= MIN_MEASURED
    fill = regression_fill(measured, rows)
    cv = (rows["index_cv_percent"].astype(float) / 100).fillna(cv)
    estimate = rows["index_contribution"].astype(float).fillna(rows["estimate"])
    cv = cv.mask(estimate.isna(), fill.cv)
    estimate = estimate.fillna(fill.runs.where(enough))
    below_catch = ~is_measured & (estimate < rows["catch"].astype(float))
    below_catch |= has(rows["doubt"], BELOW_CATCH)
    faults = {
        "few_streams": estimate.isna() & ~enough,
        "no_fill": estimate.isna() & enough,
        "no_cv": estimate.notna() & cv.isna(),
        "filled": estimate.notna() & ~is_measured,
    }
    # A usual trap would have taken that catch from a run so much larger.
    missed = rows["catch"].astype(float) / TYPICAL_EFFICIENCY / estimate - 1
    rows["doubt"] = rows["doubt"].mask(below_catch, BELOW_CATCH)
    rows["stake"] = rows["stake"].mask(below_catch, missed)
    values, status = (
        lognormal(estimate, estimate * cv),
        each_joined(rows["doubt"], applying(faults)),
    )
    return rows.assign(**values, status=status, measured=is_measured, doubtful_catch=False)


@dataclass(frozen=True)
class Fill:
    runs: pd.Series
    #: One for all the runs.
    cv: float


def regression_fill(measured: pd.DataFrame, wanted: pd.DataFrame) -> Fill:
    """exp(μ + s²/2) and its CV, from log estimate ~ stream + year with weights 1 / (CV in %)².

    A stream and year that no chain of measured runs links get NaN.
    """
    known = measured[measured["se"] > 0]

    def indicators(rows: pd.DataFrame) -> np.ndarray:
        """A column for each stream, and one for each year."""
        levels = [
            rows[name].to_numpy()[:, None] == np.unique([*wanted[name], *known[name]])
            for name in _STREAM_YEAR
        ]
        return np.hstack(levels, dtype=float)

    root_weight = (known["estimate"] / (100 * known["se"])).to_numpy(float)
    design = indicators(known) * root_weight[:, None]
    response = np.log(known["estimate"].to_numpy(float)) * root_weight

    # The effects are not all identified, so the fit takes the pseudo-inverse.
    inverse = np.linalg.pinv(design, rtol=1e-10)
    effects = inverse @ response
    onto_identified = inverse @ design
    df = len(known) - round(np.trace(onto_identified))
    residual_variance = np.sum((response - design @ effects) ** 2) / df if df else np.nan

    to_fill = indicators(wanted)
    linked = np.isclose(to_fill @ onto_identified, to_fill, atol=1e-6).all(axis=1)
    runs = pd.Series(np.exp(to_fill @ effects + residual_variance / 2), wanted.index)
    return Fill(runs.where(linked), cv=np.sqrt(np.expm1(residual_variance)))


def index_of(contributions: pd.DataFrame) -> dict[str, Any]:
    """The sum of n streams ± t(n − 1) · √(Σ variances) / √n, with that quotient as its `se`."""
    streams = len(contributions)
    if contributions["estimate"].isna().any():
        few = has(contributions, "few_streams").any()
        return {"status": "few_streams" if few else "missing_streams"}
    se = np.sqrt((contributions["se"] ** 2).sum(skipna=False) / streams)
    index = symmetric(contributions["estimate"].sum(), se, streams - 1 or np.inf)
    filled_below = has(contributions, BELOW_CATCH) & ~contributions["measured"]
    status = applying({"no_cv": np.isnan(se), BELOW_CATCH: filled_below.any()})
    return index | {"lower": np.maximum(index["lower"], 0), "status": status}
