"""All files' detections, once each, as the checked table of events."""

from collections.abc import Sequence
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs.detections.identities import Known, deployments
from sealamprey.inputs.detections.stored import LAG, TIME, Stored
from sealamprey.telemetry.detections.events import (
    AFTER_CAPTURE,
    BEFORE_RELEASE,
    OTHER_TAG,
    PAST_TAG_LIFE,
    REASONS,
    SET_ASIDE,
    events_of,
    to_times,
)
from sealamprey.telemetry.detections.fish import EXPORTED, lifetimes
from sealamprey.telemetry.detections.places import PLACE, spread

_TAG_AND_RECEIVER = ["transmitter_codespace", "transmitter_id", "receiver_sn"]
_WHY_SET_ASIDE = f"""CASE
    WHEN is_foreign THEN {SET_ASIDE[OTHER_TAG]}
    WHEN time < released THEN {SET_ASIDE[BEFORE_RELEASE]}
    WHEN time > caught THEN {SET_ASIDE[AFTER_CAPTURE]}
    WHEN time > tag_ends THEN {SET_ASIDE[PAST_TAG_LIFE]}
    ELSE 0 END::TINYINT"""
#: Each reason's warning, and its remedy.
_WARNINGS = {
    BEFORE_RELEASE: (
        "the tag was heard before its fish's release",
        "Do nothing if it was being tested. Otherwise correct the time of release, or its zone.",
    ),
    AFTER_CAPTURE: (
        "the tag was heard after its fish's capture",
        "Do nothing if it was out of the fish. If the fish was let go, empty its time of capture. "
        "If the tag went into another fish, list that one in tagged_fish with its transmitter.",
    ),
    PAST_TAG_LIFE: (
        "the tag was heard past the end of its life",
        "Do nothing if the code has been used again. If the tag lasted longer, raise its life.",
    ),
    OTHER_TAG: (
        "no fish in tagged_fish has this tag, and the row names none or another project's",
        "Do nothing if it is a test tag or another study's. Otherwise give the tag to its fish, in "
        "the column transmitter of tagged_fish.",
    ),
}


def checked_events(
    database: duckdb.DuckDBPyConnection,
    files: Sequence[Stored],
    codes: pd.DataFrame,
    known: Known,
    max_lag_s: float | None,
    time_zone: str,
) -> pd.DataFrame:
    """`codes` are those of `identities.identify`."""
    fish, animals = pd.factorize(codes["animal_id"], sort=True)
    site, sites = pd.factorize(codes["glatos_array"], sort=True)
    exported = codes[list(EXPORTED)].replace("", None).groupby(fish).min().fillna("").astype(str)
    exported["animal_id"] = animals
    lives = lifetimes(exported, known.tagged_fish, known.tag_life_days, time_zone)
    exported["tag_ends"] = _as_text(lives["tag_ends"]).reindex(animals).to_numpy()

    numbers = codes[["file", "code"]].assign(
        fish=fish, site=site, tag_and_receiver=codes.groupby(_TAG_AND_RECEIVER).ngroup()
    )
    limits = lives.reindex(codes["animal_id"]).set_axis(codes.index)
    numbers = numbers.astype(np.int32).join(limits).assign(is_foreign=codes["foreign"].astype(bool))
    _stack(database, files, numbers)
    events = events_of(_without_repeats(database, files), max_lag_s)
    _report_set_aside(files, events, animals)

    for name in ("first", "last"):
        events[name] = _as_text(events[name])
    events = exported.take(events["fish"]).reset_index(drop=True).join(events)
    events["site"] = sites[events["site"]]
    events["set_aside"] = events["event"].map(REASONS).fillna("").astype(str)
    events = events.join(_places(codes, events, known.receivers), on="site")
    counted = ["animal_id", "event", "site", "first", "last", "detections"]
    return events[[*counted, *EXPORTED, "tag_ends", "set_aside", *PLACE]]


