"""The larval population model in NumPyro, with the published likelihood and the recommended one.

Equations are those of Robinson (2013). Its priors are uniform but for β's; their limits here, and
the priors that only `recommended` has, are judgements meant to be wide.
"""

from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import lax, nn
from numpyro import distributions as dist

from sealamprey.larvae.model import guesses
from sealamprey.larvae.model.population import AGES, EARLIER, REMAINING, cohorts_of, exposure
from sealamprey.larvae.model.river import River
from sealamprey.larvae.survey.gear import AGE_CLASSES
from sealamprey.stats import mcmc

#: The normal prior of Ricker's β, a female: equation 1.9.
BETA_MEAN, BETA_SD = 0.00018, 0.0001

#: Columns of the river's surveys, as JAX takes them. They may change without compiling again.
Data = dict[str, Any]


@dataclass(frozen=True)
class _RiverWide:
    log_recruits: Any
    natural_mortality: Any
    treatment_mortality: Any


@dataclass(frozen=True)
class _Densities:
    """Larvae a hectare, in each row of the surveys."""

    age_1: Any
    older: Any


def data_of(river: River) -> Data:
    by_age = [f"{value}_{age}" for value in ("estimate", "se") for age in AGE_CLASSES]
    return {name: river.surveys[name].to_numpy(float) for name in ["used", "samples", *by_age]}


def typical_females(river: River) -> float:
    """The geometric mean of the counts, which stands in for a year without one."""
    known = river.females[~np.isnan(river.females)]
    return float(np.exp(np.log(known).mean())) if len(known) else 1.0


def published(river: River, data: Data, typical_weight: Any = 1.0) -> None:
    """Equation 1.11: each area's density by age class is normal, with its estimated standard error.

    Exponential weights of equal mean give the shares a uniform prior. The first year starts from
    its recruits' equilibrium.
    """
    river_wide = _river_wide(river, first_cohort=EARLIER)
    by_era_and_area = [river.eras, len(river.areas)]
    weight = numpyro.sample("_weight", dist.Exponential(1 / typical_weight).expand(by_era_and_area))
    fitted = _densities(river, river_wide, jnp.log(weight))
    for age, density in (("age_1", fitted.age_1), ("older", fitted.older)):
        residuals = (data[f"estimate_{age}"] - density) / data[f"se_{age}"]
        numpyro.factor(age, -data["used"] @ residuals**2 / 2)


def recommended(river: River, data: Data) -> None:
    """The larvae caught in an area's survey are negative binomial, and their ages beta-binomial.

        mean catch = Σ over age classes of density × gear efficiency × the area sampled
        variance = mean + mean² × (clumping / samples + departure)

    Clumping among samples averages out over many of them, and an area's departure from the model
    in one survey does not. The cohorts before the first survey are fitted too.
    """
    river_wide = _river_wide(river, first_cohort=0)
    fitted = _densities(river, river_wide, _lognormal_weights(river))
    age_1_efficiency, older_efficiency = river.efficiency
    age_1_catch = fitted.age_1 * age_1_efficiency * river.sample_area_ha * data["samples"]
    older_catch = fitted.older * older_efficiency * river.sample_area_ha * data["samples"]
    clumping = numpyro.sample("clumping", dist.LogNormal(1, 1.5))
    departure = numpyro.sample("departure", dist.LogNormal(-2, 1.5))
    size = 1 / (clumping / data["samples"] + departure)
    mean = age_1_catch + older_catch
    # Every row has the log of the chance of no catch: −size × log(1 + mean / size).
    numpyro.factor("any_catch", -data["used"] @ (size * jnp.log1p(mean / size)))

    # The other terms of both distributions are zero without a catch, as in most rows.
    rows = np.flatnonzero(river.surveys["larvae"])
    terms = _terms_of_catches(river, rows, size[rows], mean[rows], age_1_catch[rows] / mean[rows])
    numpyro.factor("catches", data["used"][rows] @ terms)


def _terms_of_catches(river: River, rows: np.ndarray, size: Any, mean: Any, share_1: Any) -> Any:
    """The rest of the log likelihood of these rows, without constants.

    With rise(x, n) = log Γ(x + n) − log Γ(x), and `share_1` the expected share of age 1:

        negative binomial:  rise(size, larvae) − larvae × log(1 + size / mean)
        beta-binomial:      rise(evenness × share_1, measured of age 1)
                            + rise(evenness × (1 − share_1), measured older)
                            − rise(evenness, measured)
    """
    counts = river.surveys[["larvae", "measured", "measured_age_1"]].to_numpy()[rows]
    larvae, measured, measured_age_1 = counts.T
    evenness = numpyro.sample("age_evenness", dist.LogNormal(2, 1.5))
    x = jnp.stack([size, evenness * share_1, evenness * (1 - share_1), evenness + 0 * share_1])
    n = np.array([larvae, measured_age_1, measured - measured_age_1, measured])
    signs = np.array([1, 1, 1, -1])
    # One call for all the gamma functions, and a barrier so that XLA does not compile copies of it.
    at_end, at_start = lax.lgamma(lax.optimization_barrier(jnp.stack([x + n, x])))
    return signs @ (at_end - at_start) - larvae * jnp.log1p(size / mean)


