"""The acoustic tag effect in NumPyro: how much less often acoustic fish are trapped.

Holbrook (2015), chapter 2, "Assumptions".
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from numpyro import distributions as dist

from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.mcmc import KEPT, compiled
from sealamprey.stats.posterior import CHECKS, Posterior, hpd_summary
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps.performance import DRAWS
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, FACTORS, GroupCounts, recovery


class _Design(NamedTuple):
    #: By group (row), a 1 in the column of its θ; and for an acoustic group, in that of its ω.
    recovery: np.ndarray
    effect: np.ndarray
    #: By group, the fish trapped and the others.
    outcomes: np.ndarray


def fit_tag_effect(
    counts: GroupCounts,
    rng: np.random.Generator,
    recovery_by: Sequence[str] = BY_RELEASE,
    effect_by: Sequence[str] = (),
    draws: int = KEPT,
) -> Posterior:
    """Trapped ~ Binomial(at risk, θ) for coded wire tags, and Binomial(at risk, θω) for acoustic.

    θ differs by `recovery_by` and ω by `effect_by`. Both have uniform priors on (0, 1). The draws
    `effect` are ω by cell, and `chance` each group's chance. Every choice of factors has arrays
    of one shape, with spare columns, so that all share one compiled model.
    """
    if counts.groups.empty:
        return Posterior.empty()
    indicators = np.eye(len(counts.cells(FACTORS).factors))
    is_acoustic = counts.groups[["acoustic"]].to_numpy(float)
    design = _Design(
        recovery=indicators[counts.cells(recovery_by).of_group],
        effect=indicators[counts.cells(effect_by).of_group] * is_acoustic,
        outcomes=counts.outcomes,
    )
    return compiled(_model, design).sample(design, ["chance"], rng, draws)


def _model(design: _Design) -> None:
    uniform = dist.Uniform().expand(design.recovery.shape[1:])
    wire_recovery = numpyro.sample("_recovery", uniform)
    effect = numpyro.sample("effect", uniform)
    log_chance = design.recovery @ jnp.log(wire_recovery) + design.effect @ jnp.log(effect)
    chance = numpyro.deterministic("chance", jnp.exp(log_chance))
    trapped, others = design.outcomes.T
    numpyro.factor("recoveries", trapped @ log_chance + others @ jnp.log1p(-chance))


def fit_both_bases(groups: pd.DataFrame, rng: np.random.Generator) -> dict[str, Posterior]:
    """One ω for all groups, with acoustic fish counted from their release or their detection."""
    return {
        base: fit_tag_effect(recovery(groups, base), substream(rng, base), draws=DRAWS)
        for base in ("released", "detected")
    }


def tag_effects(fits: dict[str, Posterior]) -> pd.DataFrame:
    """ω and its inverse, on each base."""
    rows = []
    for base, fit in fits.items():
        for name, power in (("tag_effect", 1), ("inverse", -1)):
            row: dict[str, Any] = {"base": base, "parameter": name, "status": "no_tag_effect"}
            if fit.draws:
                row |= hpd_summary(fit.draws["effect"][:, 0] ** power) | {"status": fit.status}
                row |= fit.checks.loc["chance"].to_dict()
            rows.append(row)
    return estimates_table(rows, ["parameter", "base"], CHECKS)
