"""Other programs' telemetry files, as our tables: OTN, VUE, Fathom and GLATOS's receivers."""

import zoneinfo
from typing import Any

from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.parsing.units import ZONES
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import InputColumn
from sealamprey.inputs.tables.catalog import headed

_TIME = "detection_timestamp_utc"
#: Fathom's file has rows of many kinds. This column is DET in those that are detections.
RECORD = "record_type"
#: Its receiver's own clock, for the rows that have no corrected time.
DEVICE_TIME = "device_time"


def _detections(name: str, *headers: str, **changes: Any) -> InputColumn:
    return headed("detections", name, *headers, **changes)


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
    if known := ZONES.get(name.casefold() or "utc"):
        return known
    return name if "/" in name and name in zoneinfo.available_timezones() else ""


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
    short_rows=True,
)
_FATHOM = Layout(
    (
        InputColumn(RECORD, "code", headers=("DET_DESC",)),
        _detections(_TIME, "Time"),
        InputColumn(DEVICE_TIME, "text", required=False, headers=("Device Time (UTC)",)),
        InputColumn(
            "hours_ahead", "number", "", False, least=-14, most=14, headers=("Time Offset (h)",)
        ),
        _detections("receiver_sn", "Serial Number"),
        _detections("transmitter_id", "Full ID"),
        _detections("glatos_array", "Station Name", required=False),
        _detections("deploy_lat", "Latitude"),
        _detections("deploy_long", "Longitude"),
    ),
    "A Fathom export",
    _split_tags,
    in_utc=True,
    short_rows=True,
)
_RECEIVER_FILE = Layout(
    (
        headed("receivers", "receiver_sn", "ins_serial_no"),
        headed("receivers", "glatos_array", "glatos_array"),
        headed("receivers", "deployed", "deploy_date_time"),
        headed("receivers", "recovered", "recover_date_time"),
        headed("receivers", "latitude", "deploy_lat", lenient=True),
        headed("receivers", "longitude", "deploy_long", lenient=True),
        headed("receivers", "glatos_project", "glatos_project"),
    ),
    "The GLATOS receiver file",
    in_utc=True,
)
LAYOUTS: dict[str, tuple[Layout, ...]] = {
    "detections": (_OTN, _VUE, _FATHOM),
    "receivers": (_RECEIVER_FILE,),
}
