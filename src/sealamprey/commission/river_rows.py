"""Samples, lengths, plots and totals as rows of the Commission's four histories of the river."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from sealamprey.commission.cells import NA, as_cells
from sealamprey.commission.comments import NO_COMMENT
from sealamprey.larvae.survey.gear import SURVEY, gear_correction, initial_samples, measured_larvae

CATCH_COLUMNS = [
    "year", "mm", "dd", "stime", "period", "sampid", "transamp", "transect", "site", "boat",
    "latitude", "longitude", "region", "label", "inbplot", "plot.num", "new.numb", "sample",
    "cluster", "depth", "hab.type", "sub.major", "sub.minor1", "sub.minor2", "ab.total", "i.total",
    "sl.larv.n", "sl.larv.adj", "comment",
]  # fmt: skip
LENGTH_COLUMNS = ["year", "sampid", "length", "sl.larv.adj"]
PLOT_COLUMNS = [
    "year", "period", "new.numb", "meanlat", "meanlong", "area.ha", "n.samp", "catch", "meannperha",
    "sd.dens", "larvpe", "ptran", "tranpe", "pbig", "bigpe",
]  # fmt: skip
RIVER_COLUMNS = [
    "Year", "Design", "Type", "Period", "Trt", "Dates", "Samples", "Catch", "Area_ha", "PE", "SD",
    "LO", "HI", "CV",
]  # fmt: skip
#: The cells of a new year's file that no method reads, but that the history keeps.
_CARRIED = [
    "stime",
    "site",
    "sample",
    "sub.major",
    "sub.minor1",
    "sub.minor2",
    "ab.total",
    "i.total",
]
_FEET_A_METRE = 1 / 0.3048
_CLOCK = re.compile(r"(\d{1,2}):(\d{2})(?::\d{2}(?:\.\d+)?)?\s*([ap])?", re.IGNORECASE)


def _cells(values: dict[str, object], index: pd.Index) -> pd.DataFrame:
    """These files leave a missing value empty."""
    return as_cells(pd.DataFrame(values, index)).replace(NA, "")


def period_codes(rows: pd.DataFrame, untreated: Collection[int]) -> np.ndarray:
    """−1 before treatment, 1 after it, and 0 in a year without."""
    return np.where(rows["period"] == "pre", -1, np.where(rows["year"].isin(untreated), 0, 1))


def catch_rows(
    catches: pd.DataFrame, written: pd.DataFrame, untreated: Collection[int]
) -> pd.DataFrame:
    """`written` has the cells of any new year's files. The rows go by boat and then by time."""
    known = written.reindex(columns=["_year", "_sample", *_CARRIED, "comment"])
    # The workbook's ID is the history's site.
    for header in (header for header in written if header.casefold() in ("id", "_new id")):
        known["site"] = known["site"].mask(known["site"].isin(["", NA]), written[header])
    known = known.drop_duplicates(["_year", "_sample"]).set_index(["_year", "_sample"])
    theirs = known.reindex(pd.MultiIndex.from_frame(catches[["year", "sample"]]))
    theirs = theirs.astype(object).fillna("").replace(NA, "").set_axis(catches.index)
    date = pd.to_datetime(catches["date"].replace("", None), format="ISO8601")
    time = theirs["stime"].map(_hours_and_minutes).astype(float)
    values = {
        **{name: theirs[name] for name in _CARRIED},
        "year": catches["year"],
        "mm": date.dt.month,
        "dd": date.dt.day,
        "stime": time,
        "period": period_codes(catches, untreated),
        "sampid": catches["sample"],
        "boat": catches["boat"],
        "latitude": catches["latitude"],
        "longitude": catches["longitude"],
        "region": catches["region"],
        "inbplot": catches["in_plot"].astype(int),
        "new.numb": catches["plot"],
        "sample": theirs["sample"].replace("", "2").mask(catches["adaptive"].astype(bool), "3"),
        "depth": (catches["depth_m"] * _FEET_A_METRE).round(6),
        "hab.type": catches["habitat"],
        "sl.larv.n": catches["larvae"],
        "sl.larv.adj": catches["adjusted_catch"],
        "comment": theirs["comment"].replace("", NO_COMMENT),
    }
    order = catches.assign(time=time).sort_values(["year", "boat", "date", "time"], kind="stable")
    rows = _cells(values, catches.index).loc[order.index]
    return rows.reindex(columns=CATCH_COLUMNS, fill_value="")


