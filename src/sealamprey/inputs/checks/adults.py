"""Checks of the adult tables, alone and against each other."""

import difflib
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sealamprey.adults.index.great_lakes import ST_MARYS, index_lakes
from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.runs import LEAST_CV_PERCENT, ODD_FACTOR, far_above_its_catch
from sealamprey.inputs.checks.index_history import (
    check_against_streams,
    check_contributions,
    check_intervals,
)
from sealamprey.inputs.checks.new_year import check_new_year
from sealamprey.inputs.rows import Rows
from sealamprey.lake_names import names_lake

COHORT = ["lake", "feeding_year", "stage"]
#: The spawners' mean weight has not changed by this factor in any lake's record. A judgement.
_ODD_WEIGHT = 3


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
    if biology := tables.get("spawner_biology"):
        weight, usual = biology["weight_g"], biology["weight_g"].median()
        odd = (weight > _ODD_WEIGHT * usual) | (weight < usual / _ODD_WEIGHT)
        message = f"the weight is far from the other years' {usual:,.0f} g, and is used as it is"
        biology.warn(odd, "weight_g", message, "Check the value and its unit.")
    if estimates := tables.get("stream_estimates"):
        _estimates(estimates)
        check_contributions(estimates, tables.get("index_history"))
        if recaptures := tables.get("recaptures"):
            _also_weekly(estimates, recaptures)
    if record := tables.get("index_history"):
        check_intervals(record)
    streams = tables.get("streams")
    if streams and streams.whole:
        _known_streams(tables, streams)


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
    if not releases:
        return
    total = recoveries.frame.groupby(COHORT)["recovered"].transform("sum")
    allowed = recoveries.lookup(releases.frame.groupby(COHORT)["released"].sum(), COHORT)
    if releases.whole:
        allowed = allowed.fillna(0)
    over = (total > allowed) & (recoveries["recovered"] > 0)
    detail = list(map("{:.0f} recovered in all, {:.0f} released".format, total, allowed))
    recoveries.error(
        over,
        "recovered",
        "more recovered than were released in that feeding year and stage",
        "Correct this row, or tag_releases.",
        detail=pd.Series(detail, over.index),
    )


def _estimates(rows: Rows) -> None:
    frame = rows.frame
    has_estimate = frame["estimate"].notna()
    message = "an estimate of zero, which marking cannot give, is treated as missing"
    rows.warn(frame["estimate"] == 0, "estimate", message, "Correct it, or leave the cell empty.")
    frame["estimate"] = frame["estimate"].mask(frame["estimate"] == 0)
    message = "more fish marked at the trap than it caught, or than the estimate can hold twice"
    too_many = (frame["marked"] > frame["catch"]) | (frame["marked"] > 0.6 * frame["estimate"])
    remedy = "Correct it. For fish that were marked elsewhere, write 0."
    rows.warn(too_many, "marked", f"{message}, so it is taken as empty", remedy)
    frame["marked"] = frame["marked"].mask(too_many)
    has_cv = frame["cv_percent"].notna()
    for column in ("cv_percent", "index_cv_percent"):
        message = "a CV that is not positive, which is treated as missing"
        rows.warn(frame[column] <= 0, column, message, "Correct it, or leave the cell empty.")
        frame[column] = frame[column].mask(frame[column] <= 0)

    # The earlier years of one of the Commission's histories were checked when they were new.
    latest = frame["year"] == frame.groupby("lake")["year"].transform("max")
    unchecked = latest | ~rows.of_history
    _cvs_as_shares(rows, unchecked)
    message = f"the estimate is over {ODD_FACTOR} times what its catch usually means in this stream"
    rows.warn(far_above_its_catch(frame) & ~latest, "estimate", message, "Check the row.")
    estimated, st_marys = unchecked & frame["estimate"].notna(), frame["stream"] == ST_MARYS
    no_catch = frame["catch"].isna() & rows.has("catch") & ~st_marys
    above_catch = frame["estimate"] / frame["catch"] - 1
    for where, column, message in (
        (no_catch, "catch", "an estimate without a catch"),
        (above_catch < -1e-9, "estimate", "an estimate below the catch"),
        (above_catch.abs() <= 1e-9, "estimate", "an estimate that is not above the catch"),
    ):
        rows.warn(estimated & where, column, f"{message}, used as it is", "Check the row.")
    message = (
        "an estimate without a CV; where one is needed, it gets its lake's median, or else 25%"
    )
    remedy = "Fill it in, if it is known."
    rows.warn(estimated & ~has_cv & ~st_marys, "cv_percent", message, remedy)
    rows.report("info", estimated & ~has_cv & st_marys, "cv_percent", message, remedy)
    lone_cv = unchecked & frame["cv_percent"].notna() & ~has_estimate
    rows.warn(lone_cv, "estimate", "a CV without an estimate, which is not used", "Check the row.")


