"""The input tables."""

import math
from dataclasses import replace

from sealamprey.inputs.schema import Column, Table, choices


def optional(column: Column) -> Column:
    """The column where a file need not have it. Its aliases are then only proposed."""
    return replace(column, required=False, aliases=(), hints=(*column.aliases, *column.hints))


LAKE = Column("lake", "code", "Needed only where a study has several lakes", required=False)
STREAM = Column(
    "stream",
    "code",
    "The stream's name or code",
    aliases=("river", "stream_name", "river_name", "tributary"),
    hints=("creek",),
)
YEAR = Column("year", "year", "Calendar year", aliases=("yr",))
SEASON = replace(YEAR, about="The calendar year, or the season's name", hints=("season",))
FEEDING_YEAR = Column("feeding_year", "year", "The year before spawning")
STAGE = Column(
    "stage",
    "choice",
    "The stage at tagging",
    choices=choices("transformer", "parasitic", transformers="transformer", parasite="parasitic"),
)
PLOT = Column("plot", "code", "The treatment plot")
SAMPLE = Column("sample", "code", "The sample's id, unique within its year")
REGION = Column("region", "code", "Region", required=False)
AREA = Column("area_ha", "number", "Area in hectares", positive=True)
AREA_TREATED = Column("area_ha", "number", "Hectares treated", aliases=("hectares",))
LATITUDE = Column("latitude", "number", "Decimal degrees", required=False, least=-90, most=90)
LONGITUDE = Column("longitude", "number", "Decimal degrees", required=False, least=-180, most=180)
PERIOD = Column(
    "period",
    "choice",
    "Before or after that year's treatment",
    required=False,
    default="post",
    choices=choices("pre", "post", pretreatment="pre", posttreatment="post")
    | {"-1": "pre", "0": "post", "1": "post"},
)
STREAM_CLASSES = (
    Column(
        "temperature",
        "choice",
        "Warm is often above 20 °C",
        False,
        choices=choices("warm", "cool", cold="cool"),
    ),
    Column("alkalinity", "choice", "High is above 100 mg/L", False, choices=choices("low", "high")),
)

BATCH = Column(
    "batch",
    "code",
    "The release's id, by which recaptures can name it",
    required=False,
    aliases=("batch_id", "release_id", "release_batch", "release_group", "mark_group"),
)
_COUNT_HEADERS = ("n", "count", "counts", "number", "num", "total", "quantity", "qty", "freq",
                  "frequency", "n_fish", "fish_count", "number_of_fish", "no_of_fish")  # fmt: skip
_MARK_HEADERS = ("released", "n_released", "number_released", "n_marked", "number_marked", "marks",
                 "tagged")  # fmt: skip
_TRAP_HEADERS = ("trap_id", "trap_name", "trap_no", "trap_number", "trap_code", "trap_site",
                 "trap_location", "trap_position", "sub_site_name", "sub_site", "net", "cone",
                 "station", "bank", "site", "location")  # fmt: skip


_IF_NOT_FISHING = "If the trap was not fishing, leave the cell empty: 0 means that it fished."
LAST_WEEK = 366


def week(name: str, about: str) -> Column:
    return Column(name, "count", about, most=LAST_WEEK)


