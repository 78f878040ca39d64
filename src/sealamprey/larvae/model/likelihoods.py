"""The larval population model in NumPyro, with the published likelihood and the recommended one.

Equations are those of Robinson (2013). The priors that only `recommended` has are judgements meant
to be wide.
"""

from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import lax, nn
from numpyro import distributions as dist

from sealamprey.larvae.model.ages import ASSUMED_LOG_ODDS_SD
from sealamprey.larvae.model.arrays import Arrays, Catches, Key
from sealamprey.larvae.model.population import AGES, EARLIER, REMAINING
from sealamprey.larvae.model.priors import (
    ATTENTION_MEAN,
    ATTENTION_SD,
    BETA_MEAN,
    BETA_SD,
    LEAST_SIGMA,
    MOST_SIGMA,
    REGION_SD,
)
from sealamprey.stats import mcmc


@dataclass(frozen=True)
class _RiverWide:
    log_recruits: Any
    natural_mortality: Any
    treatment_mortality: Any


def published(data: Arrays) -> None:
    """Equation 1.11: each area's density by age class is normal, with its estimated standard error.

    The paper says only that the shares' prior is uniform. Here the weights are exponential, with
    means that follow the areas' sizes. The first year starts from its recruits' equilibrium, and
    next year's recruits have no process error.
    """
    river_wide = _river_wide(data, first_cohort=EARLIER, next_error=0.0)
    by_era_and_area = [data.exposure.in_era.shape[-1], len(data.hectares)]
    prior = dist.Exponential(1 / data.typical_weight).expand(by_era_and_area)
    by_age = _densities(data, river_wide, jnp.log(numpyro.sample("_weight", prior)))
    residuals = (data.density - jnp.stack([by_age[0], by_age[1:].sum(axis=0)])) / data.density_se
    numpyro.factor("densities", -jnp.sum(data.used * residuals**2) / 2)


def recommended(data: Arrays) -> None:
    """The larvae caught in an area's survey are negative binomial, and the short ones among them
    beta-binomial.

        variance = mean + mean² × (clumping / samples + departure)

    Clumping among samples averages out over many of them, and an area's departure from the model
    in one survey does not. The cohorts before the first survey are fitted too.
    """
    river_wide = _river_wide(data, first_cohort=0, next_error=mcmc.standard("next_error"))
    short, long = _mean_catches(data, _densities(data, river_wide, _lognormal_weights(data)))
    clumping = numpyro.sample("clumping", dist.LogNormal(1, 1.5))
    departure = numpyro.sample("departure", dist.LogNormal(-2, 1.5))
    size, mean = 1 / (clumping / data.samples + departure), short + long
    # Every survey has the log of the chance of no catch: −size × log(1 + mean / size).
    numpyro.factor("any_catch", -jnp.sum(data.used * size * jnp.log1p(mean / size)))

    # The other terms of both distributions are zero without a catch, as in most surveys.
    size, mean, short = (values.ravel()[data.catches.cell] for values in (size, mean, short))
    terms = _terms_of_catches(data.catches, size, mean, short / mean)
    numpyro.factor("catches", data.catches.used @ terms)


def _mean_catches(data: Arrays, density: Any) -> tuple[Any, Any]:
    """The short and the long larvae expected in each survey, from the densities by age.

        mean catch = the area sampled × Σ over ages of density × share in the class × efficiency

    Long larvae are harder to catch the older they are. The key gives only that pattern: its level
    is set so that on each occasion the efficiency is that of the long larvae then measured. So a
    wrong key misplaces larvae among the ages, but hardly changes their number.
    """
    short_share = _short_shares(data.key)[:, data.exposure.time, None]
    short = jnp.sum(density * short_share, axis=0)
    long = density.sum(axis=0) - short
    catchable_share = (1 - short_share) * data.key.long_efficiency[:, None, None]
    by_key = jnp.sum(density * catchable_share, axis=0)
    sampled_ha = data.sample_area_ha * data.samples
    effort = sampled_ha * data.surveyed
    efficiency_by_key = jnp.sum(effort * by_key, axis=1) / jnp.sum(effort * long, axis=1)
    short_efficiency, long_efficiency = data.efficiency
    level = long_efficiency / efficiency_by_key[:, None]
    return sampled_ha * short * short_efficiency, sampled_ha * by_key * level


def _short_shares(key: Key) -> Any:
    """The share of each age that is under the cut, as (ages, years).

        log odds = the age's usual log odds − its response × the year's growth
        growth ~ normal(0, growth_sd)

    The usual log odds are normal about those of the assumed lengths. The short ones among the
    larvae aged in each year are binomial.
    """
    growth_sd = numpyro.sample("growth_sd", dist.HalfNormal(1))
    growth = mcmc.normal("growth", 0, growth_sd, *key.growth_guess)
    usual = mcmc.normal("usual", key.assumed_log_odds, ASSUMED_LOG_ODDS_SD, *key.log_odds_guess)
    log_odds = usual[:, None] - key.response_to_growth[:, None] * growth
    numpyro.factor("aged", jnp.sum(key.short * log_odds - key.aged * nn.softplus(log_odds)))
    numpyro.deterministic("age_1_long", nn.sigmoid(-usual[0]))
    numpyro.deterministic("age_2_short", nn.sigmoid(usual[1]))
    return numpyro.deterministic("short_share", nn.sigmoid(log_odds))


