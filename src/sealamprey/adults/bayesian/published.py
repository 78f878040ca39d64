"""Young (2005), chapter 4, equations 1 to 11, as a NumPyro model.

Its priors are flat on the paper's own parameters, within Table 4.1's bounds. The sampler moves on
others that are nearly independent, and `jacobian` weighs the change of variables: 1 for the
posterior, 0 for the mode.
"""

from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import nn

from sealamprey.adults.bayesian import bounds
from sealamprey.adults.bayesian.records import Counts, LakeRecords
from sealamprey.adults.bayesian.terms import Regression
from sealamprey.stats.mcmc import free, near

#: The bounds of equation 10's σ. The likelihood grows without limit as σ falls to zero.
SEASON_SD = (0.05, 5.0)
#: Rough guesses that only scale the sampler's coordinates. The posterior does not depend on them.
_ROUGH_SEASON_VARIANCE, _ROUGH_SCALE_SD, _ROUGH_COEFFICIENT_SD = 0.3, 0.2, 10.0
#: How near to a bound the sampler's coordinate bends. Nor does the posterior depend on this.
_BEND = 0.1


def data_of(lake: LakeRecords, process_variance: float) -> dict[str, Any]:
    design, limits = design_of(lake), bounds.log_abundance(lake)
    return prepared(design, lake.season_arrays, lake.index_arrays, process_variance, limits)


def design_of(lake: LakeRecords) -> np.ndarray:
    """The terms that the lake's traps support, by year, stream and term."""
    return np.dstack([np.empty((*lake.recovery.shape, 0)), *Regression.of(lake).terms.values()])


def prepared(
    design: np.ndarray,
    seasons: Counts,
    tags: Counts,
    process_variance: float,
    log_abundance_bounds: tuple[float, float],
) -> dict[str, Any]:
    """The model's data, with a least-squares fit that the coefficients are measured from.

    `design` is by year, stream and term. A stream may be measured more than once in a year.
    """
    place, years = (seasons["year"], seasons["stream"]), len(design)
    repeats = np.zeros(design.shape[:2])
    np.add.at(repeats, place, seasons["used"])
    seasons = seasons | {"share": seasons["used"] / np.maximum(repeats[place], 1)}

    rows = np.column_stack([np.eye(years)[place[0]], design[place]])
    log_runs = seasons["log_run"]
    level = np.average(log_runs, weights=seasons["precision"])
    weights = seasons["precision"] / (1 + _ROUGH_SEASON_VARIANCE * seasons["precision"])
    trapped = repeats.any(axis=1)
    ridge = np.append(np.where(trapped, 0, 1 / process_variance), np.zeros(design.shape[2]))
    ridge += _ROUGH_COEFFICIENT_SD**-2
    covariance = np.linalg.inv(rows.T @ (weights[:, None] * rows) + np.diag(ridge))
    return {
        "design": design,
        "seasons": seasons,
        "tags": tags,
        "level": level,
        "fitted": covariance @ rows.T @ (weights * (log_runs - level)),
        "root": np.linalg.cholesky(covariance),
        "process_variance": process_variance,
        "log_abundance_bounds": np.array(log_abundance_bounds),
        "jacobian": 1.0,
    }


@dataclass(frozen=True)
class _Marked:
    """Abundances that marks or tags estimate, and what they add to the log posterior."""

    log_abundance: Any
    log_density: Any
    jacobian: Any