_ADULTS = (
    Table(
        "streams",
        "Every lamprey stream, trapped or not",
        (
            LAKE,
            STREAM,
            Column(
                "watershed_km2",
                "number",
                "Watershed area in km²",
                positive=True,
                aliases=("watershed_area_km2", "drainage_km2", "drainage_area_km2"),
            ),
            Column("name", "text", "The name to show, where `stream` is a code", required=False),
            Column("discharge_m3s", "number", "Discharge in m³/s", required=False, positive=True),
            REGION,
            Column(
                "producer",
                "choice",
                "A primary producer of larvae is treated at least every five years",
                required=False,
                default="primary",
                choices=choices("primary", "secondary"),
            ),
            Column("index", "boolean", "Whether it counts in the Adult Index", required=False),
        ),
        key=("lake", "stream"),
    ),
    Table(
        "trap_catches",
        "Trap records, by week, day, visit or fish",
        (
            LAKE,
            STREAM,
            SEASON,
            replace(
                week("week", "Week of the season or of the year"),
                aliases=("wk", "week_no", "week_number", "iso_week", "julian_week", "stat_week"),
            ),
            Column(
                "date",
                "date",
                "The day of the catch",
                required=False,
                aliases=("catch_date", "visit_date", "sample_date", "trap_date", "check_date"),
                hints=("visit_time", "day", "datetime", "timestamp"),
            ),
            Column("gear", "code", "The kind of trap", required=False, default="portable"),
            Column(
                "trap",
                "code",
                "Which trap, where a stream has several",
                required=False,
                lenient=True,
                aliases=_TRAP_HEADERS,
            ),
            Column(
                "caught",
                "count",
                "All fish examined, recaptures among them. Empty where the trap was not fishing",
                default=math.nan,
                aliases=("catch", "total_catch", "total_caught", "n_caught", "captured"),
                hints=(*_COUNT_HEADERS, "fish"),
                advice=_IF_NOT_FISHING,
            ),
            Column(
                "unmarked",
                "count",
                "The catch without its recaptures",
                required=False,
                default=math.nan,
                aliases=("unmarked_catch", "n_unmarked", "untagged"),
                advice=_IF_NOT_FISHING,
                hints=_COUNT_HEADERS,
            ),
            Column(
                "marked",
                "count",
                "Fish newly marked and released",
                required=False,
                default=0,
                hints=_MARK_HEADERS,
            ),
            Column(
                "hours_fished",
                "number",
                "Trap-hours, so two traps can have 336 in a week. 0 is not fishing",
                required=False,
                lenient=True,
                hints=("hours", "trap_hours", "effort_hours", "soak_hours"),
            ),
            Column(
                "share_fished",
                "number",
                "The share of the time that was fished. Default: from the rows with an empty catch",
                required=False,
                most=1,
                percent=0.01,
                lenient=True,
            ),
            Column(
                "temperature_c",
                "number",
                "Water temperature in °C",
                required=False,
                least=-2,
                most=40,
                lenient=True,
                aliases=("temp_c", "water_temp_c", "water_temperature_c"),
            ),
            Column(
                "discharge_m3s",
                "number",
                "Discharge in m³/s",
                required=False,
                lenient=True,
                aliases=("flow_m3s", "discharge_cms", "flow_cms"),
            ),
        ),
        key=("lake", "stream", "year", "week", "gear"),
        passing=("date", "trap", "unmarked", "share_fished"),
        forms=((("year", "week"), ("date",)), (("caught",), ("unmarked",))),
        keeps_left_out=True,
    ),
    Table(
        "mark_releases",
        "Releases of marked fish, where they are kept apart from the catch",
        (
            LAKE,
            STREAM,
            Column(
                "date",
                "date",
                "The day of release",
                empty_means="no release",
                aliases=("release_date", "date_released"),
                hints=("release_time",),
            ),
            BATCH,
            Column(
                "marked",
                "count",
                "Fish marked and released",
                empty_means="no release",
                aliases=_MARK_HEADERS,
                hints=_COUNT_HEADERS,
            ),
        ),
        key=("lake", "stream", "date", "batch"),
        keeps_left_out=True,
    ),
    Table(
        "recaptures",
        "Marked fish caught again. Pairs of weeks that are not listed had none",
        (
            LAKE,
            STREAM,
            SEASON,
            replace(
                week("release_week", "The week of marking"),
                aliases=("week_released", "mark_week", "marking_week", "week_marked"),
            ),
            Column(
                "release_date",
                "date",
                "The day of release",
                required=False,
                aliases=("date_released", "mark_date", "date_marked"),
                hints=("release_time",),
            ),
            replace(BATCH, about="A batch of `mark_releases`"),
            replace(
                week("recovery_week", "The week of recapture"),
                aliases=("recapture_week", "recap_week", "week_recaptured", "week_recovered"),
                hints=("week",),
            ),
            Column(
                "recovery_date",
                "date",
                "The day of recapture",
                required=False,
                aliases=("recapture_date", "recap_date", "date_recaptured", "date_recovered"),
                hints=("date", "visit_time", "visit_date"),
            ),
            Column(
                "recaptured",
                "count",
                "Fish recaptured. Without the column, a row is one fish",
                empty_means="no recaptures",
                aliases=("recaptures", "recaps", "n_recaptured", "number_recaptured"),
                hints=(*_COUNT_HEADERS, "recovered", "recoveries", "recap", "caught", "catch"),
            ),
        ),
        key=("lake", "stream", "year", "release_week", "recovery_week"),
        passing=("release_date", "batch", "recovery_date"),
        forms=(
            (("release_week",), ("release_date",), ("batch",)),
            (("recovery_week",), ("recovery_date",)),
            (("year",), ("recovery_date",), ("release_date",), ("batch",)),
            (("recaptured",), ()),
        ),
    ),
    Table(
        "stream_estimates",
        "Season totals, where weekly records are not at hand",
        (
            LAKE,
            STREAM,
            YEAR,
            Column("catch", "count", "The season's trap catch", required=False),
            Column("estimate", "number", "Mark-recapture estimate of the run", required=False),
            Column("cv_percent", "number", "Its CV in percent", False, least=None, percent=1),
            Column("index_contribution", "number", "Its part in a published Adult Index", False),
            Column("index_cv_percent", "number", "That part's CV", False, least=None, percent=1),
            Column("name", "text", "The name to show, where `stream` is a code", required=False),
        ),
        key=("lake", "stream", "year"),
    ),
    Table(
        "stream_treatments",
        "Lampricide treatments of streams",
        (LAKE, STREAM, YEAR, AREA_TREATED),
        key=("lake", "stream", "year"),
        adds=("area_ha",),
    ),
    Table(
        "lake_abundance",
        "An outside lake-wide series to scale CPE by",
        (
            LAKE,
            YEAR,
            Column(
                "spawners",
                "number",
                "Spawners",
                positive=True,
                empty_means="no estimate",
                aliases=("abundance", "adults"),
                hints=("estimate",),
            ),
        ),
        key=("lake", "year"),
    ),
    Table(
        "spawner_biology",
        "Sex ratio and weight of the spawners",
        (
            LAKE,
            YEAR,
            Column(
                "proportion_female",
                "number",
                "From 0 to 1",
                positive=True,
                most=1,
                percent=0.01,
                empty_means="no sex ratio",
            ),
            Column("weight_g", "number", "Mean weight in grams", required=False, positive=True),
        ),
        key=("lake", "year"),
    ),
    Table(
        "tag_releases",
        "Lampreys released with coded wire tags",
        (
            LAKE,
            FEEDING_YEAR,
            STAGE,
            Column(
                "released",
                "count",
                "Tagged fish released",
                empty_means="no release",
                aliases=("n_released", "number_released", "tagged"),
                hints=_COUNT_HEADERS,
            ),
        ),
        key=("lake", "feeding_year", "stage"),
        adds=("released",),
    ),
    Table(
        "tag_recoveries",
        "Spawners examined for those tags, a year after the feeding year",
        (
            LAKE,
            FEEDING_YEAR,
            STAGE,
            optional(STREAM),
            Column("examined", "count", "Spawners examined"),
            Column("recovered", "count", "Those with a tag of this stage"),
        ),
        key=("lake", "feeding_year", "stage", "stream"),
        adds=("examined", "recovered"),
    ),
    Table(
        "wounding_rates",
        "Lake trout wounding, as an index of abundance",
        (
            LAKE,
            replace(YEAR, about="The year in which the lampreys that made the wounds spawn"),
            Column("wounds_per_100_fish", "number", "The rate", empty_means="no survey"),
            Column("se", "number", "Its standard error", required=False),
        ),
        key=("lake", "year"),
    ),
    Table(
        "stock_recruit",
        "Ready-made pairs of stock and recruits",
        (
            LAKE,
            optional(STREAM),
            Column(
                "year",
                "year",
                "The year in which the stock spawned",
                required=False,
                aliases=(
                    "brood_year",
                    "brood_yr",
                    "brood",
                    "spawning_year",
                    "spawn_year",
                    "year_class",
                    "cohort",
                    "yr",
                ),
            ),
            Column(
                "stock",
                "number",
                "Spawning stock",
                least=None,
                empty_means="half a pair",
                aliases=(
                    "spawners",
                    "ssb",
                    "spawning_stock",
                    "spawning_stock_biomass",
                    "spawner",
                    "escapement",
                    "parents",
                ),
                hints=("s", "females", "adults"),
            ),
            Column(
                "recruits",
                "number",
                "Its recruits",
                least=None,
                empty_means="half a pair",
                aliases=("recruitment", "recruit", "rec"),
                hints=("r", "returns", "yearlings"),
            ),
            *STREAM_CLASSES,
        ),
        key=("lake", "stream", "year"),
        keyed_by="year",
    ),
)

