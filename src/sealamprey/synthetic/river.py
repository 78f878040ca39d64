"""A simulated river like the St. Marys, with the records that its survey crews would keep."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import TRANSFORMING
from sealamprey.larvae.survey.gear import gear_correction
from sealamprey.synthetic.simulation import Simulation

SAMPLE_HA = 2.44e-4
#: Each region's share of the river's length, and its hectares outside the plots.
REGIONS = {"1": (0.15, 800), "2": (0.3, 1000), "5": (0.05, 200), "3": (0.3, 3200), "4": (0.2, 1800)}
LOWER_RIVER = ["3", "4"]
MEAN_LENGTH_MM = np.array([33, 60, 82, 101, 116, 128])
_GRID_M = 35


@dataclass(frozen=True)
class River:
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


def simulate_river(river: River, rng: np.random.Generator) -> Simulation:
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
        share = weight * rng.lognormal(0, river.settlement_sd, len(areas))
        survivors = larvae * (1 - TRANSFORMING) * np.exp(-river.natural_mortality)
        before = np.column_stack([cohort * share / share.sum(), survivors[:, :-1]])
        times = _treatments(river, year, areas, seen, rng)
        larvae = before * (1 - river.treatment_mortality) ** times[:, None]
        if year < river.first_year:
            continue
        treatments += [(year, plot) for plot in areas["plot"].repeat(times)]
        truth.append((year, before.sum(), larvae.sum(), (larvae @ TRANSFORMING).sum(), cohort))
        for period, present in (("pre", before), ("post", larvae)):
            samples = _effort(river, year, period, areas, rng)
            surveys.append(_survey(river, year, period, areas, samples, present, rng))
        found = surveys[-1][0].groupby("plot")["catch"].mean()
        seen = 0.5 * seen + areas["plot"].map(found).fillna(0).to_numpy()

    samples, lengths = (pd.concat(parts, ignore_index=True) for parts in zip(*surveys, strict=True))
    names = ["natural_mortality", "treatment_mortality", "alpha", "beta", "sigma"]
    tables = {
        "larval_samples": samples,
        "larval_lengths": lengths,
        "plots": areas.loc[inside, ["plot", "area_ha", "region"]],
        "strata": areas.groupby(["region", "in_plot"], as_index=False)["area_ha"].sum(),
        "plot_treatments": pd.DataFrame(treatments, columns=["year", "plot"]),
        "female_spawners": pd.DataFrame({"year": [years[0] - 1, *years], "females": females}),
    }
    columns = ["year", "larvae_before_treatment", "larvae", "transformers", "recruits"]
    parameters = pd.DataFrame({"parameter": names, "value": [getattr(river, n) for n in names]})
    return Simulation(
        tables, {"truth_river": pd.DataFrame(truth, columns=columns), "truth_rates": parameters}
    )


def _areas(river: River, rng: np.random.Generator) -> pd.DataFrame:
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
    river: River, year: int, areas: pd.DataFrame, seen: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """All plots in the second year and the last two; else the nine that lately gave most larvae."""
    times = np.zeros(len(areas), int)
    if year in (river.first_treatment + 1, river.last_year - 1, river.last_year):
        times[: river.plots] = 1
    elif year >= river.first_treatment and rng.random() < 0.8:
        densest = np.argsort(-seen[: river.plots], kind="stable")[:9]
        times[densest] = 1
        times[densest[0]] += rng.random() < 0.3
    return times


def _effort(
    river: River, year: int, period: str, areas: pd.DataFrame, rng: np.random.Generator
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
    river: River,
    year: int,
    period: str,
    areas: pd.DataFrame,
    samples: np.ndarray,
    larvae: np.ndarray,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Samples and lengths. Before 2001, a positive catch gets a follow-up in the same clump."""
    area = np.repeat(np.arange(len(areas)), samples)
    clump = rng.gamma(river.evenness, 1 / river.evenness, len(area))
    under = larvae[area] * (SAMPLE_HA * clump / areas["area_ha"].to_numpy()[area])[:, None]
    sample, length = _catch(under, rng)
    followed = np.unique(sample) if year < 2001 else sample[:0]
    again, more = _catch(under[followed], rng)
    sample, length = np.append(sample, len(area) + again), np.append(length, more)

    place = _places(areas, samples, rng)
    rows = np.append(np.arange(len(area)), followed)
    ids = np.array([f"{period}-{n + 1}" for n in range(len(rows))], dtype=str)
    start = pd.Timestamp(year, 5 if period == "pre" else 7, 15)
    table = areas.iloc[area[rows]][["plot", "region", "in_plot"]].assign(
        year=year,
        period=period,
        sample=ids,
        date=(start + pd.to_timedelta(rows * 30 // max(len(area), 1), "D")).strftime("%Y-%m-%d"),
        latitude=(46.5 - place[rows, 1] / 111_195).round(6),
        longitude=(-84.35 + place[rows, 0] / 76_600).round(6),
        adaptive=np.arange(len(rows)) >= len(area),
        catch=np.bincount(sample, minlength=len(rows)),
    )
    return table, pd.DataFrame({"year": year, "sample": ids[sample], "length_mm": length})


def _catch(under: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The sample and length of each larva caught, from the numbers expected at each age."""
    sample, age = np.divmod(
        np.repeat(np.arange(under.size), rng.poisson(under).ravel()), under.shape[1]
    )
    length = (MEAN_LENGTH_MM[age] * rng.lognormal(0, 0.11, len(age))).round()
    caught = rng.random(len(age)) < 1 / gear_correction(length)
    return sample[caught], length[caught]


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
