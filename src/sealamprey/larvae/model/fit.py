"""The two likelihoods of the larval population model, and their fits in NumPyro."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from jax import lax, nn
from numpyro import distributions as dist

from sealamprey.larvae.model.population import AGES, EARLIER, REMAINING, River, cohorts_of, exposure
from sealamprey.larvae.survey.gear import AGE_CLASSES
from sealamprey.stats import mcmc
from sealamprey.stats.posterior import Posterior

#: The prior of Ricker's β, a female: Robinson (2013), equation 1.9.
BETA_PRIOR = (0.00018, 0.0001)
TYPICAL_SIGMA = 0.78

_OBSERVED = ["used", "samples"]
_OBSERVED += [f"{value}_{age}" for value in ("estimate", "se") for age in AGE_CLASSES]


def fitter(river: River, method: str) -> Callable[[River, np.random.Generator], Posterior]:
    """Fits this river, or the same river `using` other surveys, and compiles only once."""
    model = mcmc.Model(_model(river, method), _data(river), _start(river))
    return lambda river, rng: model.sample(_data(river), ["log_recruits"], rng)


def mode_finder(river: River) -> Callable[[River], dict[str, Any]]:
    """The same for the published model's mode. There σ would shrink to nothing, so it is held.

    An area with few samples would stay at the mode of its prior, so that is set by its size.
    """
    by_size = partial(_published, river, typical_weight=_start(river)["_weight"][0])
    held = numpyro.handlers.condition(by_size, {"sigma": TYPICAL_SIGMA})
    model = mcmc.Model(held, _data(river), _start(river))
    return lambda river: model.mode(_data(river))


def _model(river: River, method: str) -> Callable[[Any], None]:
    return partial({"published": _published, "recommended": _recommended}[method], river)


def _data(river: River) -> dict[str, np.ndarray]:
    return {name: river.surveys[name].to_numpy(float) for name in _OBSERVED}


def _typical_log_recruits(river: River) -> float:
    """A rough level to start from: a quarter of the larvae."""
    surveys = river.surveys.groupby("area")[["larvae", "samples"]].sum()
    hectares = river.areas["area_ha"][surveys.index]
    return float(
        np.log((surveys["larvae"] / surveys["samples"] @ hectares) / river.sample_area_ha / 2)
    )


def _typical_females(river: River) -> float:
    known = river.females[~np.isnan(river.females)]
    return float(np.exp(np.log(known).mean())) if len(known) else 1.0


def _start(river: River) -> dict[str, Any]:
    log_alpha = _typical_log_recruits(river) - np.log(_typical_females(river))
    hectares = river.areas["area_ha"].to_numpy() * np.where(river.areas["in_plot"], 1, 0.1)
    return {
        "natural_mortality": 0.1,
        "log_alpha": log_alpha + BETA_PRIOR[0] * _typical_females(river),
        "beta": BETA_PRIOR[0],
        "sigma": TYPICAL_SIGMA,
        "_weight": np.tile(hectares / hectares.mean(), (river.eras, 1)),
    }


def _rough_cohorts(river: River) -> np.ndarray:
    """A guess at each cohort's log recruits, and its precision. Only the sampler's speed rests
    on this, and on the two guesses below.
    """
    cohorts = np.arange(len(river.era) - 1)
    seen = np.isin(cohorts - EARLIER, river.surveys["time"])
    return np.array([np.full(len(cohorts), _typical_log_recruits(river)), np.where(seen, 20, 2)])


def _rough_densities(river: River, surveys: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each area's log density against that of the usual plot, and its precision."""
    totals = surveys.groupby("area")[["larvae", "samples"]].sum()
    larvae, samples = totals.reindex(range(len(river.areas)), fill_value=0).to_numpy(float).T
    logs, precision = np.log((larvae + 0.5) / (samples + 0.5)), larvae / (2 + 0.05 * larvae)
    return logs - np.average(logs, weights=samples * river.areas["in_plot"] + 1e-9), precision


def _rough_shifts(river: River) -> tuple[np.ndarray, np.ndarray]:
    """The same for the change in each area's share. Old larvae outlast it by two years."""
    later = river.era[river.surveys["time"] + EARLIER - 2] == 1
    (before, first), (after, second) = (
        _rough_densities(river, river.surveys[rows]) for rows in (~later, later)
    )
    return after - before, first * second / (first + second + 1e-9) / 2


def _shared_parameters(river: River, first_cohort: int) -> dict[str, Any]:
    """Mortalities and recruitment. Cohorts before `first_cohort` equal it.

    A year without a count of females is taken to have had the usual number. The log-uniform
    prior of σ stands for equation 1.12, which concentrates σ out.
    """
    females = np.nan_to_num(river.females, nan=_typical_females(river))[first_cohort:]
    log_alpha = numpyro.sample("log_alpha", dist.Uniform(-10, 25))
    beta = numpyro.sample("beta", dist.TruncatedNormal(*BETA_PRIOR, low=0))
    sigma = numpyro.sample("sigma", dist.LogUniform(0.1, 4))
    expected = log_alpha + np.log(females) - beta * females
    # The last cohort is next year's. It is projected with no process error, as in the paper.
    cohort = mcmc.normal("cohort", expected[:-1], sigma, *_rough_cohorts(river)[:, first_cohort:])
    log_recruits = jnp.concatenate([jnp.repeat(cohort[0], first_cohort), cohort, expected[-1:]])
    return {
        "log_recruits": numpyro.deterministic("log_recruits", log_recruits),
        "natural_mortality": numpyro.sample("natural_mortality", dist.Uniform(0, 1)),
        "treatment_mortality": numpyro.sample("treatment_mortality", dist.Uniform(0, 1)),
    }


