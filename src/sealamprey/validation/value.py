"""One of our values, with how far chance or rounded inputs alone may put it from the paper's."""

from dataclasses import dataclass

import numpy as np

#: Young, Robinson and Jones and others each ran their simulations this often. The independent
#: recomputations are taken to have done the same.
PAPERS_RUNS = 1000
#: Chance passes three standard errors once in 370 values, which is about the size of the table.
STANDARD_ERRORS = 3


@dataclass(frozen=True)
class Value:
    ours: float
    #: Monte Carlo error: ours and the paper's together.
    error: float = 0.0
    #: The most that the rounding of the printed numbers that we start from can move it.
    input_error: float = 0.0
    #: The paper prints only that the value is above the published one.
    above: bool = False


def monte_carlo_error(sd_of_a_run: float, runs: int) -> float:
    """For the difference between a mean of so many runs and the paper's mean."""
    return float(STANDARD_ERRORS * sd_of_a_run * np.sqrt(1 / runs + 1 / PAPERS_RUNS))


def simulated_mean(runs: np.ndarray) -> Value:
    return Value(runs.mean(), monte_carlo_error(runs.std(ddof=1), len(runs)))


def simulated_sd(runs: np.ndarray) -> Value:
    """By the delta method, from the error of the mean squared deviation."""
    sd, squares = runs.std(ddof=1), (runs - runs.mean()) ** 2
    return Value(sd, monte_carlo_error(squares.std(ddof=1) / (2 * sd), len(runs)))
