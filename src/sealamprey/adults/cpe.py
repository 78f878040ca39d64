"""One index of catch per effort from several kinds of trap: Young (2005), chapter 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, from_log
from sealamprey.stats.two_way import common_scale


@dataclass(frozen=True)
class CpeIndex:
    catchability: pd.DataFrame
    index: pd.DataFrame


def gear_cpe(catches: pd.DataFrame, streams: pd.DataFrame, marked_at: str = "trap") -> pd.DataFrame:
    """Each gear's mean CPE in a year: the season's catch a km² of watershed, over its streams.

    `removed` is the catch less the fish that went back into the river with a mark.
    """
    keys = ["lake", "year", "gear", "stream"]
    seasons = catches.groupby(keys, as_index=False)[["caught", "marked"]].sum()
    seasons["removed"] = (seasons["caught"] - seasons["marked"] * (marked_at == "trap")).clip(0)
    seasons = seasons.merge(streams[["lake", "stream", "watershed_km2"]], on=["lake", "stream"])
    return (
        seasons.assign(cpe=seasons["caught"] / seasons["watershed_km2"])
        .groupby(["lake", "year", "gear"], as_index=False)
        .agg(
            cpe=("cpe", "mean"),
            sd=("cpe", "std"),
            traps=("cpe", "size"),
            catch=("caught", "sum"),
            removed=("removed", "sum"),
        )
    )


def cpe_index(by_gear: pd.DataFrame, reference_gear: str = "portable") -> CpeIndex:
    """Equation 1: minimize Σ traps · (log CPE − log catchability − log index)².

    The index is in the reference gear's units. In a year with one gear it is CPE / catchability.
    """
    gears: list[dict[str, Any]] = []
    years: list[dict[str, Any]] = []
    for lake, cells in by_gear.groupby("lake"):
        positive = cells[cells["cpe"] > 0]
        reference = _reference(positive if len(positive) else cells, reference_gear)
        fit = common_scale(
            positive.assign(
                source=positive["gear"], log_value=np.log(positive["cpe"]), weight=positive["traps"]
            ),
            reference,
        )
        variance, df = (fit.rss / fit.df, fit.df) if fit.df else _among_streams(positive)

        for gear, of_gear in cells.groupby("gear"):
            row = {
                "lake": lake,
                "gear": gear,
                "years": len(of_gear),
                "reference": gear == reference,
            }
            if gear == reference:
                gears.append(row | {"estimate": 1, "se": 0, "lower": 1, "upper": 1})
            else:
                gears.append(row | _estimate(fit.offsets, gear, variance, df))
        for year, of_year in cells.groupby("year"):
            row = {"lake": lake, "year": year, **of_year[["traps", "catch", "removed"]].sum()}
            if row["catch"] == 0:
                years.append(row | {"estimate": 0, "status": "no_catch"})
            else:
                years.append(row | _estimate(fit.levels, year, variance, df))
    return CpeIndex(
        estimates_table(gears, ["lake", "gear"], ["years", "reference"]),
        estimates_table(years, ["lake", "year"], ["traps", "catch", "removed"]),
    )


def _reference(cells: pd.DataFrame, wanted: str) -> str:
    traps = cells.groupby("gear")["traps"].sum()
    named = [gear for gear in traps.index if gear.casefold().split() == wanted.casefold().split()]
    return str(named[0] if named else traps.idxmax())


def _among_streams(cells: pd.DataFrame) -> tuple[float, float]:
    """One trap's variance on the log scale, where gears share too few years to leave residuals."""
    df = (cells["traps"] - 1).sum()
    pooled = ((cells["traps"] - 1) * (cells["sd"] / cells["cpe"]) ** 2).sum()
    return (pooled / df, df) if df else (np.nan, np.nan)


def _estimate(fitted: pd.DataFrame, name: Any, variance: float, df: float) -> dict[str, Any]:
    if name not in fitted.index:
        return {"status": "no_overlap"}
    value, unscaled = fitted.loc[name, ["value", "variance"]]
    return from_log(value, np.sqrt(variance * unscaled), df)
