"""A simulated river like the St. Marys, with the records that its survey crews would keep."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.larvae.model.population import TRANSFORMING
from sealamprey.larvae.survey.gear import gear_correction
from sealamprey.larvae.survey.locations import METRES_A_DEGREE
from sealamprey.larvae.survey.treatments import first_plots
from sealamprey.synthetic.simulation import Simulation

SAMPLE_HA = 2.44e-4
#: Each region's share of the river's length, and its hectares outside the plots.
REGIONS = {"1": (0.15, 800), "2": (0.3, 1000), "5": (0.05, 200), "3": (0.3, 3200), "4": (0.2, 1800)}
LOWER_RIVER = ["3", "4"]
#: By age, in the river. With a `growth_sd` of 0.15, the larvae caught are then like the 504 that
#: the agencies aged in the St. Marys, where 43% of age 1 are 47 mm or longer, and 13% of age 2 not.
MEAN_LENGTH_MM = np.array([45, 68, 111, 129, 143, 145])
LENGTH_SD_MM = np.array([13, 15, 18, 16, 14, 14])
_SHORTEST_MM = 12
#: In summer, a larva of this length will be over 100 mm by autumn.
_LARGE_MM = 84
_GRID_M = 35


@dataclass(frozen=True)
class SimulatedRiver:
    """The truth behind a simulated river. SDs are on the log scale."""

    plots: int = 70
    first_year: int = 1993
    last_year: int = 2011
    first_treatment: int = 1998
    change_year: int = 1999
    unsurveyed: tuple[int, ...] = (1997, 1998)

    natural_mortality: float = 0.1
    treatment_mortality: float = 0.55
    alpha: float = 500
    beta: float = 0.00018
    sigma: float = 0.6
    in_plot_share: float = 0.6
    #: Of recruits a hectare: among the areas, at the change year, and from cohort to cohort.
    share_sd: float = 0.9
    shift_sd: float = 0.5
    settlement_sd: float = 0.3
    #: The negative binomial size of the larvae under one sample.
    evenness: float = 0.25
    #: Of all lengths, from year to year. The St. Marys key has 0.2 at age 1, and 0.12 at age 3.
    growth_sd: float = 0.15
    #: So many larvae are aged, from the surveys of so many first years, as in the St. Marys.
    aged: int = 500
    aged_years: int = 9

    # The rest break the population model's assumptions, where they are not at their defaults.
    #: All lengths, against those of the St. Marys. It matters only where no larvae are aged.
    length_scale: float = 1.0
    #: Of the yearly steps in each area's recruits a hectare, as its habitat shifts.
    drift_sd: float = 0.0
    #: Of natural mortality from year to year, and of the log odds of each treatment's kill.
    mortality_sd: float = 0.0
    kill_sd: float = 0.0
    #: Once treatments begin, surveys go only to this share of the plots, which are the densest.
    surveyed_share: float = 1.0
    #: Above 0, each year treats so many hectares from the top of the last survey's large larvae.
    ranked_ha: float = 0.0
    transforming: tuple[float, ...] = tuple(TRANSFORMING)


def simulate_river(river: SimulatedRiver, rng: np.random.Generator) -> Simulation:
    areas = _areas(river, rng)
    hectares, inside = areas["area_ha"].to_numpy(), areas["in_plot"].to_numpy()
    years = np.arange(river.first_year - len(TRANSFORMING), river.last_year + 1)
    females = rng.lognormal(np.log(1500), 0.6, len(years) + 1).round()
    recruits = river.alpha * females * np.exp(rng.normal(-river.beta * females, river.sigma))
    weight = hectares * rng.lognormal(-1.5 * areas["along"], river.share_sd)
    weight *= np.where(inside, river.in_plot_share, 1 - river.in_plot_share) / np.where(
        inside, weight[inside].sum(), weight[~inside].sum()
    )

    larvae, seen = np.zeros((len(areas), len(TRANSFORMING))), np.zeros(len(areas))
    surveys, treatments, truth = [], [], []
    for year, cohort in zip(years.tolist(), recruits, strict=False):
        if year == river.change_year:
            weight = weight * rng.lognormal(0, river.shift_sd, len(areas))
        weight = weight * rng.lognormal(0, river.drift_sd, len(areas))
        before = _next_spring(river, larvae, cohort, weight, rng)
        times = _treatments(river, year, areas, seen, rng)
        log_odds = rng.normal(special.logit(river.treatment_mortality), river.kill_sd, len(areas))
        larvae = before * (special.expit(-log_odds) ** times)[:, None]
        if year < river.first_year:
            continue
        treatments += [(year, plot) for plot in areas["plot"].repeat(times)]
        transformers = (larvae @ np.array(river.transforming)).sum()
        truth.append((year, before.sum(), larvae.sum(), transformers, cohort))
        growth = river.length_scale * rng.lognormal(-(river.growth_sd**2) / 2, river.growth_sd)
        for period, present in (("pre", before), ("post", larvae)):
            samples = _effort(river, year, period, areas, rng)
            if year >= river.first_treatment:
                samples = samples * _chosen(river, before.sum(axis=1) / hectares)
            surveys.append(_survey(river, year, period, areas, samples, present, growth, rng))
        found = surveys[-1][0].groupby("plot")["catch"].mean()
        seen = 0.5 * seen + areas["plot"].map(found).fillna(0).to_numpy()
        if river.ranked_ha:
            seen = areas["plot"].map(_large_caught(*surveys[-1])).fillna(-1).to_numpy()

    samples, lengths = (pd.concat(parts, ignore_index=True) for parts in zip(*surveys, strict=True))
    names = ["natural_mortality", "treatment_mortality", "alpha", "beta", "sigma"]
    early = lengths[lengths["year"] < river.first_year + river.aged_years]
    aged = early.sample(min(river.aged, len(early)), random_state=rng).sort_index()
    next_year = _next_spring(river, larvae, recruits[-1], weight, rng) / hectares[:, None]
    of_aims = {
        "density": next_year.sum(axis=1),
        "large_larvae": next_year @ special.ndtr((MEAN_LENGTH_MM - _LARGE_MM) / LENGTH_SD_MM),
        "transformers": next_year @ np.array(river.transforming),
    }
    tables = {
        "larval_samples": samples,
        "larval_lengths": lengths.drop(columns="age"),
        "aged_larvae": aged[["year", "length_mm", "age"]].reset_index(drop=True),
        "plots": areas.loc[inside, ["plot", "area_ha", "region"]],
        "strata": areas.groupby(["region", "in_plot"], as_index=False)["area_ha"].sum(),
        "plot_treatments": pd.DataFrame(treatments, columns=["year", "plot"]),
        "female_spawners": pd.DataFrame({"year": [years[0] - 1, *years], "females": females}),
    }
    columns = ["year", "larvae_before_treatment", "larvae", "transformers", "recruits"]
    parameters = pd.DataFrame({"parameter": names, "value": [getattr(river, n) for n in names]})
    truths = {
        "truth_river": pd.DataFrame(truth, columns=columns),
        "truth_rates": parameters,
        "truth_next_year": areas.assign(**of_aims).loc[inside, ["plot", *of_aims]],
    }
    return Simulation(tables, truths)


def _large_caught(samples: pd.DataFrame, lengths: pd.DataFrame) -> pd.Series:
    """By plot, in a sample. The whole catch breaks a tie."""
    large = gear_correction(lengths["length_mm"]) * (lengths["length_mm"] > _LARGE_MM)
    of_sample = samples["sample"].map(large.groupby(lengths["sample"]).sum()).fillna(0)
    return (of_sample + 1e-3 * samples["catch"]).groupby(samples["plot"]).mean()


def _next_spring(
    river: SimulatedRiver,
    larvae: np.ndarray,
    recruits: float,
    weight: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """The larvae a year on and before any treatment, as (areas, ages)."""
    share = weight * rng.lognormal(0, river.settlement_sd, len(weight))
    this_year = rng.lognormal(-(river.mortality_sd**2) / 2, river.mortality_sd)
    staying = 1 - np.array(river.transforming)
    survivors = larvae * staying * np.exp(-river.natural_mortality * this_year)
    return np.column_stack([recruits * share / share.sum(), survivors[:, :-1]])


def _chosen(river: SimulatedRiver, density: np.ndarray) -> np.ndarray:
    """The outer areas, and the densest plots."""
    chosen = np.ones(len(density), bool)
    by_density = np.argsort(-density[: river.plots])
    chosen[by_density[round(river.surveyed_share * river.plots) :]] = False
    return chosen


def _areas(river: SimulatedRiver, rng: np.random.Generator) -> pd.DataFrame:
    """The plots, in a row down the upper four fifths of the river, and then the outer areas."""
    lengths, outer = map(np.array, zip(*REGIONS.values(), strict=True))
    along, ends = 0.8 * (np.arange(river.plots) + 0.5) / river.plots, lengths.cumsum()
    return pd.DataFrame(
        {
            "plot": [*map(str, range(1, river.plots + 1)), *[""] * len(REGIONS)],
            "region": [*np.array(list(REGIONS))[ends.searchsorted(along)], *REGIONS],
            "in_plot": np.arange(river.plots + len(REGIONS)) < river.plots,
            "area_ha": [*rng.uniform(2, 22, river.plots).round(1), *outer],
            "along": [*along, *(ends - lengths / 2)],
            "reach": [*[0] * river.plots, *lengths],
        }
    )


def _treatments(
    river: SimulatedRiver,
    year: int,
    areas: pd.DataFrame,
    seen: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """All plots in the second year and the last two; else the nine that lately gave most larvae."""
    times = np.zeros(len(areas), int)
    if river.ranked_ha:
        ranked = areas[: river.plots].iloc[np.argsort(-seen[: river.plots], kind="stable")]
        times[first_plots(ranked, river.ranked_ha).index] = year >= river.first_treatment
    elif year in (river.first_treatment + 1, river.last_year - 1, river.last_year):
        times[: river.plots] = 1
    elif year >= river.first_treatment and rng.random() < 0.8:
        densest = np.argsort(-seen[: river.plots], kind="stable")[:9]
        times[densest] = 1
        times[densest[0]] += rng.random() < 0.3
    return times


def _effort(
    river: SimulatedRiver, year: int, period: str, areas: pd.DataFrame, rng: np.random.Generator
) -> np.ndarray:
    """The samples in each area. The lower river's outer areas are covered every third year."""
    inside, hectares = areas["in_plot"].to_numpy(), areas["area_ha"].to_numpy()
    usual = np.ceil(hectares * np.where(inside, 0.66, 0.04))
    if year in river.unsurveyed:
        return np.zeros(len(areas), int)
    if period == "pre" and year >= river.last_year - 1:
        return np.ceil(4 * hectares * (inside & (rng.random(len(areas)) < 0.19))).astype(int)
    if period == "pre":
        return (usual * (year - river.first_treatment in (1, 3, 5))).astype(int)
    left_out = areas["region"].isin(LOWER_RIVER) & bool((year - river.first_year) % 3)
    return (usual * ~left_out.to_numpy()).astype(int)


