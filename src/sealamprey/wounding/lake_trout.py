"""Stocked lake trout under a steady number of lampreys: Koonce (1982), Appendix 2."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from sealamprey.wounding.attacks import METHODS, wounds_from

# By age, from 1 to 10 and older.
LENGTH_MM = np.array([152.4, 269.2, 403.9, 508, 586.7, 647.7, 693.4, 729, 754.4, 787.4])
ATTACKED_IF_MET = np.array([0.001, 0.001, 0.01, 0.8, 0.9, 0.9, 0.95, 1, 1, 1])
CATCHABILITY = np.array([0.001, 0.005, 0.05, 0.5, 1, 1, 1, 1, 1, 1])
FIRST_ASSESSED_AGE, NATURAL_MORTALITY, FEEDING_SEASON = 5, 0.2, 0.33
#: A lamprey's attacks a year on each trout while it searches, and the years that one lasts.
ATTACK_RATE = 3.28e-6 * LENGTH_MM * ATTACKED_IF_MET
HANDLING_TIME = 6e-5 * LENGTH_MM
#: It rises with the trout's length over the lamprey's.
ATTACK_SURVIVAL = np.minimum(0.292 * LENGTH_MM / 356, 1)
#: The listing stops after 16 years, a little short of the steady state.
YEARS = {"published": 16, "recommended": 200}
LAMPREYS = 500 + 10_000 * np.arange(21)
KEYS = ["method", "stocked", "fishing_effort", "lampreys"]


def steady_state(
    lampreys: np.ndarray, fishing_effort: float, stocked: float, method: str
) -> pd.DataFrame:
    """The outputs of Table A3, for each number of lampreys."""
    trout = np.tile(stocked * 0.6 ** np.arange(len(LENGTH_MM)), (len(lampreys), 1))
    for _ in range(YEARS[method]):
        # The disc equation: a lamprey that is attached is not searching.
        searching = lampreys / (1 + trout @ (ATTACK_RATE * HANDLING_TIME))
        attacks = FEEDING_SEASON * ATTACK_RATE * searching[:, None]
        killed = attacks * (1 - ATTACK_SURVIVAL)
        survivors = trout * np.exp(-killed - NATURAL_MORTALITY - fishing_effort * CATCHABILITY)
        trout = np.insert(survivors[:, :-1], 0, stocked, axis=1)
        trout[:, -1] += survivors[:, -1]

    wounds = wounds_from(attacks, ATTACK_SURVIVAL, method)
    assessed = trout * (np.arange(1, len(LENGTH_MM) + 1) >= FIRST_ASSESSED_AGE)
    share = assessed / np.maximum(assessed.sum(axis=1, keepdims=True), 1e-300)
    outputs = {
        "lampreys": lampreys,
        "wounds_a_fish": np.vecdot(share, wounds),
        "attacks_a_fish": np.vecdot(share, attacks),
        "assessed_trout": assessed.sum(axis=1),
        "total_wounds": np.vecdot(assessed, wounds),
        "mean_length_mm": share @ LENGTH_MM,
        "reference_length_mm": share @ LENGTH_MM - LENGTH_MM[FIRST_ASSESSED_AGE - 1],
    }
    by_age = [
        ("wounds", wounds, range(4, 11)),
        ("attacks", attacks, (5, 7, 9)),
        ("mortality", killed, (5, 7, 9)),
    ]
    outputs |= {f"{name}_age_{age}": v[:, age - 1] for name, v, ages in by_age for age in ages}
    return pd.DataFrame(outputs).assign(
        method=method, stocked=stocked, fishing_effort=fishing_effort
    )


def responses(
    fishing_efforts: Sequence[float] = (0.3, 0.5, 0.7), stocked: Sequence[float] = (1e6, 2e6)
) -> pd.DataFrame:
    cases = product(METHODS, stocked, fishing_efforts)
    table = pd.concat([steady_state(LAMPREYS, e, s, m) for m, s, e in cases], ignore_index=True)
    return table[[*KEYS, *table.columns.drop(KEYS)]]
