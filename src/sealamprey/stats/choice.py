"""The whole units of work that gain most within limits: the knapsack problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize

#: The best is sought to within this share of its gain. Closer, units of one density take minutes.
_GAP = 1e-5
#: The budgets of a curve, as multiples of the plan's.
CURVE = np.arange(9) / 4


def marginal_costs(curve: pd.DataFrame) -> pd.Series:
    """What each further unit of `estimate` costs, from one budget to the next."""
    gain, spent = curve["estimate"].diff(), curve["cost_usd"].diff()
    return (spent / gain).where((gain > 0) & (spent > 0))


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
        if is_met and not self.rivals and allowed.any():
            fixed, allowed = self._settled(gains, fixed, allowed)
        if not (is_open := allowed & ~fixed).any():
            return fixed
        uses, available = map(
            np.array, zip(*(own.in_hundredths for own in self.limits), strict=True)
        )
        if pairs := len(self.rivals):
            both = np.zeros((pairs, len(gains)))
            both[np.arange(pairs).repeat(2), np.ravel(self.rivals)] = 1
            uses, available = np.vstack([uses, both]), np.append(available, np.ones(pairs))
        solution = optimize.milp(
            -gains[is_open] / np.abs(gains[is_open]).max(),
            integrality=1,
            bounds=(0, 1),
            constraints=optimize.LinearConstraint(uses[:, is_open], ub=available - uses @ fixed),
            options={"mip_rel_gap": _GAP},
        )
        chosen = fixed.copy()
        chosen[is_open] = solution.x > 0.5
        return chosen

    def _settled(
        self, gains: np.ndarray, fixed: np.ndarray, allowed: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Were units divisible, the best would gain only so much more than `by_value`. A unit that
        is further than that from its price is surely in, or surely out.
        """
        shadow, prices = self._shadow_prices(gains), self.prices(gains)
        surplus = gains - prices
        most = shadow @ [own.available for own in self.limits]
        most += surplus[fixed].sum() + surplus[allowed & ~fixed].clip(min=0).sum()
        quick = self.by_value(gains[None], prices)[0]
        if not all(limit.allows(quick) for limit in self.limits):
            return fixed, allowed
        margin = most * (1 + 1e-6) - gains[quick].sum()
        return fixed | (allowed & (surplus > margin)), fixed | (allowed & (surplus >= -margin))

    def down_the_list(self, order: np.ndarray) -> np.ndarray:
        """What a ranking alone would choose: its first units, until one does not fit."""
        chosen = np.zeros(len(self.must), bool)
        for unit in order:
            chosen[unit] = True
            if not all(limit.allows(chosen) for limit in self.limits):
                chosen[unit] = False
                break
        return chosen

    def _shadow_prices(self, gains: np.ndarray) -> np.ndarray:
        """What one more of each limit would gain, were units divisible."""
        uses = np.array([limit.uses for limit in self.limits])
        free, scale = ~(self.must | self.never), gains.max(initial=0) or 1
        left = np.maximum([own.available - own.uses @ self.must for own in self.limits], 0)
        if not free.any():
            return np.zeros(len(uses))
        relaxed = optimize.linprog(-gains[free] / scale, uses[:, free], left, bounds=(0, 1))
        return np.asarray(np.abs(relaxed.ineqlin.marginals) * scale)

    def prices(self, gains: np.ndarray) -> np.ndarray:
        """What each unit's use of the limits would gain elsewhere, and never quite nothing."""
        uses = np.array([limit.uses for limit in self.limits])
        return np.asarray(self._shadow_prices(gains) @ uses + 1e-15 * (1 + uses[0]))

    def by_value(self, gains: np.ndarray, prices: np.ndarray) -> np.ndarray:
        """For each row of gains, the units with most gain for their price, each if it still fits.

        Among many units this is nearly the best, and quick enough for simulations. It knows no
        rivals.
        """
        value = np.where(self.must, np.inf, np.where(self.never, 0, gains / prices))
        order = np.argsort(-value, axis=1, kind="stable")
        waiting, taken = np.take_along_axis(value, order, 1) > 0, np.zeros(order.shape, bool)
        uses = np.array([limit.uses[order] for limit in self.limits])
        left = np.array([limit.available + 1e-6 for limit in self.limits])[:, None, None]
        # Each round takes the units up to the first that does not fit.
        while (waiting := waiting & (uses <= left).all(axis=0)).any():
            now = waiting & ((uses * waiting).cumsum(axis=2) <= left).all(axis=0)
            left = left - (uses * now).sum(axis=2, keepdims=True)
            taken, waiting = taken | now, waiting & ~now
        chosen = np.empty_like(taken)
        np.put_along_axis(chosen, order, taken, 1)
        return chosen
