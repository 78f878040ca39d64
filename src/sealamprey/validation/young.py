"""Young (2005), chapters 2 and 3. It prints no data, so our methods start from its parameters."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from sealamprey.adults.design.years_to_detect import Detection, years_needed
from sealamprey.adults.lake.tags import modified_petersen
from sealamprey.recruitment.ricker import harvest
from sealamprey.recruitment.ricker.compensation_ratio import compensation_ratio
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import Model
from sealamprey.recruitment.ricker.reference_points import (
    QUANTITIES,
    Method,
    asymptotic_errors,
    maximum_yield,
)
from sealamprey.stats.estimates import log_sd
from sealamprey.validation.value import Value, simulated_mean

RUNS = 2000


@dataclass(frozen=True)
class Printed:
    """A printed number, and half of its last digit."""

    value: float
    rounding: float


# Tables 2.3, 2.4 and 2.6. β is positive here, and so is its correlation with log α.
LOG_ALPHA = {"A": Printed(1.359, 5e-4), "C": Printed(1.374, 5e-4), "D": Printed(2.301, 5e-4)}
BETA = {"A": Printed(6.16e-6, 5e-9), "C": Printed(7.88e-6, 5e-9), "D": Printed(8.70e-6, 5e-9)}
WEIGHT_EFFECT, SIGMA = {"C": 0.006, "D": 0.012}, {"C": 0.789, "D": 0.706}
ERRORS_OF_A = (Printed(0.230, 5e-4), Printed(1.80e-6, 5e-9), Printed(0.9285, 5e-5))
U_MSY = {"C": Printed(0.691, 5e-4), "D": Printed(0.717, 5e-4)}
#: The text's spawners of the 1990s, their share of females, and the fall that is aimed at.
SPAWNERS, FEMALE, TARGET = 200_000, Printed(0.47, 0.005), 75_000
#: Fewer spawners than this meet the target of Table 2.7.
MET = 100_000


def values() -> Iterator[tuple[str, float | Value]]:
    yield from _table_2_6()
    yield from _table_2_7()
    yield (
        "chapter 2 compensation ratio",
        _from_printed(
            lambda beta, female: compensation_ratio(beta, female * SPAWNERS, 1 - TARGET / SPAWNERS),
            BETA["C"],
            FEMALE,
        ),
    )
    abundance, _ = modified_petersen(555, 47_154, 40)
    yield "chapter 3 equation 5 for 555 tags and 40 recovered of 47154", abundance
    for cv in (0.31, 0.18):
        years = years_needed(log_sd(cv), 0.3, Detection.power, Detection.years_before)
        yield f"chapter 3 years to detect a change of 30% with a CV of {cv}", years


def _from_printed(method: Callable[..., float], *inputs: Printed) -> Value:
    """The result, and how far it moves at the ends of what the inputs may have been."""
    ours = float(method(*(one.value for one in inputs)))
    corners = product(*((one.value - one.rounding, one.value + one.rounding) for one in inputs))
    return Value(ours, input_error=max(abs(float(method(*corner)) - ours) for corner in corners))


def _recent_log_alpha(u_msy: float) -> float:
    """That of model C or D at the covariates of the last ten years, which are not printed.

    It follows from the printed rate, by the formula that the paper used: 0.5a − 0.05a².
    """
    return float(5 - np.sqrt(25 - 20 * u_msy))


def _table_2_6() -> Iterator[tuple[str, float | Value]]:
    model_a = LOG_ALPHA["A"], BETA["A"]
    exact = maximum_yield(LOG_ALPHA["A"].value, BETA["A"].value)
    for name in QUANTITIES:
        yield f"Table 2.6 model A {name}", _from_printed(partial(_point, name), *model_a)
        yield f"Table 2.6 model A exact {name}", getattr(exact, name)
        error = _from_printed(partial(_error, name), *model_a, *ERRORS_OF_A)
        yield f"Table 2.6 model A SD of {name}", error
        for model, rate in U_MSY.items():
            found = _from_printed(partial(_recent_point, name), rate, BETA[model])
            yield f"Table 2.6 model {model} {name}", found


def _point(name: str, log_alpha: float, beta: float) -> float:
    return getattr(maximum_yield(log_alpha, beta, exact=False), name)


def _recent_point(name: str, u_msy: float, beta: float) -> float:
    return _point(name, _recent_log_alpha(u_msy), beta)


def _error(name: str, log_alpha: float, beta: float, *errors: float) -> float:
    *sds, correlation = errors
    covariance = np.array([[1, correlation], [correlation, 1]]) * np.outer(sds, sds)
    return asymptotic_errors(log_alpha, beta, covariance, Method("published", exact=False))[name]


def _table_2_7() -> Iterator[tuple[str, Value]]:
    """The caption says model C, but only model D has the lampricide that half of the table cuts."""
    rng = np.random.default_rng(2005)
    for model, effort in (("C", 1), ("D", 0.5)):
        fit, scenarios = _printed_fit(model), harvest.Scenarios(lampricide_efforts=[effort])
        final_spawners = harvest.project(fit, scenarios, RUNS, rng)[:, :, -1]
        for row, spawners in zip(scenarios.of(fit).itertuples(), final_spawners.T, strict=True):
            case = f"lampricide {effort:.0%} and {row.weight_trend_g:g} g a year"
            name = f"with {case} and a harvest of {row.harvest_rate:g}"
            yield f"Table 2.7 chance of meeting the target {name}", simulated_mean(spawners < MET)


def _printed_fit(name: str) -> Fit:
    """Model C or D, with the weight of the 1990s as 0 and their treatment as 1."""
    log_alpha = {model: _recent_log_alpha(rate.value) for model, rate in U_MSY.items()}
    coefficients = [log_alpha[name], BETA[name].value, WEIGHT_EFFECT[name]]
    if name == "D":
        # Model C gives the weight of the 1990s. The rest of D's recent log α is from treatment.
        weight_g = (log_alpha["C"] - LOG_ALPHA["C"].value) / WEIGHT_EFFECT["C"]
        untreated = LOG_ALPHA["D"].value + WEIGHT_EFFECT["D"] * weight_g
        coefficients = [untreated, *coefficients[1:], log_alpha["D"] - untreated]
    year = {"year": 1995, "stock": FEMALE.value * SPAWNERS, "recruits": SPAWNERS}
    covariates = {"proportion_female": FEMALE.value, "weight_g": 0.0, "treated_ha": 1.0}
    model = Model("", name, pd.DataFrame([year | covariates]))
    return Fit(model, "ok", np.array(coefficients), np.empty(0), log_scale=0, sigma=SIGMA[name])
