"""Where next year's samples should go, to narrow the river's total.

They are spread evenly within each stratum, so that every estimator can use them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import stacked

#: A stratum's variance can be estimated from so many samples, and an empty one still be watched.
LEAST_IN_STRATUM = 5
SITE_COLUMNS = ["site", "latitude", "longitude", *STRATUM, "plot", "density"]


@dataclass(frozen=True)
class Prospect:
    """The forecast of the strata that are to be surveyed."""

    #: `outlook.outlook`, with the `area_ha` of each place's stratum.
    places: pd.DataFrame

    @property
    def size(self) -> float:
        return float(self.places["size"].iloc[0])

    @cached_property
    def strata(self) -> pd.DataFrame:
        """area_ha, larvae, places, and the `sd` of one sample's estimate of those larvae."""
        rows = self.places
        # A negative binomial catch, as the density that it stands for.
        square = rows["density"] ** 2 * (1 + 1 / self.size + 1 / rows["catch"])
        parts = rows[[*STRATUM, "area_ha"]].assign(
            mean=rows["share"] * rows["density"], square=rows["share"] * square
        )
        table = parts.groupby(STRATUM).agg(
            area_ha=("area_ha", "first"),
            places=("mean", "size"),
            mean=("mean", "sum"),
            square=("square", "sum"),
        )
        sd = np.sqrt(table["square"] - table["mean"] ** 2)
        return table.assign(larvae=table["area_ha"] * table["mean"], sd=table["area_ha"] * sd)


def allocate(prospect: Prospect, samples: int, usual: pd.Series) -> pd.Series:
    """Neyman's allocation: each next sample goes where it lowers Σ sd² / n most.

    The plan rests on the samples inside the plots, so those strata keep their `usual` ones.
    """
    strata = prospect.strata
    variance, places = strata["sd"].to_numpy() ** 2, strata["places"].to_numpy()
    least = np.minimum(min(LEAST_IN_STRATUM, samples // len(strata)), places)
    kept = (usual * strata.index.get_level_values("in_plot")).to_numpy().clip(least, places) - least
    given = least + (kept * min((samples - least.sum()) / max(kept.sum(), 1), 1)).astype(int)
    for _ in range(min(samples, places.sum()) - given.sum()):
        gain = variance / np.maximum(given * (given + 1), 1e-9)
        given[np.argmax(np.where(given < places, gain, -1))] += 1
    return pd.Series(given, strata.index)


def sites(prospect: Prospect, allocation: pd.Series, rng: np.random.Generator) -> pd.DataFrame:
    """The places of the samples, numbered in the order of a curve that winds through the river."""
    places = prospect.places
    places = places.iloc[np.argsort(_along_curve(places[["x", "y"]].to_numpy()), kind="stable")]
    chosen = [_spread(own["share"], allocation[key], rng) for key, own in places.groupby(STRATUM)]
    table = places[places.index.isin(np.concatenate(chosen))]
    names = [f"S{number:04}" for number in range(1, len(table) + 1)]
    return stacked([table.assign(site=names, density=table["density"].round())], SITE_COLUMNS)


def _along_curve(points: np.ndarray, step_m: float = 20) -> np.ndarray:
    """Each point's place on a Morton curve, which keeps near points near."""
    squares = ((points - points.min(axis=0)) / step_m).astype(np.int64)
    bits = np.arange(20)
    return (((squares[:, :, None] >> bits) & 1) << (2 * bits + [[0], [1]])).sum(axis=(1, 2))


def _spread(shares: pd.Series, number: int, rng: np.random.Generator) -> pd.Index:
    """A systematic sample, in which each place's chance goes with its share, up to 1."""
    number = min(int(number), len(shares))
    chance, certain = np.zeros(len(shares)), np.zeros(len(shares), bool)
    weight = shares.to_numpy(float) + 1e-12
    while number > certain.sum():
        chance = np.where(certain, 1, (number - certain.sum()) * weight / weight[~certain].sum())
        if not (chance > 1).any():
            break
        certain |= chance >= 1
    positions = np.searchsorted(np.cumsum(chance.clip(0, 1)), rng.random() + np.arange(number))
    return shares.index[np.unique(positions.clip(0, len(shares) - 1))]
