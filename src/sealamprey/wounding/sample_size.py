"""The fish needed to detect a change in wounding: Koonce (1982), Figures 3 to 5."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.wounding.attacks import METHODS, attacks_from, wounds_from

TRIALS = 10_000
KEYS = ["kind", "wounds_a_fish", "change", "method"]
CHANGES = {
    "relative": (0.5, 0.75, 1, 1.25, 1.5, 1.75, 2),
    "fixed": (0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
    "survival": (0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
}


def fish_needed(
    before: float, after: float, method: str, alpha: float = 0.05, power: float = 0.95
) -> float:
    """In each of two samples. `published` tests against the variance of a known earlier rate.

    `recommended` estimates that variance from both samples, as a real test must.
    """
    null = 2 * before if method == "published" else before + after
    spread = special.ndtri(1 - alpha / 2) * np.sqrt(null) + special.ndtri(power) * np.sqrt(
        before + after
    )
    return float((spread / (after - before)) ** 2)


def sample_sizes(
    rng: np.random.Generator,
    survival: float = 0.5,
    rates: Sequence[float] = (0.03, 0.15, 0.4),
    alpha: float = 0.05,
    power: float = 0.95,
) -> pd.DataFrame:
    """With the simulated power of the method's own test, and of one that estimates the variance."""
    rows, limit = [], special.ndtri(1 - alpha / 2)
    for kind, before, change, method, after in _changes(rates, survival):
        fish = int(np.ceil(fish_needed(before, after, method, alpha, power)))
        first, second = rng.poisson(fish * np.array([[before], [after]]), (2, TRIALS))
        estimated = np.mean(np.abs(second - first) > limit * np.sqrt(first + second))
        known = np.mean(np.abs(second - first) > limit * np.sqrt(2 * fish * before))
        own = known if method == "published" else estimated
        rows.append((kind, before, change, method, after, fish, own, estimated))
    return pd.DataFrame(rows, columns=[*KEYS, "wounds_after", "fish", "power", "power_in_practice"])


def _changes(
    rates: Sequence[float], survival: float
) -> Iterator[tuple[str, float, float, str, float]]:
    for kind, changes in CHANGES.items():
        for before, change, method in ((r, c, m) for r in rates for c in changes for m in METHODS):
            after = before * (1 + change) if kind == "relative" else before + change
            if kind == "survival":
                attacks = attacks_from(before, survival, method) - np.log1p(-change) / (
                    1 - survival
                )
                after = float(wounds_from(attacks, survival, method))
            yield kind, before, change, method, after
