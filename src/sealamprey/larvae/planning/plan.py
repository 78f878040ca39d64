"""Next year's treatments: the whole plots that kill most of the aim within a budget."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import joined, only
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.planning.aims import AIMS
from sealamprey.stats.choice import CURVE, Knapsack, marginal_costs
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import summary

#: Behind the intervals. A judgement: it leaves 100 draws beyond each limit.
DRAWS = 4000
#: The SD of the log of the river's density about that of its last surveys. A judgement: it lets
#: the river hold from 0.4 to 2.7 times as many larvae, 95 times in 100.
LEVEL_SD = 0.5
#: Of a treatment's mortality in one plot: Robinson (2013), Table 4.1, has a variance of 0.0065.
MORTALITY_SD = 0.08
_OF_PLOTS = ["rank", "area_ha", "cost_usd", "expected_kill", "kill_lower", "kill_upper", "treat"]
_OF_PLOTS += ["year", "large_kill", "transformers_prevented", "commission_rank", "commission_treat"]
_OF_PLOTS += ["commission_tied"]
_OF_TOTAL = ["forecast", "plots", "area_ha", "cost_usd", "budget_usd", "objective", "large_kill"]
_OF_TOTAL += ["transformers_prevented", "commission_large_kill"]
_OF_CURVE = ["large_kill", "share_of_river", "transformers_prevented", "marginal_cost_usd"]
_OF_CURVE += ["plots", "cost_usd"]


@dataclass(frozen=True)
class Planner:
    """A plot's expected kill is its density × its hectares × the mortality."""

    #: Next year's rows of `aim_forecasts`, in the order of the choice.
    plots: pd.DataFrame
    choice: Knapsack
    wanted: str
    mortality: float
    rng: np.random.Generator
    #: What is in doubt about every plot's forecast alike.
    doubt: str = OK

    @property
    def budget_usd(self) -> float:
        return self.choice.limits[0].available

    @cached_property
    def kills(self) -> pd.DataFrame:
        return self.plots[list(AIMS)].mul(self.plots["area_ha"] * self.mortality, axis=0)

    @property
    def objective(self) -> str:
        """All larvae stand in for an aim of which none was ever caught."""
        return self.wanted if self.kills[self.wanted].any() else "larvae"

    def _best(self, budget_usd: float) -> np.ndarray:
        return self.choice.with_budget(budget_usd).best(self.kills[self.objective].to_numpy())

    @cached_property
    def treat(self) -> np.ndarray:
        return self._best(self.budget_usd)

    @cached_property
    def _draws(self) -> tuple[np.ndarray, np.ndarray]:
        """Densities and kills of all larvae, as (draws, plots).

        A density is its forecast × the river's lognormal error × the plot's gamma error, each of
        mean 1. A treatment's mortality is normal, and independent among the plots.
        """
        density, hectares, shape = self.plots[["larvae", "area_ha", "shape"]].to_numpy(float).T
        by_plot = (DRAWS, len(density))
        river_error = self.rng.lognormal(-(LEVEL_SD**2) / 2, LEVEL_SD, (DRAWS, 1))
        densities = density * river_error * self.rng.gamma(shape, 1 / shape, by_plot)
        mortality = self.rng.normal(self.mortality, MORTALITY_SD, by_plot).clip(0, 1)
        return densities, densities * hectares * mortality

    @cached_property
    def _commissions(self) -> np.ndarray:
        """Its ranking's first plots, within the same budget."""
        ranks = self.plots["commission_rank"].to_numpy(float)
        return self.choice.down_the_list(
            np.argsort(ranks, kind="stable")[: np.isfinite(ranks).sum()]
        )

    def by_plot(self) -> pd.DataFrame:
        """Ranked by the aim's kill for each dollar."""
        (densities, kills), costs = map(summary, self._draws), self.choice.limits[0].uses
        table = self.plots.assign(
            **(densities | {"estimate": self.plots["larvae"]}),
            reasons=self.doubt,
            rank=(self.kills[self.objective] / costs).rank(method="first", ascending=False),
            cost_usd=costs,
            expected_kill=self.kills["larvae"],
            kill_lower=kills["lower"],
            kill_upper=kills["upper"],
            treat=self.treat,
            large_kill=self.kills["large_larvae"],
            transformers_prevented=self.kills["transformers"],
            commission_treat=self._commissions,
            commission_tied=self.plots["tied"],
        ).astype({"rank": int, "commission_rank": "Int64"})
        return estimates_table(table.sort_values("rank"), ["plot"], _OF_PLOTS)

    def _outcome(self, treat: np.ndarray) -> dict[str, Any]:
        killed, chosen = self.kills[treat].sum(), self.plots[treat]
        shares = self.kills["larvae"][treat] / killed["larvae"]
        # One plot that may be gone is money lost, however small its part of the kill.
        doubts = [inherited(chosen["status"], shares)["status"], self.doubt]
        doubts += list(only(chosen["status"], "passed_over"))
        return summary(self._draws[1][:, treat].sum(axis=1)) | {
            "estimate": killed["larvae"],
            "status": joined(doubts),
            "large_kill": killed["large_larvae"],
            "transformers_prevented": killed["transformers"],
            "plots": len(chosen),
            "area_ha": chosen["area_ha"].sum(),
            "cost_usd": self.choice.limits[0].uses[treat].sum(),
        }

    def total(self) -> pd.DataFrame:
        row = self._outcome(self.treat) | self.plots[["year", "forecast"]].iloc[0].to_dict()
        row |= {"budget_usd": self.budget_usd, "objective": self.objective}
        row["commission_large_kill"] = self.kills["large_larvae"][self._commissions].sum()
        return estimates_table([row], ["year"], _OF_TOTAL)

    def budget_curve(self, surveyed_total: float = np.nan) -> pd.DataFrame:
        """The best plan for each budget. The river is its plots' forecast, and what the last
        `surveyed_total` has beyond the plots' own larvae.
        """
        rows = [
            {"budget_usd": budget} | self._outcome(self._best(budget))
            for budget in np.unique(CURVE * self.budget_usd)
        ]
        table = estimates_table(rows, ["budget_usd"], _OF_CURVE)
        forecast, at_survey = self.plots["area_ha"] @ self.plots[["larvae", "pooled"]]
        return table.assign(
            share_of_river=table["estimate"] / (forecast + np.fmax(surveyed_total - at_survey, 0)),
            marginal_cost_usd=marginal_costs(table),
        )


def without_larvae(costs: pd.DataFrame, budget_usd: float) -> list[pd.DataFrame]:
    """The plan, its total and its curve, where no larva was ever caught in a plot."""
    about = {"status": "no_catch", "budget_usd": budget_usd}
    plots = costs.assign(status="no_catch", treat=costs["must"], commission_treat=False)
    return [
        estimates_table(plots, ["plot"], _OF_PLOTS),
        estimates_table([about], ["year"], _OF_TOTAL),
        estimates_table([about], ["budget_usd"], _OF_CURVE),
    ]
