"""Trap capture against the day of release: a logistic regression on a grid."""

import numpy as np
import pandas as pd
from scipy import optimize, special

from sealamprey.stats.posterior import CHECKS, Posterior

#: The prior variance of both coefficients, from the paper's "Testing the assumption of constant
#: capture probability".
LOGIT_VARIANCE = 2.72
#: The grid has so many points a side, and reaches so many standard errors from the mode.
_POINTS, _REACH = 301, 10
_DRAWS = 6000


def fit_trend(dated: pd.DataFrame, rng: np.random.Generator) -> Posterior:
    """Independent draws of `intercept` and `slope`, from the fish heard at a trap's site.

    Whether a fish is heard there does not depend on its capture, so these are a fair sample.
    """
    days = dated[dated["at_trap"].astype(bool)].groupby("day")[["trapped", "count"]].sum()
    if len(days) < 2:
        return Posterior.empty()
    design = np.column_stack([np.ones(len(days)), days.index])
    trapped, fish = days["trapped"].to_numpy(float), days["count"].to_numpy(float)

    def log_density(coefficients: np.ndarray) -> np.ndarray:
        logit = coefficients @ design.T
        prior = (coefficients**2).sum(axis=-1) / (2 * LOGIT_VARIANCE)
        return logit @ trapped - np.logaddexp(0, logit) @ fish - prior

    mode = optimize.minimize(lambda at: -log_density(at), np.zeros(2)).x
    chance = special.expit(design @ mode)
    precision = design.T * (fish * chance * (1 - chance)) @ design + np.eye(2) / LOGIT_VARIANCE
    root = np.linalg.cholesky(np.linalg.inv(precision))

    side, step = np.linspace(-_REACH, _REACH, _POINTS, retstep=True)
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    drawn = rng.choice(grid, _DRAWS, p=special.softmax(log_density(mode + grid @ root.T)))
    intercept, slope = (mode + (drawn + step * rng.uniform(-0.5, 0.5, drawn.shape)) @ root.T).T
    checks = pd.DataFrame([[1.0, _DRAWS, 0.0]] * 2, ["intercept", "slope"], CHECKS)
    return Posterior({"intercept": intercept, "slope": slope}, checks)
