"""What each kind of export leaves out or adds, put right once its rows are stored."""

import numpy as np
import pandas as pd

from sealamprey.inputs.detections.stored import CODES, TABLE, Stored


def as_our_table(own: Stored) -> None:
    """Afterwards the codes have all our columns, and `unnamed` where the tag stands for a fish."""
    lacking = {name: TABLE.column(name).empty for name in CODES if name not in own.codes}
    codes = own.codes = own.codes.assign(**lacking)
    unknown = (codes["deploy_lat"] == 0) & (codes["deploy_long"] == 0)  # As VUE writes it.
    codes.loc[unknown, ["deploy_lat", "deploy_long"]] = np.nan
    codes["unplaced"] = codes["glatos_array"] == ""
    codes["glatos_array"] = codes["glatos_array"].mask(codes["unplaced"], codes["receiver_sn"])
    codes["unnamed"] = codes["animal_id"] == ""
    codes["animal_id"] = codes["animal_id"].mask(codes["unnamed"], tag_of(codes))
    for zone in sorted(set(codes.get("zone", ())) - {"UTC"}):  # As an older OTN extract has it.
        _shift(own, codes["zone"] == zone, "timezone('UTC', timezone(?, time))", zone)
    for hours in set(codes.get("hours_ahead", pd.Series()).dropna()) - {0}:  # As Fathom has it.
        _shift(own, codes["hours_ahead"] == hours, "time - to_minutes(?)", round(60 * hours))
    if own.layout.name:
        _releases(own)


def tag_of(codes: pd.DataFrame) -> pd.Series:
    """The code space and the id, as A69-1601-1363."""
    whole = codes["transmitter_codespace"].astype(str) + "-" + codes["transmitter_id"].astype(str)
    return whole.str.removeprefix("-")


def _shift(own: Stored, wanted: pd.Series, time: str, by: str | int) -> None:
    """Give the rows of the wanted codes another time, which is SQL with `by` as its parameter."""
    rows = f"position IN (SELECT position {own.having(wanted)})"
    own.database.execute(f"UPDATE {own.table} SET time = {time} WHERE {rows}", [by])


def _releases(own: Stored) -> None:
    """An OTN extract has a row for each release, whose receiver is `release`."""
    is_release = own.codes["receiver_sn"].str.casefold() == "release"
    if not is_release.any():
        return
    rows = own.having(is_release)
    message = "the row is a fish's release, and counts as that and not as a detection"
    own.report("info", message, own.listed(f"SELECT position {rows}"))
    times = own.database.sql(f"SELECT code, min(time)::VARCHAR AS time {rows} GROUP BY code").df()
    own.codes.loc[times["code"], "utc_release_date_time"] = times["time"].to_numpy()
    own.codes.loc[is_release, "release_location"] = own.codes["glatos_array"]
    own.database.execute(f"DELETE {rows}")
