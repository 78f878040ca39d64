"""What removing spawners would do: Young (2005), chapter 2, equation 6."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.parameters import keys_of
from sealamprey.stats.estimates import estimates_table, proportion
from sealamprey.stats.resampling import Part, Replicates, Sampler, each_quantity, summarize

SCENARIO = ["lake", "model", "lampricide_effort", "weight_trend_g", "harvest_rate"]
#: Without compensation a stock grows without end. A run is held here, short of overflow.
CEILING = 1e15


@dataclass(frozen=True)
class Scenarios:
    rates: Sequence[float] = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
    #: Multiples of the recent area treated.
    lampricide_efforts: Sequence[float] = (1, 0.5)
    #: Grams a year.
    weight_trends_g: Sequence[float] = (-1, 0, 1)
    years: int = 30
    lag: int = 6

    def of(self, fit: Fit) -> pd.DataFrame:
        """The scenarios that a model can tell apart."""
        covariates = fit.model.covariates
        combinations = product(
            self.lampricide_efforts if "treated_ha" in covariates else [1],
            self.weight_trends_g if "weight_g" in covariates else [0],
            self.rates,
        )
        frame = pd.DataFrame(list(combinations), columns=SCENARIO[2:], dtype=float)
        return frame.drop_duplicates().assign(**keys_of(fit))[SCENARIO]


def projected_fits(fits: list[Fit]) -> list[Fit]:
    """For each lake, model A and the fullest model that could be fitted."""
    fullest = {fit.model.lake: fit for fit in fits if fit.status == "ok"}
    return [fit for fit in fits if fit.model.name == "A" or fit is fullest.get(fit.model.lake)]


def status_of(fit: Fit) -> str:
    if fit.status != "ok":
        return fit.status
    if np.isnan(fit.model.recent("proportion_female")):
        return "no_sex_ratio"
    if not fit.compensates:
        return "no_compensation"
    # Ready-made recruits may be larvae, and the projection takes them for spawners.
    return "check_units" if fit.model.units == "as_given" else "ok"


def _can_project(fit: Fit) -> bool:
    return status_of(fit) in ("ok", "no_compensation", "check_units")


def project(fit: Fit, scenarios: Scenarios, runs: int, rng: np.random.Generator) -> np.ndarray:
    """Spawners before the harvest, as (runs, scenarios, years).

    The first `lag` years are already in the lake, at the mean of the last ten. Each year's females
    that escape the harvest then give the spawners `lag` years later. All scenarios meet the same
    good and bad years, so that they differ only by what they change.
    """
    model, grid = fit.model, scenarios.of(fit)
    effort, trend, rate = grid[SCENARIO[2:]].to_numpy().T
    females = model.recent("proportion_female") * (1 - rate)
    recent = {name: model.recent(name) for name in model.covariates}
    centre = {name: model.centre(name) for name in model.covariates}
    spawners = np.empty((runs, len(grid), scenarios.years))
    spawners[:, :, : scenarios.lag] = np.exp(fit.values[-1]) * model.recent("recruits")
    for year in range(scenarios.years - scenarios.lag):
        covariates = [
            (recent[name] + trend * (year + 1) if name == "weight_g" else recent[name] * effort)
            - centre[name]
            for name in model.covariates
        ]
        stock = females * spawners[:, :, year]
        growth = fit.log_productivity(stock, covariates) + rng.normal(0, fit.sigma, (runs, 1))
        spawners[:, :, year + scenarios.lag] = np.minimum(
            stock * np.exp(np.minimum(growth, 50)), CEILING
        )
    return spawners


def simulation(fits: list[Fit], scenarios: Scenarios) -> Sampler:
    def draw(fit: Fit, runs: int, rng: np.random.Generator) -> np.ndarray:
        return project(fit, scenarios, runs, rng).reshape(runs, -1)

    years = pd.DataFrame({"years_ahead": range(1, scenarios.years + 1)})
    parts = [
        Part(fit.model.lake, scenarios.of(fit).merge(years, how="cross"), partial(draw, fit))
        for fit in projected_fits(fits)
        if _can_project(fit)
    ]
    return Sampler(parts, [*SCENARIO, "years_ahead"])


def _unprojected(fits: list[Fit]) -> list[dict[str, str]]:
    return [
        keys_of(f) | {"status": status_of(f)} for f in projected_fits(fits) if not _can_project(f)
    ]


def projection(fits: list[Fit], runs: Replicates) -> pd.DataFrame:
    """The mean spawners of each scenario and year; the interval holds 95% of the runs."""
    about = {
        (f.model.lake, f.model.name): {"status": status_of(f), "units": f.model.units} for f in fits
    }
    rows = [
        keys | summarize(values, mean=True) | about[keys["lake"], keys["model"]]
        for keys, values in each_quantity(runs)
    ]
    table = estimates_table([*rows, *_unprojected(fits)], [*SCENARIO, "years_ahead"], ["units"])
    return table.astype({"years_ahead": "Int64"})


def outcomes(fits: list[Fit], runs: Replicates, target: float, approaching: float) -> pd.DataFrame:
    """Table 2.7: the chance that the last year meets the target, approaches it, or neither."""
    by_model = {(fit.model.lake, fit.model.name): fit for fit in fits}
    quantities = runs.quantities
    rows = []
    for position in np.flatnonzero(quantities["years_ahead"] == quantities["years_ahead"].max()):
        keys = quantities.iloc[position][SCENARIO].to_dict()
        fit, final = by_model[keys["lake"], keys["model"]], runs.values(int(position))
        met, near = final < target, final <= approaching
        for outcome, hits in (("met", met), ("approaching", near & ~met), ("missed", ~near & ~met)):
            chance = proportion(int(hits.sum()), len(final)) | {"status": status_of(fit)}
            rows.append(
                keys
                | {"outcome": outcome}
                | ({"status": "cpe_units"} if fit.model.units == "cpe" else chance)
            )
    return estimates_table([*rows, *_unprojected(fits)], [*SCENARIO, "outcome"])