def _river_wide(river: River, first_cohort: int) -> _RiverWide:
    """The mortalities, and Ricker recruitment by equations 1.3 and 1.4:

        log recruits ~ normal(log α + log females − β × females, σ)

    Cohorts before `first_cohort` equal it. The log-uniform prior of σ stands for equation 1.12,
    which concentrates σ out.
    """
    females = np.nan_to_num(river.females, nan=typical_females(river))[first_cohort:]
    log_alpha = numpyro.sample("log_alpha", dist.Uniform(-10, 25))
    beta = numpyro.sample("beta", dist.TruncatedNormal(BETA_MEAN, BETA_SD, low=0))
    sigma = numpyro.sample("sigma", dist.LogUniform(0.1, 4))
    expected = log_alpha + np.log(females) - beta * females
    guess = guesses.log_recruits(river, first_cohort)
    fitted = mcmc.normal("cohort", expected[:-1], sigma, guess.value, guess.precision)
    earlier = jnp.repeat(fitted[0], first_cohort)
    next_year = expected[-1:]  # With no process error, as in the paper.
    log_recruits = jnp.concatenate([earlier, fitted, next_year])
    return _RiverWide(
        log_recruits=numpyro.deterministic("log_recruits", log_recruits),
        natural_mortality=numpyro.sample("natural_mortality", dist.Uniform(0, 1)),
        treatment_mortality=numpyro.sample("treatment_mortality", dist.Uniform(0, 1)),
    )


def _lognormal_weights(river: River) -> Any:
    """The log of each area's weight in the recruits, as (eras, areas): hectares × relative density.

    Log densities are normal with `share_sd`, about 0 in the plots and `outside_effect` elsewhere.
    Between two eras, each changes by a normal amount with `shift_sd`.
    """
    outside = np.where(river.areas["in_plot"], 0.0, 1.0)
    mean = numpyro.sample("outside_effect", dist.Normal(-2, 2)) * outside
    share_sd = numpyro.sample("share_sd", dist.HalfNormal(2))
    guess = guesses.log_densities(river, river.surveys)
    log_density = mcmc.normal("log_weight", mean, share_sd, guess.value, guess.precision)
    log_weight = log_density + np.log(river.hectares)
    if river.eras == 1:
        return jnp.stack([log_weight])
    shift_sd = numpyro.sample("shift_sd", dist.HalfNormal(1))
    guess = guesses.shifts(river)
    shift = mcmc.normal("shift", 0, shift_sd, guess.value, guess.precision)
    return jnp.stack([log_weight - shift / 2, log_weight + shift / 2])


def _densities(river: River, river_wide: _RiverWide, log_weights: Any) -> _Densities:
    """`population.larvae_at_age` over each area's hectares, arranged for a cheap gradient.

    It is found for every area on every occasion, which is a year's survey before or after its
    treatment, since whole arrays are far cheaper than picked rows.
    """
    log_share = numpyro.deterministic("log_share", nn.log_softmax(log_weights, axis=1))
    surveys, areas = river.surveys, np.arange(len(river.areas))
    occasions, occasion_of_row = np.unique(
        np.column_stack([surveys["time"], surveys["period"] == "post"]), axis=0, return_inverse=True
    )
    time, post = occasions.T

    # As (ages, occasions).
    cohorts, years_in_river = cohorts_of(time).T, np.arange(AGES)[:, None]
    log_survivors = river_wide.log_recruits[cohorts] - river_wide.natural_mortality * years_in_river
    untreated = (REMAINING[:, None] * jnp.exp(log_survivors))[..., None]

    # As (ages, occasions, areas).
    in_era = np.eye(river.eras)[river.era[cohorts]]
    share_a_hectare = in_era @ (jnp.exp(log_share) / river.hectares)
    treatments = exposure(river.treated, time[:, None], areas, post[:, None]).transpose(2, 0, 1)
    spared = jnp.exp(treatments * jnp.log1p(-river_wide.treatment_mortality))
    density = untreated * (share_a_hectare * spared)

    rows = occasion_of_row.ravel() * len(areas) + surveys["area"].to_numpy()
    return _Densities(age_1=density[0].ravel()[rows], older=density[1:].sum(axis=0).ravel()[rows])