def _hours_and_minutes(cell: str) -> float:
    """A time as the history has it: 14:05 is 1405."""
    if clock := _CLOCK.search(cell):
        hours, half = int(clock[1]), (clock[3] or "").lower()
        return 100 * (hours % 12 + 12 * (half == "p") if half else hours) + int(clock[2])
    number = float(pd.to_numeric(cell, errors="coerce"))
    if 0 < number < 1:  # A spreadsheet's share of a day.
        hours, minutes = divmod(round(number * 86_400) // 60, 60)
        return 100 * hours + minutes
    return number if 0 <= number < 2400 else np.nan


def length_rows(lengths: pd.DataFrame, correction: str) -> pd.DataFrame:
    larvae = measured_larvae(lengths)
    values = {
        "year": larvae["year"],
        "sampid": larvae["sample"],
        "length": larvae["length_mm"],
        "sl.larv.adj": gear_correction(larvae["length_mm"], correction),
    }
    return _cells(values, larvae.index)


def plot_rows(ranking: pd.DataFrame, catches: pd.DataFrame) -> pd.DataFrame:
    """The ranking after treatment. A plot's position is the mean of its samples'."""
    by_plot = initial_samples(catches).groupby(["year", "plot"])
    plots = ranking[ranking["period"] == "post"]
    plots = plots.join(by_plot[["latitude", "longitude"]].mean(), on=["year", "plot"])
    density = plots["larvae_per_ha"].where(plots["larvae_per_ha"] > 0)
    values = {
        "year": plots["year"],
        "period": 1,
        "new.numb": plots["plot"],
        "meanlat": plots["latitude"],
        "meanlong": plots["longitude"],
        "area.ha": plots["area_ha"],
        "n.samp": plots["samples"],
        "catch": plots["larvae"],
        "meannperha": plots["larvae_per_ha"],
        "sd.dens": plots["sd_per_ha"],
        "larvpe": plots["total_larvae"],
        "ptran": plots["transformers_per_ha"] / density,
        "tranpe": plots["total_transformers"],
        "pbig": plots["estimate"] / density,
        "bigpe": plots["total_large"],
    }
    return _cells(values, plots.index)


def river_rows(
    totals: pd.DataFrame,
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    upper_regions: Collection[str],
    untreated: Collection[int],
) -> pd.DataFrame:
    """The Commission's totals. One that rests on the other period's survey has no design.

    `catches` has each sample's `metamorphosing` animals, which count in this file's Catch.
    """
    own = totals[totals["method"] == "commission"]
    surveyed = set(totals.loc[totals["method"] == "surveyed", SURVEY].itertuples(index=False))
    samples = initial_samples(catches)
    samples = samples[samples["region"].isin(strata["region"])]
    about = []
    for year, period in own[SURVEY].itertuples(index=False):
        of_year = samples[samples["year"] == year]
        two_surveys = {(year, "pre"), (year, "post")} <= surveyed
        survey = of_year[of_year["period"] == period] if two_surveys else of_year
        seen = (year, period) in surveyed
        about.append(_survey(survey, strata, upper_regions) if seen else _NO_SURVEY)
    codes = period_codes(own, untreated)
    values = {
        **pd.DataFrame(about, own.index).reindex(columns=RIVER_COLUMNS),
        "Year": own["year"],
        "Period": codes,
        "Trt": own["period"].mask(codes == 0, ""),
        "PE": own["estimate"],
        "SD": own["se"],
        "LO": own["lower"],
        "HI": own["upper"],
        "CV": own["se"] / own["estimate"],
    }
    return _cells(values, own.index)


_NO_SURVEY: dict[str, object] = {"Design": "none", "Type": "none"}


def _survey(
    samples: pd.DataFrame, strata: pd.DataFrame, upper_regions: Collection[str]
) -> dict[str, object]:
    regions = set(samples["region"])
    extent = "upper" if regions == set(upper_regions) else "partial"
    dates = pd.to_datetime(samples["date"].replace("", None), format="ISO8601").dropna()
    ends = [dates.min(), dates.max()] if len(dates) else []
    return {
        "Design": "strat",
        "Type": "whole" if regions == set(strata["region"]) else extent,
        "Dates": " - ".join(f"{date.month}/{date.day}" for date in ends),
        "Samples": len(samples),
        "Catch": (samples["larvae"] + samples["metamorphosing"]).sum(),
        "Area_ha": strata["area_ha"].sum(),
    }
