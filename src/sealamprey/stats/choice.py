"""The whole units of work that gain most within limits: the knapsack problem, solved exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, sparse


@dataclass(frozen=True)
class Limit:
    """Such as dollars or crew days. It is kept to the hundredth."""

    #: What each unit would use.
    uses: np.ndarray
    available: float

    @property
    def in_hundredths(self) -> tuple[np.ndarray, float]:
        # The millionth keeps an error of floating point from being rounded to a whole hundredth.
        return np.ceil(100 * self.uses - 1e-6), np.floor(100 * self.available + 1e-6)

    def allows(self, chosen: np.ndarray) -> bool:
        uses, available = self.in_hundredths
        return bool(uses[chosen].sum() <= available)


@dataclass(frozen=True)
class Knapsack:
    #: The first is the budget.
    limits: Sequence[Limit]
    must: np.ndarray
    never: np.ndarray
    #: The positions of each two units of which at most one may be chosen.
    rivals: Sequence[tuple[int, int]] = ()

    def with_budget(self, budget: float) -> "Knapsack":
        return replace(self, limits=[replace(self.limits[0], available=budget), *self.limits[1:]])

    def best(self, gains: np.ndarray) -> np.ndarray:
        """Whether to choose each unit. Limits too low for all that must be done go to the best of
        that.
        """
        is_met = all(limit.allows(self.must) for limit in self.limits)
        fixed = self.must & is_met
        allowed = fixed | (~self.never & (gains > 0) & (is_met | self.must))
        if not (allowed & ~fixed).any():
            return fixed
        uses, available = zip(*(limit.in_hundredths for limit in self.limits), strict=True)
        constraints = [optimize.LinearConstraint(np.array(uses), ub=available)]
        if pairs := len(self.rivals):
            places = np.arange(pairs).repeat(2), np.ravel(self.rivals)
            both = sparse.coo_array((np.ones(2 * pairs), places), (pairs, len(gains)))
            constraints.append(optimize.LinearConstraint(both, ub=1))
        solution = optimize.milp(
            -gains / gains.max(),
            integrality=1,
            bounds=(fixed, allowed),
            constraints=constraints,
            options={"mip_rel_gap": 1e-9},
        )
        return np.asarray(solution.x > 0.5)

    def down_the_list(self, order: np.ndarray) -> np.ndarray:
        """What a ranking alone would choose: its first units, until one does not fit."""
        chosen = np.zeros(len(self.must), bool)
        for unit in order:
            chosen[unit] = True
            if not all(limit.allows(chosen) for limit in self.limits):
                chosen[unit] = False
                break
        return chosen
