"""Other programs' telemetry files, as our tables: OTN, VUE, and GLATOS's receivers and workbook."""

import re
import zoneinfo
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import InputColumn, choices
from sealamprey.inputs.tables.catalog import TABLES

#: The zones of GLATOS_TIMEZONE. Those named after a region keep daylight saving time.
_ZONES = choices(
    eastern="America/New_York",
    central="America/Chicago",
    atlantic="America/Halifax",
    mountain="America/Denver",
    pacific="America/Los_Angeles",
    edt="Etc/GMT+4",
    est="Etc/GMT+5",
    cdt="Etc/GMT+5",
    cst="Etc/GMT+6",
    utc="UTC",
    gmt="UTC",
)
_LIFE = re.compile(r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?) ?(d|days?)?", re.I | re.ASCII)
_TIME = "detection_timestamp_utc"


def _as(table: str, name: str, *headers: str, **changes: Any) -> InputColumn:
    """One of our columns under another program's headers."""
    return replace(TABLES[table].column(name), headers=headers, aliases=(), **changes)


def _detections(name: str, *headers: str, **changes: Any) -> InputColumn:
    return _as("detections", name, *headers, **changes)


def _split_tags(rows: Rows) -> None:
    """A69-1303-63366 is the id 63366 in the code space A69-1303."""
    whole = rows["transmitter_id"]
    parts = whole.str.extract(r"^(.+)-([^-]+)$")
    given = rows.frame.get("transmitter_codespace", "")
    rows.frame["transmitter_codespace"] = parts[0].fillna(given).astype(str)
    rows.frame["transmitter_id"] = parts[1].fillna(whole).astype(str)


def _otn(rows: Rows) -> None:
    _split_tags(rows)
    for name in {"glatos_project_transmitter", "glatos_project_receiver"} & set(rows.frame):
        rows.frame[name] = rows[name].str.replace(r"^.*\.", "", regex=True)  # OTN.NSBS was NSBS.
    if "zone" in rows.frame:
        zones = {name: _zone_named(name) for name in rows["zone"].unique()}
        unknown = rows["zone"].map(zones) == ""
        remedy = "Write UTC, or a zone such as America/Halifax."
        rows.error(unknown, "zone", "not a time zone", remedy)
        rows.frame["zone"] = rows["zone"].map(zones)
        rows.drop(unknown, faulty=True)


def _zone_named(name: str) -> str:
    if known := _ZONES.get(name.casefold() or "utc"):
        return known
    return name if "/" in name and name in zoneinfo.available_timezones() else ""


def _in_utc(local: pd.Series, zones: pd.Series) -> pd.Series:
    """Times as text, each from its own zone. A repeated hour is the later one."""
    times = pd.to_datetime(local.replace("", None), format="ISO8601").astype("M8[us]")
    for zone, own in times.groupby(zones):
        zoned = own.dt.tz_localize(zone, np.zeros(len(own), bool), pd.Timedelta(hours=1))
        times[own.index] = zoned.dt.tz_convert(None)
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").fillna("").astype(str)


def _tagging(rows: Rows) -> None:
    frame = rows.frame
    for name in ("animal_id", "code_space", "released", "local_release", "zone", "tag_life"):
        frame[name] = frame.get(name, "")
    frame["transmitter"] = (frame["code_space"] + "-" + frame["tag_id"]).str.strip("-")

    is_local = (frame["released"] == "") & (frame["local_release"] != "")
    message = "a local time of release without its zone is taken as UTC"
    remedy = "Fill in GLATOS_TIMEZONE, with Eastern or Central."
    rows.warn(is_local & (frame["zone"] == ""), "local_release", message, remedy)
    local = _in_utc(frame["local_release"], frame["zone"].replace("", "UTC"))
    frame["released"] = frame["released"].mask(is_local, local)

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
    rows.error(nameless, "tag_id", "the fish has neither an id nor a tag", "Fill in one of them.")
    rows.drop(nameless, faulty=True)


_OTN = Layout(
    (
        _detections("animal_id", "catalogNumber"),
        _detections(_TIME, "dateCollectedUTC", "datecollected"),
        _detections("glatos_array", "station"),
        _detections("transmitter_codespace", "codeSpace", required=False),
        _detections("transmitter_id", "tagName"),
        _detections("receiver_sn", "receiver"),
        _detections("deploy_lat", "decimalLatitude", "latitude"),
        _detections("deploy_long", "decimalLongitude", "longitude"),
        _detections("glatos_project_transmitter", "collectionCode"),
        _detections("glatos_project_receiver", "detectedBy"),
        InputColumn("zone", "code", required=False, headers=("timezone",)),
    ),
    "An OTN detection extract",
    _otn,
    in_utc=True,
)
_VUE = Layout(
    (
        _detections(_TIME, "Date and Time (UTC)"),
        _detections("receiver_sn", "Receiver"),
        _detections("transmitter_id", "Transmitter"),
        _detections("glatos_array", "Station Name", required=False),
        _detections("deploy_lat", "Latitude"),
        _detections("deploy_long", "Longitude"),
    ),
    "A VUE export",
    _split_tags,
    in_utc=True,
)
_RECEIVER_FILE = Layout(
    (
        _as("receivers", "receiver_sn", "ins_serial_no"),
        _as("receivers", "glatos_array", "glatos_array"),
        _as("receivers", "deployed", "deploy_date_time"),
        _as("receivers", "recovered", "recover_date_time"),
        _as("receivers", "latitude", "deploy_lat", lenient=True),
        _as("receivers", "longitude", "deploy_long", lenient=True),
        _as("receivers", "glatos_project", "glatos_project"),
    ),
    "The GLATOS receiver file",
    in_utc=True,
)
_TAGGING = Layout(
    (
        _as("tagged_fish", "animal_id", "ANIMAL_ID", required=False),
        InputColumn("code_space", "code", required=False, headers=("TAG_CODE_SPACE",)),
        InputColumn("tag_id", "code", default="", headers=("TAG_ID_CODE",)),
        _as("tagged_fish", "release_site", "RELEASE_LOCATION"),
        _as("tagged_fish", "released", "UTC_RELEASE_DATE_TIME"),
        InputColumn("local_release", "time", required=False, headers=("GLATOS_RELEASE_DATE_TIME",)),
        InputColumn(
            "zone", "choice", "", False, choices=_ZONES, headers=("GLATOS_TIMEZONE",), lenient=True
        ),
        InputColumn("tag_life", "code", required=False, headers=("EST_TAG_LIFE",), lenient=True),
        _as("tagged_fish", "caught", "GLATOS_CAUGHT_DATE"),
        *(TABLES["tagged_fish"].column(name) for name in ("trap_site", "tag_kind", "sex")),
    ),
    "The Tagging sheet of a GLATOS workbook",
    _tagging,
    in_utc=True,
)

LAYOUTS = {
    "detections": (_OTN, _VUE),
    "receivers": (_RECEIVER_FILE,),
    "tagged_fish": (_TAGGING,),
}
