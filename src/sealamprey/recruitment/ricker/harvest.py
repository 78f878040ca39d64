"""What removing spawners would do: Young (2005), chapter 2, equation 6."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import EFFECTS
from sealamprey.recruitment.ricker.pairs import RECRUITMENT_LAG
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.estimates import proportion
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart, each_quantity, summarize

_CHANGES = ["lampricide_effort", "weight_trend_g", "harvest_rate"]
SCENARIO = ["lake", "model", *_CHANGES]
#: Without compensation a stock grows without end. These two hold a run short of overflow.
CEILING = 1e15
_HIGHEST_LOG_PRODUCTIVITY = 50


@dataclass(frozen=True)
class Scenarios:
    """The defaults are the paper's, behind its Table 2.7."""

    #: Shares of the spawners that are removed before they spawn.
    rates: Sequence[float] = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
    #: Multiples of the recent area treated.
    lampricide_efforts: Sequence[float] = (1, 0.5)
    #: Grams a year.
    weight_trends_g: Sequence[float] = (-1, 0, 1)
    years: int = 30
    lag: int = RECRUITMENT_LAG

    def of(self, fit: Fit) -> pd.DataFrame:
        """The scenarios that a model can tell apart."""
        covariates = fit.model.covariates
        combinations = product(
            self.lampricide_efforts if "treated_ha" in covariates else [1],
            self.weight_trends_g if "weight_g" in covariates else [0],
            self.rates,
        )
        frame = pd.DataFrame(list(combinations), columns=_CHANGES, dtype=float)
        return frame.drop_duplicates().assign(**fit.model.keys)[SCENARIO]


def projected_fits(fits: list[Fit]) -> list[Fit]:
    """For each lake, model A, the paper's model C, and the fullest model that could be fitted."""
    # The models come in the order A to D, so each lake's last one stays.
    fullest = {fit.model.lake: fit for fit in fits if fit.status == OK}
    return [
        fit for fit in fits if fit.model.name in ("A", "C") or fit is fullest.get(fit.model.lake)
    ]


def _obstacle(fit: Fit) -> str:
    """Why a model cannot be projected, or `ok`."""
    if fit.status != OK:
        return fit.status
    return "no_sex_ratio" if np.isnan(fit.model.recent("proportion_female")) else OK


@dataclass(frozen=True)
class _Doubts:
    """The statuses of one model's projections."""

    of_all: str
    #: The covariates whose effect may be zero, or of the other sign.
    unclear: list[str]

    @classmethod
    def of(cls, fit: Fit) -> "_Doubts":
        # Ready-made recruits may be larvae, and the projection takes them for spawners.
        units = "check_units" if fit.model.units == "as_given" else OK
        unclear = [c for c in fit.model.covariates if not fit.differs_from_zero(EFFECTS[c])]
        return cls(joined([units, doubts.of_curve(fit)]), unclear)

    def of_scenario(self, keys: dict[str, Any]) -> str:
        changes = {
            "weight_g": keys["weight_trend_g"] != 0,
            "treated_ha": keys["lampricide_effort"] != 1,
        }
        rests_on_unclear = any(changes[covariate] for covariate in self.unclear)
        return joined([self.of_all, "unclear_effect" if rests_on_unclear else OK])


