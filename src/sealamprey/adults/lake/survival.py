"""The recommended integration, in which survival between the stages changes from year to year.

log estimate = the year's level + the source's offset + its process error + its sampling error

Equation 7 has no process errors. Here each source has one with an SD of its own, and the year's
transformers are the level plus the transformers' process error. So parasitic tags and spawners can
stray from the transformers together, as well as apart. The levels and offsets have flat priors, and
the SDs are integrated out on a grid.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.mixed_model import PRIOR_SPREAD

#: The median of each process SD's prior. Two sources then differ by an SD of 0.21, much as under
#: the variance of 0.04 that Young (2005, chapter 4) assumes.
TYPICAL_PROCESS_SD = 0.15
#: The grid of each SD, in prior SDs of its log.
GRID = np.linspace(-2.5, 3.5, 11)


@dataclass(frozen=True)
class SurvivalFit:
    """Levels and offsets have the columns `value` and `variance`, as in `common_scale`."""

    levels: pd.DataFrame
    offsets: pd.DataFrame
    #: The SD among years of the log of each source's true value over the reference's.
    process_sds: pd.Series
    #: Each observation's share of the weight in its year.
    shares: pd.Series


def fit_survival(observed: pd.DataFrame, reference: str) -> SurvivalFit:
    """`observed` has the columns year, source, log_value and variance, and shared years link all
    its sources to the reference.
    """
    years, year = np.unique(observed["year"], return_inverse=True)
    names = [reference, *sorted(set(observed["source"]) - {reference})]
    source = observed["source"].map(names.index).to_numpy()
    value, sampling = observed[["log_value", "variance"]].to_numpy(float).T
    design = np.hstack([np.eye(len(years))[year], np.eye(len(names))[source, 1:]])

    # One row for each point of the grid.
    points = np.stack(np.meshgrid(*[GRID] * len(names)), axis=-1).reshape(-1, len(names))
    process = (TYPICAL_PROCESS_SD * np.exp(PRIOR_SPREAD * points)) ** 2
    weights = 1 / (sampling + process[:, source])
    precision = (design.T * weights[:, None, :]) @ design
    covariance = np.linalg.inv(precision)
    means = np.einsum("gij,gj->gi", covariance, (weights * value) @ design)
    variances = np.diagonal(covariance, axis1=1, axis2=2)

    residuals = value - means @ design.T
    restricted_deviance = np.linalg.slogdet(precision)[1] + np.sum(
        weights * residuals**2 - np.log(weights), axis=1
    )
    posterior = special.softmax(-(restricted_deviance + np.vecdot(points, points)) / 2)

    # Where the reference was observed, it tells of its own process error too.
    own, pull = source == 0, np.zeros((len(points), len(years)))
    pull[:, year[own]] = process[:, :1] * weights[:, own]
    surprise = np.zeros_like(pull)
    surprise[:, year[own]] = residuals[:, own]
    level = means[:, : len(years)] + pull * surprise
    level_variance = (1 - pull) ** 2 * variances[:, : len(years)] + (1 - pull) * process[:, :1]

    offsets = _mixture(means[:, len(years) :], variances[:, len(years) :], posterior)
    offsets = offsets.set_axis(names[1:]).reindex(names, fill_value=0.0)
    apart = np.sqrt(process[:, :1] + process[:, 1:])
    shares = (1 - pull[:, year]) * weights / (weights @ design[:, : len(years)])[:, year]
    return SurvivalFit(
        levels=_mixture(level, level_variance, posterior).set_axis(years),
        offsets=offsets,
        process_sds=pd.Series([0, *np.exp(posterior @ np.log(apart))], names),
        shares=pd.Series(posterior @ (shares + pull[:, year] * own), observed.index),
    )


def _mixture(means: np.ndarray, variances: np.ndarray, posterior: np.ndarray) -> pd.DataFrame:
    mean = posterior @ means
    return pd.DataFrame({"value": mean, "variance": posterior @ (variances + (means - mean) ** 2)})
