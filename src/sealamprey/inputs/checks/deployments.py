"""Rows of `receivers` that are parts of one deployment."""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.telemetry.detections.events import to_times

_RECEIVER = ["receiver_sn", "glatos_array"]


def join_deployments(rows: Rows) -> None:
    _join_recoveries(rows)
    _join_those_of_one_day(rows)


def _join_recoveries(rows: Rows) -> None:
    """A row of a Recovery sheet ends its receiver's last deployment before it at that array."""
    frame, is_recovery = rows.frame, rows["deployed"] == ""
    if not is_recovery.any():
        return
    starts, ends = (
        frame[own][_RECEIVER].assign(time=to_times(frame[own][name]), at=frame.index[own])
        for own, name in ((~is_recovery, "deployed"), (is_recovery, "recovered"))
    )
    pairs = pd.merge_asof(
        ends.sort_values("time"),
        starts.sort_values("time"),
        on="time",
        by=_RECEIVER,
        suffixes=("", "_start"),
        allow_exact_matches=False,
    )
    pairs = pairs.dropna(subset="at_start").drop_duplicates("at_start", keep="last")
    frame.loc[pairs["at_start"], "recovered"] = frame["recovered"][pairs["at"]].to_numpy()
    rows.merged += len(pairs)
    rows.warn(
        is_recovery & ~frame.index.isin(pairs["at"]) & rows.whole,
        "receiver_sn",
        "no deployment of this receiver at this array ends with this recovery, so it is set aside",
        "Check its time, serial number and array on both sheets.",
    )
    rows.drop(is_recovery)


def _join_those_of_one_day(rows: Rows) -> None:
    """Where only dates are kept, a receiver that was lifted and set again has two true rows."""
    frame = rows.frame
    lifted = frame["recovered"].str[:10] == frame["deployed"].str[:10]
    set_again = (~lifted).groupby([frame[name] for name in rows.table.key]).transform("any")
    rows.merged += int((lifted & set_again).sum())
    rows.drop(lifted & set_again)
