"""The sheets Tagging, Deployment and Recovery of a GLATOS workbook."""

import re

import numpy as np
import pandas as pd

from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.parsing.units import ZONES
from sealamprey.inputs.rows import Rows, as_dates
from sealamprey.inputs.schema import InputColumn
from sealamprey.inputs.tables.catalog import TABLES, headed

_LIFE = re.compile(r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?) ?(d|days?)?", re.I | re.ASCII)
_ZONE = InputColumn(
    "zone", "choice", "", False, choices=ZONES, headers=("GLATOS_TIMEZONE",), lenient=True
)


def _in_utc(local: pd.Series, zones: pd.Series) -> pd.Series:
    """Times as text, each from its own zone. A repeated hour is the later one."""
    times = as_dates(local).astype("M8[us]")
    for zone, own in times.groupby(zones):
        zoned = own.dt.tz_localize(zone, np.zeros(len(own), bool), pd.Timedelta(hours=1))
        times[own.index] = zoned.dt.tz_convert(None)
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").fillna("").astype(str)


def _local(header: str, *, required: bool = False) -> InputColumn:
    return InputColumn(
        "local_time", "time", "", required, "" if required else None, headers=(header,)
    )


def _fill_from_local_time(rows: Rows, name: str) -> None:
    """Each sheet has a time in UTC, or else a local one with its zone."""
    frame = rows.frame
    for column in (name, "local_time", "zone"):
        frame[column] = frame.get(column, "")
    is_local = (frame[name] == "") & (frame["local_time"] != "")
    message = "a local time without its zone is taken as UTC"
    remedy = "Fill in GLATOS_TIMEZONE, with Eastern or Central."
    rows.warn(is_local & (frame["zone"] == ""), "local_time", message, remedy)
    local = _in_utc(frame["local_time"], frame["zone"].replace("", "UTC"))
    frame[name] = frame[name].mask(is_local, local)


def _deployment(rows: Rows) -> None:
    _fill_from_local_time(rows, "deployed")
    timeless = rows["deployed"] == ""
    rows.refuse(timeless, "local_time", "a value is needed here", "Fill in the time of deployment.")


def _recovery(rows: Rows) -> None:
    """Its rows have no time of deployment, and `checks.deployments` joins them to those that do."""
    _fill_from_local_time(rows, "recovered")
    said_lost = rows.frame.get("was_recovered", rows["recovered"]).str.match("(?i)no?$|lost|l$")
    lost = said_lost | (rows["recovered"] == "")
    message = "the receiver was not recovered, so the row is set aside"
    rows.report("info", lost, "receiver_sn", message, "")
    rows.drop(lost)


def _tagging(rows: Rows) -> None:
    frame = rows.frame
    for name in ("animal_id", "code_space", "tag_life"):
        frame[name] = frame.get(name, "")
    frame["transmitter"] = (frame["code_space"] + "-" + frame["tag_id"]).str.strip("-")

    _fill_from_local_time(rows, "released")

    if "caught" in frame:  # A date of capture is a local one.
        day = frame["caught"].where(frame["caught"].str.endswith(" 00:00:00"), "")
        evening = day.str.replace("00:00:00", "23:59:59").where(frame["zone"] != "", "")
        frame["caught_until"] = _in_utc(evening, frame["zone"].replace("", "UTC"))

    if "tag_life_days" not in frame:
        days = frame["tag_life"].str.extract(f"^{_LIFE.pattern}$", flags=_LIFE.flags)[0]
        frame["tag_life_days"] = days.str.replace(",", "").astype(float).replace(0, np.nan)
        unread = (frame["tag_life"] != "") & frame["tag_life_days"].isna()
        message = "not a number of days, so the tag's life is taken as unknown"
        rows.warn(unread, "tag_life", message, "Write it as 120, or as 120 days.")

    # GLATOS names a fish after its tag where it has no id. A tag can serve one fish after another.
    unnamed = frame["animal_id"] == ""
    releases = frame["released"].where(unnamed).groupby(frame["transmitter"]).transform("nunique")
    stand_in = frame["transmitter"] + (" " + frame["released"].str[:10]).where(releases > 1, "")
    frame["animal_id"] = frame["animal_id"].mask(unnamed, stand_in)
    nameless = frame["animal_id"] == ""
    rows.refuse(nameless, "tag_id", "the fish has neither an id nor a tag", "Fill in one of them.")


TAGGING = Layout(
    (
        headed("tagged_fish", "animal_id", "ANIMAL_ID", required=False),
        InputColumn("code_space", "code", required=False, headers=("TAG_CODE_SPACE",)),
        InputColumn("tag_id", "code", default="", headers=("TAG_ID_CODE",)),
        headed("tagged_fish", "release_site", "RELEASE_LOCATION"),
        headed("tagged_fish", "released", "UTC_RELEASE_DATE_TIME"),
        _local("GLATOS_RELEASE_DATE_TIME"),
        _ZONE,
        InputColumn("tag_life", "code", required=False, headers=("EST_TAG_LIFE",), lenient=True),
        headed("tagged_fish", "caught", "GLATOS_CAUGHT_DATE"),
        *(TABLES["tagged_fish"].column(name) for name in ("trap_site", "tag_kind", "sex")),
    ),
    "The Tagging sheet of a GLATOS workbook",
    _tagging,
    in_utc=True,
)

DEPLOYMENT = Layout(
    (
        headed("receivers", "receiver_sn", "INS_SERIAL_NO", "INS_SERIAL_NUMBER"),
        headed("receivers", "glatos_array", "GLATOS_ARRAY"),
        headed("receivers", "deployed", "DEPLOY_DATE_TIME", required=False),
        _local("GLATOS_DEPLOY_DATE_TIME", required=True),
        _ZONE,
        headed("receivers", "latitude", "DEPLOY_LAT", lenient=True),
        headed("receivers", "longitude", "DEPLOY_LONG", lenient=True),
        headed("receivers", "glatos_project", "GLATOS_PROJECT"),
    ),
    "The Deployment sheet of a GLATOS workbook",
    _deployment,
    in_utc=True,
    goes_on_in="Recovery",
)
RECOVERY = Layout(
    (
        headed("receivers", "receiver_sn", "INS_SERIAL_NUMBER", "INS_SERIAL_NO"),
        headed("receivers", "glatos_array", "GLATOS_ARRAY"),
        headed("receivers", "recovered", "RECOVER_DATE_TIME"),
        _local("GLATOS_RECOVER_DATE_TIME", required=True),
        _ZONE,
        InputColumn("was_recovered", "code", required=False, headers=("RECOVERED",), lenient=True),
    ),
    "Its Recovery sheet",
    _recovery,
    in_utc=True,
)
