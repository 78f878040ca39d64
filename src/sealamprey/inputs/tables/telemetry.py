"""The input tables of telemetry: detections, the receiver network and tagged fish."""

from dataclasses import replace

from sealamprey.inputs.schema import Column, Table, choices
from sealamprey.inputs.tables.common import LATITUDE, LONGITUDE, YEAR

ANIMAL = Column("animal_id", "code", "The fish")
_SEXES = choices("male", "female", m="male", f="female")
_TAGS = choices("acoustic", "cwt", "both")


def _aside(column: Column, name: str, about: str) -> Column:
    """A column that only assists, so that a fault in it does not cost the row."""
    return replace(column, name=name, about=about, required=False, lenient=True)


_PROJECT = Column("project", "code")

TABLES = (
    Table(
        "detections",
        "Detections of tags: a GLATOS export, an OTN extract or a VUE export",
        (
            Column("animal_id", "code", "The fish. Where it is empty, the tag tells", False),
            Column(
                "detection_timestamp_utc",
                "time",
                "UTC, unless an offset or a setting says not",
                needs_clock=True,
            ),
            Column("glatos_array", "code", "The array of receivers"),
            Column("transmitter_codespace", "code", "The tag's code space"),
            Column("transmitter_id", "code", "The tag"),
            Column("receiver_sn", "code", "The receiver"),
            Column("min_lag", "number", "Seconds to the nearest other. Default: computed", False),
            Column("release_location", "code", "Counts where `sites` lists it", required=False),
            Column("utc_release_date_time", "time", "The time of release", required=False),
            Column("glatos_caught_date", "time", "The day or time of capture", required=False),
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
    Table(
        "sites",
        "The receiver network: one row for each site and each of its downstream neighbours",
        (
            Column("site", "code", "The site"),
            Column("downstream", "code", "The next site downstream", required=False),
            Column(
                "role",
                "choice",
                "A release site needs no receiver, and above_dam is the first receiver above one",
                required=False,
                default="receiver",
                choices=choices("receiver", "release", "trap", abovedam="above_dam"),
            ),
            Column("first_year", "year", "Where it had no receiver in earlier years", False),
            LATITUDE,
            LONGITUDE,
            Column("arrays", "text", "The arrays that count as this site, with ; between", False),
            Column("group", "code", "Final sites are also summed by this", False, lenient=True),
        ),
        key=("site", "downstream"),
    ),
    Table(
        "receivers",
        "When each receiver was in the water",
        (
            Column("receiver_sn", "code", "The receiver"),
            Column("glatos_array", "code", "Its array"),
            Column("deployed", "time", "When it began to listen"),
            Column("recovered", "time", "When it stopped. Empty if it was not recovered", False),
            LATITUDE,
            LONGITUDE,
            _aside(_PROJECT, "glatos_project", "The project that set it"),
        ),
        key=("receiver_sn", "glatos_array", "deployed"),
    ),
    Table(
        "tagged_fish",
        "Every tagged fish, detected or not",
        (
            ANIMAL,
            Column("release_site", "code", "One of `sites`", False, aliases=("release_location",)),
            Column(
                "released", "time", "The time of release", False, aliases=("utc_release_date_time",)
            ),
            Column("trap_site", "code", "The trap that caught it, if any", required=False),
            Column(
                "caught",
                "time",
                "The day or time of capture",
                required=False,
                aliases=("glatos_caught_date",),
            ),
            Column(
                "caught_until",
                "time",
                "When its tag was surely out of the water. Default: at capture, or that day's end",
                required=False,
            ),
            Column(
                "transmitter",
                "text",
                "Its tag, as A69-1601-1363, or several with ; between. For detections that name "
                "no fish",
                required=False,
                lenient=True,
            ),
            Column(
                "tag_life_days", "number", "From its release", False, positive=True, lenient=True
            ),
            Column(
                "tag_kind",
                "choice",
                "A fish with a coded wire tag alone counts only in the tag effect",
                required=False,
                default="acoustic",
                choices=_TAGS,
                lenient=True,
            ),
            Column("sex", "choice", "Sex", False, choices=_SEXES, lenient=True, quiet=True),
        ),
        key=("animal_id",),
    ),
    Table(
        "river_conditions",
        "Daily water temperature and discharge",
        (
            Column("date", "date", "The day"),
            Column("site", "code", "Empty for the whole river", required=False),
            Column("temperature_c", "number", "In °C", False, least=-2, most=40, describes=True),
            Column("discharge_m3s", "number", "In m³/s", required=False, describes=True),
        ),
        key=("date", "site"),
    ),
    Table(
        "encounter_histories",
        "Tagged fish by their history of detections",
        (
            Column("history", "text", "For each step upstream, the channel's letter or 0"),
            Column("release_date", "date", "The day of release", required=False),
            Column("count", "count", "Fish", aliases=("n", "freq", "frequency")),
        ),
        key=("history", "release_date"),
        adds=("count",),
    ),
    Table(
        "release_groups",
        "Groups of tagged fish, and how many reached the traps",
        (
            Column("date", "date", "The day of release"),
            Column("site", "code", "The release site"),
            Column("tag", "choice", "Kind of tag", choices=_TAGS),
            Column("sex", "choice", "Sex", choices=_SEXES),
            Column("released", "count", "Fish released"),
            Column("detected", "count", "Detected anywhere", required=False),
            Column("detected_usm", "count", "Detected at the first trap site", required=False),
            Column("detected_ech", "count", "Detected at the second trap site", required=False),
            Column("recaptured_usm", "count", "Trapped at the first site"),
            Column("recaptured_ech", "count", "Trapped at the second site"),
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
    Table(
        "trap_seasons",
        "Each year's untagged catch at each trap",
        (
            YEAR,
            Column("trap", "code", "One of `sites`; or with `release_groups`, usm or ech"),
            Column("unmarked_catch", "count", "Untagged fish caught", empty_means="no catch known"),
            Column("schaefer", "number", "The mark-recapture estimate", False, positive=True),
            Column("schaefer_cv_percent", "number", "Its CV in percent", False, percent=1),
            Column("sterile_males", "count", "Sterile males released there", required=False),
            Column("proportion_male", "number", "Of the catch", False, most=1, percent=0.01),
            Column("males_removed", "count", "Default: all males in the catch", required=False),
        ),
        key=("year", "trap"),
    ),
    Table(
        "daily_catches",
        "Each day's catch of untagged and tagged fish",
        (
            Column("date", "date", "The day"),
            Column("trap_site", "code", "The trap"),
            Column("unmarked", "count", "Untagged fish"),
            Column("acoustic", "count", "Fish with an acoustic tag", False, default=0),
            Column("cwt", "count", "Fish with only a coded wire tag", False, default=0),
        ),
        key=("date", "trap_site"),
        adds=("unmarked", "acoustic", "cwt"),
    ),
)
