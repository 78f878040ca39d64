"""Where the samples are, and the plots as far as their samples show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pyproj import Proj

METRES_A_DEGREE = 111_195
_EARTH_RADIUS_M = float(np.degrees(METRES_A_DEGREE))
SWAPPED = "in Antarctica"
FAR_FROM_REST = "over a degree from the other samples"
FAR_FROM_PLOT = "far from the other samples of its plot"
#: A sample is far from its plot beyond this distance, and this many times the median sample's.
#: Both are judgements: the longest plots of the St. Marys are over 2 km long.
_FAR_M, _FAR_TIMES = 1500, 6
_SOUTHERNMOST = -60


def misplaced(samples: pd.DataFrame) -> pd.Series:
    """For each sample, why its position must be a typing error. Empty where it need not be."""
    place = samples[["latitude", "longitude"]].astype(float).dropna()
    faults = pd.Series("", samples.index)
    faults[place.index[place["latitude"] < _SOUTHERNMOST]] = SWAPPED
    place = place[place["latitude"] >= _SOUTHERNMOST]
    if place.empty:
        return faults
    # The commonest whole degrees, since the median of two halves of the world lies in neither.
    usual = place.round().value_counts(sort=False).idxmax()
    middle = place[((place - list(usual)).abs() <= 1).all(axis=1)].median()
    near = ((place - middle).abs() < 1).all(axis=1)
    faults[place.index[~near]] = FAR_FROM_REST

    plot = samples.loc[place.index[near], "plot"].loc[lambda names: names != ""]
    points = pd.DataFrame(Projection.around(place[near]).of(place.loc[plot.index]), plot.index)
    away = np.hypot(*(points - points.groupby(plot).transform("median")).to_numpy().T)
    typical = pd.Series(away, plot.index).groupby(plot).transform("median")
    faults[plot.index[(away > _FAR_M) & (away > _FAR_TIMES * typical)]] = FAR_FROM_PLOT
    return faults


def located(catches: pd.DataFrame) -> pd.DataFrame:
    """The samples with a position that is not `misplaced`."""
    known = catches[["latitude", "longitude"]].notna().all(axis=1)
    return catches[known.to_numpy() & (misplaced(catches.reset_index(drop=True)) == "").to_numpy()]


def plot_locations(catches: pd.DataFrame) -> pd.DataFrame:
    samples = located(catches)
    return (
        samples[samples["plot"] != ""]
        .groupby("plot", as_index=False)
        .agg(
            latitude=("latitude", "median"),
            longitude=("longitude", "median"),
            samples=("plot", "size"),
        )
    )


@dataclass(frozen=True)
class Projection:
    """Metres east and north of a point, on an equirectangular map. It suits one river."""

    latitude: float
    longitude: float

    @classmethod
    def around(cls, places: pd.DataFrame) -> "Projection":
        """About the nearest tenth of a degree, so that a new survey does not shift a grid."""
        middle = places[["latitude", "longitude"]].astype(float).median().fillna(0).round(1)
        return cls(*middle)

    @cached_property
    def _map(self) -> Proj:
        centre = {"lat_0": self.latitude, "lon_0": self.longitude, "R": _EARTH_RADIUS_M}
        return Proj(centre | {"proj": "eqc", "lat_ts": min(abs(self.latitude), 89)})

    def to_metres(self, longitude_latitude: np.ndarray) -> np.ndarray:
        longitude, latitude = np.moveaxis(longitude_latitude, -1, 0)
        return np.stack(self._map(longitude, latitude), axis=-1)

    def to_degrees(self, east_north: np.ndarray) -> np.ndarray:
        east, north = np.moveaxis(east_north, -1, 0)
        return np.stack(self._map(east, north, inverse=True), axis=-1)

    def of(self, places: pd.DataFrame) -> np.ndarray:
        return self.to_metres(places[["longitude", "latitude"]].to_numpy(float))
