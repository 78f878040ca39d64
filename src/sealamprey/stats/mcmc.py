"""NUTS until it has converged, and posterior modes. Importing this loads JAX, which is slow."""

from collections.abc import Callable, Sequence
from typing import Any

import jax
import numpy as np
import numpyro
import pandas as pd
from jax.flatten_util import ravel_pytree
from numpyro import diagnostics, infer
from numpyro.infer import util
from scipy import optimize

from sealamprey.stats.posterior import Posterior, converged

numpyro.enable_x64()

CHAINS, WARMUP, DRAWS = 2, 400, 500
MOST_ROUNDS = 6
KEPT = 1000

Model = Callable[[Any], None]


def sample(
    model: Model, data: Any, start: dict[str, Any], watched: Sequence[str], rng: np.random.Generator
) -> Posterior:
    """Draw in rounds until every `watched` site has converged, or the rounds are used up."""
    kernel = infer.NUTS(model, init_strategy=infer.init_to_value(values=start))
    mcmc = infer.MCMC(
        kernel,
        num_warmup=WARMUP,
        num_samples=DRAWS,
        num_chains=CHAINS,
        chain_method="sequential",
        progress_bar=False,
        jit_model_args=True,
    )
    rounds = []
    for key in jax.random.split(jax.random.key(rng.integers(2**31)), MOST_ROUNDS):
        mcmc.run(key, data)
        rounds.append(mcmc.get_samples(group_by_chain=True))
        chains = {name: np.concatenate([r[name] for r in rounds], axis=1) for name in rounds[0]}
        checks = pd.DataFrame([_check(chains[name]) for name in watched], watched)
        if converged(checks).all():
            break
        mcmc.post_warmup_state = mcmc.last_state
    step = CHAINS * DRAWS * len(rounds) // KEPT
    draws = {name: np.concatenate(values)[::step] for name, values in chains.items()}
    return Posterior(draws, checks)


def _check(chains: np.ndarray) -> dict[str, float]:
    """The worst of a site's values."""
    return {
        "r_hat": np.max(diagnostics.split_gelman_rubin(chains)),
        "ess": np.min(np.abs(diagnostics.effective_sample_size(chains))),
    }


def mode_finder(model: Model, data: Any, start: dict[str, Any]) -> Callable[[Any], dict[str, Any]]:
    """From data of the same shapes to the sites' values at the posterior mode. Compiled once."""
    strategy = infer.init_to_value(values=start)
    first = util.initialize_model(
        jax.random.key(0), model, model_args=(data,), init_strategy=strategy
    )
    initial, unravel = ravel_pytree(first.param_info.z)
    slope = jax.jit(
        jax.value_and_grad(lambda x, d: util.potential_energy(model, (d,), {}, unravel(x)))
    )
    sites = jax.jit(
        lambda x, d: util.constrain_fn(model, (d,), {}, unravel(x), return_deterministic=True)
    )

    def find(data: Any) -> dict[str, Any]:
        data = jax.device_put(data)
        best = optimize.minimize(
            lambda x: tuple(map(np.asarray, slope(x, data))), initial, jac=True, method="L-BFGS-B"
        )
        return {name: np.asarray(value) for name, value in sites(best.x, data).items()}

    return find