def _terms_of_catches(catches: Catches, size: Any, mean: Any, short_share: Any) -> Any:
    """The rest of the log likelihood of the surveys with a catch, without constants.

    With rise(x, n) = log Γ(x + n) − log Γ(x):

        negative binomial:  rise(size, larvae) − larvae × log(1 + size / mean)
        beta-binomial:      rise(evenness × short share, measured short)
                            + rise(evenness × (1 − short share), measured long)
                            − rise(evenness, measured)
    """
    evenness = numpyro.sample("age_evenness", dist.LogNormal(2, 1.5))
    measured, short = catches.measured, catches.measured_short
    x = jnp.stack([size, evenness * short_share, evenness * (1 - short_share), evenness + 0 * size])
    n = jnp.stack([catches.larvae, short, measured - short, measured])
    signs = np.array([1, 1, 1, -1])
    # One call for all the gamma functions, and a barrier so that XLA does not compile copies of it.
    at_end, at_start = lax.lgamma(lax.optimization_barrier(jnp.stack([x + n, x])))
    return signs @ (at_end - at_start) - catches.larvae * jnp.log1p(size / mean)


def _river_wide(data: Arrays, first_cohort: int, next_error: Any) -> _RiverWide:
    """The mortalities, and Ricker recruitment by equations 1.3 and 1.4:

        log recruits ~ normal(log α + log females − β × females, σ)

    Cohorts before `first_cohort` equal it, and next year's is `next_error` SDs off the curve. The
    log-uniform prior of σ stands for equation 1.12, which concentrates σ out.
    """
    females = data.females[first_cohort:]
    log_alpha = numpyro.sample("log_alpha", dist.Uniform(-10, 25))
    beta = numpyro.sample("beta", dist.TruncatedNormal(BETA_MEAN, BETA_SD, low=0))
    sigma = numpyro.sample("sigma", dist.LogUniform(LEAST_SIGMA, MOST_SIGMA))
    expected = log_alpha + jnp.log(females) - beta * females
    guess, precision = (values[first_cohort:] for values in data.recruits_guess)
    fitted = mcmc.normal("cohort", expected[:-1], sigma, guess, precision)
    earlier = jnp.repeat(fitted[0], first_cohort)
    log_recruits = jnp.concatenate([earlier, fitted, expected[-1:] + sigma * next_error])
    return _RiverWide(
        log_recruits=numpyro.deterministic("log_recruits", log_recruits),
        natural_mortality=numpyro.sample("natural_mortality", dist.Uniform(0, 1)),
        treatment_mortality=numpyro.sample("treatment_mortality", dist.Uniform(0, 1)),
    )


def _lognormal_weights(data: Arrays) -> Any:
    """The log of each area's weight in the recruits, as (eras, areas): hectares × relative density.

    Log densities are normal with `share_sd`, about 0 in the plots and `outside_effect` elsewhere.
    Between two eras, each changes by a normal amount with `shift_sd`. A region's plots share a
    part of both, or those with few samples would be drawn to the densest region's level.
    Crews return to the dense plots, so how often a plot is surveyed in an era predicts it too.
    """
    favour = _attention(data) * (ATTENTION_MEAN + ATTENTION_SD * mcmc.standard("attention"))
    mean = numpyro.sample("outside_effect", dist.Normal(-2, 2)) * data.outside
    mean += _by_region(data, "density") + favour.mean(axis=0)
    share_sd = numpyro.sample("share_sd", dist.HalfNormal(2))
    log_density = mcmc.normal("log_weight", mean, share_sd, *data.density_guess)
    log_weight = log_density + jnp.log(data.hectares)
    if data.exposure.in_era.shape[-1] == 1:
        return jnp.stack([log_weight])
    shift_sd = numpyro.sample("shift_sd", dist.HalfNormal(1))
    expected_shift = _by_region(data, "shift") + favour[1] - favour[0]
    shift = mcmc.normal("shift", expected_shift, shift_sd, *data.shift_guess)
    return jnp.stack([log_weight - shift / 2, log_weight + shift / 2])


def _attention(data: Arrays) -> Any:
    """As (eras, areas): the share of an era's occasions on which a plot was surveyed, less that of
    the mean plot. It is 0 for an outer area.
    """
    in_era, in_plot = data.exposure.in_era.mean(axis=0), 1 - data.outside
    share = in_era.T @ data.surveyed / in_era.sum(axis=0)[:, None].clip(1e-9)
    return (share - (share @ in_plot)[:, None] / in_plot.sum().clip(1)) * in_plot


def _by_region(data: Arrays, name: str) -> Any:
    """An effect that a region's plots share. Its mean over the regions is 0."""
    return data.regions @ (REGION_SD * mcmc.standard(f"region_{name}", data.regions.shape[1:]))


def _densities(data: Arrays, river_wide: _RiverWide, log_weights: Any) -> Any:
    """`population.larvae_at_age` over each area's hectares, as (ages, occasions, areas)."""
    log_share = numpyro.deterministic("log_share", nn.log_softmax(log_weights, axis=1))
    exposure, years_in_river = data.exposure, np.arange(AGES)[:, None]
    log_recruits = river_wide.log_recruits[exposure.cohorts]
    survivors = jnp.exp(log_recruits - river_wide.natural_mortality * years_in_river)
    untreated = (REMAINING[:, None] * survivors)[..., None]
    share_a_hectare = exposure.in_era @ (jnp.exp(log_share) / data.hectares)
    spared = jnp.exp(exposure.treatments * jnp.log1p(-river_wide.treatment_mortality))
    return untreated * (share_a_hectare * spared)
