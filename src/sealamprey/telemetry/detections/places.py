"""Where receivers stand, and how far apart."""

from typing import Any

import numpy as np
import pandas as pd
from pyproj import Geod

#: The centre of some receivers, and the distance from it to the farthest.
PLACE = ["latitude", "longitude", "radius_m"]
_EARTH = Geod(a=6_371_000, f=0)


def metres(latitude: Any, longitude: Any, other_latitude: Any, other_longitude: Any) -> Any:
    """In a straight line."""
    ends: Any = np.array([longitude, latitude, other_longitude, other_latitude], float)
    return _EARTH.inv(ends[0], ends[1], ends[2], ends[3])[2]


def spread(points: pd.DataFrame) -> pd.DataFrame:
    """The PLACE of each `site`, from points that may have a radius of their own."""
    points = points.reindex(columns=["site", *PLACE]).astype(dict.fromkeys(PLACE, float))
    points = points.dropna(subset=["latitude", "longitude"]).drop_duplicates()
    by_site = points.groupby("site")[["latitude", "longitude"]]
    centre = by_site.transform("median")
    away = metres(points["latitude"], points["longitude"], centre["latitude"], centre["longitude"])
    radius = (away + points["radius_m"].fillna(0)).groupby(points["site"]).max()
    return by_site.median().round(6).assign(radius_m=radius.round())
