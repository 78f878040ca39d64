"""Wounds, attacks and mortality: Koonce (1982), equations 1 and 2.

A fish suffers a Poisson number of attacks with a mean of A a year, and survives each with a
chance p, which is always called `survival` here. M is the mean of the wounds on a surviving fish.
"""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, symmetric

METHODS = ["published", "recommended"]
#: The chance that the paper assumes for its sample sizes.
SURVIVAL = 0.5
#: Those of Figures 1 and 2.
SURVIVALS = (0.25, 0.48, 0.57, 0.62)
#: The points of the curves, from 0 to 3 attacks a fish.
ATTACKS = np.arange(0, 13) / 4
#: Simulated at each point. A judgement: enough to tell the two methods apart by eye.
FISH = 50_000
#: More than the 53 bits of a float.
_BISECTIONS = 60


def wounds_from(attacks: Any, survival: Any, method: str) -> Any:
    """`published` is the appendix's exp(M) = 1 + exp(A·p)(1 − exp(−A)).

    Its own assumptions give M = A·p, since the survivors are the fish without a fatal attack, and
    their other attacks are still Poisson. That is `recommended`.
    """
    survived = attacks * survival
    if method == "recommended":
        return survived
    # exp(A·p) is taken out of the logarithm, where it could overflow.
    share_attacked = -np.expm1(-attacks)
    return survived + np.log(np.exp(-survived) + share_attacked)


def attacks_from(wounds: Any, survival: float, method: str) -> Any:
    """The inverse of `wounds_from`, by bisection."""
    low, high = 0 * wounds, wounds / survival  # Either method has at least A·p wounds.
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        too_many = wounds_from(middle, survival, method) > wounds
        low, high = np.where(too_many, low, middle), np.where(too_many, middle, high)
    return high


def mortality_from(attacks: Any, survival: Any) -> Any:
    """The instantaneous mortality A(1 − p). Equation 2's yearly survival is exp(−that)."""
    return attacks * (1 - survival)


def mortality(rates: pd.DataFrame, survival: float = SURVIVAL) -> pd.DataFrame:
    """The attacks, instantaneous mortality and yearly survival behind each wounding rate.

    The limits of the rate are converted as its estimate is.
    """
    wounds_a_fish = rates[["estimate", "lower", "upper"]].to_numpy(float).T / 100
    frames = []
    for method in METHODS:
        attacks = attacks_from(wounds_a_fish, survival, method)
        deaths = mortality_from(attacks, survival)
        surviving, most_surviving, fewest_surviving = np.exp(-deaths)
        converted = {
            "attacks": attacks,
            "mortality": deaths,
            "survival": (surviving, fewest_surviving, most_surviving),
        }
        for quantity, (estimate, lower, upper) in converted.items():
            values = {"estimate": estimate, "se": np.nan, "lower": lower, "upper": upper}
            frames.append(rates.assign(method=method, quantity=quantity, **values))
    keys = ["group", "year", "method", "quantity"]
    table = estimates_table(pd.concat(frames), keys).astype({"year": "Int64"})
    return table.sort_values(keys, ignore_index=True)


def curves(rng: np.random.Generator, survival: float = SURVIVAL) -> pd.DataFrame:
    """Wounds a surviving fish by each method, and among `simulated` single fish."""
    rows = []
    for chance in sorted({*SURVIVALS, survival}):
        for attacks in ATTACKS:
            keys = {"attack_survival": chance, "attacks": attacks}
            for method in METHODS:
                wounds = wounds_from(attacks, chance, method)
                deaths = mortality_from(attacks, chance)
                rows.append({**keys, "method": method, "estimate": wounds, "mortality": deaths})
            rows.append({**keys, "method": "simulated", **_single_fish(attacks, chance, rng)})
    return estimates_table(rows, ["attack_survival", "attacks", "method"], ["mortality"])


def _single_fish(attacks: float, survival: float, rng: np.random.Generator) -> dict[str, Any]:
    """The mean wounds of the survivors, and the mortality, under the paper's three assumptions."""
    suffered = rng.poisson(attacks, FISH)
    fatal = rng.binomial(suffered, 1 - survival)
    wounds = suffered[fatal == 0]
    survivors = len(wounds)
    mean_wounds = symmetric(wounds.mean(), wounds.std() / np.sqrt(survivors))
    return mean_wounds | {"mortality": -np.log(survivors / FISH)}
