"""Next year's treatments: the whole plots that kill most larvae within a budget."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from sealamprey.larvae.planning.forecasts import LEVEL_SD, History
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import summary

DRAWS = 4000
#: Of a treatment's mortality in one plot: Robinson (2013), Table 4.1.
MORTALITY_SD = 0.08
_EXTRAS = ["rank", "area_ha", "cost_usd", "expected_kill", "kill_lower", "kill_upper", "treat"]
_TOTALS = ["forecast", "plots", "area_ha", "cost_usd", "budget_usd"]


@dataclass(frozen=True)
class Plan:
    #: Every plot's forecast density, and what treating it would cost and kill.
    plots: pd.DataFrame
    #: One row: the kill of the plots chosen.
    total: pd.DataFrame

    @property
    def sentence(self) -> str:
        total = self.total.iloc[0]
        if total["status"] != "ok":
            return "No larva was caught in any plot, so there is nothing to plan by."
        return (
            f"In {total['year']}, treating {total['plots']} of the {len(self.plots)} plots "
            f"({total['area_ha']:,.0f} ha, ${total['cost_usd']:,.0f}) should kill "
            f"{total['estimate']:,.0f} larvae ({total['lower']:,.0f} to {total['upper']:,.0f})."
        )


def best_plots(costs: np.ndarray, kills: np.ndarray, budget: float) -> np.ndarray:
    """The knapsack problem, solved exactly in whole cents."""
    if not kills.any():
        return np.zeros(len(kills), bool)
    within = optimize.LinearConstraint(
        np.ceil(100 * costs - 1e-6), ub=np.floor(100 * budget + 1e-6)
    )
    solution = optimize.milp(
        -kills / kills.max(),
        integrality=1,
        bounds=(0, 1),
        constraints=within,
        options={"mip_rel_gap": 1e-9},
    )
    return (solution.x > 0.5) & (kills > 0)


def treatment_plan(
    history: History,
    forecasts: pd.DataFrame,
    method: str,
    budget_usd: float,
    cost_per_ha_usd: float,
    rng: np.random.Generator,
) -> Plan:
    """The chosen method shares the larvae among the plots. Their total, and each plot's relative
    uncertainty, come from the pooled history, since some methods forecast only a median.
    """
    plots = history.plots[["plot", "area_ha"]].assign(
        cost_usd=lambda p: p["area_ha"] * cost_per_ha_usd
    )
    if not history.surveys["larvae"].any():
        unmade = {"status": "no_catch", "treat": False}
        total = estimates_table([unmade | {"budget_usd": budget_usd}], ["year"], _TOTALS)
        return Plan(estimates_table(plots.assign(**unmade), ["plot"], _EXTRAS), total)
    year, hectares = history.years[-1], plots["area_ha"].to_numpy()
    pooled = history.pooled(year)
    density = forecasts.loc[
        (forecasts["year"] == year) & (forecasts["method"] == method), "density"
    ]
    density, method = (density.to_numpy(), method) if density.any() else (pooled.density, "pooled")
    density = density * (pooled.density @ hectares) / (density @ hectares)

    level = rng.lognormal(-(LEVEL_SD**2) / 2, LEVEL_SD, (DRAWS, 1))
    densities = density * level * rng.gamma(pooled.shape, 1 / pooled.shape, (DRAWS, len(plots)))
    mortality = rng.normal(history.mortality, MORTALITY_SD, densities.shape).clip(0, 1)
    kills, expected = densities * hectares * mortality, density * hectares * history.mortality
    treat, kill = best_plots(plots["cost_usd"].to_numpy(), expected, budget_usd), summary(kills)
    plots = plots.assign(
        **summary(densities) | {"estimate": density},
        status=np.where(plots["plot"].isin(history.surveys["plot"]), "ok", "never_sampled"),
        expected_kill=expected,
        kill_lower=kill["lower"],
        kill_upper=kill["upper"],
        treat=treat,
    ).sort_values("estimate", ascending=False, kind="stable")
    chosen = plots[plots["treat"]]
    total = summary(kills[:, treat].sum(axis=1)) | {"estimate": expected[treat].sum(), "year": year}
    total |= {"forecast": method, "plots": len(chosen), "budget_usd": budget_usd}
    return Plan(
        estimates_table(plots.assign(rank=np.arange(len(plots)) + 1), ["plot"], _EXTRAS),
        estimates_table(
            [total | chosen[["area_ha", "cost_usd"]].sum().to_dict()], ["year"], _TOTALS
        ),
    )
