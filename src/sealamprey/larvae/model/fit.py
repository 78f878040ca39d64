"""The fits of the larval population model. Importing this loads JAX, which is slow."""

from collections.abc import Callable
from typing import Any

import numpy as np
import numpyro

from sealamprey.larvae.model import guesses, likelihoods
from sealamprey.larvae.model.arrays import Arrays, arrays_of
from sealamprey.larvae.model.population import Parameters
from sealamprey.larvae.model.priors import BETA_MEAN
from sealamprey.larvae.model.river import River
from sealamprey.stats import mcmc
from sealamprey.stats.posterior import Posterior

#: The SD of log recruits where a chain starts, and where a mode holds it. A judgement: least
#: squares on Robinson's Table 1.1 gives 0.64, and the log recruits of Table 4.1 have 0.75.
TYPICAL_SIGMA = 0.78

MODELS: dict[str, Callable[[Arrays], None]] = {
    "published": likelihoods.published,
    "recommended": likelihoods.recommended,
}


def fitter(river: River, method: str) -> Callable[[River, np.random.Generator], Posterior]:
    """Fits this river, or another of the same areas and years, and compiles only once."""
    model = mcmc.CompiledModel(MODELS[method], arrays_of(river), start_for(river))
    return lambda river, rng: model.sample(arrays_of(river), ["log_recruits"], rng)


def mode_finder(river: River) -> Callable[[River], Parameters]:
    """The same for the published model's mode. There σ would shrink to nothing, so it is held."""
    held = numpyro.handlers.condition(likelihoods.published, {"sigma": TYPICAL_SIGMA})
    model = mcmc.CompiledModel(held, arrays_of(river), start_for(river))
    return lambda river: Parameters.of(model.mode(arrays_of(river)))


def start_for(river: River) -> dict[str, Any]:
    """By site. α is set so that the typical females give the typical recruits."""
    females = river.typical_females
    log_recruits_a_female = guesses.typical_log_recruits(river) - np.log(females)
    return {
        "natural_mortality": 0.1,
        "log_alpha": log_recruits_a_female + BETA_MEAN * females,
        "beta": BETA_MEAN,
        "sigma": TYPICAL_SIGMA,
        "_weight": np.tile(guesses.weights_by_size(river), (river.eras, 1)),
    }
