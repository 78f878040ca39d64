"""The choice under a budget, against a search of every choice."""

from itertools import product

import numpy as np
import pytest

from sealamprey.stats.choice import Knapsack, Limit

EVERY = np.array(list(product([False, True], repeat=11)))


@pytest.mark.parametrize("seed", range(8))
def test_the_units_chosen_are_the_best_of_all_that_the_limits_allow(seed):
    costs, days, gains = np.random.default_rng(seed).uniform(1e4, 9e4, (3, 11)).round(2)
    must, never = np.arange(11) == 0, np.arange(11) == gains[1:].argmax() + 1
    knapsack = Knapsack([Limit(costs, 2.5e5), Limit(days, 2e5)], must, never, [(2, 3), (3, 4)])
    allowed = (EVERY @ costs <= 2.5e5) & (EVERY @ days <= 2e5) & EVERY[:, 0] & ~(EVERY @ never)
    allowed &= ~(EVERY[:, 3] & (EVERY[:, 2] | EVERY[:, 4]))
    assert (
        knapsack.best(gains).tolist() == EVERY[allowed][(EVERY @ gains)[allowed].argmax()].tolist()
    )


def test_a_budget_too_small_for_what_must_be_done_goes_to_the_best_of_that():
    must, gains = np.array([True, True, False]), np.array([1.0, 2, 9])
    knapsack = Knapsack([Limit(np.array([0.1, 0.2, 0.1]), 0.3)], must, np.zeros(3, bool))
    assert knapsack.best(gains).tolist() == [True, True, False]  # Though 0.1 + 0.2 > 0.3.
    assert knapsack.with_budget(0.29).best(gains).tolist() == [False, True, False]
    assert not knapsack.with_budget(0).best(gains).any()
    assert knapsack.down_the_list(np.array([2, 1, 0])).tolist() == [False, True, True]
