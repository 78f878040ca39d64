"""Checks of the adult tables, alone and against each other."""

import difflib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.index.great_lakes import index_lakes, names_lake
from sealamprey.inputs.checks.index_history import check_intervals
from sealamprey.inputs.rows import Rows

SEASON = ["lake", "stream", "year"]
COHORT = ["lake", "feeding_year", "stage"]


def check_adults(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    if recoveries := tables.get("tag_recoveries"):
        _tags(recoveries, tables.get("tag_releases"))
    if rates := tables.get("wounding_rates"):
        message, zero = "a rate of zero has no logarithm", rates["wounds_per_100_fish"] == 0
        rates.set_aside(zero, "wounds_per_100_fish", message, "Pool it with other samples.")
    if pairs := tables.get("stock_recruit"):
        for column in ("stock", "recruits"):
            message = "the pair is not positive and has no logarithm"
            pairs.set_aside(pairs[column] < 0, column, message, "Check the value.")
            # A zero stays in the table, so that the fits can say that they left it out.
            left_out = f"{message}, so the fits leave it out"
            pairs.warn(pairs[column] == 0, column, left_out, "Check the value.")
    if estimates := tables.get("stream_estimates"):
        _estimates(estimates)
        _against_history(estimates)
        if recaptures := tables.get("recaptures"):
            _also_weekly(estimates, recaptures)
    if record := tables.get("index_history"):
        check_intervals(record)
    streams = tables.get("streams")
    if streams and streams.whole:
        _known_streams(tables, streams)
    _index_streams(tables, settings)


def _numbers(template: str, *columns: pd.Series) -> pd.Series:
    return pd.Series(
        [template.format(*row) for row in zip(*columns, strict=True)], columns[0].index
    )


def _exceeds(
    rows: Rows,
    column: str,
    by: list[str],
    other: Rows,
    limit: str,
    other_by: list[str],
    message: str,
) -> None:
    """An error wherever a column's sum is above the matching sum in another table."""
    total = rows.frame.groupby(by)[column].transform("sum")
    allowed = rows.lookup(other.frame.groupby(other_by)[limit].sum(), by)
    if other.whole:
        allowed = allowed.fillna(0)
    over = (total > allowed) & (rows[column] > 0)
    detail = _numbers(f"{{:.0f}} {column} in all, {{:.0f}} {limit}", total[over], allowed[over])
    rows.error(over, column, message, f"Correct this row, or {other.table.name}.", detail=detail)


def _set_sums_of_streams_aside(recoveries: Rows) -> None:
    """A row without a stream that repeats the sum of two or more streams of its cohort."""
    cohorts = recoveries.frame.groupby(COHORT, dropna=False)
    is_sum = (recoveries["stream"] == "") & (cohorts["examined"].transform("size") > 2)
    for count in ("examined", "recovered"):
        is_sum &= 2 * recoveries[count] == cohorts[count].transform("sum")
    message = "the row is the total of the streams"
    recoveries.set_aside(is_sum, "examined", message, "If it is a stream, give its name.")


def _tags(recoveries: Rows, releases: Rows | None) -> None:
    _set_sums_of_streams_aside(recoveries)
    over = recoveries["recovered"] > recoveries["examined"]
    recoveries.error(over, "recovered", "more recovered than examined", "Correct one of them.")
    if releases:
        message = "more recovered than were released in that feeding year and stage"
        _exceeds(recoveries, "recovered", COHORT, releases, "released", COHORT, message)


def _estimates(rows: Rows) -> None:
    frame = rows.frame
    message = "an estimate of zero, which marking cannot give, is treated as missing"
    rows.warn(frame["estimate"] == 0, "estimate", message, "Correct it, or leave the cell empty.")
    frame["estimate"] = frame["estimate"].mask(frame["estimate"] == 0)
    estimated = frame["estimate"].notna()
    without_cv = estimated & frame["cv_percent"].isna()
    for column in ("cv_percent", "index_cv_percent"):
        message = "a CV that is not positive, which is treated as missing"
        rows.warn(frame[column] <= 0, column, message, "Correct it, or leave the cell empty.")
        frame[column] = frame[column].mask(frame[column] <= 0)
    for _, cvs in frame["cv_percent"].dropna().groupby(frame["_source"], sort=False):
        if cvs.max() < 1:
            message = "every CV in the file is below 1 percent, and is used as it is"
            rows.warn(
                frame.index == cvs.index[0], "cv_percent", message, "Write 15% as 15, not 0.15."
            )
    for where, column, message in (
        (
            estimated & frame["catch"].isna() & rows.has("catch"),
            "catch",
            "an estimate without a catch",
        ),
        (
            frame["estimate"] < frame["catch"] * (1 - 1e-9),
            "estimate",
            "an estimate below the catch",
        ),
    ):
        rows.warn(where, column, f"{message}, used as it is", "Check the row.")
    message = (
        "an estimate without a CV; where one is needed, it gets its lake's median, or else 25%"
    )
    rows.warn(without_cv, "cv_percent", message, "Fill it in, if it is known.")


def _also_weekly(estimates: Rows, recaptures: Rows) -> None:
    found = estimates.lookup(recaptures.frame.groupby(SEASON)["recaptured"].sum(), SEASON) > 0
    message = "the season also has weekly records, whose estimate is used where they allow one"
    estimates.warn(
        found & estimates["estimate"].notna(), "estimate", message, "Nothing, if the two agree."
    )


def _against_history(rows: Rows) -> None:
    """The latest year's catch and trap efficiency, against five or more earlier years."""
    frame = rows.frame
    latest = frame["year"] == frame.groupby("lake")["year"].transform("max")
    efficiency = frame["catch"] / frame["estimate"].where(frame["estimate"] > 0)
    for what, column, values, logs in (
        ("catch", "catch", frame["catch"], np.log1p(frame["catch"])),
        ("trap efficiency", "estimate", efficiency, np.log(efficiency.where(efficiency > 0))),
    ):
        by_stream = [frame["lake"], frame["stream"]]
        history = logs.mask(latest).groupby(by_stream)
        spread = history.transform("std").clip(lower=0.1)
        far = (logs - history.transform("mean")).abs() > 3 * spread
        far &= latest & (history.transform("count") >= 5)
        usual = values.mask(latest).groupby(by_stream).transform("median")
        rows.warn(
            far,
            column,
            f"the {what} is far outside this stream's history, and is used as it is",
            "Check the row.",
            detail=_numbers("{:.5g} against a median of {:.5g}", values[far], usual[far]),
        )


def _known_streams(tables: Mapping[str, Rows], streams: Rows) -> None:
    listed = pd.Series(True, pd.MultiIndex.from_frame(streams.frame[["lake", "stream"]]))
    names = streams["stream"].tolist()
    for rows in (tables[name] for name in ("trap_catches", "stream_estimates") if name in tables):
        unknown = rows.lookup(listed, ["lake", "stream"]).isna()
        unknown &= ~rows.frame.duplicated(["lake", "stream"])
        near = [
            difflib.get_close_matches(s, names, n=1, cutoff=0.8)
            for s in rows["stream"][unknown][:50]
        ]
        hints = pd.Series(
            [f"did you mean {n[0]}?" if n else "" for n in near], unknown[unknown].index[:50]
        )
        rows.warn(
            unknown,
            "stream",
            "the stream is not in the streams table, so it counts in no CPE or lake total",
            "Add it there with its watershed area, or correct its name.",
            detail=hints.reindex(rows.frame.index).fillna(""),
        )
    by_lake = ("tag_releases", "spawner_biology", "lake_abundance", "stream_treatments")
    for name in (*by_lake, "wounding_rates"):
        if other := tables.get(name):
            unknown = ~other["lake"].isin(streams["lake"]) & ~other["lake"].duplicated()
            message = "the streams table has no stream in this lake"
            other.warn(unknown, "lake", message, "Check the lake's name.")


def _index_streams(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    """Each index stream should have something for its lake's latest year."""
    records = [tables[name] for name in ("stream_estimates", "trap_catches") if name in tables]
    if not records or not all(rows.whole for rows in records):
        return
    measures = ["catch", "estimate", "caught", "index_contribution"]
    seasons = pd.concat([rows.frame for rows in records]).reindex(columns=[*SEASON, *measures])
    seasons = seasons.dropna(how="all", subset=measures)
    streams = tables["streams"].frame if "streams" in tables else None
    chosen, lakes = settings.get("adult_index.lakes", {}), list(seasons["lake"].unique())
    for key in chosen if lakes != [""] or len(chosen) > 1 else []:
        if not any(names_lake(key, lake) for lake in lakes):
            message = "the setting adult_index.lakes names a lake that this study lacks"
            remedy = f"Check its name. The study's lakes are: {', '.join(lakes)}."
            records[0].problems.add(
                "warning", records[0].table.name, message, value=key, remedy=remedy
            )
    for lake in index_lakes(seasons, streams, chosen):
        of_lake = seasons[seasons["lake"] == lake.name]
        year = of_lake["year"].max()
        present = set(of_lake.loc[of_lake["year"] == year, "stream"])
        for stream in (stream for stream in lake.streams if stream not in present):
            records[0].problems.add(
                "warning",
                records[0].table.name,
                "an index stream has nothing for the latest year",
                column="stream",
                value=stream,
                detail=f"{lake.name} {year:.0f}".strip(),
                remedy="Add its row, if it was trapped.",
            )
