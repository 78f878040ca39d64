"""A simulated basin: tributaries whose cohorts grow, are surveyed, and are treated when ranked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.synthetic.simulation import Simulation

LAKE = "Simulated basin"
AGES, PLOT_M2, BURN_IN = 9, 5.0, 12
#: Each cohort is followed as so many equal parts, from its shortest larvae to its longest.
_PARTS = special.ndtri((np.arange(9) + 0.5) / 9)
_SEASON_START, _SEASON_DAYS = 121, 188


@dataclass(frozen=True)
class SimulatedBasin:
    """SDs are of logs."""

    units: int = 120
    years: int = 16
    last_year: int = 2025
    #: Of the units, those that are a second reach of a stream, and of these the lentic ones.
    second_reaches: float = 0.2
    lentic_share: float = 0.3
    #: The median young of the year on a square metre, and how streams, years and cohorts vary.
    young: float = 0.4
    stream_sd: float = 1.0
    year_sd: float = 0.3
    cohort_sd: float = 1.1
    #: The share of streams without larvae, and of cohorts that fail.
    barren: float = 0.05
    failures: float = 0.0
    #: The range of the streams' growth rates, for a day.
    growth: tuple[float, float] = (0.00208, 0.00483)
    survival: float = 0.5
    #: What a treatment leaves on average, and the share of treatments that go unrecorded.
    survivors: float = 0.075
    unrecorded: float = 0.0
    #: Of the cost of treating every unit.
    budget_share: float = 0.2
    surveyed_share: float = 0.35
    #: Of those treated in a year, the share that are surveyed again afterwards.
    evaluated: float = 0.1
    plots: int = 12
    #: The negative binomial size of a plot's catch.
    evenness: float = 1.0
    efficiency: float = 0.5
    efficiency_sd: float = 0.15
    #: How much the log of the efficiency rises with 50 mm of length.
    length_bias: float = 0.0
    habitat_error: float = 0.0


def simulate_basin(truth: SimulatedBasin, rng: np.random.Generator) -> Simulation:
    """Each spring the budget goes to the units whose last survey promises most for the money."""
    units = _units(truth, rng)
    count, cost = len(units), units["cost_usd"].to_numpy()
    lentic = units["lentic"].to_numpy()
    larvae, promise = np.zeros((count, AGES, len(_PARTS))), np.zeros(count)
    since, escaped = rng.integers(0, 5, count), []
    made: dict[str, list[pd.DataFrame]] = {"stream_treatments": [], "plots": [], "lengths": []}
    for year in range(truth.last_year - truth.years - BURN_IN + 1, truth.last_year + 1):
        leaving = larvae * special.expit(
            0.186 * (_lengths(units, 1) - units["matures"].to_numpy()[:, None, None])
        )
        order = np.argsort(-promise / cost, kind="stable")
        treated = np.zeros(count, bool)
        treated[order] = (cost[order].cumsum() <= truth.budget_share * cost.sum()) & (
            promise[order] > 0
        )
        left = np.where(lentic, 0.25, truth.survivors) * rng.lognormal(-0.125, 0.5, count)
        spared = np.where(treated, left.clip(max=1), 1)[:, None, None]
        escaped.append((leaving * spared).sum())
        strength = rng.normal(0, truth.year_sd) + rng.normal(0, truth.cohort_sd, count)
        young = units["young"] * np.exp(strength) * (rng.random(count) >= truth.failures)
        older = (larvae - leaving) * np.where(lentic, 0.627, truth.survival)[:, None, None]
        larvae = np.roll(older, 1, axis=1)
        larvae[:, 0] = young.to_numpy()[:, None] / len(_PARTS)
        larvae, since = larvae * spared, np.where(treated, 0, since + 1)

        is_due = np.minimum(since, 3) + 2.5 * rng.random(count)
        surveyed = is_due >= np.quantile(is_due, 1 - truth.surveyed_share)
        surveyed |= treated & (rng.random(count) < truth.evaluated)
        plots, lengths = _survey(truth, units[surveyed], larvae[surveyed], year, rng)
        promise = np.where(treated, 0, promise)
        large = (lengths["length_mm"] > 85).groupby(lengths["unit"]).sum()
        promise[surveyed] = (large.reindex(units.index, fill_value=0) * units["habitat_ha"])[
            surveyed
        ]
        if year > truth.last_year - truth.years:
            recorded = treated & (rng.random(count) >= truth.unrecorded)
            made["stream_treatments"].append(units.loc[recorded, _UNIT].assign(year=year))
            made["plots"].append(plots)
            made["lengths"].append(lengths.drop(columns="unit"))
    history, plots, lengths = (pd.concat(own, ignore_index=True) for own in made.values())
    large = (larvae * (_lengths(units, 1) > 100)).sum(axis=(1, 2))
    recent = plots["year"] > truth.last_year - 8
    tables = {
        "treatment_units": units[[*_UNIT, *_GIVEN]],
        "stream_treatments": history,
        "backpack_plots": plots[recent],
        "backpack_lengths": lengths[lengths["year"] > truth.last_year - 8],
        "index_history": _index(truth, np.array(escaped), rng),
    }
    return Simulation(tables, {"truth_units": units[_UNIT].assign(large=large.round())})


_UNIT = ["lake", "stream", "reach"]
_GIVEN = ["habitat_ha", "cost_usd", "crew_days", "lentic", "latitude", "longitude"]


def _units(truth: SimulatedBasin, rng: np.random.Generator) -> pd.DataFrame:
    """Their mouths lie around a made-up lake."""
    count, seconds = truth.units, int(truth.second_reaches * truth.units)
    stream = np.concatenate(
        [np.arange(count - seconds), rng.permutation(count - seconds)[:seconds]]
    )
    is_second = np.arange(count) >= count - seconds
    lentic = is_second & (rng.random(count) < truth.lentic_share)
    has_two = np.bincount(stream)[stream] > 1
    hectares = rng.lognormal(0.7, 1.0, count)
    cost = 12_000 * hectares**0.7 * rng.lognormal(0, 0.4, count) + 4000
    level = rng.normal(0, truth.stream_sd, count)[stream] + rng.normal(0, 0.4, count)
    lives = rng.random(count)[stream] >= truth.barren
    angle = 2 * np.pi * stream / (count - seconds)
    radius = (1 + 0.15 * np.sin(3 * angle)) * np.where(lentic, 0.95, 1 + 0.08 * is_second)
    return pd.DataFrame(
        {
            "lake": LAKE,
            "stream": [f"Creek {number + 1:03}" for number in stream],
            "reach": np.select([lentic, is_second, has_two], ["mouth", "upper", "lower"], ""),
            "habitat_ha": (hectares * rng.lognormal(0, truth.habitat_error, count)).round(2) + 0.01,
            "cost_usd": cost.round(-2),
            "crew_days": np.ceil(cost / 900 * rng.lognormal(0, 0.3, count)),
            "lentic": lentic,
            "latitude": (45 + 0.9 * radius * np.sin(angle)).round(4),
            "longitude": (-83 + 2 * radius * np.cos(angle)).round(4),
            "m2": 1e4 * hectares,
            "young": 1e4 * hectares * truth.young * np.exp(level) * lives,
            "growth": np.where(lentic, 0.00132, rng.uniform(*truth.growth, count)[stream]),
            "matures": np.where(lentic, 128, rng.uniform(125, 150, count)),
            "efficiency": truth.efficiency * rng.lognormal(0, truth.efficiency_sd, count),
        }
    )


def _lengths(units: pd.DataFrame, season_gone: np.ndarray | float) -> np.ndarray:
    """As (units, ages, parts). Larvae hatch in the last quarter of a season, at 10 mm."""
    seasons = np.arange(AGES) + np.reshape(season_gone, (-1, 1)) - 0.75
    rate = units["growth"].to_numpy()[:, None, None] * np.exp(0.2 * _PARTS)
    return np.asarray(159 - 149 * np.exp(-_SEASON_DAYS * rate * seasons.clip(min=0)[..., None]))


def _survey(
    truth: SimulatedBasin,
    units: pd.DataFrame,
    larvae: np.ndarray,
    year: int,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every fourth plot is in type 2 habitat. Larvae under 20 mm are not caught."""
    day = rng.integers(170, 280, len(units))
    lengths = _lengths(units, (day - _SEASON_START) / _SEASON_DAYS).reshape(len(units), -1)
    catchable = (lengths > 20) * np.exp(truth.length_bias * (lengths - 110) / 50)
    density = (
        larvae.reshape(lengths.shape)
        * catchable
        * (units["efficiency"] / units["m2"]).to_numpy()[:, None]
    )
    unit, sample = np.divmod(np.arange(len(units) * truth.plots), truth.plots)
    is_poor = sample % 4 == 3
    luck = rng.gamma(truth.evenness, 1 / truth.evenness, len(unit)) * np.where(is_poor, 0.3, 1)
    catch = rng.poisson(PLOT_M2 * luck[:, None] * density[unit])
    dates = pd.Timestamp(year, 1, 1) + pd.to_timedelta(day - 1, "D")
    plots = units.iloc[unit][["stream", "reach"]].assign(
        year=year,
        sample=sample + 1,
        habitat=1 + is_poor,
        area_m2=PLOT_M2,
        date=dates.strftime("%Y-%m-%d")[unit],
    )
    plot, part = (own.repeat(catch[catch > 0]) for own in np.nonzero(catch))
    measured = (lengths[unit[plot], part] + rng.normal(0, 2, len(plot))).round()
    caught = plots.iloc[plot][["stream", "reach", "year", "sample"]].assign(length_mm=measured)
    return plots, caught.reset_index(names="unit")


def _index(truth: SimulatedBasin, escaped: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """Those that escape spawn two years later, beside half as many from other waters."""
    own = escaped[-truth.years - 2 : -2]
    index = 8000 * (own / own.mean() + 0.5) * rng.lognormal(0, 0.15, truth.years)
    years = np.arange(truth.years) + truth.last_year - truth.years + 1
    limits = {"index": index, "lower": 0.88 * index, "upper": 1.14 * index}
    return pd.DataFrame({"lake": LAKE, "year": years} | limits).round()
