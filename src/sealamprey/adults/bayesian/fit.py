"""Fit either Bayesian model of a lake, and name its draws in the field's words."""

import numpy as np
import pandas as pd

from sealamprey.adults.bayesian import published as bayesian_published
from sealamprey.adults.bayesian import recommended as bayesian_recommended
from sealamprey.adults.bayesian.records import SPAWNER, LakeRecords
from sealamprey.adults.bayesian.terms import RECOVERY, Regression, effect_site
from sealamprey.stats.mcmc import compiled
from sealamprey.stats.posterior import Posterior

_WATCHED = ["log_abundance", "log_spawner", "log_scale", "index_sd", "effects"]


def fit_published(
    lake: LakeRecords, rng: np.random.Generator, process_variance: float = 0.04
) -> Posterior:
    """The posterior. Its site `log_mode` repeats the joint mode of the abundances."""
    data = bayesian_published.data_of(lake, process_variance)
    model = compiled(bayesian_published.model, data)
    posterior = model.sample(data, _WATCHED, rng)
    mode = model.mode(data | {"jacobian": 0.0})["log_abundance"]
    del posterior.draws["log_run"]
    posterior.draws["log_mode"] = np.broadcast_to(mode, posterior.draws["log_abundance"].shape)
    return _named(posterior, lake, list(Regression.of(lake).terms))


def fit_recommended(
    lake: LakeRecords, rng: np.random.Generator, *, traps_alone: bool = True
) -> Posterior:
    """The posterior. With `traps_alone`, its site `log_spawner_alone` comes from a second fit."""
    data = bayesian_recommended.data_of(lake)
    model = compiled(bayesian_recommended.model, data)
    posterior = alone = model.sample(data, _WATCHED, rng)
    if lake.sources and traps_alone:
        alone = model.sample(bayesian_recommended.data_of(lake.traps_alone()), _WATCHED, rng)
    posterior.draws["log_spawner_alone"] = alone.draws["log_spawner"]
    posterior.checks.loc["log_spawner_alone"] = alone.checks.loc["log_spawner"]
    return _named(posterior, lake, ["intercept", *lake.stream_terms])


def _named(posterior: Posterior, lake: LakeRecords, terms: list[str]) -> Posterior:
    """A site for each source and each term, with the checks of the site that held it."""
    parts = {
        "log_index": [f"log_{source}" for source in lake.sources],
        "log_scale": [f"log_scale_{source}" for source in lake.sources],
        "index_sd": [f"process_sd_{source}" for source in lake.sources],
        "effects": [effect_site(term) for term in terms],
    }
    renamed = {"spawner_sd": f"process_sd_{SPAWNER}", "recovery": effect_site(RECOVERY)}
    draws, checks = {}, {}
    for site, values in posterior.draws.items():
        named = zip(parts[site], values.swapaxes(0, 1), strict=True) if site in parts else None
        for name, part in named or [(renamed.get(site, site), values)]:
            draws[name] = part
            if site in posterior.checks.index:
                checks[name] = posterior.checks.loc[site]
    return Posterior(draws, pd.DataFrame(checks).T)
