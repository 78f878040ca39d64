"""Allocations of next year's samples, compared on rivers that are drawn from the forecast."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.surface.allocation import Allocation, Prospect
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import estimates_table, symmetric

#: A judgement: enough to tell differences of a hundredth in the kill.
RUNS = 2000
#: So many samples of each run are drawn together, which bounds the memory.
_AT_ONCE = 500
KEYS, EXTRAS = ["allocation", "quantity"], ["samples"]


def last_survey(
    prospect: Prospect, survey: pd.DataFrame, samples: int
) -> tuple[pd.Series, pd.Series]:
    """Its samples by stratum and by plot, scaled to so many in all."""
    survey = survey.merge(prospect.strata.index.to_frame(index=False))
    scale = samples / max(len(survey), 1)
    return (
        survey.groupby(STRATUM).size().reindex(prospect.strata.index, fill_value=0) * scale,
        survey.groupby("plot").size().reindex(prospect.plots.index, fill_value=0) * scale,
    )


def compare(
    prospect: Prospect, allocation: Allocation, survey: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """For the last `survey`'s allocation and the advised one, on the same rivers.

    `total_cv` is that of the stratified total. `kill` is the larvae in the plots that would be
    chosen after the survey, as a share of those in the best plots.
    """
    samples = allocation.by_stratum.sum() + allocation.by_plot.sum()
    designs = {
        "last_survey": last_survey(prospect, survey, samples),
        "advised": (
            allocation.by_stratum,
            prospect.evenly(allocation.by_stratum) + allocation.by_plot,
        ),
    }
    plots = prospect.plots
    shape = 1 / np.expm1(plots["variance"].to_numpy())
    relative = rng.gamma(shape, 1 / shape, (RUNS, len(plots)))
    rows = []
    for name, (by_stratum, by_plot) in designs.items():
        about: dict[str, Any] = {"allocation": name, "samples": samples}
        cv = _total_cv(prospect, by_stratum, rng)
        rows.append(about | {"quantity": "total_cv"} | cv)
        if len(plots) > 1 and prospect.treated_ha > 0:
            kill = _kill(prospect, by_plot.to_numpy(float), shape, relative, rng)
            share = symmetric(kill.mean(), kill.std(ddof=1) / np.sqrt(RUNS))
            rows.append(about | {"quantity": "kill", "status": OK} | share)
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


def _kill(
    prospect: Prospect,
    samples: np.ndarray,
    shape: np.ndarray,
    relative: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """In each run, the plots are ranked by their forecast, updated with their simulated catch."""
    plots = prospect.plots
    taken = np.floor(samples + rng.random(relative.shape))
    size = np.maximum(taken, 1e-9) / plots["clumping"].to_numpy()
    expected = taken * plots["catch"].to_numpy()
    caught = rng.poisson(expected * relative * rng.gamma(size, 1 / size))
    # A clumped catch tells only so much as this share of a Poisson one.
    worth = 1 / (1 + (plots["catch"] * plots["clumping"]).to_numpy())
    updated = (shape + worth * caught) / (shape + worth * expected)
    density = plots["density"].to_numpy()
    true = density * relative
    return _treated(prospect, density * updated, true) / _treated(prospect, true, true)


def _treated(prospect: Prospect, ranked_by: np.ndarray, true: np.ndarray) -> np.ndarray:
    """The larvae in the first plots, up to the budget's hectares. The last is treated in part."""
    order = np.argsort(-ranked_by, axis=1)
    area = prospect.plots["area_ha"].to_numpy(float)[order]
    treated = (prospect.treated_ha - (area.cumsum(axis=1) - area)).clip(0, area)
    return (treated * np.take_along_axis(true, order, axis=1)).sum(axis=1)