def _as_text(times: pd.Series) -> pd.Series:
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").fillna("").astype(str)


def _stack(
    database: duckdb.DuckDBPyConnection, files: Sequence[Stored], numbers: pd.DataFrame
) -> None:
    """Make the view `stacked`, in which fish and sites are numbers."""
    database.register("codes", numbers)
    selections = [
        f"SELECT fish, site, tag_and_receiver, time, {LAG in own.source.headers} AS has_lag, "
        f"min_lag, {_WHY_SET_ASIDE} AS aside, file, position "
        f"FROM {own.table} JOIN codes USING (code) WHERE file = {number}"
        for number, own in enumerate(files)
    ]
    database.execute(
        "CREATE VIEW stacked AS SELECT 0 AS fish, 0 AS site, 0 AS tag_and_receiver, "
        "NULL::TIMESTAMP AS time, true AS has_lag, 0.0::DOUBLE AS min_lag, 0::TINYINT AS aside, "
        f"0 AS file, 0 AS position WHERE false {''.join(f' UNION ALL {s}' for s in selections)}"
    )


def _without_repeats(
    database: duckdb.DuckDBPyConnection, files: Sequence[Stored]
) -> duckdb.DuckDBPyRelation:
    """Overlapping exports can give one detection two lags. The shorter is right."""
    key = "fish, site, tag_and_receiver, time"
    if _all_differ(database.sql(f"SELECT hash({key}) AS key FROM stacked").fetchnumpy()["key"]):
        return database.view("stacked")
    database.execute(f"""
        CREATE TABLE once AS SELECT {key}, bool_and(has_lag) AS has_lag, min(min_lag) AS min_lag,
            max(aside) AS aside, min((file::BIGINT << 32) + position) AS place,
            count(*) > 1 AS repeated
        FROM stacked GROUP BY ALL""")
    for number, own in enumerate(files):
        rows = own.listed(f"""
            SELECT position FROM stacked JOIN (FROM once WHERE repeated) USING ({key})
            WHERE file = {number} AND (file::BIGINT << 32) + position > place""")
        own.report(
            "warning",
            "an exact repeat of another row's fish, tag, receiver and time, counted once",
            rows,
            column=own.source.headers[TIME],
            remedy="Nothing: a receiver hears a tag only once at one time.",
        )
    return database.table("once")


def _all_differ(numbers: Any) -> bool:
    """NumPy sorts millions in a quarter of the time that DuckDB takes to count them."""
    ordered = np.sort(numbers)
    return not (ordered[1:] == ordered[:-1]).any()


def _report_set_aside(files: Sequence[Stored], events: pd.DataFrame, animals: pd.Index) -> None:
    for reason, (message, remedy) in _WARNINGS.items():
        for number, own in enumerate(files if (events["event"] == SET_ASIDE[reason]).any() else []):
            rows = own.listed(
                f"SELECT position, fish FROM stacked WHERE file = {number} "
                f"AND aside = {SET_ASIDE[reason]}"
            )
            own.report(
                "warning",
                f"{message}, so the detection is set aside",
                rows,
                column=own.source.headers[TIME] if reason != OTHER_TAG else "",
                value=animals[rows["fish"]].to_numpy(),
                remedy=remedy,
            )


def _places(
    codes: pd.DataFrame, events: pd.DataFrame, receivers: pd.DataFrame | None
) -> pd.DataFrame:
    """Each array's centre and radius: by the export, or else by its deployments of that time."""
    named = {"glatos_array": "site", "deploy_lat": "latitude", "deploy_long": "longitude"}
    places = spread(codes.rename(columns=named))
    if receivers is None or events.empty:
        return places
    set_out = deployments(receivers).rename(columns=named)
    first, last = to_times(events["first"]).min(), to_times(events["last"]).max()
    then = set_out[(set_out["since"] <= last) & (set_out["until"] >= first)]
    return places.combine_first(spread(then))
