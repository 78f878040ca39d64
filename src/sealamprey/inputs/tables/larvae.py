"""The input tables of larvae: the survey, its plots and their treatments."""

from dataclasses import replace

import numpy as np

from sealamprey.inputs.schema import Column, Table, choices
from sealamprey.inputs.tables.common import (
    AREA_TREATED,
    COUNT_HEADERS,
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
            Column("boat", "code", "The boat or crew, to compare their catches", required=False),
            Column(
                "for_plan",
                "boolean",
                "A site added for the plan. It counts for its plot, but not for its stratum",
                required=False,
                default=0,
                lenient=True,
            ),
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
        "aged_larvae",
        "Larvae from the survey's gear whose ages were read",
        (
            Column(
                "length_mm",
                "number",
                "Length in mm",
                empty_means="a larva that was not measured",
                most=300,
                describes=True,
            ),
            Column(
                "age",
                "count",
                "Age in years, which is 1 in the summer after hatching",
                empty_means="an age that could not be read",
                most=20,
                aliases=("age_years", "age_yr"),
                advice="Write the age as one whole number, without a plus sign.",
                describes=True,
            ),
            optional(replace(YEAR, about="The year of its capture")),
            Column(
                "larvae",
                "count",
                "Larvae of that length and age. Without it, one row a larva",
                required=False,
                default=1,
                hints=COUNT_HEADERS,
            ),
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
        "plot_outlines",
        "The plots' outlines, in degrees: GeoJSON, or a shapefile that may be zipped",
        (replace(PLOT, about="A property of each outline", aliases=("Plot_09", "new.numb")),),
        of_shapes=True,
    ),
    Table(
        "shoreline",
        "The water or the land as polygons, or the shore as lines, in the same formats",
        (),
        of_shapes=True,
    ),
    Table(
        "strata",
        "The survey's strata",
        (replace(REGION, required=True), Column("in_plot", "boolean", "Inside the plots"), AREA),
        key=("region", "in_plot"),
    ),
    Table(
        "river_history",
        "The larvae in the whole river, as they were published",
        (
            YEAR,
            PERIOD,
            Column("estimate", "number", "Larvae. Empty where none was published", default=np.nan),
            Column("se", "number", "Its standard error", required=False),
            Column("lower", "number", "The lower end of its 95% interval", False, least=None),
            Column("upper", "number", "The upper end", required=False),
            Column("samples", "count", "The survey's samples", required=False),
            optional(replace(AREA, about="The river's area in hectares")),
            Column("design", "text", "`none` for a figure that rests on an assumed kill", False),
        ),
        key=("year", "period"),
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
