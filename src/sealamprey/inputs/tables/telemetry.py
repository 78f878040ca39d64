"""The input tables of telemetry: detections, the receiver network and tagged fish."""

from dataclasses import replace

from sealamprey.inputs.schema import InputColumn, InputTable, choices
from sealamprey.inputs.tables.common import LATITUDE, LONGITUDE, YEAR

ANIMAL = InputColumn("animal_id", "code", "The fish")
_SEXES = choices("male", "female", m="male", f="female")
_TAGS = choices("acoustic", "cwt", "both")


def _aside(column: InputColumn, name: str, about: str) -> InputColumn:
    """A column that only assists, so that a fault in it does not cost the row."""
    return replace(column, name=name, about=about, required=False, lenient=True)


_PROJECT = InputColumn("project", "code")

TABLES = (
    InputTable(
        "detections",
        "Detections of tags: an export of GLATOS, OTN, VUE or Fathom",
        (
            InputColumn("animal_id", "code", "The fish. Where it is empty, the tag tells", False),
            InputColumn(
                "detection_timestamp_utc",
                "time",
                "UTC, unless an offset or a setting says not",
                needs_clock=True,
            ),
            InputColumn("glatos_array", "code", "The array of receivers"),
            InputColumn("transmitter_codespace", "code", "The tag's code space"),
            InputColumn("transmitter_id", "code", "The tag"),
            InputColumn("receiver_sn", "code", "The receiver"),
            InputColumn(
                "min_lag", "number", "Seconds to the nearest other. Default: computed", False
            ),
            InputColumn(
                "release_location", "code", "Counts where `sites` lists it", required=False
            ),
            InputColumn("utc_release_date_time", "time", "The time of release", required=False),
            InputColumn("glatos_caught_date", "time", "The day or time of capture", required=False),
            _aside(LATITUDE, "deploy_lat", "The receiver's latitude"),
            _aside(LONGITUDE, "deploy_long", "The receiver's longitude"),
            _aside(_PROJECT, "glatos_project_transmitter", "The project that tagged the fish"),
            _aside(_PROJECT, "glatos_project_receiver", "The project that set the receiver"),
        ),
        key=(
            "animal_id",
            "detection_timestamp_utc",
            "glatos_array",
            "transmitter_codespace",
            "transmitter_id",
            "receiver_sn",
        ),
    ),
    InputTable(
        "sites",
        "The receiver network: one row for each site and each of its downstream neighbours",
        (
            InputColumn("site", "code", "The site"),
            InputColumn("downstream", "code", "The next site downstream", required=False),
            InputColumn(
                "role",
                "choice",
                "A release site needs no receiver, and above_dam is the first receiver above one",
                required=False,
                default="receiver",
                choices=choices("receiver", "release", "trap", abovedam="above_dam"),
            ),
            InputColumn("first_year", "year", "Where it had no receiver in earlier years", False),
            LATITUDE,
            LONGITUDE,
            InputColumn(
                "arrays", "text", "The arrays that count as this site, with ; between", False
            ),
            InputColumn(
                "group", "code", "Final sites are also summed by this", False, lenient=True
            ),
        ),
        key=("site", "downstream"),
    ),
    InputTable(
        "receivers",
        "When each receiver was in the water",
        (
            InputColumn("receiver_sn", "code", "The receiver"),
            InputColumn("glatos_array", "code", "Its array"),
            InputColumn("deployed", "time", "When it began to listen"),
            InputColumn(
                "recovered", "time", "When it stopped. Empty if it was not recovered", False
            ),
            LATITUDE,
            LONGITUDE,
            _aside(_PROJECT, "glatos_project", "The project that set it"),
        ),
        key=("receiver_sn", "glatos_array", "deployed"),
    ),
    InputTable(
        "tagged_fish",
        "Every tagged fish, detected or not",
        (
            ANIMAL,
            InputColumn(
                "release_site", "code", "One of `sites`", False, aliases=("release_location",)
            ),
            InputColumn(
                "released", "time", "The time of release", False, aliases=("utc_release_date_time",)
            ),
            InputColumn("trap_site", "code", "The trap that caught it, if any", required=False),
            InputColumn(
                "caught",
                "time",
                "The day or time of capture",
                required=False,
                aliases=("glatos_caught_date",),
            ),
            InputColumn(
                "caught_until",
                "time",
                "When its tag was surely out of the water. Default: at capture, or that day's end",
                required=False,
            ),
            InputColumn(
                "transmitter",
                "text",
                "Its tag, as A69-1601-1363, or several with ; between. For detections that name "
                "no fish",
                required=False,
                lenient=True,
            ),
            InputColumn(
                "tag_life_days", "number", "From its release", False, positive=True, lenient=True
            ),
            InputColumn(
                "tag_kind",
                "choice",
                "A fish with a coded wire tag alone counts only in the tag effect",
                required=False,
                default="acoustic",
                choices=_TAGS,
                lenient=True,
            ),
            InputColumn("sex", "choice", "Sex", False, choices=_SEXES, lenient=True, quiet=True),
        ),
        key=("animal_id",),
    ),
    InputTable(
        "river_conditions",
        "Daily water temperature and discharge",
        (
            InputColumn("date", "date", "The day"),
            InputColumn("site", "code", "Empty for the whole river", required=False),
            InputColumn(
                "temperature_c", "number", "In °C", False, least=-2, most=40, describes=True
            ),
            InputColumn("discharge_m3s", "number", "In m³/s", required=False, describes=True),
        ),
        key=("date", "site"),
    ),
    InputTable(
        "encounter_histories",
        "Tagged fish by their history of detections",
        (
            InputColumn("history", "text", "For each step upstream, the channel's letter or 0"),
            InputColumn("release_date", "date", "The day of release", required=False),
            InputColumn("count", "count", "Fish", aliases=("n", "freq", "frequency")),
        ),
        key=("history", "release_date"),
        adds=("count",),
    ),
    InputTable(
        "release_groups",
        "Groups of tagged fish, and how many reached the traps",
        (
            InputColumn("date", "date", "The day of release"),
            InputColumn("site", "code", "The release site"),
            InputColumn("tag", "choice", "Kind of tag", choices=_TAGS),
            InputColumn("sex", "choice", "Sex", choices=_SEXES),
            InputColumn("released", "count", "Fish released"),
            InputColumn("detected", "count", "Detected anywhere", required=False),
            InputColumn("detected_usm", "count", "Detected at the first trap site", required=False),
            InputColumn(
                "detected_ech", "count", "Detected at the second trap site", required=False
            ),
            InputColumn("recaptured_usm", "count", "Trapped at the first site"),
            InputColumn("recaptured_ech", "count", "Trapped at the second site"),
        ),
        key=("date", "site", "tag", "sex"),
        adds=(
            "released",
            "detected",
            "detected_usm",
            "detected_ech",
            "recaptured_usm",
            "recaptured_ech",
        ),
    ),
    InputTable(
        "trap_seasons",
        "Each year's untagged catch at each trap",
        (
            YEAR,
            InputColumn("trap", "code", "One of `sites`; or with `release_groups`, usm or ech"),
            InputColumn(
                "unmarked_catch", "count", "Untagged fish caught", empty_means="no catch known"
            ),
            InputColumn("schaefer", "number", "The mark-recapture estimate", False, positive=True),
            InputColumn("schaefer_cv_percent", "number", "Its CV in percent", False, percent=1),
            InputColumn("sterile_males", "count", "Sterile males released there", required=False),
            InputColumn("proportion_male", "number", "Of the catch", False, most=1, percent=0.01),
            InputColumn(
                "males_removed", "count", "Default: all males in the catch", required=False
            ),
        ),
        key=("year", "trap"),
    ),
    InputTable(
        "daily_catches",
        "Each day's catch of untagged and tagged fish",
        (
            InputColumn("date", "date", "The day"),
            InputColumn("trap_site", "code", "The trap"),
            InputColumn("unmarked", "count", "Untagged fish"),
            InputColumn("acoustic", "count", "Fish with an acoustic tag", False, default=0),
            InputColumn("cwt", "count", "Fish with only a coded wire tag", False, default=0),
        ),
        key=("date", "trap_site"),
        adds=("unmarked", "acoustic", "cwt"),
    ),
)
