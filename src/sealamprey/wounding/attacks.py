"""Wounds, attacks and mortality: Koonce (1982), equations 1 and 2.

`survival` is always the chance of surviving one attack, and rates are a fish and a year.
"""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, symmetric

METHODS = ["published", "recommended"]
#: Those of Figures 1 and 2.
SURVIVALS = (0.25, 0.48, 0.57, 0.62)
ATTACKS = np.arange(0, 13) / 4
FISH = 50_000


def wounds_from(attacks: Any, survival: Any, method: str) -> Any:
    """`published` is the appendix's exp(M) = 1 + exp(A·p)(1 − exp(−A)).

    Its own assumptions give M = A·p, since the survivors are the fish without a fatal attack, and
    their other attacks are still Poisson. That is `recommended`.
    """
    if method == "recommended":
        return attacks * survival
    return attacks * survival + np.log(np.exp(-attacks * survival) - np.expm1(-attacks))


def attacks_from(wounds: Any, survival: float, method: str) -> Any:
    low, high = 0 * wounds, wounds / survival  # Either method has at least A·p wounds.
    for _ in range(60):
        middle = (low + high) / 2
        over = wounds_from(middle, survival, method) > wounds
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return high


def mortality(rates: pd.DataFrame, survival: float = 0.5) -> pd.DataFrame:
    """The attacks, instantaneous mortality and yearly survival behind each wounding rate."""
    frames, wounds = [], rates[["estimate", "lower", "upper"]].to_numpy(float).T / 100
    for method in METHODS:
        attacks = attacks_from(wounds, survival, method)
        deaths = attacks * (1 - survival)
        converted = {
            "attacks": attacks,
            "mortality": deaths,
            "survival": np.exp(-deaths[[0, 2, 1]]),
        }
        frames += [
            rates.assign(method=method, quantity=name, estimate=v, lower=low, upper=high, se=np.nan)
            for name, (v, low, high) in converted.items()
        ]
    keys = ["group", "year", "method", "quantity"]
    table = estimates_table(pd.concat(frames), keys).astype({"year": "Int64"})
    return table.sort_values(keys, ignore_index=True)


def curves(rng: np.random.Generator, survival: float = 0.5) -> pd.DataFrame:
    """Wounds a surviving fish by each method, and among `simulated` single fish."""
    rows = []
    for chance in sorted({*SURVIVALS, survival}):
        for attacks in ATTACKS:
            keys = {
                "attack_survival": chance,
                "attacks": attacks,
                "mortality": attacks * (1 - chance),
            }
            rows += [
                keys | {"method": m, "estimate": wounds_from(attacks, chance, m)} for m in METHODS
            ]
            suffered = rng.poisson(attacks, FISH)
            marks = suffered[rng.binomial(suffered, 1 - chance) == 0]
            values = symmetric(marks.mean(), marks.std() / np.sqrt(len(marks)))
            rows.append(
                keys | values | {"method": "simulated", "mortality": -np.log(len(marks) / FISH)}
            )
    return estimates_table(rows, ["attack_survival", "attacks", "method"], ["mortality"])
