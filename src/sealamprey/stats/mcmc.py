"""NUTS until it has converged, and posterior modes. Importing this loads JAX, which is slow."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from jax.flatten_util import ravel_pytree
from numpyro import diagnostics, handlers
from numpyro import distributions as dist
from numpyro.distributions.transforms import biject_to
from numpyro.infer import util
from numpyro.infer.hmc import hmc
from scipy import optimize

from sealamprey.stats.posterior import Posterior, mixed

numpyro.enable_x64()

CHAINS = 2
#: Each chain advances by rounds. The first two adapt the sampler, and are dropped.
ROUND, WARMUP_ROUNDS, MOST_ROUNDS = 125, 2, 24
KEPT = 1000
#: A mode is found when no slope of the log density is steeper than this.
FLAT, MOST_STEPS = 0.01, 500
#: These halve the time to compile, which is most of a fit's, and cost little at run time.
_QUICK_COMPILING = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_backend_optimization_level": 1,
    "xla_cpu_parallel_codegen_split_count": 1,
}


class CompiledModel:
    """A NumPyro model, compiled once for all chains and for any data of the same shapes.

    Sites whose names start with an underscore are stepping stones, and are left out of the draws.
    """

    def __init__(
        self, model: Callable[[Any], None], data: Any, start: dict[str, Any] | None = None
    ) -> None:
        unconstrained = _jit(partial(_unconstrained, model, start or {}))(data)
        self._start, unravel = ravel_pytree(unconstrained)

        def energy(data: Any) -> Callable[[Any], Any]:
            return lambda x: util.potential_energy(model, (data,), {}, unravel(x))

        def sites(x: Any, data: Any) -> dict[str, Any]:
            every = util.constrain_fn(model, (data,), {}, unravel(x), return_deterministic=True)
            return {name: value for name, value in every.items() if not name.startswith("_")}

        begin, step = hmc(potential_fn_gen=energy)

        def advance(state: Any, data: Any) -> Any:
            def draw(state: Any, _: None) -> Any:
                state = step(state, model_args=(data,))
                return state, (state.z, state.diverging)

            return jax.lax.scan(draw, state, length=ROUND)

        def descend(data: Any) -> Any:
            x, flat = _minimum(energy(data), self._start)
            return sites(x, data), flat

        self._slope = _jit(lambda x, data: jax.value_and_grad(energy(data))(x))
        self._sites = _jit(jax.vmap(sites, (0, None)))
        self._modes = _jit(partial(jax.lax.map, descend))
        self._advance = _jit(advance)
        # The start is given no slope and so high an energy that the first step leaves it. That
        # spares compiling the model a second time.
        self._begin = _jit(
            lambda x, data, key: begin(
                util.ParamInfo(x, jnp.array(1e12), 0 * x),
                ROUND * WARMUP_ROUNDS,
                step_size=0.05,
                max_tree_depth=(6, 9),
                model_args=(data,),
                rng_key=jax.random.wrap_key_data(key),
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
        at_mode = self._sites(np.tile(best.x, (ROUND, 1)), data)  # The shape that `sample` uses.
        return {name: np.asarray(values)[0] for name, values in at_mode.items()}

    def modes(self, datasets: Sequence[Any]) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """The modes of many data sets in one compiled call, and whether each was found."""
        return jax.device_get(self._modes(jax.tree.map(lambda *each: np.stack(each), *datasets)))

    def sample(
        self, data: Any, watched: Sequence[str], rng: np.random.Generator, keep: int = KEPT
    ) -> Posterior:
        """Draw until every scalar site and each `watched` one has converged, or rounds run out."""
        least = -(-keep // (CHAINS * ROUND))
        data, rounds, divergences = jax.device_put(data), [], 0
        states = [
            self._begin(
                np.asarray(self._start) + rng.normal(0, 0.2, len(self._start)),
                data,
                rng.integers(2**32, size=2, dtype=np.uint32),
            )
            for _ in range(CHAINS)
        ]
        advance = self._advance.lower(states[0], data).compile()
        for number in range(-WARMUP_ROUNDS, max(MOST_ROUNDS, least)):
            with ThreadPoolExecutor(CHAINS) as pool:
                advanced = list(pool.map(lambda s: jax.block_until_ready(advance(s, data)), states))
            states = [state for state, _ in advanced]
            if number >= 0:
                rounds.append([jax.device_get(self._sites(x, data)) for _, (x, _) in advanced])
                divergences += sum(int(np.sum(diverged)) for _, (_, diverged) in advanced)
            if len(rounds) >= least:
                chains = {
                    name: np.hstack([[chain[name] for chain in each] for each in rounds])
                    for name in rounds[0][0]
                }
                checks = convergence(chains, watched)
                checks["divergent_share"] = divergences / (CHAINS * ROUND * len(rounds))
                if mixed(checks).all():  # More draws would be no cure for divergences.
                    break
        kept = np.arange(keep) * (CHAINS * ROUND * len(rounds)) // keep
        return Posterior({name: np.concatenate(v)[kept] for name, v in chains.items()}, checks)


_COMPILED: dict[Any, CompiledModel] = {}
_MOST_COMPILED = 8


def compiled(model: Callable[[Any], None], data: Any) -> CompiledModel:
    """The `Model` of a function that takes everything from its data, shared among equal shapes."""
    key = (model, str(jax.tree.map(np.shape, data)))
    if key not in _COMPILED:
        if len(_COMPILED) >= _MOST_COMPILED:
            _COMPILED.clear()
        _COMPILED[key] = CompiledModel(model, data)
    return _COMPILED[key]


def free(name: str, shape: Sequence[int] = ()) -> Any:
    """A real parameter with a flat prior. It starts near zero, and is left out of the draws."""
    return numpyro.sample(f"_{name}", dist.Normal().expand(shape).mask(False))


def standard(name: str, shape: Sequence[int] = ()) -> Any:
    """A standard normal parameter that is left out of the draws."""
    return numpyro.sample(f"_{name}", dist.Normal().expand(shape))


def near(name: str, mean: Any, sd: Any, guess: Any, precision: Any) -> tuple[Any, Any]:
    """A `free` parameter, shifted and scaled to where a prior and the data will put it.

    The prior is about normal(mean, sd), and the data say `guess` with this precision. Sampled so,
    a hierarchy has no funnel, whether its data are strong or absent. Returns the value and the log
    of its scale, which the caller adds to the density along with the true prior.
    """
    total = precision + sd**-2
    centre = (precision * guess + mean / sd**2) / total
    return centre + free(name, centre.shape) * total**-0.5, -jnp.log(total) / 2


def normal(name: str, mean: Any, sd: Any, guess: Any, precision: Any) -> Any:
    """A parameter with a normal prior, sampled `near` where the data will put it."""
    value, stretch = near(name, mean, sd, guess, precision)
    numpyro.factor(f"{name}_prior", jnp.sum(dist.Normal(mean, sd).log_prob(value) + stretch))
    return value


def _jit(function: Callable[..., Any]) -> Any:
    return jax.jit(function, compiler_options=_compiler_options())


@cache
def _compiler_options() -> dict[str, Any]:
    """Those of `_QUICK_COMPILING` that this version of XLA knows."""
    if sys.platform == "win32":  # There, asking for any of them can end the process.
        return {}
    known = {}
    for name, value in _QUICK_COMPILING.items():
        try:
            jax.jit(lambda x: x, compiler_options={name: value}).lower(0.0).compile()
        except jax.errors.JaxRuntimeError:
            continue
        known[name] = value
    return known


def _unconstrained(
    model: Callable[[Any], None], start: dict[str, Any], data: Any
) -> dict[str, Any]:
    """A site without a value in `start` begins at its prior's mean."""

    def is_latent(site: dict[str, Any]) -> bool:
        return site["type"] == "sample" and not site["is_observed"]

    def value(site: dict[str, Any]) -> Any:
        if not is_latent(site):
            return None
        return jnp.asarray(start[site["name"]] if site["name"] in start else site["fn"].mean, float)

    trace = handlers.trace(handlers.substitute(model, substitute_fn=value)).get_trace(data)
    return {n: biject_to(s["fn"].support).inv(s["value"]) for n, s in trace.items() if is_latent(s)}


