"""Traps, tags and wounds as one abundance, with a process variance for each source.

log run = the stream's lasting level + the year's effect + recovery from treatment + noise
log abundance = log Σ runs + noise
log index = log abundance + the source's log scale + noise

The lampreys that a tag or a mark estimates are the unmarked ones, so the share of marked fish
among those examined has the logit log(marked / unmarked), and its count is binomial.
"""

from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import nn
from numpyro import distributions as dist
from scipy import linalg

from sealamprey.adults.bayesian.records import WOUNDING, LakeRecords
from sealamprey.adults.lake.selection import DEVIATES
from sealamprey.stats.mcmc import near, normal, standard

# The prior of size spans what Young (2005) found, 0.6 to 1.1. The other priors are judgements,
# whose bias and coverage `make bench ONLY=bayesian` measures. All are on the log scale.

#: The normal prior of each kind of term: its mean and SD.
TERM_PRIORS = {
    "size in region": (0, 0.125),
    "size": (0.85, 0.2),
    "region": (0, 0.35),
    "secondary": (0, 0.5),
}
INTERCEPT_SD, YEAR_SD, RECOVERY_SD, SCALE_SD = 3.0, 1.0, 0.3, 3.0
#: The lognormal prior of each SD: its median, and the SD of its log.
SD_PRIORS = {
    "stream_sd": (0.5, 0.5),
    "season_sd": (0.3, 0.6),
    "spawner_sd": (0.05, 1.0),
    "index_sd": (0.2, 0.8),
}


def data_of(lake: LakeRecords) -> dict[str, Any]:
    year, stream = lake.places
    years, streams = len(lake.years), len(lake.streams)
    seasons = lake.season_arrays
    untrapped = np.ones((years, streams))
    untrapped[year, stream] = 0

    term_means, term_sds = np.array([_prior_of(term) for term in lake.stream_terms]).T
    design = np.column_stack([np.ones(streams), lake.stream_terms])
    usual = np.mean(seasons["log_run"] - design[stream, 1:] @ term_means)
    wounding = np.array([source == WOUNDING for source in lake.sources], float)
    return {
        "seasons": seasons,
        "indices": lake.index_arrays,
        "is_rate": wounding[:, None],
        "untrapped": untrapped,
        "never_trapped": 1.0 * lake.never_trapped,
        "log_shortfall": lake.shortfall.log_quantiles,
        "design": design,
        "recovery": lake.recovery,
        "prior_mean": np.append(usual, term_means),
        "prior_sd": np.append(INTERCEPT_SD, term_sds),
        # A wounding rate has no natural scale, so its prior is about the data's.
        "scale_mean": wounding * _usual_log_rate(lake, usual + np.log(streams)),
        "contrasts": year_contrasts(np.bincount(year, minlength=years) > 0),
    }


def _prior_of(term: str) -> tuple[float, float]:
    return next(prior for kind, prior in TERM_PRIORS.items() if term.startswith(kind))


def _usual_log_rate(lake: LakeRecords, log_spawners: float) -> float:
    rates = lake.indices.loc[lake.indices["source"] == WOUNDING, "guess"]
    return float(rates.mean() - log_spawners) if len(rates) else 0.0


def year_contrasts(trapped: np.ndarray) -> np.ndarray:
    """Orthonormal year effects that sum to zero over the years with traps."""
    within = np.eye(len(trapped))[:, trapped] @ linalg.helmert(trapped.sum()).T
    return np.hstack([within, np.eye(len(trapped))[:, ~trapped]])


def model(data: dict[str, Any]) -> None:
    log_spawners = _spawners(data)
    indices = data["indices"]
    guess, precision = indices["guess"], indices["precision"]
    spawner_sd, index_sd = _sd("spawner_sd"), _sd("index_sd", (len(guess),))[:, None]

    weights = precision / (1 + precision * index_sd**2)
    log_scale = _normal(
        "log_scale", data["scale_mean"], SCALE_SD, *_pooled(guess - log_spawners, weights, 1)
    )[:, None]
    log_abundance = _normal(
        "log_abundance", log_spawners, spawner_sd, *_pooled(guess - log_scale, weights, 0)
    )
    log_index = _normal("log_index", log_abundance + log_scale, index_sd, guess, precision)
    rates = -jnp.sum(data["is_rate"] * precision * (guess - log_index) ** 2) / 2
    numpyro.factor("indices", _binomial(indices, log_index) + rates)


