"""The river on which treatment strategies are simulated: from a fit, or from Robinson (2013)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import EARLIER, River
from sealamprey.larvae.planning.forecasts import History
from sealamprey.larvae.planning.tradeoff import PseudoPopulation
from sealamprey.stats.posterior import Posterior

#: Table 1.4's shares of the recruits, in and outside the plots: in area one, and in the rest.
IN_PLOTS, OUTSIDE = (0.45, 0.18), (0.15, 0.22)
AREA_ONE_HA, OUTSIDE_HA = 541, 6980


@dataclass(frozen=True)
class StrategyRiver:
    """Each pair is a mean and an SD. The defaults are those of the paper's Table 4.1."""

    #: Columns area_ha, in_plot, area_one and share, with the plots first.
    areas: pd.DataFrame
    source: str = "paper"
    log_recruits: tuple[float, float] = (12.18, 0.56**0.5)
    log_natural_mortality: tuple[float, float] = (-2.37, 0.14**0.5)
    treatment_mortality: tuple[float, float] = (0.51, 0.0065**0.5)
    #: The intercept and slope of the negative binomial size of a catch on the density.
    dispersion: tuple[float, float] = (0.007, 0.000019)
    sample_area_ha: float = 2.44e-4


_PAIRS = ["log_recruits", "log_natural_mortality", "treatment_mortality", "dispersion"]
_AREAS = ["area_ha", "in_plot", "area_one", "share"]


def to_frames(river: StrategyRiver | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The areas, and the rest as columns of two rows."""
    if river is None:
        return pd.DataFrame(columns=_AREAS), pd.DataFrame(columns=_PAIRS)
    rates = {name: getattr(river, name) for name in [*_PAIRS, "source", "sample_area_ha"]}
    return river.areas[_AREAS], pd.DataFrame(rates)


def from_frames(areas: pd.DataFrame, rates: pd.DataFrame) -> StrategyRiver | None:
    if areas.empty:
        return None
    pairs: dict[str, Any] = {name: tuple(rates[name]) for name in _PAIRS}
    return StrategyRiver(
        areas, rates["source"][0], sample_area_ha=rates["sample_area_ha"][0], **pairs
    )


def from_fit(river: River, fit: Posterior, area_one: str) -> StrategyRiver:
    def moments(draws: np.ndarray) -> tuple[float, float]:
        return float(draws.mean()), float(draws.std())

    draws = fit.draws
    areas = river.areas.assign(
        share=np.exp(draws["log_share"][:, -1]).mean(axis=0),
        area_one=river.areas["region"] == area_one,
    )
    mortality = draws["natural_mortality"]
    spread = np.log1p(mortality.var() / mortality.mean() ** 2)
    treated = river.treated[:-1].any()
    return StrategyRiver(
        areas,
        "fit",
        moments(draws["log_recruits"][:, EARLIER:-1]),
        (np.log(mortality.mean()) - spread / 2, np.sqrt(spread)),
        moments(draws["treatment_mortality"]) if treated else StrategyRiver.treatment_mortality,
        sample_area_ha=river.sample_area_ha,
    )


def from_paper(
    hectares: np.ndarray, densities: np.ndarray, river_plots_ha: float | None
) -> StrategyRiver:
    """The paper prints the shares of its areas but not of its plots. So these plots, repeated until
    they cover the river's, divide those shares by their larvae, and the densest make up area one.
    """
    repeated = np.tile(np.arange(len(hectares)), int((river_plots_ha or 0) // hectares.sum()) + 1)
    covered = hectares[repeated].cumsum() - hectares[repeated] / 2
    chosen = repeated[covered < max(river_plots_ha or 0, hectares.sum())]
    chosen = chosen[np.argsort(-densities[chosen], kind="stable")]
    area, larvae = hectares[chosen], (hectares * densities)[chosen]
    one = larvae.cumsum() - larvae < larvae.sum() * IN_PLOTS[0] / sum(IN_PLOTS)
    one[-1] = False
    share = larvae * np.where(
        one, IN_PLOTS[0] / larvae[one].sum(), IN_PLOTS[1] / larvae[~one].sum()
    )
    rest_of_one = max(AREA_ONE_HA - area[one].sum(), 1)
    return StrategyRiver(
        pd.DataFrame(
            {
                "area_ha": [*area, rest_of_one, OUTSIDE_HA - rest_of_one],
                "in_plot": [True] * len(area) + [False, False],
                "area_one": [*one, True, False],
                "share": [*share, *OUTSIDE],
            }
        )
    )


def strategy_river(
    history: History,
    river: River | None,
    fit: Posterior | None,
    intensive: PseudoPopulation | None,
    area_one: str,
    river_plots_ha: float | None,
) -> StrategyRiver | None:
    """The study's own fit where it has one, and its own clumping where it sampled intensively."""
    if river and fit and river.areas["in_plot"].any():
        chosen = from_fit(river, fit, area_one)
    elif len(history.plots) > 1 and history.surveys["larvae"].any():
        densities = history.pooled(history.years[-1]).density
        chosen = from_paper(history.plots["area_ha"].to_numpy(), densities, river_plots_ha)
    else:
        return None
    if (
        intensive
        and np.count_nonzero(intensive.larvae) >= 10
        and min(line := intensive.dispersion_line()) > 0
    ):
        return replace(chosen, dispersion=line)
    return chosen
