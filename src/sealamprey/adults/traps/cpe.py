"""One index of catch per effort from several kinds of trap: Young (2005), chapter 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.filled_catch import gear_seasons
from sealamprey.stats.estimates import estimates_table, from_log
from sealamprey.stats.two_way import common_scale


@dataclass(frozen=True)
class CpeIndex:
    catchability: pd.DataFrame
    index: pd.DataFrame


def gear_cpe(
    catches: pd.DataFrame,
    streams: pd.DataFrame,
    marked_at: str = "trap",
    runs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each gear's mean CPE in a year: the season's catch a km² of watershed, over its streams.

    The CPE includes the catch that was `filled` for weeks not fished, and `fill_se` is its error.
    `removed` is the real catch less the fish that went back into the river with a mark. From
    `runs` come the seasons that have a doubtful week.
    """
    seasons = gear_seasons(catches)
    if runs is not None:
        doubtful = runs[statuses.season_doubts(runs) == statuses.DOUBTFUL_WEEK]
        in_doubt = seasons.set_index(SEASON).index.isin(doubtful.set_index(SEASON).index)
        seasons.loc[in_doubt, "status"] = statuses.DOUBTFUL_WEEK
    seasons["removed"] = (seasons["caught"] - seasons["marked"] * (marked_at == "trap")).clip(0)
    seasons = seasons.merge(streams[["lake", "stream", "watershed_km2"]], on=["lake", "stream"])
    area = seasons["watershed_km2"]
    by_gear = (
        seasons.assign(
            cpe=(seasons["caught"] + seasons["filled"]) / area,
            variance=seasons["variance"] / area**2,
        )
        .groupby(["lake", "year", "gear"], as_index=False)
        .agg(
            cpe=("cpe", "mean"),
            sd=("cpe", "std"),
            traps=("cpe", "size"),
            catch=("caught", "sum"),
            removed=("removed", "sum"),
            filled=("filled", "sum"),
            fill_se=("variance", "sum"),
            status=("status", statuses.gravest),
        )
    )
    return by_gear.assign(fill_se=np.sqrt(by_gear["fill_se"]) / by_gear["traps"])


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
                years.append(row | _estimate(fit.levels, year, variance, df, _from_fills(of_year)))
    keys = ["lake", "year"]
    index = estimates_table(years, keys, ["traps", "catch", "removed"])
    return CpeIndex(
        estimates_table(gears, ["lake", "gear"], ["years", "reference"]),
        statuses.with_doubts(index, by_gear.reindex(columns=[*keys, "status"]), keys),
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


def _from_fills(cells: pd.DataFrame) -> float:
    """The variance that filled weeks add to a year's log index."""
    cv = (cells.get("fill_se", 0) / cells["cpe"]).fillna(0)
    return float(((cv * cells["traps"] / cells["traps"].sum()) ** 2).sum())


def _estimate(
    fitted: pd.DataFrame, name: Any, variance: float, df: float, from_fills: float = 0
) -> dict[str, Any]:
    if name not in fitted.index:
        return {"status": "no_overlap"}
    value, unscaled = fitted.loc[name, ["value", "variance"]]
    return from_log(value, np.sqrt(variance * unscaled + from_fills), df)
