"""A river as the likelihoods take it. Rivers that give the same shapes share one compiled model.

An `occasion` is a year's survey before or after its treatment. The surveys are laid out over all
occasions and areas, since whole arrays are far cheaper to differentiate than picked rows.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, special

from sealamprey.larvae.model import guesses
from sealamprey.larvae.model.guesses import Guess
from sealamprey.larvae.model.population import cohorts_of, exposure
from sealamprey.larvae.model.river import River

#: The surveys with a catch are padded to a multiple of this, so that more rivers share shapes.
PADDING = 32


class Exposure(NamedTuple):
    """What the larvae of each age have been through on each occasion."""

    #: As (occasions,).
    time: Any
    #: As (ages, occasions).
    cohorts: Any
    #: As (ages, occasions, eras): 1 in the cohort's era.
    in_era: Any
    #: As (ages, occasions, areas).
    treatments: Any


class Catches(NamedTuple):
    """The surveys that caught a larva."""

    #: The position in a flattened array of (occasions, areas).
    cell: Any
    used: Any
    larvae: Any
    measured: Any
    measured_short: Any


class Key(NamedTuple):
    """The `AgeKey`, over the years of the surveys and then any other years of its own."""

    #: By age.
    assumed_log_odds: Any
    response_to_growth: Any
    long_efficiency: Any
    #: As (ages, years).
    aged: Any
    short: Any
    log_odds_guess: Guess
    growth_guess: Guess


class Arrays(NamedTuple):
    hectares: Any
    #: By area: 1 for an outer area.
    outside: Any
    #: As (areas, regions − 1): contrasts among the regions' plots, and 0 for an outer area.
    regions: Any
    #: By cohort, with the typical number where there was no count.
    females: Any
    exposure: Exposure
    #: As (occasions, areas). `surveyed` and `used` are 1 or 0.
    surveyed: Any
    used: Any
    samples: Any
    #: As (length classes, occasions, areas).
    density: Any
    density_se: Any
    catches: Catches
    sample_area_ha: Any
    #: As (length classes, occasions, 1).
    efficiency: Any
    key: Key
    #: By area: the mean of the published prior of its weight in the recruits.
    typical_weight: Any
    recruits_guess: Guess
    density_guess: Guess
    shift_guess: Guess


def arrays_of(river: River, padding: int = PADDING) -> Arrays:
    surveys, areas = river.surveys, np.arange(len(river.areas))
    when = np.column_stack([surveys["time"], surveys["period"] == "post"])
    occasions, first_row, occasion_of_row = np.unique(
        when, axis=0, return_index=True, return_inverse=True
    )
    efficiency = surveys[["efficiency_age_1", "efficiency_older"]].to_numpy()[first_row]
    time, post = occasions.T
    cell = occasion_of_row.ravel() * len(areas) + surveys["area"].to_numpy()

    def laid_out(column: str, elsewhere: float) -> np.ndarray:
        values = np.full(len(time) * len(areas), float(elsewhere))
        values[cell] = surveys[column]
        return values.reshape(len(time), len(areas))

    cohorts = cohorts_of(time).T
    treatments = exposure(river.treated, time[:, None], areas, post[:, None]).transpose(2, 0, 1)
    return Arrays(
        hectares=river.hectares.astype(float),
        outside=np.where(river.areas["in_plot"], 0.0, 1.0),
        regions=_region_contrasts(river),
        females=np.nan_to_num(river.females, nan=river.typical_females),
        exposure=Exposure(time, cohorts, np.eye(river.eras)[river.era[cohorts]], treatments),
        surveyed=np.sign(laid_out("samples", 0)),
        used=laid_out("used", 0),
        samples=laid_out("samples", 1),
        density=np.stack([laid_out("estimate_age_1", 0), laid_out("estimate_older", 0)]),
        density_se=np.stack([laid_out("se_age_1", 1), laid_out("se_older", 1)]),
        catches=_catches(river, cell, padding),
        sample_area_ha=np.float64(river.sample_area_ha),
        efficiency=efficiency.T[..., None],
        key=_key(river),
        typical_weight=guesses.weights_by_size(river),
        recruits_guess=guesses.log_recruits(river),
        density_guess=guesses.log_densities(river, surveys),
        shift_guess=guesses.shifts(river),
    )


def _region_contrasts(river: River) -> np.ndarray:
    region = river.areas["region"].where(river.areas["in_plot"], "").to_numpy(str)
    names = np.setdiff1d(region, [""])
    if len(names) < 2:
        return np.zeros((len(region), 1))
    return (region[:, None] == names) @ linalg.helmert(len(names)).T


def _key(river: River) -> Key:
    key, surveyed = river.key, river.years[:-1]
    years = np.append(surveyed, np.setdiff1d(key.years, surveyed))
    of_year = 1.0 * (key.years[:, None] == years)
    aged, short = key.aged @ of_year, key.short @ of_year
    return Key(
        assumed_log_odds=special.logit(key.assumed_short_share),
        response_to_growth=key.response_to_growth,
        long_efficiency=key.long_efficiency,
        aged=aged,
        short=short,
        log_odds_guess=guesses.short_log_odds(key),
        growth_guess=guesses.growth(river, aged),
    )


def _catches(river: River, cell: np.ndarray, padding: int) -> Catches:
    """The padding repeats the first rows, and is not used."""
    rows = np.flatnonzero(river.surveys["larvae"])
    padded = np.resize(rows, -(-len(rows) // padding) * padding)
    columns = ["used", "larvae", "measured", "measured_age_1"]
    used, *counts = river.surveys[columns].to_numpy(float)[padded].T
    return Catches(cell[padded], used * (np.arange(len(padded)) < len(rows)), *counts)
