"""The acoustic tag effect in NumPyro: how much less often acoustic fish are trapped."""

from collections.abc import Sequence
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from numpyro import distributions as dist

from sealamprey.stats.mcmc import KEPT, compiled
from sealamprey.stats.posterior import Posterior
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps.performance import DRAWS
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, FACTORS, Counts, recovery


def fit_tag_effect(
    counts: Counts,
    rng: np.random.Generator,
    recovery_by: Sequence[str] = BY_RELEASE,
    effect_by: Sequence[str] = (),
    draws: int = KEPT,
) -> Posterior:
    """Coded wire tags are recovered with a chance θ, and acoustic ones with θω. Both are uniform.

    The site `effect` has ω by cell of `effect_by`, and `chance` each group's chance. Every choice
    of factors has arrays of one shape, so that all share one compiled model.
    """
    if counts.groups.empty:
        return Posterior.empty()
    cells = np.eye(len(counts.cells(FACTORS)[0]))
    data = {
        "recovery": cells[counts.cells(recovery_by)[1]],
        "effect": cells[counts.cells(effect_by)[1]] * counts.groups[["acoustic"]].to_numpy(float),
        "outcomes": counts.outcomes,
    }
    return compiled(_model, data).sample(data, ["chance"], rng, draws)


def fit_both_bases(groups: pd.DataFrame, rng: np.random.Generator) -> dict[str, Posterior]:
    return {
        base: fit_tag_effect(recovery(groups, base), substream(rng, base), draws=DRAWS)
        for base in ("released", "detected")
    }


def _model(data: dict[str, Any]) -> None:
    uniform = dist.Uniform().expand(data["recovery"].shape[1:])
    wire, effect = numpyro.sample("_recovery", uniform), numpyro.sample("effect", uniform)
    log_chance = data["recovery"] @ jnp.log(wire) + data["effect"] @ jnp.log(effect)
    chance = numpyro.deterministic("chance", jnp.exp(log_chance))
    trapped, others = data["outcomes"].T
    numpyro.factor("recoveries", trapped @ log_chance + others @ jnp.log1p(-chance))
