"""Simulated surveys of lake trout, and control effort, in the agencies' own layouts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.synthetic.simulation import Simulation


@dataclass(frozen=True)
class Trout:
    """The truth behind a lake's spring surveys. SDs are on the log scale, unless they are in mm."""

    lake: str = "Simulated lake"
    lifts: int = 25
    #: In an average lift, of all lengths.
    trout_a_lift: float = 16
    catch_sd: float = 0.6
    #: The SD of the yearly steps in the trout's abundance.
    abundance_sd: float = 0.1
    #: The mean length in the first year, its rise each year, and the SDs among fish and lifts.
    length_mm: float = 540
    growth_mm: float = 5
    length_sd_mm: float = 85
    lift_length_sd_mm: float = 25
    #: The logistic curve of marks on length.
    midpoint_mm: float = 650
    steepness: float = 0.015
    #: Marks go as length to this power instead, if it is given. At 0, length does not matter.
    power: float | None = None
    #: How the attacks vary among lifts, and among the trout of a lift.
    lift_sd: float = 0.5
    fish_sd: float = 0.0
    #: The correlation of a lift's attacks with the length of its trout.
    large_where_attacked: float = 0.0
    #: The SD of the yearly changes in the midpoint.
    midpoint_sd_mm: float = 0.0
    over_mm: float = 532


def simulate_trout(trout: Trout, attacks: pd.Series, rng: np.random.Generator) -> Simulation:
    """`attacks` is, by year, the marks on 100 trout of the usual lengths over the limit."""
    years = attacks.index.to_numpy()
    abundance = trout.trout_a_lift * np.exp(rng.normal(0, trout.abundance_sd, len(years)).cumsum())
    year = np.repeat(np.arange(len(years)), trout.lifts)
    caught = rng.poisson(abundance[year] * _mean_one(trout.catch_sd, rng.normal(size=len(year))))
    lift = np.repeat(np.arange(len(year)), caught)
    size, chance = rng.normal(size=(2, len(year)))
    mean_length = trout.length_mm + trout.growth_mm * year + trout.lift_length_sd_mm * size
    length = rng.normal(mean_length[lift], trout.length_sd_mm).clip(200, 1100).round()

    midpoints = rng.normal(trout.midpoint_mm, trout.midpoint_sd_mm, len(years))
    shapes = special.expit(trout.steepness * (length - midpoints[:, None]))
    if trout.power is not None:
        shapes = np.tile(length**trout.power, (len(years), 1))
    shapes /= shapes[:, length > trout.over_mm].mean(axis=1, keepdims=True)
    linked = trout.large_where_attacked
    of_lift = _mean_one(trout.lift_sd, linked * size + np.sqrt(1 - linked**2) * chance)
    expected = attacks.to_numpy()[year[lift]] / 100 * shapes[year[lift], np.arange(len(lift))]
    of_fish = _mean_one(trout.fish_sd, rng.normal(size=len(lift)))
    stages = rng.poisson((expected * of_lift[lift] * of_fish)[:, None] * [0.25, 0.35, 0.4])

    ids = np.array([f"{years[y]}-{n % trout.lifts + 1:02}" for n, y in enumerate(year)])
    gear = pd.DataFrame({"LiftID": ids, "Lake": trout.lake, "Year": years[year], "Month": 5})
    fish = {"LiftID": ids[lift], "FishID": np.arange(len(lift)) + 1, "SpeciesName": "Lake Trout"}
    marks = {"A1-A3": stages.sum(axis=1)} | dict(zip(("A1", "A2", "A3"), stages.T, strict=True))
    biodata = pd.DataFrame(fish | {"Length(mm)": length.astype(int)} | marks)

    counted = pd.DataFrame({"marks": marks["A1-A3"], "expected": expected})[length > trout.over_mm]
    plain = 100 * counted.groupby(year[lift][length > trout.over_mm]).mean()
    plain = plain.reindex(range(len(years))).set_axis(years)
    catches = pd.Series(caught).groupby(years[year])
    surveys = pd.DataFrame({"cpe": catches.mean(), "wound": plain["marks"]})
    surveys["lo"], surveys["hi"] = (surveys["cpe"] + z * catches.sem() for z in (-1.96, 1.96))
    truth = {"marks": attacks, "marks_on_own_trout": plain["expected"], "trout": abundance}
    return Simulation(
        {
            "trout_lifts": gear,
            "trout_marks": biodata,
            "trout_surveys": surveys.round(2).reset_index(names="year"),
        },
        {"truth_trout": pd.DataFrame(truth).reset_index(names="year").assign(lake=trout.lake)},
    )


def _mean_one(sd: float, standard: np.ndarray) -> np.ndarray:
    return np.exp(sd * standard - sd**2 / 2)


def control_table(treatments: pd.DataFrame, rng: np.random.Generator) -> bytes:
    """A ControlTable of one lake, with effort that follows the hectares treated."""
    hectares = treatments.groupby("year")["area_ha"].sum()
    a_hectare = np.array([2.5, 18, 0.4]) * rng.lognormal(0, 0.15, (len(hectares), 3))
    effort = (hectares.to_numpy()[:, None] * a_hectare).round().astype(int)
    rows = [
        ["", treatments["lake"].iloc[0], "", "", "Total", "", "", ""],
        ["Year", *["Field Days", "TFM", "Bayer"] * 2, "simulated"],
        *([year, *own, *own, "true"] for year, own in zip(hectares.index, effort, strict=True)),
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
