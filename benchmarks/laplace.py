"""A posterior as the normal distribution about its mode, which is far quicker than MCMC."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import numpy as np
import pandas as pd
from jax.flatten_util import ravel_pytree
from numpyro import distributions as dist
from numpyro import handlers
from numpyro.infer import util
from scipy import linalg, optimize, stats

from sealamprey.stats import mcmc
from sealamprey.stats.posterior import CHECKS, Posterior

DRAWS = 400
#: The mode is found when Newton's method would gain less than this in log density.
FOUND = 0.01
_STEP = 1e-5
_WARMUP, _THINNING, _LEAPS, _ACCEPTANCE = 100, 2, 8, 0.8


class _Unbounded(handlers.Messenger):
    """Gives one site a flat prior over all numbers."""

    def __init__(self, model: Callable[[Any], None], site: str) -> None:
        self.site = site
        super().__init__(model)

    def process_message(self, message: dict[str, Any]) -> None:
        if message["type"] == "sample" and message["name"] == self.site:
            message["fn"] = dist.Normal().mask(False)


class Laplace:
    """One compiled model for all data of the same shapes.

    The site `near_zero` has a uniform prior from 0 and a posterior that leans on that bound, which
    no normal distribution of its log odds can follow. So it is left unbounded, and the normal
    distribution is then cut at zero.
    """

    def __init__(self, model: Callable[[Any], None], data: Any, near_zero: str) -> None:
        model = _Unbounded(model, near_zero)
        self._unconstrained = mcmc._jit(partial(mcmc._unconstrained, model))
        start, unravel = ravel_pytree(self._unconstrained({}, data))
        self._position = int(unravel(np.arange(len(start), dtype=float))[near_zero])

        def energy(x: Any, data: Any) -> Any:
            return util.potential_energy(model, (data,), {}, unravel(x))

        def sites(x: Any, data: Any) -> dict[str, Any]:
            every = util.constrain_fn(model, (data,), {}, unravel(x), return_deterministic=True)
            return {name: value for name, value in every.items() if not name.startswith("_")}

        self._slope = mcmc._jit(jax.value_and_grad(energy))
        self._sites = mcmc._jit(jax.vmap(sites, (0, None)))

    def __call__(
        self, data: Any, start: dict[str, Any], rng: np.random.Generator, *, walk: bool = False
    ) -> Posterior:
        """Without a mode, the posterior is empty.

        The normal distribution is too narrow for an SD, and for what that SD shrinks. With `walk`,
        it only sets the start and the scales of a short run of Hamiltonian Monte Carlo.
        """
        data = jax.device_put(data)
        first = ravel_pytree(self._unconstrained(start, data))[0]

        def slope(x: np.ndarray) -> tuple[np.ndarray, ...]:
            return tuple(map(np.asarray, self._slope(x, data)))

        options = {"ftol": 1e-12, "maxiter": 3000}
        best = optimize.minimize(slope, first, jac=True, method="L-BFGS-B", options=options)
        nudged = best.x + _STEP * np.eye(len(best.x))
        curvature = (np.array([slope(x)[1] for x in nudged]) - best.jac) / _STEP
        try:
            root = linalg.cholesky((curvature + curvature.T) / 2)
        except (linalg.LinAlgError, ValueError):
            return Posterior.empty()
        if best.jac @ linalg.cho_solve((root, False), best.jac) / 2 > FOUND:
            return Posterior.empty()
        half = linalg.solve_triangular(root, rng.normal(size=(len(best.x), DRAWS // 2))).T
        steps = np.vstack([half, -half])
        # A skewed posterior's mean is off its mode. Over the posterior the mean slope is zero, so
        # one step of Newton's method on the mean slope of the draws moves them towards it.
        mean_slope = np.mean([slope(x)[1] for x in best.x + steps[::2]], axis=0)
        centre = best.x - linalg.cho_solve((root, False), mean_slope)
        draws = self._cut_at_zero(centre + steps, centre, root, rng)
        if walk:
            draws = self._walk(slope, draws[0], root, rng)
        sites = {name: np.asarray(v) for name, v in self._sites(draws, data).items()}
        passed = pd.DataFrame([[1.0, DRAWS, 0.0]] * len(sites), list(sites), CHECKS)
        return Posterior(sites, passed)

    def _walk(
        self, slope: Callable[..., Any], x: np.ndarray, root: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        scales = linalg.solve_triangular(root, np.eye(len(x)))
        step, here, visited = 0.2, slope(x), []
        for turn in range(_WARMUP + _THINNING * DRAWS):
            momentum = rng.normal(size=len(x))
            before, to, there = here[0] + momentum @ momentum / 2, x, here
            size = step * rng.uniform(0.6, 1.4)
            for _ in range(_LEAPS):
                momentum = momentum - size / 2 * there[1] @ scales
                to = to + size * scales @ momentum
                there = slope(to)
                momentum = momentum - size / 2 * there[1] @ scales
            gain = np.nan_to_num(before - there[0] - momentum @ momentum / 2, nan=-np.inf)
            chance = np.exp(min(gain, 0))
            if rng.random() < chance and to[self._position] > 0:
                x, here = to, there
            if turn < _WARMUP:
                step *= np.exp((chance - _ACCEPTANCE) / np.sqrt(turn + 5))
            visited.append(x)
        return np.array(visited[_WARMUP::_THINNING])

    def _cut_at_zero(
        self, draws: np.ndarray, mode: np.ndarray, root: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """The bounded site is drawn again, and the others follow by their regression on it."""
        at = self._position
        covariances = linalg.cho_solve((root, False), np.eye(len(mode))[at])
        sd = np.sqrt(covariances[at])
        cut = stats.truncnorm.rvs(-mode[at] / sd, np.inf, mode[at], sd, DRAWS, random_state=rng)
        return draws + np.outer(cut - draws[:, at], covariances / sd**2)
