"""The fits of the larval population model. Importing this loads JAX, which is slow."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import numpyro

from sealamprey.larvae.model import guesses, likelihoods
from sealamprey.larvae.model.likelihoods import BETA_MEAN, data_of, typical_females
from sealamprey.larvae.model.population import Parameters
from sealamprey.larvae.model.river import River
from sealamprey.stats import mcmc
from sealamprey.stats.posterior import Posterior

#: The SD of log recruits where a chain starts, and where a mode holds it. A judgement: least
#: squares on Robinson's Table 1.1 gives 0.64, and the log recruits of Table 4.1 have 0.75.
TYPICAL_SIGMA = 0.78
#: An outer area's density as a share of a plot's, before any data. A judgement: Table 1.4 puts 37%
#: of the recruits on 6,980 ha and the rest on 830 ha, a ratio of 0.07.
OUTSIDE_DENSITY = 0.1

_MODELS: dict[str, Callable[..., None]] = {
    "published": likelihoods.published,
    "recommended": likelihoods.recommended,
}


def fitter(river: River, method: str) -> Callable[[River, np.random.Generator], Posterior]:
    """Fits this river, or the same river `using` other surveys, and compiles only once."""
    model = mcmc.Model(partial(_MODELS[method], river), data_of(river), _start(river))
    return lambda river, rng: model.sample(data_of(river), ["log_recruits"], rng)


def mode_finder(river: River) -> Callable[[River], Parameters]:
    """The same for the published model's mode. There σ would shrink to nothing, so it is held.

    An area with few samples would stay at the mode of its prior, so that is set by its size.
    """
    by_size = partial(likelihoods.published, river, typical_weight=_weights_by_size(river))
    held = numpyro.handlers.condition(by_size, {"sigma": TYPICAL_SIGMA})
    model = mcmc.Model(held, data_of(river), _start(river))
    return lambda river: Parameters.of(model.mode(data_of(river)))


def _weights_by_size(river: River) -> np.ndarray:
    """Each area's likely weight in the recruits, with a mean of 1."""
    weights = river.hectares * np.where(river.areas["in_plot"], 1, OUTSIDE_DENSITY)
    return weights / weights.mean()


def _start(river: River) -> dict[str, Any]:
    """By site. α is set so that the typical females give the typical recruits."""
    females = typical_females(river)
    log_recruits_a_female = guesses.typical_log_recruits(river) - np.log(females)
    return {
        "natural_mortality": 0.1,
        "log_alpha": log_recruits_a_female + BETA_MEAN * females,
        "beta": BETA_MEAN,
        "sigma": TYPICAL_SIGMA,
        "_weight": np.tile(_weights_by_size(river), (river.eras, 1)),
    }
