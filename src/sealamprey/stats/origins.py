"""Where a figure under `commission` comes from: the values of the column `origin`."""

from collections.abc import Iterable

RECORD, RECOMPUTED = "record", "recomputed"


def listed_years(years: Iterable[float]) -> str:
    return ", ".join(f"{year:.0f}" for year in sorted(set(years)))
