"""Fitting the multistate model of passage. The paper's histories go to NumPyro."""

from functools import partial
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from numpyro import distributions as dist
from scipy import special

from sealamprey.stats.mcmc import Model, free
from sealamprey.stats.posterior import Posterior
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.gibbs import fit_courses
from sealamprey.telemetry.passage.model import Passage, Rates, chances
from sealamprey.telemetry.passage.quantities import River, least_detection
from sealamprey.telemetry.passage.trend import LOGIT_VARIANCE, fit_trend

#: A judgement: modes and HPD limits need more draws than medians do. The paper kept 10,000.
DRAWS = 6000
#: The scenario of the main analysis.
CERTAIN = "certain detection"
#: Appendix 1C: the shapes of beta priors for a detection that the main analysis takes as certain.
SENSITIVITY_PRIORS = {"above_dam": [(69, 9), (1, 1)], "trap": [(90, 10), (1, 1)]}
_PLACES = {"above_dam": "above the dam", "trap": "in the trap"}
_WATCHED = ["move", "detection"]


class _DetectionPrior(NamedTuple):
    """By site. Every scenario has the same shapes, so that all share one compiled model."""

    #: The two shapes of a beta distribution.
    hits: np.ndarray
    misses: np.ndarray
    #: 1 where detection is estimated, and 0 where it is taken as certain.
    estimated: np.ndarray


def fit_passage(
    river: River, rng: np.random.Generator, *, sensitivity: bool = True
) -> dict[str, Posterior]:
    """The main fit under `CERTAIN`, and one for each prior of Appendix 1C.

    Each has the draws `move`, `stop` and `detection` of `Rates`.
    """
    if river.status != "ok":
        return {CERTAIN: Posterior.empty()}
    if isinstance(river, Courses):
        fit = fit_courses(river, substream(rng, CERTAIN), DRAWS)
        return {CERTAIN: fit} | (_reweighted(river, fit, rng) if sensitivity else {})
    scenarios = {CERTAIN: _flat_prior(river)}
    if sensitivity:
        scenarios |= _relaxed_priors(river)
    histories = river.histories[river.histories["count"] > 0]
    over_all_dates = histories.groupby("history", as_index=False).sum()
    model = Model(partial(_constant_capture, river, over_all_dates), scenarios[CERTAIN])
    return {
        name: _with_fixed_rates(model.sample(prior, _WATCHED, substream(rng, name), DRAWS), prior)
        for name, prior in scenarios.items()
    }


def fit_by_date(river: River, rng: np.random.Generator) -> Posterior:
    """The same model, with logit(trap capture) = `intercept` + `slope` · the day of release."""
    if river.dated.empty:
        return Posterior.empty()
    if isinstance(river, Courses):
        return fit_trend(river.dated, rng)
    prior = _flat_prior(river)
    return Model(partial(_capture_by_date, river, river.dated), prior).sample(prior, [], rng)


def _flat_prior(river: Passage) -> _DetectionPrior:
    ones = np.ones(len(river.sites))
    return _DetectionPrior(hits=ones, misses=ones, estimated=1.0 * river.detection_estimable)


def _relaxed_priors(river: Passage) -> dict[str, _DetectionPrior]:
    """By scenario. Each relaxes the certain detection at the sites of one role."""
    priors = {}
    for role, shapes in SENSITIVITY_PRIORS.items():
        relaxed = river.having(role) & ~river.detection_estimable
        if not relaxed.any():
            continue
        for hits, misses in shapes:
            priors[_scenario(role, hits, misses)] = _DetectionPrior(
                hits=np.where(relaxed, float(hits), 1),
                misses=np.where(relaxed, float(misses), 1),
                estimated=1.0 * (river.detection_estimable | relaxed),
            )
    return priors


def _scenario(role: str, hits: int, misses: int) -> str:
    return f"detection {_PLACES[role]} beta({hits}, {misses})"


