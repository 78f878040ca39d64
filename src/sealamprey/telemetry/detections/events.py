"""From millions of detections to events, without leaving DuckDB."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

# Seconds to the nearest other detection of the same tag on the same receiver.
_NEAREST = """least(
    epoch(time) - epoch(lag(time) OVER own), epoch(lead(time) OVER own) - epoch(time)
)"""
_LAGS_GIVEN = "SELECT fish, site, time, min_lag FROM detections"
_LAGS_FILLED = f"""
SELECT fish, site, time, CASE WHEN has_lag THEN min_lag ELSE {_NEAREST} END AS min_lag
FROM detections WINDOW own AS (PARTITION BY tag_and_receiver ORDER BY time)
"""
# Only the first and last detection of each run outlive the sort.
_EVENTS = """
WITH judged AS {kept} ({source}),
ends AS (
    SELECT fish, site, time, row_number() OVER track AS number,
        site IS DISTINCT FROM lag(site) OVER track AS starts,
        site IS DISTINCT FROM lead(site) OVER track AS stops
    FROM judged WHERE min_lag <= {limit}
    WINDOW track AS (PARTITION BY fish ORDER BY time, site) QUALIFY starts OR stops
),
runs AS (SELECT *, sum(starts::INT) OVER (PARTITION BY fish ORDER BY number) AS event FROM ends)
SELECT fish, event::INT AS event, site, min(time) AS first, max(time) AS last,
    max(number) - min(number) + 1 AS detections
FROM runs GROUP BY ALL
UNION ALL
SELECT fish, 0, site, min(time), max(time), count(*)
FROM judged WHERE min_lag IS NULL OR min_lag > {limit} GROUP BY ALL
ORDER BY fish, event, site
"""


def events_of(detections: "DuckDBPyRelation", max_lag_s: float = 1800) -> pd.DataFrame:
    """Each run of one fish's detections at one site, numbered from 1 by `event`.

    A detection is false where no other of its tag on its receiver is within `max_lag_s`. Those
    are counted by fish and site, as event 0. Ties in time go by site. The default is the 30 minutes
    of Holbrook (2015), chapter 3, "Data processing".

    `detections` has the columns fish, site, tag_and_receiver, time, has_lag and min_lag, which is
    the export's own lag. It is computed for the rows without `has_lag`.
    """
    (all_given,) = detections.aggregate("bool_and(has_lag)").fetchall()[0]
    source = _LAGS_GIVEN if all_given else _LAGS_FILLED
    # The query reads its source twice, so lags that cost a sort are kept.
    kept = "NOT MATERIALIZED" if all_given else "MATERIALIZED"
    query = _EVENTS.format(source=source, kept=kept, limit=repr(float(max_lag_s)))
    events = detections.query("detections", query)
    assert events is not None
    return events.df()


def true_events(events: pd.DataFrame) -> pd.DataFrame:
    """The checked table's events in order, with their times as timestamps."""
    events = events[events["event"] > 0].sort_values(["animal_id", "event"], ignore_index=True)
    return events.assign(first=to_times(events["first"]), last=to_times(events["last"]))


def to_times(text: pd.Series) -> pd.Series:
    return pd.to_datetime(text.replace("", None), format="ISO8601").astype("datetime64[us]")


def summary(events: pd.DataFrame) -> pd.DataFrame:
    """One row: all detections, the false ones, and the events, fish and sites among the rest."""
    true = events[events["event"] > 0]
    counts = {
        "detections": events["detections"].sum(),
        "false_detections": events["detections"].sum() - true["detections"].sum(),
        "events": len(true),
        "fish": true["animal_id"].nunique(),
        "sites": true["site"].nunique(),
    }
    return pd.DataFrame([counts], dtype=int)


def summary_by(events: pd.DataFrame, key: str) -> pd.DataFrame:
    """The same by `animal_id` or by `site`, with the first and last true detection."""
    other, others = ("site", "sites") if key == "animal_id" else ("animal_id", "fish")
    is_true = events["event"] > 0
    counted = events.assign(false_detections=events["detections"] * ~is_true, events=is_true)
    table = counted.groupby(key)[["detections", "false_detections", "events"]].sum()
    among_true = events[is_true].groupby(key)
    table[others] = among_true[other].nunique()
    table = table.fillna(0).astype(np.int64)
    table["first"], table["last"] = among_true["first"].min(), among_true["last"].max()
    return table.reset_index()