def _cvs_as_shares(rows: Rows, unchecked: pd.Series) -> None:
    cvs = rows["cv_percent"]
    remedy = "Write 15% as 15, not 0.15. It sways the fills of other streams too."
    whole_file = cvs.notna() & (
        cvs.groupby(rows["_source"], sort=False).transform("max") < LEAST_CV_PERCENT
    )
    first = whole_file & ~rows["_source"].where(whole_file).duplicated()
    message = "every CV in the file is below 1 percent, and is used as it is"
    rows.warn(first, "cv_percent", message, remedy)
    message = "a CV below 1 percent, which may be a share, and is used as it is"
    rows.warn(unchecked & (cvs < LEAST_CV_PERCENT) & ~whole_file, "cv_percent", message, remedy)


def _also_weekly(estimates: Rows, recaptures: Rows) -> None:
    found = estimates.lookup(recaptures.frame.groupby(SEASON)["recaptured"].sum(), SEASON) > 0
    message = "the season also has weekly records, whose estimate is used where they allow one"
    estimates.warn(
        found & estimates["estimate"].notna(), "estimate", message, "Do nothing if the two agree."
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


def check_seasons(
    tables: Mapping[str, Rows], weekly_catches: pd.DataFrame | None, settings: Mapping[str, Any]
) -> None:
    """The seasons of all tables together: the new year, and the published index."""
    records = [tables[name] for name in ("stream_estimates", "trap_catches") if name in tables]
    if not records or not all(rows.whole for rows in records):
        return
    seasons = _seasons(tables.get("stream_estimates"), weekly_catches)
    record = tables.get("index_history")
    names = list(dict.fromkeys([*seasons["lake"], *(record["lake"] if record else [])]))
    chosen = settings.get("adult_index.lakes", {})
    for key in chosen if names != [""] or len(chosen) > 1 else []:
        if not any(names_lake(key, lake) for lake in names):
            message = "the setting adult_index.lakes names a lake that this study lacks"
            remedy = f"Check its name. The study's lakes are: {', '.join(names)}."
            records[0].problems.add(
                "warning", records[0].table.name, message, value=key, remedy=remedy
            )
    if len(seasons):
        lakes = index_lakes(
            seasons, tables["streams"].frame if "streams" in tables else None, chosen
        )
        check_new_year(tables, seasons, lakes)
        if record:
            check_against_streams(record, seasons, lakes)


def _seasons(reported: Rows | None, weekly_catches: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each stream and year of which anything is known."""
    measures = ["catch", "estimate", "index_contribution"]
    parts = [reported.frame] if reported else []
    if weekly_catches is not None:
        sums = weekly_catches.groupby(SEASON)["caught"].sum(min_count=1)
        parts.append(sums.rename("catch").reset_index())
    types = dict.fromkeys(["year", *measures], float)
    seasons = pd.concat(
        [part.reindex(columns=[*SEASON, *measures]).astype(types) for part in parts]
    )
    return seasons.groupby(SEASON, as_index=False).first().dropna(how="all", subset=measures)
