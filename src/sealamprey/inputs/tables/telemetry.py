"""The input tables of telemetry: detections, the receiver network and tagged fish."""

from sealamprey.inputs.schema import Column, Table, choices
from sealamprey.inputs.tables.common import LATITUDE, LONGITUDE, YEAR

ANIMAL = Column("animal_id", "code", "The fish")
TRAP = Column("trap", "choice", "The trap site", choices=choices("usm", "ech"))

TABLES = (
    Table(
        "detections",
        "The GLATOS export of detections",
        (
            ANIMAL,
            Column(
                "detection_timestamp_utc", "time", "UTC, unless an offset or a setting says not"
            ),
            Column("glatos_array", "code", "The site"),
            Column("transmitter_codespace", "code", "The tag's code space"),
            Column("transmitter_id", "code", "The tag"),
            Column("receiver_sn", "code", "The receiver"),
            Column("min_lag", "number", "Seconds to the nearest other. Default: computed", False),
            Column("release_location", "code", "Counts where `sites` lists it", required=False),
            Column("utc_release_date_time", "time", "The time of release", required=False),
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
                "A release site has no receiver, and above_dam is the first receiver above one",
                required=False,
                default="receiver",
                choices=choices("receiver", "release", "trap", abovedam="above_dam"),
            ),
            Column("first_year", "year", "Where it had no receiver in earlier years", False),
            LATITUDE,
            LONGITUDE,
        ),
        key=("site", "downstream"),
    ),
    Table(
        "tagged_fish",
        "Every fish with an acoustic tag, detected or not",
        (
            ANIMAL,
            Column("release_site", "code", "One of `sites`", required=False),
            Column("released", "time", "The time of release", required=False),
            Column("trap_site", "code", "The trap that caught it, if any", required=False),
            Column("caught", "time", "The time of capture", required=False),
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
            Column("tag", "choice", "Kind of tag", choices=choices("acoustic", "cwt", "both")),
            Column("sex", "choice", "Sex", choices=choices("male", "female", m="male", f="female")),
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
        "Each year's untagged catch at the traps of `release_groups`",
        (
            YEAR,
            TRAP,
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
