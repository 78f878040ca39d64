"""Larvae by age in every plot and outer area: Robinson (2013), chapter 1, equations 1.5 to 1.8.

Three kinds of position index the arrays. `area` is a plot or an outer area. `time` counts years
from the first survey. A `cohort` counts years of recruitment from EARLIER years before that, so the
larvae of age 1 at a `time` are the cohort `time + EARLIER`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

#: The chance of transforming at ages 1 to 6: Haeseker and others (2003), as Robinson gives it.
TRANSFORMING = np.array([0, 0, 0, 0.46, 0.57, 1])
AGES = len(TRANSFORMING)
#: The share of recruits that has not transformed before each age.
REMAINING = np.cumprod(np.append(1, 1 - TRANSFORMING[:-1]))
#: The cohorts that are already in the river in its first year.
EARLIER = AGES - 1


@dataclass(frozen=True)
class Parameters:
    """One value of everything that decides the larvae."""

    #: The river's larvae of age 1, by cohort.
    log_recruits: np.ndarray
    #: Each area's share of them, as (eras, areas).
    log_share: np.ndarray
    #: Instantaneous, a year.
    natural_mortality: float
    #: The share that one treatment kills.
    treatment_mortality: float

    @classmethod
    def of(cls, sites: Mapping[str, Any]) -> "Parameters":
        """From one draw of a fit, or its mode."""
        return cls(
            sites["log_recruits"],
            sites["log_share"],
            sites["natural_mortality"],
            sites["treatment_mortality"],
        )


def cohorts_of(time: np.ndarray) -> np.ndarray:
    """The cohort of each age (last axis) at these times."""
    return time[..., None] + EARLIER - np.arange(AGES)


def exposure(treated: np.ndarray, time: np.ndarray, area: np.ndarray, post: Any) -> np.ndarray:
    """The treatments that larvae of each age (last axis) have been through, at a time and area.

    `treated` is (years, areas), with years counted as cohorts are. Where `post` is true, the year's
    own treatments count.
    """
    before_year = np.vstack([np.zeros_like(treated[:1]), treated.cumsum(axis=0)])
    until_now = before_year[time + EARLIER + post, area]
    before_recruitment = before_year[cohorts_of(time), area[..., None]]
    return until_now[..., None] - before_recruitment


def larvae_at_age(
    parameters: Parameters, era: np.ndarray, time: np.ndarray, area: np.ndarray, treatments: Any
) -> Any:
    """Equations 1.5 to 1.7 in closed form, with age as the last axis:

        larvae = the cohort's recruits × the area's share in that cohort's era
                 × exp(−natural mortality × (age − 1)) × (1 − treatment mortality)^treatments
                 × the share that has not transformed

    `treatments` is their `exposure`. Equation 1.8's transformers are `larvae @ TRANSFORMING`.
    """
    cohorts = cohorts_of(time)
    log_recruits = parameters.log_recruits[cohorts]
    log_share = parameters.log_share[era[cohorts], area[..., None]]
    log_treatment_survival = treatments * np.log1p(-parameters.treatment_mortality)
    log_survival = log_treatment_survival - parameters.natural_mortality * np.arange(AGES)
    return REMAINING * np.exp(log_recruits + log_share + log_survival)
