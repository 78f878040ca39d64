"""The input tables of recruitment: pairs of stock and recruits, and surveys of yearlings."""

from dataclasses import replace

from sealamprey.inputs.schema import InputColumn, InputTable, choices
from sealamprey.inputs.tables.common import LAKE, REACH, STREAM, YEAR, optional

STREAM_CLASSES = (
    InputColumn(
        "temperature",
        "choice",
        "Warm is often above 20 °C",
        False,
        choices=choices("warm", "cool", cold="cool"),
    ),
    InputColumn(
        "alkalinity", "choice", "High is above 100 mg/L", False, choices=choices("low", "high")
    ),
)
SURVEY_YEAR = replace(YEAR, about="The year of the larval survey")
BACKPACK_PLOT = InputColumn("sample", "code", "The plot's id, unique within its reach and year")
LENGTH = InputColumn("length_mm", "number", "Length in mm", positive=True, most=300, describes=True)

TABLES = (
    InputTable(
        "stock_recruit",
        "Ready-made pairs of stock and recruits",
        (
            LAKE,
            optional(STREAM),
            InputColumn(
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
            InputColumn(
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
            InputColumn(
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
    InputTable(
        "recruitment_surveys",
        "Streams with known spawners, surveyed for their yearlings",
        (
            STREAM,
            SURVEY_YEAR,
            InputColumn(
                "length_m", "number", "The length of stream that was surveyed", positive=True
            ),
            InputColumn("females", "number", "Females that spawned the year before"),
            InputColumn("sterile_males", "number", "Released with them", required=False, default=0),
            InputColumn("fertile_males", "number", "Default: as many as females", required=False),
            InputColumn(
                "yearling_min_mm",
                "number",
                "The shortest yearling",
                False,
                default=0,
                describes=True,
            ),
            InputColumn(
                "yearling_max_mm", "number", "The longest", positive=True, most=300, describes=True
            ),
            *STREAM_CLASSES,
        ),
        key=("stream", "year"),
    ),
    InputTable(
        "habitat_transects",
        "Transects across those streams",
        (
            STREAM,
            REACH,
            SURVEY_YEAR,
            InputColumn("transect", "code", "Its id"),
            InputColumn("width_m", "number", "Its whole length", positive=True),
            InputColumn("type_1_m", "number", "Metres of preferred habitat", default=0),
            InputColumn("type_2_m", "number", "Metres of acceptable habitat", default=0),
        ),
        key=("stream", "year", "reach", "transect"),
    ),
    InputTable(
        "backpack_plots",
        "Every plot that was electrofished, with or without larvae",
        (
            STREAM,
            REACH,
            SURVEY_YEAR,
            InputColumn("date", "date", "Its day, from which the larvae are grown", False),
            BACKPACK_PLOT,
            InputColumn(
                "habitat",
                "choice",
                "Its habitat type",
                choices=choices(
                    "1", "2", i="1", ii="2", type1="1", type2="2", typei="1", typeii="2"
                ),
            ),
            InputColumn("area_m2", "number", "Its area", required=False, default=5, positive=True),
            InputColumn(
                "catch",
                "count",
                "Its larvae, for the tributaries' plan, if not all were measured",
                False,
            ),
        ),
        key=("stream", "year", "reach", "sample"),
    ),
    InputTable(
        "backpack_lengths",
        "One row a larva from those plots",
        (STREAM, REACH, SURVEY_YEAR, BACKPACK_PLOT, LENGTH),
    ),
    InputTable(
        "cohort_lengths",
        "One row a larva, from surveys in two years running after a treatment",
        (
            STREAM,
            InputColumn("treatment_year", "year", "The year of the treatment"),
            InputColumn("date", "date", "The day of the survey"),
            LENGTH,
            InputColumn(
                "cohort",
                "count",
                "1 or 2, where larvae were aged",
                False,
                least=1,
                most=2,
                describes=True,
            ),
        ),
    ),
)
