"""Dates with their time of day, as UTC."""

import re

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import Cell, text_of
from sealamprey.inputs.rows import as_dates

_CLOCK = re.compile(
    r"[T ]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap])?(?(4)\.?m\.?)"
    r" ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$",
    re.I | re.ASCII,
)
#: Excel's days, with the fraction of one.
_SERIAL = re.compile(r"\d{5}[.,](\d+)", re.ASCII)
_DAY_S = 86_400
#: No clock on Earth is further from UTC.
_FARTHEST_ZONE_H = 14


def without_clock(text: str) -> str:
    return _CLOCK.sub("", text)


def is_date_alone(cell: Cell) -> bool:
    text = text_of(cell)
    return not (_SERIAL.fullmatch(text) or _CLOCK.search(text))


def clock(cell: Cell) -> tuple[float, float]:
    """The seconds since midnight, and the seconds ahead of UTC where the cell gives an offset.

    A date alone is midnight. NaN is no time of day, or no offset.
    """
    text = text_of(cell)
    if serial := _SERIAL.fullmatch(text):
        return round(float(f"0.{serial[1]}") * _DAY_S), np.nan
    if not (found := _CLOCK.search(text)):
        return 0, np.nan
    hour, minute, second = int(found[1]), int(found[2]), float(found[3] or 0)
    if hour > (12 if found[4] else 23) or minute > 59 or second >= 61:
        return np.nan, np.nan
    if found[4]:
        hour = hour % 12 + 12 * (found[4].casefold() == "p")
    seconds, zone = 3600 * hour + 60 * minute + second, found[5]
    if not zone or zone.isalpha():
        return seconds, 0 if zone else np.nan
    hours, minutes = int(zone[1:3]), int(zone[3:].lstrip(":") or 0)
    if hours > _FARTHEST_ZONE_H or minutes > 59:
        return np.nan, np.nan
    ahead = 3600 * hours + 60 * minutes
    return seconds, ahead if zone[0] == "+" else -ahead


def in_utc(dates: pd.Series, clocks: np.ndarray, zone: str) -> pd.Series:
    """ISO dates and their `clock` as ISO times, or "". A repeated hour is the later one."""
    seconds, ahead = (pd.to_timedelta(values, unit="s") for values in clocks.T)
    written = as_dates(dates).astype("M8[us]") + seconds
    later = np.zeros(len(written), bool)
    zoned = written.dt.tz_localize(zone, later, pd.Timedelta(hours=1)).dt.tz_convert(None)
    times = (written - ahead).fillna(zoned).dt.strftime("%Y-%m-%d %H:%M:%S.%f").astype("str")
    return times.str.removesuffix(".000000").fillna("")
