"""The input tables."""

from dataclasses import replace

from sealamprey.inputs.schema import Column, Table, choices


def optional(column: Column) -> Column:
    return replace(column, required=False)


LAKE = Column("lake", "code", "Needed only where a study has several lakes", required=False)
STREAM = Column("stream", "code", "The stream's name or code")
YEAR = Column("year", "year", "Calendar year")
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
AREA_TREATED = Column("area_ha", "number", "Hectares treated")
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


def week(name: str, about: str) -> Column:
    return Column(name, "count", about, most=366)


_ADULTS = (
    Table(
        "streams",
        "Every lamprey stream, trapped or not",
        (
            LAKE,
            STREAM,
            Column("watershed_km2", "number", "Watershed area in km²", positive=True),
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
        "Weekly trap records",
        (
            LAKE,
            STREAM,
            YEAR,
            week("week", "Week of the season or of the year"),
            Column("gear", "code", "The kind of trap", required=False, default="portable"),
            Column("caught", "count", "All fish examined that week, recaptures among them"),
            Column("marked", "count", "Fish newly marked and released", required=False, default=0),
        ),
        key=("lake", "stream", "year", "week", "gear"),
    ),
    Table(
        "recaptures",
        "Marked fish caught again. Pairs of weeks that are not listed had none",
        (
            LAKE,
            STREAM,
            YEAR,
            week("release_week", "The week of marking"),
            week("recovery_week", "The week of recapture"),
            Column("recaptured", "count", "Fish recaptured", empty_means="no recaptures"),
        ),
        key=("lake", "stream", "year", "release_week", "recovery_week"),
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
    ),
    Table(
        "lake_abundance",
        "An outside lake-wide series to scale CPE by",
        (
            LAKE,
            YEAR,
            Column("spawners", "number", "Spawners", positive=True, empty_means="no estimate"),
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
            Column("released", "count", "Tagged fish released", empty_means="no release"),
        ),
        key=("lake", "feeding_year", "stage"),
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
            optional(replace(YEAR, about="The year in which the stock spawned")),
            Column("stock", "number", "Spawning stock", least=None, empty_means="half a pair"),
            Column("recruits", "number", "Its recruits", least=None, empty_means="half a pair"),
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
    ),
    Table(
        "female_spawners",
        "Female spawners in the river, by spawning year",
        (YEAR, Column("females", "number", "Females", empty_means="no estimate")),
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
            Column("count", "count", "Fish"),
        ),
        key=("history", "release_date"),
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
            Column("group", "code", "The species or sample"),
            optional(YEAR),
            Column("wounds", "count", "Wounds on one fish", most=200),
            Column("fish", "count", "Fish with that many. Without it, one row a fish", False),
        ),
        key=("group", "year", "wounds"),
        keyed_by="fish",
    ),
)

TABLES = {table.name: table for table in (*_ADULTS, *_LARVAE, *_YEARLINGS, *_TELEMETRY, *_WOUNDS)}
