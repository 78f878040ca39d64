"""The river on which treatment strategies are simulated: from a fit, or from Robinson (2013)."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.model.doubts import fit_doubts, mostly_prior
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.river import River
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.pooled import pooled_forecast
from sealamprey.larvae.planning.pseudo_population import DispersionLine, PseudoPopulation
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.stats.posterior import Posterior

#: Table 1.4's shares of the recruits from 1999, in the plots of area one and in the other plots.
AREA_ONE_PLOTS, OTHER_PLOTS = 0.45, 0.18
#: And outside the plots. The table prints 0.14 for area one, but 0.60 for all of that area.
AREA_ONE_OUTSIDE, OTHER_OUTSIDE = 0.15, 0.22
#: Area one with its plots (chapter 4), and the whole river without its plots (chapter 3).
AREA_ONE_HA, OUTSIDE_HA = 541, 6980
#: As chapter 4 prints it.
PRINTED_DISPERSION = DispersionLine(intercept=0.007, slope=0.000019)
#: A study's own dispersion line needs this many plots with larvae. A judgement: each plot's size
#: is noisy.
PLOTS_FOR_DISPERSION = 10


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Normal":
        return cls(float(draws.mean()), float(draws.std()))


@dataclass(frozen=True)
class StrategyRiver:
    """The three distributions default to those of the paper's Table 4.1."""

    #: Columns area_ha, in_plot, area_one and share (of the recruits), with the plots first.
    areas: pd.DataFrame
    #: `paper` or `fit`.
    source: str = "paper"
    log_recruits: Normal = Normal(12.18, 0.56**0.5)
    log_natural_mortality: Normal = Normal(-2.37, 0.14**0.5)
    treatment_mortality: Normal = Normal(0.51, 0.0065**0.5)
    dispersion: DispersionLine = PRINTED_DISPERSION
    sample_area_ha: float = 2.44e-4
    #: What the strategy `area one` treats, in words.
    area_one: str = "the densest plots and the river around them"
    lists_plots: bool = False
    #: What the figures inherit from the fit, and whether a treatment's kill is the paper's.
    status: str = OK
    kill_assumed: bool = False


_PAIRS = ["log_recruits", "log_natural_mortality", "treatment_mortality", "dispersion"]
_SINGLES = ["source", "sample_area_ha", "area_one", "lists_plots", "status", "kill_assumed"]
_AREAS = ["area_ha", "in_plot", "area_one", "share"]