def _minimum(energy: Callable[[Any], Any], start: Any) -> tuple[Any, Any]:
    """L-BFGS inside compiled code. Returns where it ended, and whether it is flat there."""
    import optax  # Slow to load, and few steps need it.

    search = optax.scale_by_backtracking_linesearch(30, increase_factor=2.0, decrease_factor=0.5)
    solver = optax.lbfgs(linesearch=search)

    def step(carried: Any) -> Any:
        x, state, _, steps = carried
        value, slope = jax.value_and_grad(energy)(x)
        move, state = solver.update(slope, state, x, value=value, grad=slope, value_fn=energy)
        return x + move, state, jnp.abs(slope).max(), steps + 1

    x, _, steepest, _ = jax.lax.while_loop(
        lambda carried: (carried[2] > FLAT) & (carried[3] < MOST_STEPS),
        step,
        (start, solver.init(start), jnp.array(np.inf), 0),
    )
    return x, steepest <= FLAT


def convergence(chains: dict[str, np.ndarray], watched: Sequence[str]) -> pd.DataFrame:
    """The worst r-hat and effective number of draws among each site's values."""
    worst = {
        name: {
            "r_hat": np.max(diagnostics.split_gelman_rubin(values)),
            "ess": np.min(np.abs(diagnostics.effective_sample_size(values))),
        }
        for name, values in chains.items()
        if values.size and (values.ndim == 2 or name in watched)
    }
    return pd.DataFrame.from_dict(worst, "index")
