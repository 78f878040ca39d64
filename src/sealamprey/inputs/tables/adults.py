"""The input tables of adults: streams, trap records, tags and series for a lake."""

import math
from dataclasses import replace

from sealamprey.inputs.schema import InputColumn, InputTable, choices
from sealamprey.inputs.tables.common import (
    AREA_TREATED,
    COUNT_HEADERS,
    LAKE,
    LATITUDE,
    LONGITUDE,
    NAME,
    REACH,
    REGION,
    STREAM,
    YEAR,
    optional,
)

# A season that starts in autumn is named for the year in which it will end.
SEASON = replace(
    YEAR, about="The calendar year, or the season's name", hints=("season",), years_ahead=1
)
_PLACE = tuple(replace(degrees, lenient=True) for degrees in (LATITUDE, LONGITUDE))
FEEDING_YEAR = InputColumn("feeding_year", "year", "The year before spawning")
STAGE = InputColumn(
    "stage",
    "choice",
    "The stage at tagging",
    choices=choices("transformer", "parasitic", transformers="transformer", parasite="parasitic"),
)
BATCH = InputColumn(
    "batch",
    "code",
    "The release's id, by which recaptures can name it",
    required=False,
    aliases=("batch_id", "release_id", "release_batch", "release_group", "mark_group"),
)
_MARK_HEADERS = ("released", "n_released", "number_released", "n_marked", "number_marked", "marks",
                 "tagged")  # fmt: skip
_TRAP_HEADERS = ("trap_id", "trap_name", "trap_no", "trap_number", "trap_code", "trap_site",
                 "trap_location", "trap_position", "sub_site_name", "sub_site", "net", "cone",
                 "station", "bank", "site", "location")  # fmt: skip


_IF_NOT_FISHING = "If the trap was not fishing, leave the cell empty: 0 means that it fished."
LAST_WEEK = 366


def week(name: str, about: str) -> InputColumn:
    return InputColumn(name, "count", about, most=LAST_WEEK, describes=True)