def to_frames(river: StrategyRiver | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The areas, and the rest as columns of two rows."""
    if river is None:
        return pd.DataFrame(columns=_AREAS), pd.DataFrame(columns=_PAIRS)
    rates = pd.DataFrame({name: astuple(getattr(river, name)) for name in _PAIRS})
    rates = rates.assign(**{name: getattr(river, name) for name in _SINGLES})
    return river.areas[_AREAS], rates


def from_frames(areas: pd.DataFrame, rates: pd.DataFrame) -> StrategyRiver | None:
    if areas.empty:
        return None
    return StrategyRiver(
        areas,
        log_recruits=Normal(*rates["log_recruits"]),
        log_natural_mortality=Normal(*rates["log_natural_mortality"]),
        treatment_mortality=Normal(*rates["treatment_mortality"]),
        dispersion=DispersionLine(*rates["dispersion"]),
        **rates.loc[0, _SINGLES].to_dict(),
    )


def from_fit(river: River, fit: Posterior, area_one: str) -> StrategyRiver:
    """As the paper takes Table 4.1 from its chapter 1: each distribution has the posterior's mean
    and variance, and the shares are the posterior means of the latest era.
    """
    draws = fit.draws
    areas = river.areas.assign(
        share=np.exp(draws["log_share"][:, -1]).mean(axis=0),
        area_one=river.areas["region"] == area_one,
    )
    rates = ["natural_mortality", *["treatment_mortality"] * bool(river.ever_treated)]
    treatment_mortality = StrategyRiver.treatment_mortality
    if river.ever_treated:
        treatment_mortality = Normal.of(draws["treatment_mortality"])
    return StrategyRiver(
        areas,
        source="fit",
        log_recruits=Normal.of(draws["log_recruits"][:, EARLIER:-1]),  # Of the years fitted.
        log_natural_mortality=_log_of_lognormal(draws["natural_mortality"]),
        treatment_mortality=treatment_mortality,
        sample_area_ha=river.sample_area_ha,
        area_one=f"all of region {area_one}",
        status=fit_doubts(river, fit).status(mostly_prior=any(mostly_prior(fit, r) for r in rates)),
        kill_assumed=not river.ever_treated,
    )


def _log_of_lognormal(draws: np.ndarray) -> Normal:
    """The log of the lognormal that has the mean and variance of these draws."""
    log_variance = np.log1p(draws.var() / draws.mean() ** 2)
    return Normal(np.log(draws.mean()) - log_variance / 2, np.sqrt(log_variance))


def from_paper(
    hectares: np.ndarray,
    densities: np.ndarray,
    river_plots_ha: float | None,
    names: Sequence[str] = (),
) -> StrategyRiver:
    """The paper prints the shares of its areas but not of its plots. So these plots, repeated until
    they cover the river's, divide those shares by their larvae, and the densest make up area one.
    """
    plots = _repeated_to_cover(hectares, river_plots_ha or 0)
    plots = plots[np.argsort(-densities[plots], kind="stable")]
    area, larvae = hectares[plots], (hectares * densities)[plots]
    larvae_of_area_one = larvae.sum() * AREA_ONE_PLOTS / (AREA_ONE_PLOTS + OTHER_PLOTS)
    in_denser_plots = larvae.cumsum() - larvae
    in_area_one = in_denser_plots < larvae_of_area_one
    in_area_one[-1] = False  # The other plots' share needs a plot.
    share = larvae * np.where(
        in_area_one,
        AREA_ONE_PLOTS / larvae[in_area_one].sum(),
        OTHER_PLOTS / larvae[~in_area_one].sum(),
    )
    rest_of_area_one = max(AREA_ONE_HA - area[in_area_one].sum(), 1)
    # A plot's repeats stand for other plots, so they do not bear its name.
    named = pd.Series(plots).map(dict(enumerate(names))).mask(pd.Series(plots).duplicated())
    return StrategyRiver(
        pd.DataFrame(
            {
                "plot": [*named, None, None],
                "area_ha": [*area, rest_of_area_one, OUTSIDE_HA - rest_of_area_one],
                "in_plot": [True] * len(area) + [False, False],
                "area_one": [*in_area_one, True, False],
                "share": [*share, AREA_ONE_OUTSIDE, OTHER_OUTSIDE],
            }
        ),
        status="assumed_parameters",
    )


def _repeated_to_cover(hectares: np.ndarray, river_plots_ha: float) -> np.ndarray:
    """The plots' positions, each at least once, until their area is nearest to the river's."""
    repeated = np.tile(np.arange(len(hectares)), int(river_plots_ha // hectares.sum()) + 1)
    to_middle_of_plot = hectares[repeated].cumsum() - hectares[repeated] / 2
    return repeated[to_middle_of_plot < max(river_plots_ha, hectares.sum())]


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
        if caveat(history.treatments):
            chosen = replace(chosen, status=joined([chosen.status, "inferred_treatments"]))
    elif len(history.plots) > 1 and history.surveys["larvae"].any():
        densities = pooled_forecast(history, history.next_year).density
        hectares, names = history.plots["area_ha"].to_numpy(), history.plots["plot"].tolist()
        chosen = from_paper(hectares, densities, river_plots_ha, names)
    else:
        return None
    if intensive and np.count_nonzero(intensive.larvae) >= PLOTS_FOR_DISPERSION:
        line = intensive.dispersion_line()
        if line.intercept > 0 and line.slope > 0:  # Or some density would have no valid size.
            return replace(chosen, dispersion=line)
    return chosen