def _reweighted(river: Courses, fit: Posterior, rng: np.random.Generator) -> dict[str, Posterior]:
    """The same scenarios, from the main fit.

    At a last site the data show only λ = move · detection. The main fit's draws of λ are paired
    with draws of detection from its prior. A flat prior on the move gives a pair the weight
    1 / detection, or none where the move would need more fish than there were.
    """
    fits, pairs = {}, 20 * DRAWS
    for role, shapes in SENSITIVITY_PRIORS.items():
        if not (river.having(role) & ~river.detection_estimable).any():
            continue
        least = least_detection(river, fit.draws, role)
        for hits, misses in shapes:
            own = substream(rng, name := _scenario(role, hits, misses))
            draw = own.integers(DRAWS, size=pairs)
            # From the prior above its least value, whose mass there is then part of the weight.
            below = special.betainc(hits, misses, least[draw])
            detection = special.betaincinv(hits, misses, own.uniform(below, 1)).clip(least[draw], 1)
            weight = (1 - below) / detection + np.finfo(float).tiny
            kept = own.choice(pairs, DRAWS, p=weight / weight.sum())
            draws = {key: values[draw[kept]] for key, values in fit.draws.items()}
            fits[name] = Posterior(draws | {f"heard_{role}": detection[kept]}, fit.checks)
    return fits


def _constant_capture(river: Passage, histories: pd.DataFrame, prior: _DetectionPrior) -> None:
    onward, staying = _weights(river)
    rates = _rates(river, onward, staying, prior)
    chance = chances(river.seen(histories["history"]), river.on_way, rates, jnp)
    numpyro.deterministic("move", rates.move[1:])  # The first is fixed, and would have no r-hat.
    numpyro.deterministic("stop", rates.stop)
    numpyro.factor("histories", histories["count"].to_numpy(float) @ jnp.log(chance))


def _capture_by_date(river: Passage, histories: pd.DataFrame, prior: _DetectionPrior) -> None:
    """A site's traps together weigh the odds of capture times the weight of its other fates."""
    onward, staying = _weights(river)
    odds = jnp.exp(_capture_logit(histories["day"].to_numpy(float)))[:, None]
    trap, leads_to = river.having("trap"), _leads_to(river)
    other_fates = (staying + (onward * ~trap) @ leads_to.T)[river.parent]
    all_traps = ((onward * trap) @ leads_to.T)[river.parent]
    share_among_traps = onward / (all_traps + ~trap)  # The 1 spares other sites a division by 0.
    onward_by_history = jnp.where(trap, odds * other_fates * share_among_traps, onward)
    rates = _rates(river, onward_by_history, staying, prior)
    chance = chances(river.seen(histories["history"]), river.on_way, rates, jnp)
    numpyro.factor("histories", histories["count"].to_numpy(float) @ jnp.log(chance))


def _weights(river: Passage) -> Any:
    """Two rows, by site: the weight of moving on to it, and the weight of stopping at it.

    Exponential weights, each divided by the sum of its site's, are a flat Dirichlet.
    """
    return numpyro.sample("_weights", dist.Exponential().expand([2, len(river.sites)]))


def _leads_to(river: Passage) -> np.ndarray:
    """Whether each site (row) is next below each site (column)."""
    positions = np.arange(len(river.sites))
    return (positions[:, None] == river.parent) & (positions > 0)


def _rates(river: Passage, onward: Any, staying: Any, prior: _DetectionPrior) -> Rates:
    all_fates = staying + onward @ _leads_to(river).T
    above_release = np.arange(len(river.sites)) > 0
    move = jnp.where(above_release, onward / all_fates[..., river.parent], 1)
    detection = numpyro.sample("detection", dist.Beta(prior.hits, prior.misses))
    return Rates(
        move=move, stop=staying / all_fates, detection=jnp.where(prior.estimated > 0, detection, 1)
    )


def _capture_logit(day: np.ndarray) -> Any:
    """Sampled about the middle day, where the level and the slope are nearly independent."""
    slope = numpyro.deterministic("slope", free("slope") / day.std())
    intercept = numpyro.deterministic("intercept", free("level") - slope * day.mean())
    numpyro.factor("logit_prior", -(intercept**2 + slope**2) / (2 * LOGIT_VARIANCE))
    return intercept + slope * day


def _with_fixed_rates(fit: Posterior, prior: _DetectionPrior) -> Posterior:
    """Put in the 1 of the release site's move, and of each detection that is certain."""
    draws = fit.draws | {
        "move": np.insert(fit.draws["move"], 0, 1, axis=1),
        "detection": np.where(prior.estimated > 0, fit.draws["detection"], 1),
    }
    return Posterior(draws, fit.checks)
