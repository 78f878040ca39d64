"""Many small latent Gaussian models, fitted side by side without sampling.

    latent ~ Normal(mean, K),  K = fixed + Σ sd_k² · component_k,  log sd_k ~ Normal

Each step of Fisher's scoring replaces the likelihood by a Gaussian of information W. The SDs take a
step of average-information REML (Gilmour and others 1995) on that working model. K is never
inverted, so it may be singular. Every array has one row for each model, and each model stops when
it has converged, so that its result does not depend on the others.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, Protocol, TypeVar

import numpy as np

MAX_STEPS = 150
#: The longest steps, on scales of logs and logits. Longer ones can overshoot.
LATENT_STEP, LOG_SD_STEP = 2.0, 0.7
#: A fit has converged when no step is longer than this share of a posterior SD.
TOLERANCE = 0.02

Rows = TypeVar("Rows")


def take(batch: Rows, rows: np.ndarray) -> Rows:
    """These rows of a dataclass of arrays."""
    record: Any = batch
    return replace(record, **{f.name: getattr(record, f.name)[rows] for f in fields(record)})


@dataclass(frozen=True)
class Prior:
    mean: np.ndarray
    fixed: np.ndarray
    #: By model, component, and the latent values twice.
    components: np.ndarray
    #: The mean and the SD of each component's log SD.
    typical_log_sds: np.ndarray
    log_sd_spread: np.ndarray


@dataclass(frozen=True)
class Evaluated:
    log_likelihood: np.ndarray
    score: np.ndarray
    information: np.ndarray


class Likelihood(Protocol):
    """A dataclass of arrays that can be evaluated about a Gaussian guess at the latent values."""

    def at(self, latent: np.ndarray, covariance: np.ndarray) -> Evaluated: ...


@dataclass(frozen=True)
class LatentFit:
    latent: np.ndarray
    #: Given the SDs.
    covariance: np.ndarray
    #: What the SDs' own uncertainty adds to it (Kass and Steffey 1989).
    covariance_from_sds: np.ndarray
    log_sds: np.ndarray
    #: Laplace's approximation to the log probability of the data.
    log_evidence: np.ndarray
    #: How hard the data pull each latent value from its prior, in standard deviations.
    pull: np.ndarray
    converged: np.ndarray


def fit(likelihood: Likelihood, prior: Prior, latent: np.ndarray, log_sds: np.ndarray) -> LatentFit:
    """The posterior of each model, from these starting values."""
    count = len(latent)
    found: dict[str, np.ndarray] = {}
    active = np.arange(count)
    covariance = np.zeros_like(prior.fixed)
    pace, last_move = np.ones(count), np.zeros((count, latent.shape[1] + log_sds.shape[1]))
    for number in range(1, MAX_STEPS + 1):
        step = _step(likelihood.at(latent, covariance), prior, latent, log_sds)
        sd = np.sqrt(np.abs(np.diagonal(step.covariance, axis1=1, axis2=2))) + 1e-6
        move = np.hstack([(step.latent - latent) / sd, step.log_sds - log_sds])
        converged = (np.abs(move).max(axis=1) < TOLERANCE) & (number > 2)
        done = converged | (number == MAX_STEPS)
        for name, values in vars(replace(step, converged=converged)).items():
            found.setdefault(name, np.empty_like(values))[active[done]] = values[done]
        if done.all():
            break

        # A fit that turns straight back is swinging about the answer, and slows down.
        swinging = np.vecdot(move, last_move) < -0.5 * np.vecdot(last_move, last_move)
        pace = np.where(swinging, pace / 2, np.minimum(pace * 1.25, 1))
        longest = np.abs(step.latent - latent).max(axis=1)
        stride = pace * LATENT_STEP / np.maximum(longest, LATENT_STEP)
        latent = latent + stride[:, None] * (step.latent - latent)
        log_sds = log_sds + stride[:, None] * (step.log_sds - log_sds)
        covariance = covariance + 0.7 * stride[:, None, None] * (step.covariance - covariance)
        last_move = move
        if done.any():
            likelihood, prior = take(likelihood, ~done), take(prior, ~done)
            active, latent, log_sds, covariance, pace, last_move = (
                values[~done] for values in (active, latent, log_sds, covariance, pace, last_move)
            )
    return LatentFit(**found)


def _step(data: Evaluated, prior: Prior, latent: np.ndarray, log_sds: np.ndarray) -> LatentFit:
    """The working model's posterior, with the SDs one step nearer to their mode."""
    count, size = latent.shape
    variances = np.exp(2 * log_sds)
    flat_components = prior.components.reshape(count, -1, size * size)
    kernel = prior.fixed + np.vecmat(variances, flat_components).reshape(count, size, size)

    gain = np.eye(size) + data.information @ kernel  # I + W K
    shrinkage = np.linalg.inv(gain)
    # The posterior mean is mean + K · weights, and the working data have precision (K + W⁻¹)⁻¹.
    weights = np.matvec(shrinkage, np.matvec(data.information, latent - prior.mean) + data.score)
    precision = shrinkage @ data.information
    departure = np.matvec(kernel, weights)

    parts = variances[:, :, None] * np.matvec(prior.components, weights[:, None, :])
    explained = np.matvec(parts, weights)
    expected = variances * np.matvec(flat_components, precision.reshape(count, -1))
    from_typical = (log_sds - prior.typical_log_sds) / prior.log_sd_spread
    score = explained - expected - from_typical / prior.log_sd_spread
    # Average information misses the curvature of an SD that the data push towards zero.
    diagonal = prior.log_sd_spread**-2 + 2 * np.maximum(expected - explained, 0)
    curvature = 2 * parts @ precision @ parts.mT + diagonal[:, :, None] * np.eye(score.shape[1])
    sd_covariance = np.linalg.inv(curvature)
    sd_step = np.clip(np.matvec(sd_covariance, score), -LOG_SD_STEP, LOG_SD_STEP)
    sensitivity = 2 * parts @ shrinkage  # of the latent values to the log SDs

    # The likelihood is carried from the point where it was evaluated to the working model's mode.
    to_mode = prior.mean + departure - latent
    log_likelihood = data.log_likelihood + np.vecdot(
        data.score - np.matvec(data.information, to_mode) / 2, to_mode
    )
    log_prior = -(np.vecdot(weights, departure) + np.vecdot(from_typical, from_typical)) / 2
    log_volume = -(np.linalg.slogdet(gain)[1] + np.linalg.slogdet(curvature)[1]) / 2
    return LatentFit(
        latent=prior.mean + departure + np.vecmat(sd_step, sensitivity),
        covariance=kernel @ shrinkage,
        covariance_from_sds=sensitivity.mT @ sd_covariance @ sensitivity,
        log_sds=log_sds + sd_step,
        log_evidence=log_likelihood + log_prior + log_volume,
        pull=weights / np.sqrt(np.abs(np.diagonal(precision, axis1=1, axis2=2)) + 1e-9),
        converged=np.zeros(count, bool),
    )
