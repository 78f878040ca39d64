"""The fit of the multistate model of passage, under each prior of detection."""

import numpy as np
from scipy import special

from sealamprey.stats.posterior import Posterior
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.gibbs import fit_courses
from sealamprey.telemetry.passage.quantities import least_detection

#: A judgement: modes and HPD limits need more draws than medians do. The paper kept 10,000.
DRAWS = 6000
#: The scenario of the main analysis.
CERTAIN = "certain detection"
#: Appendix 1C: the shapes of beta priors for a detection that the main analysis takes as certain.
SENSITIVITY_PRIORS = {"above_dam": [(69, 9), (1, 1)], "trap": [(90, 10), (1, 1)]}
_PLACES = {"above_dam": "above the dam", "trap": "in the trap"}


def fit_passage(
    river: Courses, rng: np.random.Generator, *, sensitivity: bool = True
) -> dict[str, Posterior]:
    """The main fit under `CERTAIN`, and one for each prior of Appendix 1C."""
    if river.status != "ok":
        return {CERTAIN: Posterior.empty()}
    fit = fit_courses(river, substream(rng, CERTAIN), DRAWS)
    return {CERTAIN: fit} | (_reweighted(river, fit, rng) if sensitivity else {})


def _scenario(role: str, hits: int, misses: int) -> str:
    return f"detection {_PLACES[role]} beta({hits}, {misses})"


def _reweighted(river: Courses, fit: Posterior, rng: np.random.Generator) -> dict[str, Posterior]:
    """The scenarios of Appendix 1C, from the main fit.

    At a last site the data show only λ = move · detection. The main fit's draws of λ are paired
    with draws of detection from its prior. A flat prior on the move gives a pair the weight
    1 / detection, or none where the move would need more fish than there were.
    """
    fits, pairs = {}, 20 * DRAWS
    for role, shapes in SENSITIVITY_PRIORS.items():
        if not (river.having(role) & ~river.detection_estimable).any():
            continue
        least = least_detection(river, fit.draws, role)
        for hits, misses in shapes:
            own = substream(rng, name := _scenario(role, hits, misses))
            draw = own.integers(DRAWS, size=pairs)
            # From the prior above its least value, whose mass there is then part of the weight.
            below = special.betainc(hits, misses, least[draw])
            detection = special.betaincinv(hits, misses, own.uniform(below, 1)).clip(least[draw], 1)
            weight = (1 - below) / detection + np.finfo(float).tiny
            kept = own.choice(pairs, DRAWS, p=weight / weight.sum())
            draws = {key: values[draw[kept]] for key, values in fit.draws.items()}
            fits[name] = Posterior(draws | {f"heard_{role}": detection[kept]}, fit.checks)
    return fits