def project(fit: Fit, scenarios: Scenarios, runs: int, rng: np.random.Generator) -> np.ndarray:
    """Spawners before the harvest, as (runs, scenarios, years).

        stock = spawners · share of females · (1 − harvest rate)
        spawners `lag` years later = stock · exp(log α − β · stock + Σ effect · covariate + ε)

    The first `lag` years are already in the lake, at the mean of the last ten. All scenarios meet
    the same good and bad years, so that they differ only by what they change.
    """
    model, grid = fit.model, scenarios.of(fit)
    effort, weight_trend, harvest_rate = (grid[name].to_numpy() for name in _CHANGES)
    escaping_females = model.recent("proportion_female") * (1 - harvest_rate)
    recent = {name: model.recent(name) for name in model.covariates}
    centre = {name: model.centre(name) for name in model.covariates}

    def covariate(name: str, years_ahead: int) -> np.ndarray:
        if name == "weight_g":
            return recent[name] + weight_trend * years_ahead - centre[name]
        return recent[name] * effort - centre[name]

    spawners = np.empty((runs, len(grid), scenarios.years))
    spawners[:, :, : scenarios.lag] = np.exp(fit.log_scale) * model.recent("recruits")
    for year in range(scenarios.years - scenarios.lag):
        stock = escaping_females * spawners[:, :, year]
        covariates = [covariate(name, year + 1) for name in model.covariates]
        process_error = rng.normal(0, fit.sigma, (runs, 1))
        log_productivity = fit.log_productivity(stock, covariates) + process_error
        recruits = stock * np.exp(np.minimum(log_productivity, _HIGHEST_LOG_PRODUCTIVITY))
        spawners[:, :, year + scenarios.lag] = np.minimum(recruits, CEILING)
    return spawners


def simulation(fits: list[Fit], scenarios: Scenarios) -> Sampler:
    """The runs of `project`. A lake's models share one random stream, and so the same years."""

    def draw(fit: Fit, runs: int, rng: np.random.Generator) -> np.ndarray:
        return project(fit, scenarios, runs, rng).reshape(runs, -1)

    years = pd.DataFrame({"years_ahead": range(1, scenarios.years + 1)})
    parts = [
        SamplerPart(fit.model.lake, scenarios.of(fit).merge(years, how="cross"), partial(draw, fit))
        for fit in projected_fits(fits)
        if _obstacle(fit) == OK
    ]
    return Sampler(parts, [*SCENARIO, "years_ahead"])


def _unprojected(fits: list[Fit]) -> list[dict[str, str]]:
    """A row for each model that cannot be projected, which says why."""
    return [
        {**fit.model.keys, "status": _obstacle(fit)}
        for fit in projected_fits(fits)
        if _obstacle(fit) != OK
    ]


def projection(fits: list[Fit], runs: Replicates) -> pd.DataFrame:
    """The mean spawners of each scenario and year; the interval holds 95% of the runs."""
    units = {fit.model.lake: fit.model.units for fit in fits}
    in_doubt = {(fit.model.lake, fit.model.name): _Doubts.of(fit) for fit in fits}
    rows = []
    for keys, spawners in each_quantity(runs):
        inherited = in_doubt[keys["lake"], keys["model"]].of_scenario(keys)
        about = {"units": units[keys["lake"]], "reasons": inherited}
        rows.append(keys | summarize(spawners, mean=True) | about)
    table = judged_table([*rows, *_unprojected(fits)], [*SCENARIO, "years_ahead"], ["units"])
    return table.astype({"years_ahead": "Int64"})


def outcomes(fits: list[Fit], runs: Replicates, target: float, approaching: float) -> pd.DataFrame:
    """Table 2.7: the chance that the last year meets the target, approaches it, or neither.

    Fewer spawners than `target` meet it, and up to `approaching` approach it.
    """
    units = {fit.model.lake: fit.model.units for fit in fits}
    in_doubt = {(fit.model.lake, fit.model.name): _Doubts.of(fit) for fit in fits}
    years_ahead = runs.quantities["years_ahead"]
    rows = []
    for position in np.flatnonzero(years_ahead == years_ahead.max()):
        keys = runs.quantities.iloc[position][SCENARIO].to_dict()
        inherited = in_doubt[keys["lake"], keys["model"]].of_scenario(keys)
        final_spawners = runs.values(int(position))
        met = final_spawners < target
        near = final_spawners <= approaching
        ends = {"met": met, "approaching": near & ~met, "missed": ~near & ~met}
        for outcome, ends_so in ends.items():
            chance: dict[str, Any] = {"status": "cpe_units"}
            if units[keys["lake"]] != "cpe":
                chance = proportion(int(ends_so.sum()), len(ends_so))
            rows.append(keys | {"outcome": outcome, "reasons": inherited} | chance)
    return judged_table([*rows, *_unprojected(fits)], [*SCENARIO, "outcome"])
