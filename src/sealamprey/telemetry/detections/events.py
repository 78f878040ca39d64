"""From millions of detections to events, without leaving DuckDB."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

BEFORE_RELEASE, AFTER_CAPTURE = "before_release", "after_capture"
PAST_TAG_LIFE, OTHER_TAG = "past_tag_life", "other_tag"
#: The `event` under which a fish's detections at a site are counted, by why they are set aside.
SET_ASIDE = {BEFORE_RELEASE: -1, AFTER_CAPTURE: -2, PAST_TAG_LIFE: -3, OTHER_TAG: -4}
FALSE = "false_detection"
#: By `event`, why its detections are no event.
REASONS = {0: FALSE} | {number: reason for reason, number in SET_ASIDE.items()}
_EPOCH = pd.Timestamp("1970-01-01")

# Seconds to the nearest other detection of the same tag on the same receiver.
_NEAREST = """least(
    epoch(time) - epoch(lag(time) OVER own), epoch(lead(time) OVER own) - epoch(time)
)"""
_LAGS_GIVEN = "SELECT fish, site, time, aside, min_lag FROM detections"
_NO_LAGS = "SELECT fish, site, time, aside, 0 AS min_lag FROM detections"
_LAGS_FILLED = f"""
SELECT fish, site, time, aside, CASE WHEN has_lag THEN min_lag ELSE {_NEAREST} END AS min_lag
FROM detections WINDOW own AS (PARTITION BY tag_and_receiver ORDER BY time)
"""
# Only the first and last detection of each run outlive the sort.
_EVENTS = """
WITH judged AS {kept} ({source}),
ends AS (
    SELECT fish, site, time, row_number() OVER track AS number,
        site IS DISTINCT FROM lag(site) OVER track AS starts,
        site IS DISTINCT FROM lead(site) OVER track AS stops
    FROM judged WHERE min_lag <= {limit} AND aside = 0
    WINDOW track AS (PARTITION BY fish ORDER BY time, site) QUALIFY starts OR stops
),
runs AS (SELECT *, sum(starts::INT) OVER (PARTITION BY fish ORDER BY number) AS event FROM ends)
SELECT fish, event::INT AS event, site, min(time) AS first, max(time) AS last,
    max(number) - min(number) + 1 AS detections
FROM runs GROUP BY ALL
UNION ALL
SELECT fish, CASE WHEN min_lag <= {limit} OR aside = {other_tag} THEN aside ELSE 0 END, site,
    min(time), max(time), count(*)
FROM judged WHERE min_lag IS NULL OR min_lag > {limit} OR aside <> 0 GROUP BY ALL
ORDER BY fish, event, site
"""


def events_of(detections: "DuckDBPyRelation", max_lag_s: float | None = 1800) -> pd.DataFrame:
    """Each run of one fish's detections at one site, numbered from 1 by `event`.

    A detection is false where no other of its tag on its receiver is within `max_lag_s`. Those
    are counted by fish and site, as event 0. Ties in time go by site. The default is the 30 minutes
    of Holbrook (2015), chapter 3, "Data processing", and None keeps them all.

    `detections` has the columns fish, site, tag_and_receiver, time, aside (0, or one of
    SET_ASIDE), has_lag and min_lag, which is the export's own lag. It is computed for the rows
    without `has_lag`.
    """
    if max_lag_s is None:
        source = _NO_LAGS
    else:
        (all_given,) = detections.aggregate("bool_and(has_lag)").fetchall()[0]
        source = _LAGS_GIVEN if all_given else _LAGS_FILLED
    # The query reads its source twice, so lags that cost a sort are kept.
    kept = "MATERIALIZED" if source == _LAGS_FILLED else "NOT MATERIALIZED"
    limit = repr(float(max_lag_s or 0))
    query = _EVENTS.format(source=source, kept=kept, limit=limit, other_tag=SET_ASIDE[OTHER_TAG])
    events = detections.query("detections", query)
    assert events is not None
    return events.df()


def true_events(events: pd.DataFrame) -> pd.DataFrame:
    """The checked table's events in order, with their times as timestamps."""
    events = events[events["event"] > 0].sort_values(["animal_id", "event"], ignore_index=True)
    return events.assign(first=to_times(events["first"]), last=to_times(events["last"]))


def to_times(text: pd.Series) -> pd.Series:
    return pd.to_datetime(text.replace("", None), format="ISO8601").astype("datetime64[us]")


def to_seconds(times: pd.Series) -> pd.Series:
    """Since 1970, from text or timestamps. NaN where there is no time."""
    times = times if times.dtype.kind == "M" else to_times(times)
    return (times - _EPOCH) / pd.Timedelta(seconds=1)


def from_seconds(seconds: pd.Series) -> pd.Series:
    """As text, to the whole second. Empty where there is no time."""
    times = pd.to_datetime(np.floor(seconds.astype(float)), unit="s")
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").fillna("").astype(str)


def summary(events: pd.DataFrame) -> pd.DataFrame:
    """One row: all detections, the false ones, and the events, fish and sites among the rest."""
    true = events[events["event"] > 0]
    counts = {
        "detections": events["detections"].sum(),
        "false_detections": events["detections"][events["event"] == 0].sum(),
        "events": len(true),
        "fish": true["animal_id"].nunique(),
        "sites": true["site"].nunique(),
        "set_aside": events["detections"][events["event"] < 0].sum(),
    }
    return pd.DataFrame([counts], dtype=int)


def summary_by(events: pd.DataFrame, key: str) -> pd.DataFrame:
    """The same by `animal_id` or by `site`, with the first and last true detection."""
    other, others = ("site", "sites") if key == "animal_id" else ("animal_id", "fish")
    is_true = events["event"] > 0
    counted = events.assign(
        false_detections=events["detections"] * (events["event"] == 0), events=is_true
    )
    table = counted.groupby(key)[["detections", "false_detections", "events"]].sum()
    among_true = events[is_true].groupby(key)
    table[others] = among_true[other].nunique()
    table = table.fillna(0).astype(np.int64)
    table["first"], table["last"] = among_true["first"].min(), among_true["last"].max()
    table["set_aside"] = (events["detections"] * (events["event"] < 0)).groupby(events[key]).sum()
    return table.reset_index()
