"""The strata that a survey left out, predicted from all surveys. The method is the project's own.

A stratum's corrected catch in a survey has

    mean = samples × exp(intercept + the stratum's effect + the survey's effect)
    variance = clumping × mean + spread × mean²

`clumping` is the variance of sampling, as each stratum's own samples show it. `spread` is what the
two effects do not explain. Catches divided by `clumping` are fitted as negative binomial.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY
from sealamprey.larvae.survey.strata import STRATUM, Total
from sealamprey.stats.counts import CountFit, log_linear

#: Normal priors on the log scale. A judgement: so weak that they matter only for a stratum or a
#: survey without a catch.
INTERCEPT_PRECISION, EFFECT_SD = 1e-4, 3
#: The spreads that are tried. A judgement: CVs from 0.2, so that no fill is taken as exact, to 1.4.
SPREADS = np.linspace(0.04, 2, 50)
#: With fewer degrees of freedom than this, the spread is assumed. A judgement: a CV of 0.7.
MIN_DF, ASSUMED_SPREAD = 3, 0.5


@dataclass(frozen=True)
class StratumModel:
    #: The strata that some survey sampled, with their areas, and the surveys. Each has an effect.
    strata: pd.DataFrame
    surveys: pd.DataFrame
    fit: CountFit
    spread: float
    #: From a sample's catch to larvae a hectare.
    per_hectare: float


def stratum_model(cells: pd.DataFrame, strata: pd.DataFrame, sample_area_m2: float) -> StratumModel:
    """Fit the `stratum_totals` of all surveys.

    The spread is the least at which Pearson's chi-square is within its degrees of freedom.
    """
    sampled = strata.merge(cells[STRATUM].drop_duplicates())
    surveys = cells[SURVEY].drop_duplicates()
    per_hectare = M2_A_HECTARE / sample_area_m2
    clumping = _clumping(cells, per_hectare)
    catch = cells["catch"].to_numpy(float) / clumping
    samples = cells["samples"].to_numpy(float) / clumping

    design = _design(cells, sampled, surveys)
    df = len(cells) - np.linalg.matrix_rank(design)
    precisions = np.append(INTERCEPT_PRECISION, np.full(design.shape[1] - 1, 1 / EFFECT_SD**2))
    for spread in SPREADS if df >= MIN_DF else [ASSUMED_SPREAD]:
        fit = log_linear(design, catch, samples, size=1 / spread, ridge=precisions)
        chi_square = np.sum((catch - fit.means) ** 2 / (fit.means + spread * fit.means**2))
        if chi_square <= df:
            break
    return StratumModel(sampled, surveys, fit, spread, per_hectare)


def _clumping(cells: pd.DataFrame, per_hectare: float) -> float:
    """The catches' summed sampling variance over their sum. It is at least 1, as for Poisson."""
    total_to_catch = cells["samples"].to_numpy(float) / (cells["area_ha"] * per_hectare)
    variance = (cells["variance"] * total_to_catch**2).sum()
    return max(variance / max(cells["catch"].to_numpy(float).sum(), 1), 1)


def _design(cells: pd.DataFrame, strata: pd.DataFrame, surveys: pd.DataFrame) -> np.ndarray:
    """An intercept, then an indicator of each stratum and of each survey."""

    def indicators(levels: pd.DataFrame, keys: list[str]) -> np.ndarray:
        return (cells[keys].to_numpy()[:, None] == levels[keys].to_numpy()).all(axis=2)

    intercept = np.ones((len(cells), 1))
    return np.hstack([intercept, indicators(strata, STRATUM), indicators(surveys, SURVEY)])


def with_unsurveyed(model: StratumModel, surveyed: Total, cells: pd.DataFrame) -> Total:
    """One survey's total, plus the predicted larvae of the strata that are not among its cells.

        variance = surveyed se² + 2 × covariance + fitted se² + spread × Σ (a stratum's larvae)²

    The fitted se is by the delta method. The survey's effect comes from the same catches as its
    total, so the part of that se which matches the total's CV is taken as fully correlated with it.
    """
    missed = model.strata.merge(cells[STRATUM], how="left_anti").assign(**cells[SURVEY].iloc[0])
    if missed.empty or not surveyed.estimate:
        return surveyed
    design = _design(missed, model.strata, model.surveys)
    catch_a_sample = np.exp(design @ model.fit.coefficients)
    larvae = missed["area_ha"].to_numpy() * model.per_hectare * catch_a_sample
    added, gradient = larvae.sum(), larvae @ design

    fitted_se = np.sqrt(gradient @ model.fit.covariance @ gradient)
    correlated_se = min(added * surveyed.se / surveyed.estimate, fitted_se)
    of_estimates = surveyed.se**2 + 2 * surveyed.se * correlated_se + fitted_se**2
    unexplained = model.spread * larvae @ larvae
    return replace(
        surveyed,
        estimate=surveyed.estimate + added,
        se=np.sqrt(of_estimates + unexplained),
        area_ha=surveyed.area_ha + missed["area_ha"].sum(),
        status="filled",
    )