TABLES = (
    InputTable(
        "streams",
        "Every lamprey stream, trapped or not",
        (
            LAKE,
            STREAM,
            InputColumn(
                "watershed_km2",
                "number",
                "Watershed area in km²",
                positive=True,
                aliases=("watershed_area_km2", "drainage_km2", "drainage_area_km2"),
            ),
            NAME,
            InputColumn(
                "discharge_m3s", "number", "Discharge in m³/s", required=False, positive=True
            ),
            REGION,
            InputColumn(
                "producer",
                "choice",
                "A primary producer of larvae is treated at least every five years",
                required=False,
                default="primary",
                choices=choices("primary", "secondary"),
            ),
            InputColumn("index", "boolean", "Whether it counts in the Adult Index", required=False),
            *_PLACE,
        ),
        key=("lake", "stream"),
    ),
    InputTable(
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
            InputColumn(
                "date",
                "date",
                "The day of the catch",
                required=False,
                aliases=("catch_date", "visit_date", "sample_date", "trap_date", "check_date"),
                hints=("visit_time", "day", "datetime", "timestamp"),
            ),
            InputColumn("gear", "code", "The kind of trap", required=False, default="portable"),
            InputColumn(
                "trap",
                "code",
                "Which trap, where a stream has several",
                required=False,
                lenient=True,
                aliases=_TRAP_HEADERS,
            ),
            InputColumn(
                "caught",
                "count",
                "All fish examined, recaptures among them. Empty where the trap was not fishing",
                default=math.nan,
                aliases=("catch", "total_catch", "total_caught", "n_caught", "captured"),
                hints=(*COUNT_HEADERS, "fish"),
                advice=_IF_NOT_FISHING,
            ),
            InputColumn(
                "unmarked",
                "count",
                "The catch without its recaptures",
                required=False,
                default=math.nan,
                aliases=("unmarked_catch", "n_unmarked", "untagged"),
                advice=_IF_NOT_FISHING,
                hints=COUNT_HEADERS,
            ),
            InputColumn(
                "marked",
                "count",
                "Fish newly marked and released",
                required=False,
                default=0,
                hints=_MARK_HEADERS,
            ),
            InputColumn(
                "hours_fished",
                "number",
                "Trap-hours, so two traps can have 336 in a week. 0 is not fishing",
                required=False,
                lenient=True,
                hints=("hours", "trap_hours", "effort_hours", "soak_hours"),
            ),
            InputColumn(
                "share_fished",
                "number",
                "The share of the time that was fished. Default: from the rows with an empty catch",
                required=False,
                most=1,
                percent=0.01,
                lenient=True,
                describes=True,
            ),
            InputColumn(
                "temperature_c",
                "number",
                "Water temperature in °C",
                required=False,
                least=-2,
                most=40,
                lenient=True,
                describes=True,
                aliases=("temp_c", "water_temp_c", "water_temperature_c"),
            ),
            InputColumn(
                "discharge_m3s",
                "number",
                "Discharge in m³/s",
                required=False,
                lenient=True,
                describes=True,
                aliases=("flow_m3s", "discharge_cms", "flow_cms"),
            ),
        ),
        key=("lake", "stream", "year", "week", "gear"),
        passing=("date", "trap", "unmarked", "share_fished"),
        forms=((("year", "week"), ("date",)), (("caught",), ("unmarked",))),
        keeps_left_out=True,
    ),
    InputTable(
        "mark_releases",
        "Releases of marked fish, where they are kept apart from the catch",
        (
            LAKE,
            STREAM,
            InputColumn(
                "date",
                "date",
                "The day of release",
                empty_means="no release",
                aliases=("release_date", "date_released"),
                hints=("release_time",),
            ),
            BATCH,
            InputColumn(
                "marked",
                "count",
                "Fish marked and released",
                empty_means="no release",
                aliases=_MARK_HEADERS,
                hints=COUNT_HEADERS,
            ),
        ),
        key=("lake", "stream", "date", "batch"),
        keeps_left_out=True,
    ),
    InputTable(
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
            InputColumn(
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
            InputColumn(
                "recovery_date",
                "date",
                "The day of recapture",
                required=False,
                aliases=("recapture_date", "recap_date", "date_recaptured", "date_recovered"),
                hints=("date", "visit_time", "visit_date"),
            ),
            InputColumn(
                "recaptured",
                "count",
                "Fish recaptured. Without the column, a row is one fish",
                empty_means="no recaptures",
                aliases=("recaptures", "recaps", "n_recaptured", "number_recaptured"),
                hints=(*COUNT_HEADERS, "recovered", "recoveries", "recap", "caught", "catch"),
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
    InputTable(
        "stream_estimates",
        "Season totals, where weekly records are not at hand",
        (
            LAKE,
            STREAM,
            YEAR,
            InputColumn("catch", "count", "The season's trap catch", required=False),
            InputColumn("estimate", "number", "Mark-recapture estimate of the run", required=False),
            InputColumn("cv_percent", "number", "Its CV in percent", False, least=None, percent=1),
            InputColumn(
                "marked",
                "count",
                "The fish that were marked at the trap, and so count twice in the estimate",
                required=False,
                lenient=True,
            ),
            InputColumn(
                "estimator",
                "choice",
                "`petersen` or `schaefer`. Without it, Petersen's, but Schaefer's in the "
                "Commission's layout before 2019",
                required=False,
                choices=choices(
                    "petersen",
                    "schaefer",
                    **dict.fromkeys(["chapman", "pooledpetersen", "peterson"], "petersen"),
                    **dict.fromkeys(["modifiedschaefer", "schaeffer"], "schaefer"),
                ),
                lenient=True,
            ),
            InputColumn(
                "index_contribution", "number", "Its part in a published Adult Index", False
            ),
            InputColumn(
                "index_cv_percent", "number", "That part's CV", False, least=None, percent=1
            ),
            NAME,
            *_PLACE,
        ),
        key=("lake", "stream", "year"),
    ),
    InputTable(
        "index_history",
        "The Adult Index as it was published",
        (
            LAKE,
            YEAR,
            InputColumn(
                "index",
                "number",
                "The published index",
                positive=True,
                empty_means="no index was published",
                aliases=("adult_index", "estimate"),
            ),
            InputColumn("lower", "number", "The lower end of its 95% interval", False, least=None),
            InputColumn("upper", "number", "The upper end", required=False),
            InputColumn(
                "lake_wide_factor",
                "number",
                "Lake-wide abundance ÷ the index",
                required=False,
                positive=True,
            ),
        ),
        key=("lake", "year"),
    ),
    InputTable(
        "stream_treatments",
        "Lampricide treatments of streams",
        (
            *(LAKE, STREAM, REACH, YEAR),
            replace(AREA_TREATED, required=False, about="Hectares treated. 0 is no treatment"),
            InputColumn("treated_on", "date", "Its day, to set against a survey's", False),
            NAME,
        ),
        key=("lake", "stream", "year", "reach", "treated_on"),
        adds=("area_ha",),
    ),
    InputTable(
        "lake_abundance",
        "An outside lake-wide series to scale CPE by",
        (
            LAKE,
            YEAR,
            InputColumn(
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
    InputTable(
        "spawner_biology",
        "Sex ratio and weight of the spawners",
        (
            LAKE,
            YEAR,
            InputColumn(
                "proportion_female",
                "number",
                "From 0 to 1",
                positive=True,
                most=1,
                percent=0.01,
                describes=True,
                empty_means="no sex ratio",
            ),
            InputColumn(
                "weight_g", "number", "Mean weight in grams", required=False, positive=True
            ),
        ),
        key=("lake", "year"),
    ),
    InputTable(
        "tag_releases",
        "Lampreys released with coded wire tags",
        (
            LAKE,
            FEEDING_YEAR,
            STAGE,
            InputColumn(
                "released",
                "count",
                "Tagged fish released",
                empty_means="no release",
                aliases=("n_released", "number_released", "tagged"),
                hints=COUNT_HEADERS,
            ),
        ),
        key=("lake", "feeding_year", "stage"),
        adds=("released",),
    ),
    InputTable(
        "tag_recoveries",
        "Spawners examined for those tags, a year after the feeding year",
        (
            LAKE,
            FEEDING_YEAR,
            STAGE,
            optional(STREAM),
            InputColumn("examined", "count", "Spawners examined"),
            InputColumn("recovered", "count", "Those with a tag of this stage"),
        ),
        key=("lake", "feeding_year", "stage", "stream"),
        adds=("examined", "recovered"),
    ),
    InputTable(
        "wounding_rates",
        "Lake trout wounding, as an index of abundance",
        (
            LAKE,
            replace(YEAR, about="The year in which the lampreys that made the wounds spawn"),
            InputColumn("wounds_per_100_fish", "number", "The rate", empty_means="no survey"),
            InputColumn("se", "number", "Its standard error", required=False),
        ),
        key=("lake", "year"),
    ),
)

#: Their rows can be finer than their keys, and `traps` adds them up.
TRAP_TABLES = ("trap_catches", "mark_releases", "recaptures")
