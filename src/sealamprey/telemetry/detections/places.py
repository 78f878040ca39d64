"""Where receivers stand, and how far apart."""

from typing import Any

import numpy as np
import pandas as pd

#: The centre of some receivers, and the distance from it to the farthest.
PLACE = ["latitude", "longitude", "radius_m"]
_EARTH_RADIUS_M = 6_371_000


def metres(latitude: Any, longitude: Any, other_latitude: Any, other_longitude: Any) -> Any:
    """In a straight line on an equirectangular map."""
    north = np.radians(other_latitude - latitude)
    east = np.radians((other_longitude - longitude + 180) % 360 - 180)
    narrowing = np.cos(np.radians(latitude + other_latitude) / 2)
    return _EARTH_RADIUS_M * np.hypot(north, east * narrowing)


def spread(points: pd.DataFrame) -> pd.DataFrame:
    """The PLACE of each `site`, from points that may have a radius of their own."""
    points = points.reindex(columns=["site", *PLACE]).astype(dict.fromkeys(PLACE, float))
    points = points.dropna(subset=["latitude", "longitude"]).drop_duplicates()
    by_site = points.groupby("site")[["latitude", "longitude"]]
    centre = by_site.transform("median")
    away = metres(points["latitude"], points["longitude"], centre["latitude"], centre["longitude"])
    radius = (away + points["radius_m"].fillna(0)).groupby(points["site"]).max()
    return by_site.median().round(6).assign(radius_m=radius.round())