def _densities(river: River, parameters: dict[str, Any], log_weights: Any) -> tuple[Any, Any]:
    """Age-1 and older larvae a hectare, in each row of the surveys."""
    log_share = numpyro.deterministic("log_share", nn.log_softmax(log_weights, axis=1))
    # Every area in every survey: whole arrays have a far cheaper gradient than picked rows.
    surveys, hectares = river.surveys, river.areas["area_ha"].to_numpy()
    occasions, occasion = np.unique(
        np.column_stack([surveys["time"], surveys["period"] == "post"]), axis=0, return_inverse=True
    )
    (time, post), areas = occasions.T, np.arange(len(hectares))
    treatments = exposure(river.treated, time[:, None], areas, post[:, None]).transpose(2, 0, 1)
    cohorts, ages = cohorts_of(time).T, np.arange(AGES)[:, None]
    recruits = parameters["log_recruits"][cohorts] - parameters["natural_mortality"] * ages
    larvae = (REMAINING[:, None] * jnp.exp(recruits))[..., None] * (
        (np.eye(river.eras)[river.era[cohorts]] @ (jnp.exp(log_share) / hectares))
        * jnp.exp(treatments * jnp.log1p(-parameters["treatment_mortality"]))
    )
    rows = occasion.ravel() * len(areas) + surveys["area"].to_numpy()
    return larvae[0].ravel()[rows], larvae[1:].sum(axis=0).ravel()[rows]


def _published(river: River, data: dict[str, Any], typical_weight: Any = 1.0) -> None:
    """Equation 1.11: each area's density is normal, with its own estimated standard error.

    The shares have a uniform prior, and the first year starts from its recruits' equilibrium.
    """
    parameters = _shared_parameters(river, EARLIER)
    weight = numpyro.sample(
        "_weight", dist.Exponential(1 / typical_weight).expand([river.eras, len(river.areas)])
    )
    for age, density in zip(
        AGE_CLASSES, _densities(river, parameters, jnp.log(weight)), strict=True
    ):
        residuals = (data[f"estimate_{age}"] - density) / data[f"se_{age}"]
        numpyro.factor(age, -data["used"] @ residuals**2 / 2)


def _recommended(river: River, data: dict[str, Any]) -> None:
    """The larvae caught in an area's survey are negative binomial, and their ages beta-binomial.

    Clumping among samples averages out over many of them, and an area's departure from the model
    in one survey does not. Densities vary lognormally among the plots, and among the outer areas.
    """
    parameters = _shared_parameters(river, 0)
    outside = np.where(river.areas["in_plot"], 0.0, 1.0)
    log_weight = mcmc.normal(
        "log_weight",
        numpyro.sample("outside_effect", dist.Normal(-2, 2)) * outside,
        numpyro.sample("share_sd", dist.HalfNormal(2)),
        *_rough_densities(river, river.surveys),
    )
    log_weights = [log_weight + np.log(river.areas["area_ha"].to_numpy())]
    if river.eras > 1:
        shift_sd = numpyro.sample("shift_sd", dist.HalfNormal(1))
        shift = mcmc.normal("shift", 0, shift_sd, *_rough_shifts(river))
        log_weights = [log_weights[0] - shift / 2, log_weights[0] + shift / 2]
    young, older = (
        density * efficiency * river.sample_area_ha * data["samples"]
        for density, efficiency in zip(
            _densities(river, parameters, jnp.stack(log_weights)), river.efficiency, strict=True
        )
    )
    clumping = numpyro.sample("clumping", dist.LogNormal(1, 1.5))
    departure = numpyro.sample("departure", dist.LogNormal(-2, 1.5))
    size = 1 / (clumping / data["samples"] + departure)
    mean = young + older
    numpyro.factor("any_catch", -data["used"] @ (size * jnp.log1p(mean / size)))

    # The other terms of both distributions are zero without a catch, as in most rows.
    rows = np.flatnonzero(river.surveys["larvae"])
    size, mean, young = size[rows], mean[rows], young[rows] / mean[rows]
    larvae, measured, age_1 = (
        river.surveys[["larvae", "measured", "measured_age_1"]].to_numpy()[rows].T
    )
    evenness = numpyro.sample("age_evenness", dist.LogNormal(2, 1.5))
    # One call for all the gamma functions, and a barrier so that XLA does not compile copies of it.
    starts = jnp.stack([size, evenness * young, evenness * (1 - young), evenness + 0 * young])
    steps = np.array([larvae, age_1, measured - age_1, measured])
    ends, starts = lax.lgamma(lax.optimization_barrier(jnp.stack([starts + steps, starts])))
    terms = np.array([1, 1, 1, -1]) @ (ends - starts) - larvae * jnp.log1p(size / mean)
    numpyro.factor("catches", data["used"][rows] @ terms)