def model(data: dict[str, Any]) -> None:
    seasons, tags, years = data["seasons"], data["tags"], len(data["design"])
    process_sd = jnp.sqrt(data["process_variance"])

    # Equations 7 to 10: each stream's run, and what explains it.
    coefficients = data["fitted"] + data["root"] @ free("coefficients", data["fitted"].shape)
    effects, effects_bend = _bounded("effects", coefficients[years:], bounds.EFFECT)
    expected = data["level"] + coefficients[:years, None] + data["design"] @ effects
    low, high = np.log(SEASON_SD)
    logit = free("season_sd")
    season_sd = numpyro.deterministic("season_sd", jnp.exp(low + (high - low) * nn.sigmoid(logit)))
    predicted = expected[seasons["year"], seasons["stream"]]
    runs = _marked("runs", seasons, predicted, season_sd)
    numpyro.deterministic("log_predicted", predicted)
    numpyro.deterministic("log_run", runs.log_abundance)

    # Equation 11: the measured runs, and the regression's for every other stream.
    measured = seasons["share"] * (jnp.exp(runs.log_abundance) - jnp.exp(predicted))
    total = jnp.exp(expected).sum(axis=1).at[seasons["year"]].add(measured)
    log_spawners = numpyro.deterministic("log_spawner", jnp.log(total))

    # Equations 4 to 6: each source departs from the one abundance by the same variance.
    weights = tags["precision"] / (1 + tags["precision"] * process_sd**2)
    usual = (weights * (tags["guess"] - log_spawners)).sum(axis=1) / (weights.sum(axis=1) + 1e-9)
    log_scale = usual + _ROUGH_SCALE_SD * free("log_scale", usual.shape)
    log_scale, scale_bend = _bounded("log_scale", log_scale, bounds.LOG_SCALE)
    told = (weights * (tags["guess"] - log_scale[:, None])).sum(axis=0)
    told_precision = weights.sum(axis=0)
    log_abundance, _ = near(
        "log_abundance", log_spawners, process_sd, told / (told_precision + 1e-9), told_precision
    )
    limits = data["log_abundance_bounds"]
    log_abundance, abundance_bend = _bounded("log_abundance", log_abundance, limits)
    tagged = _marked("tags", tags, log_abundance + log_scale[:, None], process_sd)
    numpyro.deterministic("log_index", tagged.log_abundance)

    fit = runs.log_density + tagged.log_density
    fit -= jnp.sum((log_spawners - log_abundance) ** 2) / (2 * process_sd**2)
    jacobian = runs.jacobian + tagged.jacobian - nn.softplus(logit) - nn.softplus(-logit)
    jacobian += effects_bend + scale_bend + abundance_bend
    numpyro.factor("posterior", fit + data["jacobian"] * jacobian)


def _bounded(name: str, value: Any, limits: Any) -> tuple[Any, Any]:
    """The real line, bent into the bounds and left as it is between them; and the log Jacobian."""
    above_low, above_high = (value - limits[0]) / _BEND, (value - limits[1]) / _BEND
    bent = value + _BEND * (nn.softplus(-above_low) - nn.softplus(above_high))
    log_slope = nn.log_sigmoid(above_low) + nn.log_sigmoid(-above_high)
    return numpyro.deterministic(name, bent), jnp.sum(log_slope)


def _marked(name: str, counts: dict[str, Any], expected: Any, sd: Any) -> _Marked:
    """Abundances marked / p that are lognormal about `expected`, with a flat prior on each p.

    The recaptures have the normal approximation of equations 5 to 7. Where nothing was counted,
    the abundance is a plain draw about `expected`.
    """
    used, log_marked = counts["used"], jnp.log(counts["marked"])
    log_unmarked, stretch = near(name, expected, sd, counts["guess"], counts["precision"])
    log_all = jnp.logaddexp(log_unmarked, log_marked)
    log_marked_share = log_marked - log_all
    log_unmarked_share = log_unmarked - log_all

    expected_recaptures = counts["examined"] * jnp.exp(log_marked_share)
    log_variance_a_fish = log_marked_share + log_unmarked_share
    variance = jnp.maximum(counts["examined"], 1) * jnp.exp(log_variance_a_fish)
    miss = counts["recaptured"] + counts["continuity"] - expected_recaptures

    log_abundance = jnp.where(used > 0, log_all, log_unmarked)
    log_density = -jnp.sum(((log_abundance - expected) / sd) ** 2) / 2
    log_density -= jnp.sum(
        used * (jnp.log(sd) + log_variance_a_fish / 2 + miss**2 / (2 * variance))
    )
    jacobian = jnp.sum(used * (stretch + log_marked_share + log_unmarked_share))
    return _Marked(log_abundance, log_density, jacobian)
