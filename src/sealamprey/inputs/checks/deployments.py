"""Rows of `receivers` that are parts of one deployment."""

from sealamprey.inputs.rows import Rows
from sealamprey.telemetry.detections.events import to_times
from sealamprey.telemetry.detections.fish import end_of

_RECEIVER = ["receiver_sn", "glatos_array"]


def join_deployments(rows: Rows) -> None:
    _join_recoveries(rows)
    _join_those_of_one_day(rows)


def _join_recoveries(rows: Rows) -> None:
    """A row of a Recovery sheet ends a deployment of its receiver at its array.

    That is the first one still open, unless the receiver had been set again on an earlier day.
    """
    frame, is_recovery = rows.frame, rows["deployed"] == ""
    joined = []
    for _, own in frame.groupby(_RECEIVER) if is_recovery.any() else ():
        starts = own["deployed"][~is_recovery].sort_values(kind="stable")
        ends = own["recovered"][is_recovery].sort_values(kind="stable")
        for at, start, again in zip(
            starts.index, starts, starts.shift(-1).fillna("9"), strict=True
        ):
            day = ends.str[:10]
            if len(possible := ends[(day >= start[:10]) & (day <= again[:10])]):
                frame.loc[at, "recovered"], ends = possible.iloc[0], ends.drop(possible.index[0])
                joined.append(possible.index[0])
    rows.merged += len(joined)
    rows.warn(
        is_recovery & ~frame.index.isin(joined) & rows.whole,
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


def end_local_days(rows: Rows, zone: str) -> None:
    """A recovery without its time of day lasts until the next midnight there.

    Later steps know no zone, and can tell such a date only at midnight in UTC.
    """
    recovered = to_times(rows["recovered"])
    is_local = (ends := end_of(recovered, zone)) > end_of(recovered)
    rows.frame["recovered"] = rows["recovered"].mask(
        is_local, ends.dt.strftime("%Y-%m-%d %H:%M:%S")
    )
