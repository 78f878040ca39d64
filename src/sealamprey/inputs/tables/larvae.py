"""The input tables of larvae: the survey, its plots and their treatments."""

from dataclasses import replace

from sealamprey.inputs.schema import Column, Table, choices
from sealamprey.inputs.tables.common import (
    AREA_TREATED,
    LATITUDE,
    LONGITUDE,
    REGION,
    YEAR,
    optional,
)

PLOT = Column("plot", "code", "The treatment plot")
SAMPLE = Column("sample", "code", "The sample's id, unique within its year")
AREA = Column("area_ha", "number", "Area in hectares", positive=True)
PERIOD = Column(
    "period",
    "choice",
    "Before or after that year's treatment",
    required=False,
    default="post",
    choices=choices("pre", "post", pretreatment="pre", posttreatment="post")
    | {"-1": "pre", "0": "post", "1": "post"},
)

TABLES = (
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
            Column("depth_m", "number", "Depth in metres", False, least=None, describes=True),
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
            Column("length_mm", "number", "Length in mm", most=300, default=0, describes=True),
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
