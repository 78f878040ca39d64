"""Stocked lake trout under a steady number of lampreys: Koonce (1982), Appendix 2.

The constants are those of the listing in Table A2, whose names are in brackets. Its lengths are in
tenths of a mm, and ours in mm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from sealamprey.wounding.attacks import METHODS, mortality_from, wounds_from

#: The last is 10 and older.
AGES = np.arange(1, 11)
#: By age [TL, P and Q].
LENGTH_MM = np.array([152.4, 269.2, 403.9, 508, 586.7, 647.7, 693.4, 729, 754.4, 787.4])
ATTACKED_IF_MET = np.array([0.001, 0.001, 0.01, 0.8, 0.9, 0.9, 0.95, 1, 1, 1])
CATCHABILITY = np.array([0.001, 0.005, 0.05, 0.5, 1, 1, 1, 1, 1, 1])
#: Trout enter the assessment gear at this age [I3].
FIRST_ASSESSED_AGE = 5
#: A year [NM].
NATURAL_MORTALITY = 0.2
#: The share of the year in which lampreys attack [LZ].
FEEDING_SEASON = 0.33
#: At the start, each age has this share of the trout of the age before [Z].
STARTING_SURVIVAL = 0.6
#: A lamprey's attacks a year on each trout while it searches [LC, from K].
ATTACK_RATE = 3.28e-6 * LENGTH_MM * ATTACKED_IF_MET
#: The years that an attack lasts [M1].
HANDLING_TIME = 6e-5 * LENGTH_MM
#: It rises with the trout's length over the lamprey's [M4 and M3].
ATTACK_SURVIVAL = np.minimum(0.292 * LENGTH_MM / 356, 1)
#: The listing stops after 16 years [JI], a little short of the steady state. 200 is a judgement:
#: twenty times the oldest age.
YEARS = {"published": 16, "recommended": 200}
#: The listing's start and step [L0 and LI]. Twenty steps are a judgement, as it leaves them open.
LAMPREYS = 500 + 10_000 * np.arange(21)


@dataclass(frozen=True)
class _LastYear:
    """By number of lampreys and age of trout."""

    #: At the year's end.
    trout: np.ndarray
    #: A trout, during the year.
    attacks: np.ndarray


def _run(lampreys: np.ndarray, fishing_effort: float, stocked: float, years: int) -> _LastYear:
    """Lines 2000 to 3300 of the listing. Attacks follow the disc equation for several prey:

    attacks on a trout = season · attack rate · lampreys / (1 + Σ trout · attack rate · handling).
    """
    trout = np.tile(stocked * STARTING_SURVIVAL ** (AGES - 1), (len(lampreys), 1))
    fishing_mortality = fishing_effort * CATCHABILITY
    for _ in range(years):
        # A lamprey that is attached is not searching.
        searching = lampreys / (1 + trout @ (ATTACK_RATE * HANDLING_TIME))
        attacks = FEEDING_SEASON * ATTACK_RATE * searching[:, None]
        lamprey_mortality = mortality_from(attacks, ATTACK_SURVIVAL)
        survivors = trout * np.exp(-lamprey_mortality - NATURAL_MORTALITY - fishing_mortality)
        # All grow a year older behind the newly stocked, and the oldest stay in their class.
        trout = np.insert(survivors[:, :-1], 0, stocked, axis=1)
        trout[:, -1] += survivors[:, -1]
    return _LastYear(trout, attacks)


def steady_state(
    lampreys: np.ndarray, fishing_effort: float, stocked: float, method: str
) -> pd.DataFrame:
    """The outputs of Table A3, for each number of lampreys."""
    last = _run(lampreys, fishing_effort, stocked, YEARS[method])
    wounds = wounds_from(last.attacks, ATTACK_SURVIVAL, method)
    lamprey_mortality = mortality_from(last.attacks, ATTACK_SURVIVAL)
    assessed = last.trout * (AGES >= FIRST_ASSESSED_AGE)
    age_shares = assessed / np.maximum(assessed.sum(axis=1, keepdims=True), 1e-300)
    mean_length = age_shares @ LENGTH_MM
    return pd.DataFrame(
        {
            "method": method,
            "stocked": stocked,
            "fishing_effort": fishing_effort,
            "lampreys": lampreys,
            "wounds_a_fish": np.vecdot(age_shares, wounds),
            "attacks_a_fish": np.vecdot(age_shares, last.attacks),
            "assessed_trout": assessed.sum(axis=1),
            "total_wounds": np.vecdot(assessed, wounds),
            "mean_length_mm": mean_length,
            "reference_length_mm": mean_length - LENGTH_MM[FIRST_ASSESSED_AGE - 1],
            **{f"wounds_age_{age}": wounds[:, age - 1] for age in range(4, 11)},
            **{f"attacks_age_{age}": last.attacks[:, age - 1] for age in (5, 7, 9)},
            **{f"mortality_age_{age}": lamprey_mortality[:, age - 1] for age in (5, 7, 9)},
        }
    )


def responses(
    fishing_efforts: Sequence[float] = (0.3, 0.5, 0.7), stocked: Sequence[float] = (1e6, 2e6)
) -> pd.DataFrame:
    """`steady_state` for every combination.

    The efforts are those of Figures 6 and 7. The listing stocks a million [S], and twice that shows
    the effect of stocking.
    """
    states = [
        steady_state(LAMPREYS, effort, yearlings, method)
        for method, yearlings, effort in product(METHODS, stocked, fishing_efforts)
    ]
    return pd.concat(states, ignore_index=True)
