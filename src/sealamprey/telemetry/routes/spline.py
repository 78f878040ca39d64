"""A Bayesian penalized spline for a yes or a no, in NumPyro: Holbrook (2015), chapter 3.

    outcome ~ Bernoulli(p),  logit p = β₀ + β₁·t + Σₖ bₖ·zₖ(t),  bₖ ~ Normal(0, σ_b²)

t is the standardized predictor, and z the thin-plate basis of Crainiceanu and others (2005),
whom the paper follows. β₀ and β₁ are here the `line`, and the bₖ the `bends`.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from jax import nn
from numpyro import distributions as dist
from scipy import special

from sealamprey.stats import mcmc
from sealamprey.stats.posterior import hpd_summary

#: The paper's K. Knot k is at the quantile k / (K + 1).
KNOTS = 10
#: A curve needs so many fish with each outcome, and so many distinct days or values.
#: A judgement: with fewer, the curve would show little but its prior.
FEWEST = 5
#: The most values that a curve is fitted at. All arrays are padded to so many, so that all curves
#: share one compiled model. A judgement: enough for each day of a spawning run.
POINTS = 100
#: The prior SD of β₀ and β₁. A judgement: vague on the logit scale. The paper's is 1,000.
LINE_SD = 10.0
#: The scale of the half-normal prior of σ_b. A judgement: the paper's Gamma(0.01, 0.01) on the
#: precision lets a curve run to 0 and 1 where fish are few.
BEND_SD = 2.0
#: Keeps the guess finite for a bend of which the data say nothing.
_LEAST_PRECISION = 1e-6


class _Design(NamedTuple):
    #: By point: the columns of the line and of the bends, and the outcomes.
    line: np.ndarray
    bends: np.ndarray
    successes: np.ndarray
    trials: np.ndarray
    #: The rest only shifts and scales what the sampler moves, and leaves the posterior as it is.
    level_guess: float
    line_scale: float
    bend_guess: np.ndarray
    bend_precision: np.ndarray


def spline(x: np.ndarray, outcome: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """The chance of the outcome at each `value` of x, and the `count` `out_of` the fish there."""
    if min(outcome.sum(), (1 - outcome).sum(), len(np.unique(x))) < FEWEST:
        return pd.DataFrame({"status": ["few_fish"], "count": outcome.sum(), "out_of": len(x)})
    values = _grid(x)
    nearest = np.rint((x - values[0]) / (values[1] - values[0])).astype(int)
    successes = np.bincount(nearest, weights=outcome, minlength=POINTS)
    trials = np.bincount(nearest, minlength=POINTS)

    standardized = (np.resize(values, POINTS) - x.mean()) / x.std()
    knots = np.unique(np.quantile(standardized[nearest], np.arange(1, KNOTS + 1) / (KNOTS + 1)))
    design = _design(standardized, knots, successes, trials, outcome.mean())
    fit = mcmc.compiled(_model, design).sample(design, ["coefficients"], rng)

    unpadded = slice(len(values))
    logit = fit.draws["coefficients"] @ np.hstack([design.line, design.bends])[unpadded].T
    return pd.DataFrame(hpd_summary(special.expit(logit))).assign(
        count=successes[unpadded], out_of=trials[unpadded], value=values, status=fit.status
    )


def _grid(x: np.ndarray) -> np.ndarray:
    """Each whole number, where x holds only those and they fit; otherwise POINTS / 2 values."""
    whole_numbers = (x == x.round()).all() and np.ptp(x) < POINTS
    return np.linspace(x.min(), x.max(), int(np.ptp(x)) + 1 if whole_numbers else POINTS // 2)


def _thin_plate_basis(at: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Z·Ω^(-1/2), where Z = |t - knot|³ and Ω = |knot - knot|³, padded with zeros to KNOTS."""
    basis = np.zeros((len(at), KNOTS))
    if len(knots) > 1:
        left, singular_values, right = np.linalg.svd(np.abs(knots[:, None] - knots) ** 3)
        root_of_penalty = left * np.sqrt(singular_values) @ right
        cubed_distances = np.abs(at[:, None] - knots) ** 3
        basis[:, : len(knots)] = np.linalg.solve(root_of_penalty, cubed_distances.T).T
    return basis


def _design(
    at: np.ndarray, knots: np.ndarray, successes: np.ndarray, trials: np.ndarray, rate: float
) -> _Design:
    """The spline in a basis whose coefficients the data inform one at a time.

    Each bend gives its straight part to the line, whose prior is vague. The bends are then rotated,
    which leaves their prior as it is. Both steps weigh the points as if all had the mean `rate`.
    """
    line, bends = np.column_stack([np.ones(POINTS), at]), _thin_plate_basis(at, knots)
    weights = trials * rate * (1 - rate)
    straight_parts = np.linalg.solve(line.T @ (weights[:, None] * line), line.T * weights @ bends)
    bends = bends - line @ straight_parts
    precision, rotation = np.linalg.eigh(bends.T @ (weights[:, None] * bends))
    bends, precision = bends @ rotation, np.maximum(precision, 0)
    score = bends.T @ (successes - rate * trials)
    return _Design(
        line=line,
        bends=bends,
        successes=successes,
        trials=1.0 * trials,
        level_guess=special.logit(rate),
        line_scale=weights.sum() ** -0.5,
        bend_guess=score / (precision + _LEAST_PRECISION),
        # A judgement: a chance that varies gives less precision than its mean would.
        bend_precision=precision / 2,
    )


def _model(design: _Design) -> None:
    line = jnp.array([design.level_guess, 0]) + design.line_scale * mcmc.free("line", [2])
    bend_sd = numpyro.sample("bend_sd", dist.HalfNormal(BEND_SD))
    bends = mcmc.normal("bends", 0, bend_sd, design.bend_guess, design.bend_precision)
    numpyro.deterministic("coefficients", jnp.append(line, bends))
    logit = design.line @ line + design.bends @ bends
    log_likelihood = design.successes @ logit - design.trials @ nn.softplus(logit)
    line_penalty = line @ line / (2 * LINE_SD**2)
    numpyro.factor("outcomes", log_likelihood - line_penalty)
