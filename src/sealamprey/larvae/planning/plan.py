"""Next year's treatments: the whole plots that kill most larvae within a budget."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import applying
from sealamprey.larvae.model.population import AGES
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.pooled import Pooled, pooled_forecast
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import summary

#: Behind the intervals. A judgement: it leaves 100 draws beyond each limit.
DRAWS = 4000
#: The SD of the log of the river's density about that of its last surveys. A judgement: it lets
#: the river hold from 0.4 to 2.7 times as many larvae, 95 times in 100.
LEVEL_SD = 0.5
#: Of a treatment's mortality in one plot: Robinson (2013), Table 4.1, has a variance of 0.0065.
MORTALITY_SD = 0.08
_EXTRAS = ["rank", "area_ha", "cost_usd", "expected_kill", "kill_lower", "kill_upper", "treat"]
_TOTALS = ["forecast", "plots", "area_ha", "cost_usd", "budget_usd"]


@dataclass(frozen=True)
class TreatmentPlan:
    #: Every plot's forecast density, and what treating it would cost and kill.
    plots: pd.DataFrame
    #: One row: the kill of the plots chosen.
    total: pd.DataFrame

    @property
    def sentence(self) -> str:
        total = self.total.iloc[0]
        if total["status"] == "no_catch":
            return "No larva was caught in any plot, so there is nothing to plan by."
        return (
            f"In {total['year']}, treating {total['plots']} of the {len(self.plots)} plots "
            f"({total['area_ha']:,.0f} ha, ${total['cost_usd']:,.0f}) should kill "
            f"{total['estimate']:,.0f} larvae ({total['lower']:,.0f} to {total['upper']:,.0f})."
        )


@dataclass(frozen=True)
class _Outcomes:
    """As (draws, plots)."""

    densities: np.ndarray
    kills: np.ndarray


def best_plots(costs: np.ndarray, kills: np.ndarray, budget: float) -> np.ndarray:
    """Whether to treat each plot: the knapsack problem, solved exactly in whole cents."""
    if not kills.any():
        return np.zeros(len(kills), bool)
    # The millionth of a cent keeps an error of floating point from being rounded to a whole one.
    cost_cents, budget_cents = np.ceil(100 * costs - 1e-6), np.floor(100 * budget + 1e-6)
    solution = optimize.milp(
        -kills / kills.max(),
        integrality=1,
        bounds=(0, 1),
        constraints=optimize.LinearConstraint(cost_cents, ub=budget_cents),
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
) -> TreatmentPlan:
    """A plot's expected kill is density × hectares × mortality.

    The chosen method shares the larvae among the plots. Their total, and each plot's relative
    uncertainty, come from the pooled history, since some methods forecast only a median.
    """
    plots = history.plots[["plot", "area_ha"]]
    plots = plots.assign(cost_usd=plots["area_ha"] * cost_per_ha_usd)
    if not history.surveys["larvae"].any():
        return _no_plan(plots, budget_usd)
    year, hectares = history.next_year, plots["area_ha"].to_numpy()
    pooled = pooled_forecast(history, year)
    of_method = (forecasts["year"] == year) & (forecasts["method"] == method)
    forecast = forecasts.loc[of_method, "density"]
    if forecast.any():
        unscaled = forecast.to_numpy()
    else:
        unscaled, method = pooled.density, "pooled"
    density = unscaled * (pooled.density @ hectares) / (unscaled @ hectares)

    expected_kill = density * hectares * history.mortality
    treat = best_plots(plots["cost_usd"].to_numpy(), expected_kill, budget_usd)
    outcomes = _outcomes(density, pooled, hectares, history.mortality, rng)
    kill = summary(outcomes.kills)
    plots = plots.assign(
        **(summary(outcomes.densities) | {"estimate": density}),
        status=_plot_statuses(history, pooled),
        expected_kill=expected_kill,
        kill_lower=kill["lower"],
        kill_upper=kill["upper"],
        treat=treat,
    )
    ranked = plots.sort_values("estimate", ascending=False, kind="stable")
    ranked = ranked.assign(rank=np.arange(len(ranked)) + 1)
    chosen = ranked[ranked["treat"]]
    shares = chosen["expected_kill"] / chosen["expected_kill"].sum()
    total = {
        "year": year,
        **summary(outcomes.kills[:, treat].sum(axis=1)),
        "estimate": expected_kill[treat].sum(),
        "status": inherited(chosen["status"], shares)["status"],
        "reasons": "unknown_treatments" if history.treatments is None else "",
        "forecast": method,
        "plots": len(chosen),
        **chosen[["area_ha", "cost_usd"]].sum().to_dict(),
        "budget_usd": budget_usd,
    }
    return TreatmentPlan(
        estimates_table(ranked, ["plot"], _EXTRAS), estimates_table([total], ["year"], _TOTALS)
    )


def _plot_statuses(history: History, pooled: Pooled) -> np.ndarray:
    """A wrong guess at the plots treated misleads about those guessed and those passed over."""
    last_sampled = history.plots["plot"].map(history.surveys.groupby("plot")["year"].max())
    faults = {
        "not_converged": not pooled.converged,
        "never_sampled": last_sampled.isna(),
        "old_survey": last_sampled <= history.next_year - AGES,
        "inferred_treatments": history.lately_guessed.any(),
    }
    return np.asarray(applying(faults))


def _outcomes(
    density: np.ndarray,
    pooled: Pooled,
    hectares: np.ndarray,
    mean_mortality: float,
    rng: np.random.Generator,
) -> _Outcomes:
    """A density is its forecast × the river's lognormal error × the plot's gamma error, each of
    mean 1. A treatment's mortality is normal, and independent among the plots.
    """
    by_plot = (DRAWS, len(density))
    river_error = rng.lognormal(-(LEVEL_SD**2) / 2, LEVEL_SD, (DRAWS, 1))
    plot_error = rng.gamma(pooled.shape, 1 / pooled.shape, by_plot)
    mortality = rng.normal(mean_mortality, MORTALITY_SD, by_plot).clip(0, 1)
    densities = density * river_error * plot_error
    return _Outcomes(densities, kills=densities * hectares * mortality)


def _no_plan(plots: pd.DataFrame, budget_usd: float) -> TreatmentPlan:
    return TreatmentPlan(
        estimates_table(plots.assign(status="no_catch", treat=False), ["plot"], _EXTRAS),
        estimates_table([{"status": "no_catch", "budget_usd": budget_usd}], ["year"], _TOTALS),
    )
