"""The multistate model of passage in NumPyro, with flat Dirichlet and beta priors."""

from functools import partial
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from numpyro import distributions as dist

from sealamprey.stats.mcmc import Model, free
from sealamprey.stats.posterior import Posterior
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.passage.model import PRIORS, Passage, chances

DRAWS = 6000
CERTAIN = "certain detection"
#: The prior variance of both coefficients of trap capture on the release date.
LOGIT_VARIANCE = 2.72
_WATCHED = ["move", "detection"]


def fit_passage(
    river: Passage, rng: np.random.Generator, *, sensitivity: bool = True
) -> dict[str, Posterior]:
    """The main fit under `CERTAIN`, and one for each prior of Appendix 1C."""
    if river.status != "ok":
        return {CERTAIN: Posterior.empty()}
    scenarios = {CERTAIN: _priors(river)}
    for role, priors in PRIORS.items() if sensitivity else []:
        assumed = river.having(role) & ~river.unsure
        for a, b in priors if assumed.any() else []:
            name = (
                f"detection {'in the trap' if role == 'trap' else 'above the dam'} beta({a}, {b})"
            )
            scenarios[name] = _priors(river, assumed, a, b)
    had = river.histories[river.histories["count"] > 0].groupby("history", as_index=False).sum()
    model = Model(partial(_model, river, had), scenarios[CERTAIN])
    return {
        name: _completed(model.sample(data, _WATCHED, substream(rng, name), DRAWS), data)
        for name, data in scenarios.items()
    }


def fit_by_date(river: Passage, rng: np.random.Generator) -> Posterior:
    """The same model, with the logit of trap capture linear in the day of release."""
    if river.dated.empty:
        return Posterior.empty()
    data = _priors(river)
    return Model(partial(_model, river, river.dated), data).sample(data, [], rng)


def _priors(river: Passage, relaxed: Any = False, a: float = 1, b: float = 1) -> dict[str, Any]:
    relaxed = np.broadcast_to(relaxed, len(river.sites))
    shapes = {"a": np.where(relaxed, float(a), 1), "b": np.where(relaxed, float(b), 1)}
    return shapes | {"estimated": 1.0 * (river.unsure | relaxed)}


def _model(river: Passage, histories: pd.DataFrame, data: dict[str, Any]) -> None:
    """Exponential weights, each divided by the sum of its site's, are a flat Dirichlet."""
    sites, parent = len(river.sites), river.parent
    leads_to = (np.arange(sites)[:, None] == parent) & (np.arange(sites) > 0)
    onward, staying = numpyro.sample("_weights", dist.Exponential().expand([2, sites]))
    counts = histories["count"].to_numpy(float)
    if "day" in histories:
        odds = jnp.exp(_capture_logit(histories["day"].to_numpy(float)))[:, None]
        trap = river.having("trap")
        others = (staying + (onward * ~trap) @ leads_to.T)[parent]
        among_traps = onward / (((onward * trap) @ leads_to.T)[parent] + ~trap)
        onward = jnp.where(trap, odds * others * among_traps, onward)
    total = staying + onward @ leads_to.T
    move = jnp.where(np.arange(sites) > 0, onward / total[..., parent], 1)
    detection = numpyro.sample("detection", dist.Beta(data["a"], data["b"]))
    values = {"move": move, "stop": staying / total}
    values["detection"] = jnp.where(data["estimated"] > 0, detection, 1)
    chance = chances(river.seen(histories["history"]), river.on_way, values, jnp)
    if "day" not in histories:
        numpyro.deterministic("move", move[1:])
        numpyro.deterministic("stop", values["stop"])
    numpyro.factor("histories", counts @ jnp.log(chance))


def _capture_logit(day: np.ndarray) -> Any:
    """Sampled about the middle day, where the level and the slope are nearly independent."""
    slope = numpyro.deterministic("slope", free("slope") / day.std())
    intercept = numpyro.deterministic("intercept", free("level") - slope * day.mean())
    numpyro.factor("logit_prior", -(intercept**2 + slope**2) / (2 * LOGIT_VARIANCE))
    return intercept + slope * day


def _completed(fit: Posterior, data: dict[str, Any]) -> Posterior:
    draws = fit.draws | {
        "move": np.insert(fit.draws["move"], 0, 1, axis=1),
        "detection": np.where(data["estimated"] > 0, fit.draws["detection"], 1),
    }
    return Posterior(draws, fit.checks)
