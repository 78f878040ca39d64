"""One index of catch per effort from several kinds of trap: Young (2005), chapter 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM, among
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.filled_catch import gear_seasons
from sealamprey.adults.traps.runs import whole_years
from sealamprey.adults.traps.stakes import season_stakes, stakes_of
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import doubts_of, has, judged, qualified
from sealamprey.stats.estimates import estimates_table, from_log, stacked, with_interval_faults
from sealamprey.stats.two_way import common_scale


@dataclass(frozen=True)
class CpeIndex:
    catchability: pd.DataFrame
    index: pd.DataFrame


def season_cpe(
    catches: pd.DataFrame,
    streams: pd.DataFrame,
    marked_at: str = "trap",
    runs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The `gear_seasons` with their `cpe`, which includes the catch filled for weeks not fished.

    `removed` is the real catch less the fish that went back into the river with a mark, and `stake`
    the share of the CPE that the status could move. From `runs` come the seasons that have a
    doubtful week, and the share of each catch that was `recaptured`.
    """
    seasons = gear_seasons(catches).assign(recaptured_share=0.0)
    if runs is not None:
        seasons = seasons[among(seasons, whole_years(runs))].reset_index(drop=True)
        known = seasons[SEASON].merge(runs.drop_duplicates(SEASON), how="left")
        doubtful = has(statuses.season_doubts(known), statuses.DOUBTFUL_WEEK)
        seasons = qualified(seasons, statuses.DOUBTFUL_WEEK, doubtful)
        recaptured = known["recaptured"].astype(float) / known["catch"].astype(float)
        seasons["recaptured_share"] = recaptured.fillna(0) * (marked_at == "trap")
    seasons = seasons.merge(streams[[*STREAM, "watershed_km2"]], on=STREAM)
    whole = seasons["caught"] + seasons["filled"]
    filling = pd.DataFrame({"catch": seasons["caught"], "filled_catch": whole})
    return seasons.assign(
        cpe=whole / seasons["watershed_km2"],
        removed=(seasons["caught"] - seasons["marked"] * (marked_at == "trap")).clip(0),
        stake=season_stakes(filling, doubts_of(seasons)),
    )


def mean_cpe(seasons: pd.DataFrame) -> pd.DataFrame:
    """By lake, year and gear. `fill_se` is the error of the catch that was filled."""
    keys = ["lake", "year", "gear"]
    cells = seasons.assign(variance=seasons["variance"] / seasons["watershed_km2"] ** 2).groupby(
        keys, as_index=False
    )
    by_gear = cells.agg(
        cpe=("cpe", "mean"),
        sd=("cpe", "std"),
        traps=("cpe", "size"),
        catch=("caught", "sum"),
        removed=("removed", "sum"),
        filled=("filled", "sum"),
        fill_se=("variance", "sum"),
    )
    stakes = seasons["stake"] * seasons["cpe"] / cells["cpe"].transform("sum")
    of_seasons = doubts_of(seasons)
    doubts = [inherited(of_seasons[rows.index], stakes[rows.index]) for _, rows in cells]
    by_gear = by_gear.assign(
        fill_se=np.sqrt(by_gear["fill_se"]) / by_gear["traps"],
        **stacked([pd.DataFrame(doubts)], ["status", "in_doubt"]),
    )
    return judged(by_gear)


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
                doubt = {"status": _doubts(of_gear)["status"]}
                gears.append(row | doubt | _estimate(fit.offsets, gear, variance, df))
        for year, of_year in cells.groupby("year"):
            row = {"lake": lake, "year": year, **of_year[["traps", "catch", "removed"]].sum()}
            if row["catch"] == 0:
                years.append(row | {"estimate": 0, "status": "no_catch"})
            else:
                level = _estimate(fit.levels, year, variance, df, _from_fills(of_year))
                years.append(row | _doubts(of_year) | level)
    catchability = estimates_table(gears, ["lake", "gear"], ["years", "reference"])
    index = estimates_table(years, ["lake", "year"], ["traps", "catch", "removed", "in_doubt"])
    return CpeIndex(with_interval_faults(catchability), with_interval_faults(index))


def _doubts(cells: pd.DataFrame) -> dict[str, Any]:
    """Each cell counts by its traps. One without a catch has no logarithm, and was left out."""
    empty = cells["cpe"] == 0
    stakes = stakes_of(cells).mask(empty, 1.0) * cells["traps"] / cells["traps"].sum()
    return inherited(doubts_of(cells).mask(empty, "zero_left_out"), stakes)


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
