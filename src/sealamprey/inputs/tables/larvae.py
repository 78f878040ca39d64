"""The input tables of larvae: the survey, its plots and their treatments."""

from dataclasses import replace

import numpy as np

from sealamprey.inputs.schema import InputColumn, InputTable, choices
from sealamprey.inputs.tables.common import (
    AREA_TREATED,
    COUNT_HEADERS,
    LATITUDE,
    LONGITUDE,
    REGION,
    YEAR,
    optional,
)

PLOT = InputColumn("plot", "code", "The treatment plot")
SAMPLE = InputColumn("sample", "code", "The sample's id, unique within its year")
AREA = InputColumn("area_ha", "number", "Area in hectares", positive=True)
PERIOD = InputColumn(
    "period",
    "choice",
    "Before or after that year's treatment",
    required=False,
    default="post",
    choices=choices("pre", "post", pretreatment="pre", posttreatment="post")
    | {"-1": "pre", "0": "post", "1": "post"},
)

TABLES = (
    InputTable(
        "larval_samples",
        "Deepwater electrofishing samples",
        (
            YEAR,
            SAMPLE,
            InputColumn(
                "catch", "count", "Sea lamprey larvae caught", empty_means="no sample taken"
            ),
            InputColumn("date", "date", "The day of sampling", required=False),
            PERIOD,
            optional(replace(PLOT, about="Empty outside the plots")),
            InputColumn("in_plot", "boolean", "Its stratum. Default: whether it has a plot", False),
            REGION,
            LATITUDE,
            LONGITUDE,
            InputColumn("depth_m", "number", "Depth in metres", False, least=None, describes=True),
            InputColumn("habitat", "code", "Habitat type", required=False),
            InputColumn(
                "adaptive", "boolean", "A follow-up beside a catch", required=False, default=0
            ),
            InputColumn(
                "boat", "code", "The boat or crew, to compare their catches", required=False
            ),
            InputColumn(
                "for_plan",
                "boolean",
                "A site added for the plan. It counts for its plot, but not for its stratum",
                required=False,
                default=0,
                lenient=True,
            ),
            InputColumn("adjusted_catch", "number", "Your own gear correction, to compare", False),
        ),
        key=("year", "sample"),
        conflict="set_aside",
        passing=("adjusted_catch",),
    ),
    InputTable(
        "larval_lengths",
        "One row a larva",
        (
            YEAR,
            SAMPLE,
            InputColumn("length_mm", "number", "Length in mm", most=300, default=0, describes=True),
            InputColumn(
                "metamorphosing", "boolean", "No longer a larva", required=False, default=0
            ),
        ),
    ),
    InputTable(
        "aged_larvae",
        "Larvae from the survey's gear whose ages were read",
        (
            InputColumn(
                "length_mm",
                "number",
                "Length in mm",
                empty_means="a larva that was not measured",
                most=300,
                describes=True,
            ),
            InputColumn(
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
            InputColumn(
                "larvae",
                "count",
                "Larvae of that length and age. Without it, one row a larva",
                required=False,
                default=1,
                hints=COUNT_HEADERS,
            ),
        ),
    ),
    InputTable(
        "plots",
        "The treatment plots",
        (
            PLOT,
            AREA,
            REGION,
            optional(
                replace(
                    YEAR, about="Its latest area counts. One that later years leave out is retired"
                )
            ),
        ),
        key=("plot",),
        conflict="latest",
    ),
    InputTable(
        "plot_outlines",
        "The plots' outlines: GeoJSON, or a shapefile that may be zipped",
        (replace(PLOT, about="A property of each outline", aliases=("Plot_09", "new.numb")),),
        of_shapes=True,
    ),
    InputTable(
        "shoreline",
        "The water or the land as polygons, or the shore as lines, in the same formats",
        (),
        of_shapes=True,
    ),
    InputTable(
        "strata",
        "The survey's strata",
        (
            replace(REGION, required=True),
            InputColumn("in_plot", "boolean", "Inside the plots"),
            AREA,
        ),
        key=("region", "in_plot"),
    ),
    InputTable(
        "river_history",
        "The larvae in the whole river, as they were published",
        (
            YEAR,
            PERIOD,
            InputColumn(
                "estimate", "number", "Larvae. Empty where none was published", default=np.nan
            ),
            InputColumn("se", "number", "Its standard error", required=False),
            InputColumn("lower", "number", "The lower end of its 95% interval", False, least=None),
            InputColumn("upper", "number", "The upper end", required=False),
            InputColumn("samples", "count", "The survey's samples", required=False),
            optional(replace(AREA, about="The river's area in hectares")),
            InputColumn(
                "design", "text", "`none` for a figure that rests on an assumed kill", False
            ),
        ),
        key=("year", "period"),
    ),
    InputTable("plot_treatments", "One row a treatment of a plot", (YEAR, PLOT)),
    InputTable(
        "treated_area",
        "The area treated each year, where the plots are not known",
        (YEAR, AREA_TREATED),
        key=("year",),
        adds=("area_ha",),
    ),
    InputTable(
        "female_spawners",
        "Female spawners in the river, by spawning year",
        (
            YEAR,
            InputColumn(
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
