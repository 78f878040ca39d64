"""NUTS until it has converged, and posterior modes. Importing this loads JAX, which is slow."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import jax
import numpy as np
import numpyro
import pandas as pd
from jax.flatten_util import ravel_pytree
from numpyro import diagnostics, handlers
from numpyro.distributions.transforms import biject_to
from numpyro.infer import util
from numpyro.infer.hmc import hmc
from scipy import optimize

from sealamprey.stats.posterior import Posterior, converged

numpyro.enable_x64()

CHAINS = 2
#: Each chain advances by rounds. The first two adapt the sampler, and are dropped.
ROUND, WARMUP_ROUNDS, LEAST_ROUNDS, MOST_ROUNDS = 125, 2, 4, 24
KEPT = 1000


class Model:
    """A NumPyro model, compiled once for all chains and for any data of the same shapes."""

    def __init__(self, model: Callable[[Any], None], data: Any, start: dict[str, Any]) -> None:
        self._start, unravel = ravel_pytree(jax.jit(partial(_unconstrained, model, start))(data))

        def energy(data: Any) -> Callable[[Any], Any]:
            return lambda x: util.potential_energy(model, (data,), {}, unravel(x))

        def sites(x: Any, data: Any) -> dict[str, Any]:
            return util.constrain_fn(model, (data,), {}, unravel(x), return_deterministic=True)

        begin, step = hmc(potential_fn_gen=energy)

        def advance(state: Any, data: Any) -> Any:
            def draw(state: Any, _: None) -> Any:
                state = step(state, model_args=(data,))
                return state, state.z

            return jax.lax.scan(draw, state, length=ROUND)

        self._slope = jax.jit(lambda x, data: jax.value_and_grad(energy(data))(x))
        self._sites = jax.jit(jax.vmap(sites, (0, None)))
        self._advance = jax.jit(advance)
        self._begin = jax.jit(
            lambda x, data, key: begin(
                util.ParamInfo(x[0], *x[1]),
                ROUND * WARMUP_ROUNDS,
                step_size=0.05,
                max_tree_depth=(6, 9),
                model_args=(data,),
                rng_key=key,
            )
        )

    def mode(self, data: Any) -> dict[str, np.ndarray]:
        """Each site's value at the posterior mode, on the sampler's unconstrained scale."""
        data = jax.device_put(data)
        best = optimize.minimize(
            lambda x: tuple(map(np.asarray, self._slope(x, data))),
            self._start,
            jac=True,
            method="L-BFGS-B",
        )
        return {
            name: np.asarray(value[0]) for name, value in self._sites(best.x[None], data).items()
        }

    def sample(self, data: Any, watched: Sequence[str], rng: np.random.Generator) -> Posterior:
        """Draw until every scalar site and each `watched` one has converged, or rounds run out."""
        data, states, rounds = jax.device_put(data), [], []
        for _ in range(CHAINS):
            x = self._start + rng.normal(0, 0.2, len(self._start))
            states.append(
                self._begin(
                    (x, self._slope(x, data)), data, jax.random.PRNGKey(rng.integers(2**31))
                )
            )
        advance = self._advance.lower(states[0], data).compile()
        for number in range(-WARMUP_ROUNDS, MOST_ROUNDS):
            with ThreadPoolExecutor(CHAINS) as pool:
                advanced = list(pool.map(lambda s: jax.block_until_ready(advance(s, data)), states))
            states = [state for state, _ in advanced]
            if number >= 0:
                rounds.append([self._sites(x, data) for _, x in advanced])
            if len(rounds) >= LEAST_ROUNDS:
                chains = {
                    name: np.hstack([[chain[name] for chain in each] for each in rounds])
                    for name in rounds[0][0]
                }
                sites = [
                    name for name, values in chains.items() if values.ndim == 2 or name in watched
                ]
                checks = pd.DataFrame([_check(chains[name]) for name in sites], sites)
                if converged(checks).all():
                    break
        kept = np.arange(KEPT) * (CHAINS * ROUND * len(rounds)) // KEPT
        return Posterior({name: np.concatenate(v)[kept] for name, v in chains.items()}, checks)


def _unconstrained(
    model: Callable[[Any], None], start: dict[str, Any], data: Any
) -> dict[str, Any]:
    """A site without a value in `start` begins at its prior's mean."""

    def is_latent(site: dict[str, Any]) -> bool:
        return site["type"] == "sample" and not site["is_observed"]

    def value(site: dict[str, Any]) -> Any:
        if not is_latent(site):
            return None
        return jax.numpy.asarray(
            start[site["name"]] if site["name"] in start else site["fn"].mean, float
        )

    trace = handlers.trace(handlers.substitute(model, substitute_fn=value)).get_trace(data)
    return {n: biject_to(s["fn"].support).inv(s["value"]) for n, s in trace.items() if is_latent(s)}


def _check(chains: np.ndarray) -> dict[str, float]:
    """The worst of a site's values."""
    return {
        "r_hat": np.max(diagnostics.split_gelman_rubin(chains)),
        "ess": np.min(np.abs(diagnostics.effective_sample_size(chains))),
    }