_LARVAE = (
    Table(
        "larval_samples",
        "Deepwater electrofishing samples",
        (
            YEAR,
            SAMPLE,
            Column("catch", "count", "Sea lamprey larvae caught", empty_means="no sample taken"),
            Column("date", "date", "The day of sampling", required=False),
            PERIOD,
            optional(replace(PLOT, about="Empty outside the plots")),
            Column("in_plot", "boolean", "Its stratum. Default: whether it has a plot", False),
            REGION,
            LATITUDE,
            LONGITUDE,
            Column("depth_m", "number", "Depth in metres", required=False, least=None),
            Column("habitat", "code", "Habitat type", required=False),
            Column("adaptive", "boolean", "A follow-up beside a catch", required=False, default=0),
            Column("adjusted_catch", "number", "Your own gear correction, to compare", False),
        ),
        key=("year", "sample"),
        conflict="set_aside",
        passing=("adjusted_catch",),
    ),
    Table(
        "larval_lengths",
        "One row a larva",
        (
            YEAR,
            SAMPLE,
            Column("length_mm", "number", "Length in mm", most=300, default=0),
            Column("metamorphosing", "boolean", "No longer a larva", required=False, default=0),
        ),
    ),
    Table(
        "plots",
        "The treatment plots",
        (
            PLOT,
            AREA,
            REGION,
            optional(replace(YEAR, about="Where a plot is listed for several, the latest counts")),
        ),
        key=("plot",),
        conflict="latest",
        passing=("year",),
    ),
    Table(
        "strata",
        "The survey's strata",
        (replace(REGION, required=True), Column("in_plot", "boolean", "Inside the plots"), AREA),
        key=("region", "in_plot"),
    ),
    Table("plot_treatments", "One row a treatment of a plot", (YEAR, PLOT)),
    Table(
        "treated_area",
        "The area treated each year, where the plots are not known",
        (YEAR, AREA_TREATED),
        key=("year",),
        adds=("area_ha",),
    ),
    Table(
        "female_spawners",
        "Female spawners in the river, by spawning year",
        (
            YEAR,
            Column(
                "females",
                "number",
                "Females",
                empty_means="no estimate",
                aliases=("female_spawners",),
                hints=("spawners",),
            ),
        ),
        key=("year",),
    ),
)

