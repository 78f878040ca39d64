"""The fish needed to detect a change in wounding: Koonce (1982), Figures 3 to 5.

Rates are wounds a fish, and wounds are Poisson.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.wounding.attacks import METHODS, SURVIVAL, attacks_from, wounds_from

#: The paper's: a two-sided test at 5% with a power of 95%, from the three rates of its figures.
ALPHA = 0.05
POWER = 0.95
RATES = (0.03, 0.15, 0.4)
#: One kind a figure. Figure 3's rises of 50 to 200% are in the text. The other two ranges are a
#: judgement, which takes in the falls in survival of 5 and 10% that it mentions.
CHANGES = {
    "relative": (0.5, 0.75, 1, 1.25, 1.5, 1.75, 2),
    "fixed": (0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
    "survival": (0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
}
#: A judgement: it gives a power of 95% a standard error of 0.002.
TRIALS = 10_000


@dataclass(frozen=True)
class _Power:
    """Of a test that knows the variance under no change, and of one that must estimate it."""

    variance_known: float
    variance_estimated: float


def fish_needed(
    before: float, after: float, method: str, alpha: float = ALPHA, power: float = POWER
) -> float:
    """In each of two samples: ((z(1 − α/2) · √v + z(power) · √(before + after)) / change)².

    v is the variance of the difference between two fish under no change. `published` takes it from
    a known earlier rate, as 2 · before. `recommended` estimates it from both samples, as a real
    test must, which makes it before + after.
    """
    changed_variance = before + after
    null_variance = 2 * before if method == "published" else changed_variance
    for_significance = special.ndtri(1 - alpha / 2) * np.sqrt(null_variance)
    for_power = special.ndtri(power) * np.sqrt(changed_variance)
    return float(((for_significance + for_power) / (after - before)) ** 2)


def sample_sizes(
    rng: np.random.Generator,
    survival: float = SURVIVAL,
    rates: Sequence[float] = RATES,
    alpha: float = ALPHA,
    power: float = POWER,
) -> pd.DataFrame:
    """With the simulated power of the method's own test, and of one that estimates the variance."""
    rows = []
    for kind, changes in CHANGES.items():
        for before, change, method in product(rates, changes, METHODS):
            after = _rate_after(kind, before, change, method, survival)
            fish = int(np.ceil(fish_needed(before, after, method, alpha, power)))
            reached = _simulated_power(before, after, fish, alpha, rng)
            own = reached.variance_known if method == "published" else reached.variance_estimated
            rows.append(
                {
                    "kind": kind,
                    "wounds_a_fish": before,
                    "change": change,
                    "method": method,
                    "wounds_after": after,
                    "fish": fish,
                    "power": own,
                    "power_in_practice": reached.variance_estimated,
                }
            )
    return pd.DataFrame(rows)


def _rate_after(kind: str, before: float, change: float, method: str, survival: float) -> float:
    if kind == "relative":
        return before * (1 + change)
    if kind == "fixed":
        return before + change
    # By equation 2, these many more attacks multiply the trout's yearly survival by 1 − change.
    more_attacks = -np.log1p(-change) / (1 - survival)
    attacks = attacks_from(before, survival, method) + more_attacks
    return float(wounds_from(attacks, survival, method))


def _simulated_power(
    before: float, after: float, fish: int, alpha: float, rng: np.random.Generator
) -> _Power:
    """How often a z test finds a difference between the total wounds of two samples."""
    first, second = rng.poisson(fish * np.array([[before], [after]]), (2, TRIALS))
    difference, critical = np.abs(second - first), special.ndtri(1 - alpha / 2)
    return _Power(
        variance_known=np.mean(difference > critical * np.sqrt(2 * fish * before)),
        variance_estimated=np.mean(difference > critical * np.sqrt(first + second)),
    )
