"""Where the samples are, and the plots as far as their samples show."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

METRES_A_DEGREE = 111_195


def located(catches: pd.DataFrame) -> pd.DataFrame:
    """The samples with a position. One more than a degree from the middle is a typing error."""
    place = catches[["latitude", "longitude"]].astype(float)
    return catches[((place - place.median()).abs() < 1).all(axis=1)]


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

    @property
    def _metres_a_degree(self) -> np.ndarray:
        return METRES_A_DEGREE * np.array([max(np.cos(np.radians(self.latitude)), 0.01), 1])

    def to_metres(self, longitude_latitude: np.ndarray) -> np.ndarray:
        return (longitude_latitude - [self.longitude, self.latitude]) * self._metres_a_degree

    def to_degrees(self, east_north: np.ndarray) -> np.ndarray:
        return east_north / self._metres_a_degree + [self.longitude, self.latitude]

    def of(self, places: pd.DataFrame) -> np.ndarray:
        return self.to_metres(places[["longitude", "latitude"]].to_numpy(float))
