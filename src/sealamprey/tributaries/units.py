"""The units of treatment, and which of them each survey and treatment belongs to."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from sealamprey.lake_names import plain
from sealamprey.tributaries.growth import LENTIC, STREAM

UNIT = ["lake", "stream", "reach"]
M2_A_HECTARE = 10_000


def with_defaults(units: pd.DataFrame) -> pd.DataFrame:
    lentic = units["lentic"].astype("boolean").fillna(False).astype(bool)
    usual = pd.Series(np.where(lentic, LENTIC.kill, STREAM.kill), units.index)
    units = units.assign(lentic=lentic, kill=units["kill"].fillna(usual))
    return with_distinct_names(units).reset_index(drop=True)


def with_distinct_names(units: pd.DataFrame) -> pd.DataFrame:
    """A name that several streams have gains each one's code, or else its lake."""
    name = units["name"].where(units["name"] != "", units["stream"]).astype(str)
    is_shared = units.groupby(["lake", "stream"]).ngroup().groupby(name).transform("nunique") > 1
    mark = units["stream"].where(units["stream"] != name, units["lake"]).astype(str)
    return units.assign(name=units["name"].mask(is_shared, name + " (" + mark + ")"))


def labels(units: pd.DataFrame) -> pd.Series:
    """Such as Mill Creek/upper, by which settings can name a unit too."""
    name = units["name"].where(units["name"] != "", units["stream"]).astype(str)
    return (name + "/" + units["reach"].astype(str)).str.removesuffix("/")


def matches(units: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Each `row` with each `unit` that it may be of, by their positions.

    A row without a reach is of its whole stream, but not of a lentic area off that stream. A unit
    without a reach takes in the reaches that are no units themselves.
    """
    keys = [key for key in ("lake", "stream") if key in rows]
    own = units[[*UNIT, "lentic"]].assign(unit=np.arange(len(units)))
    pairs = rows[[*keys, "reach"]].assign(row=np.arange(len(rows)))
    pairs = pairs.merge(own, on=keys, suffixes=("", "_of_unit"))
    whole_stream, is_lentic = pairs["reach"] == "", pairs["lentic"].fillna(0).astype(bool)
    kinds = [
        (pairs["reach"] == pairs["reach_of_unit"]) & ~whole_stream,
        whole_stream & ~is_lentic,
        whole_stream | (pairs["reach_of_unit"] == ""),
    ]
    closeness = pd.Series(np.select(kinds, [3, 2, 1], 0), pairs.index)
    best = closeness == closeness.groupby(pairs["row"]).transform("max")
    return pairs.loc[best & (closeness > 0), ["row", "unit"]]


def with_units(units: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, once for each of their units."""
    pairs = matches(units, rows)
    return rows.iloc[pairs["row"]].assign(unit=pairs["unit"].to_numpy()).reset_index(drop=True)


def real(treatments: pd.DataFrame) -> pd.DataFrame:
    """An area of 0 says that there was no treatment."""
    return treatments[treatments["area_ha"] != 0]


def recent_spending(units: pd.DataFrame, treatments: pd.DataFrame | None, years: int = 5) -> float:
    """What the treatments of a recent year would cost today, on average. NaN without any."""
    if treatments is None or treatments.empty:
        return np.nan
    first = max(treatments["year"].max() - years + 1, treatments["year"].min())
    treated = with_units(units, real(treatments)).drop_duplicates(["unit", "year"])
    costs = units["cost_usd"].to_numpy()[treated.loc[treated["year"] >= first, "unit"]]
    return float(costs.sum() / (treatments["year"].max() - first + 1) or np.nan)


def named(units: pd.DataFrame, names: Sequence[str]) -> Iterator[tuple[str, np.ndarray]]:
    """The positions of the units that each name means: [lake/]stream[/reach], by code or name."""
    known: dict[tuple[str, ...], set[int]] = {}
    for position, unit in enumerate(units.itertuples() if names else ()):
        for stream in {unit.stream, unit.name or unit.stream}:
            for lake in ("", f"{unit.lake}/"):
                for reach in ("", f"/{unit.reach}"):
                    known.setdefault(_parts(lake + stream + reach), set()).add(position)
    for name in names:
        yield name, np.array(sorted(known.get(_parts(name), ())), int)


def _parts(name: str) -> tuple[str, ...]:
    return tuple(plain(part) for part in name.split("/") if part.strip())