def _spawners(data: dict[str, Any]) -> Any:
    """The log of each year's sum of runs."""
    seasons = data["seasons"]
    years, streams = data["untrapped"].shape
    year, stream = seasons["year"], seasons["stream"]
    stream_sd, season_sd = _sd("stream_sd"), _sd("season_sd")
    effects = data["prior_mean"] + data["prior_sd"] * standard("effects", data["prior_sd"].shape)
    numpyro.deterministic("effects", effects)
    recovery = numpyro.sample("recovery", dist.Normal(0, RECOVERY_SD))
    contrasts = YEAR_SD * standard("contrasts", [years - 1])
    of_the_year = (data["contrasts"] @ contrasts)[:, None] + recovery * data["recovery"]

    # Each stream's lasting level, sampled near the weighted mean of its own runs.
    weights = seasons["precision"] / (1 + seasons["precision"] * season_sd**2)
    offsets = seasons["log_run"] - of_the_year[year, stream]
    told, told_precision = jnp.zeros((2, streams)).at[:, stream].add([weights * offsets, weights])
    level = normal(
        "stream_level",
        data["design"] @ effects,
        stream_sd,
        told / (told_precision + 1e-9),
        told_precision,
    )
    # The selection model has weighed the runs already, so its posterior serves as a prior here.
    shortfall = jnp.interp(standard("shortfall", ()), DEVIATES, data["log_shortfall"])
    expected = level + of_the_year + shortfall * data["never_trapped"]
    predicted = numpyro.deterministic("log_predicted", expected[year, stream])
    numpyro.deterministic("log_latest", expected[-1])

    # Each measured run: lognormal about its prediction, with binomial recaptures.
    log_unmarked, stretch = near(
        "runs", predicted, season_sd, seasons["guess"], seasons["precision"]
    )
    runs = jnp.exp(log_unmarked) + seasons["unseen"]
    log_runs = jnp.log(runs)
    prior = dist.Normal(predicted, season_sd).log_prob(log_runs) + log_unmarked - log_runs
    marks = _binomial(seasons, log_unmarked)
    numpyro.factor("seasons", marks + jnp.sum(prior + stretch))

    # A year's untrapped runs add up to one lognormal with their sum's mean and variance.
    medians = data["untrapped"] * jnp.exp(expected)
    total = medians.sum(axis=1) + 1e-9
    variance = jnp.log1p(jnp.expm1(season_sd**2) * ((medians**2).sum(axis=1) + 1e-18) / total**2)
    noise = jnp.sqrt(variance) * standard("untrapped", [years])
    untrapped = total * jnp.exp((season_sd**2 - variance) / 2 + noise)
    spawners = untrapped.at[year].add(seasons["used"] * runs)
    return numpyro.deterministic("log_spawner", jnp.log(spawners))


def _sd(name: str, shape: tuple[int, ...] = ()) -> Any:
    median, spread = SD_PRIORS[name]
    return numpyro.deterministic(name, median * jnp.exp(spread * standard(name, shape)))


def _normal(name: str, mean: Any, sd: Any, guess: Any, precision: Any) -> Any:
    return numpyro.deterministic(name, normal(name, mean, sd, guess, precision))


def _pooled(values: Any, weights: Any, axis: int) -> tuple[Any, Any]:
    precision = weights.sum(axis)
    return (weights * values).sum(axis) / (precision + 1e-9), precision


def _binomial(counts: dict[str, Any], log_unmarked: Any) -> Any:
    logit = jnp.log(counts["marked"]) - log_unmarked
    return jnp.sum(counts["recaptured"] * logit - counts["examined"] * nn.softplus(logit))