ANIMAL = Column("animal_id", "code", "The fish")
TRAP = Column("trap", "choice", "The trap site", choices=choices("usm", "ech"))

_TELEMETRY = (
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
            Column("temperature_c", "number", "In °C", required=False, least=-2, most=40),
            Column("discharge_m3s", "number", "In m³/s", required=False),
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

SURVEY_YEAR = replace(YEAR, about="The year of the larval survey, which follows spawning")
BACKPACK_PLOT = Column("sample", "code", "The plot's id, unique within its stream and year")
LENGTH = Column("length_mm", "number", "Length in mm", positive=True, most=300)

_YEARLINGS = (
    Table(
        "recruitment_surveys",
        "Streams with known spawners, surveyed for their yearlings",
        (
            STREAM,
            SURVEY_YEAR,
            Column("length_m", "number", "The length of stream that was surveyed", positive=True),
            Column("females", "number", "Females that spawned the year before"),
            Column("sterile_males", "number", "Released with them", required=False, default=0),
            Column("fertile_males", "number", "Default: as many as females", required=False),
            Column("yearling_min_mm", "number", "The shortest yearling", False, default=0),
            Column("yearling_max_mm", "number", "The longest", positive=True, most=300),
            *STREAM_CLASSES,
        ),
        key=("stream", "year"),
    ),
    Table(
        "habitat_transects",
        "Transects across those streams",
        (
            STREAM,
            SURVEY_YEAR,
            Column("transect", "code", "Its id"),
            Column("width_m", "number", "Its whole length", positive=True),
            Column("type_1_m", "number", "Metres of preferred habitat", default=0),
            Column("type_2_m", "number", "Metres of acceptable habitat", default=0),
        ),
        key=("stream", "year", "transect"),
    ),
    Table(
        "backpack_plots",
        "Every plot that was electrofished, with or without larvae",
        (
            STREAM,
            SURVEY_YEAR,
            BACKPACK_PLOT,
            Column(
                "habitat",
                "choice",
                "Its habitat type",
                choices=choices(
                    "1", "2", i="1", ii="2", type1="1", type2="2", typei="1", typeii="2"
                ),
            ),
            Column("area_m2", "number", "Its area", required=False, default=5, positive=True),
        ),
        key=("stream", "year", "sample"),
    ),
    Table(
        "backpack_lengths",
        "One row a larva from those plots",
        (STREAM, SURVEY_YEAR, BACKPACK_PLOT, LENGTH),
    ),
    Table(
        "cohort_lengths",
        "One row a larva, from surveys in two years running after a treatment",
        (
            STREAM,
            Column("treatment_year", "year", "The year of the treatment"),
            Column("date", "date", "The day of the survey"),
            LENGTH,
            Column("cohort", "count", "1 or 2, where larvae were aged", False, least=1, most=2),
        ),
    ),
)

_WOUNDS = (
    Table(
        "wounds",
        "Sea lamprey wounds on fish",
        (
            Column("group", "code", "The species or sample", aliases=("species",)),
            optional(YEAR),
            Column("wounds", "count", "Wounds on one fish", most=200),
            Column(
                "fish",
                "count",
                "Fish with that many. Without it, one row a fish",
                False,
                hints=_COUNT_HEADERS,
            ),
        ),
        key=("group", "year", "wounds"),
        keyed_by="fish",
        adds=("fish",),
    ),
)

#: Their rows can be finer than their keys, and `traps` adds them up.
TRAP_TABLES = ("trap_catches", "mark_releases", "recaptures")
TABLES = {table.name: table for table in (*_ADULTS, *_LARVAE, *_YEARLINGS, *_TELEMETRY, *_WOUNDS)}
