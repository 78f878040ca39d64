"""The Commission's checks of a new year's trap catches and estimates.

The new year is each lake's latest. Earlier years only say what is usual.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.inputs.problems import Level
from sealamprey.inputs.rows import Rows

#: The Commission's limits, as multiples of the highest and lowest catch of the years before.
YEARS_BEFORE, TIMES_HIGHEST, TIMES_LOWEST = 5, 1.5, 0.5
#: Our wider net, for catch and efficiency: so many SDs of the stream's logs, over so many years.
_SDS, _LEAST_SD, _FEWEST_YEARS = 3, 0.1, 5
_PART_SEASON = 0.75
_CHECK = "Check the row."


def check_new_year(
    tables: Mapping[str, Rows], seasons: pd.DataFrame, lakes: Sequence[IndexLake]
) -> None:
    """`seasons` has the `catch` and `estimate` of each stream and year, from any table."""
    members = [(lake.name, stream) for lake in lakes for stream in lake.streams]
    latest = seasons.groupby("lake")["year"].max()
    before = seasons["lake"].map(latest) - seasons["year"]
    usual = seasons[before.between(1, YEARS_BEFORE)].groupby(STREAM)["catch"].agg(["min", "max"])
    catches = seasons.set_index(SEASON)["catch"]
    with_values = set(_streams(seasons[before == 0]))
    listed = set(with_values)

    if rows := tables.get("stream_estimates"):
        new = rows["year"] == rows["lake"].map(latest)
        in_index = _streams(rows.frame).isin(members)
        odd = _against_recent_catches(rows, new, "catch", rows.lookup(catches, SEASON), usual)
        _against_all_years(rows, new, odd)
        _without_estimate(rows, new & ~_in_records(rows, tables), in_index)
        listed |= set(_streams(rows.frame[new & rows.has("catch")]))
    if traps := tables.get("trap_catches"):
        first = (traps["year"] == traps["lake"].map(latest)) & ~traps.frame.duplicated(SEASON)
        first &= _streams(traps.frame).isin(members) & ~_in_records(traps, tables)
        first &= ~_part_seasons(traps)
        _against_recent_catches(traps, first, "stream", traps.lookup(catches, SEASON), usual)

    reporter = rows or tables["trap_catches"]

    def report(level: Level, lake: str, stream: str, message: str, remedy: str = "") -> None:
        about = {"column": "stream", "value": stream, "remedy": remedy}
        year = f"{lake} {latest[lake]:.0f}".strip()
        reporter.problems.add(level, reporter.table.name, message, detail=year, **about)

    excluded = {
        (row.lake, row.stream)
        for frame in (rows.excluded if rows else ())
        for row in frame[frame["year"] == frame["lake"].map(latest)].itertuples()
    }
    for lake, stream in members:
        if (lake, stream) not in with_values | excluded and lake in latest:
            message = "an index stream has nothing for the latest year"
            remedy = "If it was trapped, add its row. If a correction leaves it out, do nothing."
            report("warning", lake, stream, message, remedy)
    for lake, stream in usual.index[usual["max"] > 0] if rows else ():
        if (lake, stream) not in listed | excluded and (lake, stream) not in members:
            message = "a stream with a catch in the five years before has no row in the latest year"
            report("info", lake, stream, message)


def _streams(frame: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(frame[STREAM])


def _part_seasons(traps: Rows) -> pd.Series:
    """Far fewer weeks than usual have a record, as when a season is under way."""
    weeks = traps.frame[traps["caught"].notna()].groupby(SEASON)["week"].nunique()
    return traps.lookup(weeks / weeks.groupby(STREAM).transform("median"), SEASON) < _PART_SEASON


def _in_records(rows: Rows, tables: Mapping[str, Rows]) -> pd.Series:
    """Where the season is in the other table too: as weekly records, or as a reported total."""
    other = tables.get(
        "recaptures" if rows.table.name == "stream_estimates" else "stream_estimates"
    )
    if other is None:
        return pd.Series(False, rows.frame.index)
    return rows.lookup(other.frame.groupby(SEASON).size(), SEASON).notna()


def _against_recent_catches(
    rows: Rows, new: pd.Series, column: str, catch: pd.Series, usual: pd.DataFrame
) -> pd.Series:
    """Returns the rows that draw a warning."""
    lowest, highest = (rows.lookup(usual[end], STREAM) for end in ("min", "max"))
    none = new & ~(catch > 0) & (highest > 0)
    if column == "catch":
        none &= rows.has("catch")
    high = new & (catch > TIMES_HIGHEST * highest)
    low = new & (catch < TIMES_LOWEST * lowest) & ~none
    far = "the catch is far outside this stream's five years before, at {}, and is used as it is"
    for where, message in (
        (none, "there is no catch, though the stream had one in the five years before"),
        (high, far.format("over 1.5 times their highest")),
        (low, far.format("under half their lowest")),
    ):
        parts = (part[where] for part in (rows["stream"], catch.fillna(0), lowest, highest))
        detail = list(map("{} caught {:,.0f} against {:,.0f} to {:,.0f}".format, *parts))
        remedy = "Check the count, and whether the trap worked."
        rows.warn(where, column, message, remedy, detail=pd.Series(detail, where.index[where]))
    return none | high | low


def _against_all_years(rows: Rows, new: pd.Series, catch_reported: pd.Series) -> None:
    frame = rows.frame
    efficiency = frame["catch"] / frame["estimate"].where(frame["estimate"] > 0)
    by_stream = [frame["lake"], frame["stream"]]
    for what, column, values, logs, wanted in (
        ("catch", "catch", frame["catch"], np.log1p(frame["catch"]), new & ~catch_reported),
        ("trap efficiency", "estimate", efficiency, np.log(efficiency.where(efficiency > 0)), new),
    ):
        history = logs.mask(new).groupby(by_stream)
        spread = history.transform("std").clip(lower=_LEAST_SD)
        far = (logs - history.transform("mean")).abs() > _SDS * spread
        far &= wanted & (history.transform("count") >= _FEWEST_YEARS)
        usual = values.mask(new).groupby(by_stream).transform("median")
        detail = [
            f"{value:.5g} against a median of {median:.5g}"
            for value, median in zip(values[far], usual[far], strict=True)
        ]
        message = f"the {what} is far outside this stream's history, and is used as it is"
        rows.warn(far, column, message, _CHECK, detail=pd.Series(detail, far.index[far]))


def _without_estimate(rows: Rows, new: pd.Series, in_index: np.ndarray) -> None:
    lacking = new & rows["estimate"].isna() & (rows["catch"].notna())
    rows.warn(
        lacking & in_index & rows["index_contribution"].isna(),
        "estimate",
        "an index stream has no estimate in the latest year, so its run is filled in",
        "Do nothing if it had too few recaptures.",
        values=rows["stream"],
    )
    message = "a trapped stream has no estimate in the latest year"
    rows.report("info", lacking & ~in_index, "estimate", message, "", values=rows["stream"])