def _survey(
    river: SimulatedRiver,
    year: int,
    period: str,
    areas: pd.DataFrame,
    samples: np.ndarray,
    larvae: np.ndarray,
    growth: float,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Samples and lengths. Before 2001, a positive catch gets a follow-up in the same clump."""
    area = np.repeat(np.arange(len(areas)), samples)
    clump = rng.gamma(river.evenness, 1 / river.evenness, len(area))
    under = larvae[area] * (SAMPLE_HA * clump / areas["area_ha"].to_numpy()[area])[:, None]
    sample, age, length = _catch(under, growth, rng)
    followed = np.unique(sample) if year < 2001 else sample[:0]
    again, more_ages, more_lengths = _catch(under[followed], growth, rng)
    sample = np.append(sample, len(area) + again)
    age, length = np.append(age, more_ages), np.append(length, more_lengths)

    place = _places(areas, samples, rng)
    rows = np.append(np.arange(len(area)), followed)
    ids = np.array([f"{period}-{n + 1}" for n in range(len(rows))], dtype=str)
    start = pd.Timestamp(year, 5 if period == "pre" else 7, 15)
    table = areas.iloc[area[rows]][["plot", "region", "in_plot"]].assign(
        year=year,
        period=period,
        sample=ids,
        date=(start + pd.to_timedelta(rows * 30 // max(len(area), 1), "D")).strftime("%Y-%m-%d"),
        latitude=(46.5 - place[rows, 1] / METRES_A_DEGREE).round(6),
        longitude=(-84.35 + place[rows, 0] / 76_600).round(6),
        adaptive=np.arange(len(rows)) >= len(area),
        catch=np.bincount(sample, minlength=len(rows)),
    )
    caught = {"year": year, "sample": ids[sample], "length_mm": length, "age": age}
    return table, pd.DataFrame(caught)


def _catch(under: np.ndarray, growth: float, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """The sample, age and length of each larva caught, from the numbers expected at each age."""
    sample, age = np.divmod(
        np.repeat(np.arange(under.size), rng.poisson(under).ravel()), under.shape[1]
    )
    length = rng.normal(growth * MEAN_LENGTH_MM[age], LENGTH_SD_MM[age])
    length = length.clip(min=_SHORTEST_MM).round()
    caught = rng.random(len(age)) < 1 / gear_correction(length)
    return sample[caught], age[caught] + 1, length[caught]


def _places(areas: pd.DataFrame, samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Metres east and south along a winding river, on a grid that keeps samples apart."""
    places = [np.empty((0, 2))]
    for area, count in zip(areas.itertuples(), samples, strict=True):
        side = int(100 * np.sqrt(area.area_ha) / _GRID_M)
        length, width = (
            (side, side) if area.in_plot else (int(45_000 * area.reach / _GRID_M) - 1, 30)
        )
        down, across = np.divmod(rng.choice(length * width, count, replace=False), width)
        down = 45_000 * area.along + _GRID_M * (down - length / 2)
        across = _GRID_M * (across - width / 2) + 1000 * (not area.in_plot)
        places.append(np.column_stack([down, 0.25 * down + 2500 * np.sin(down / 6000) + across]))
    return np.vstack(places)
