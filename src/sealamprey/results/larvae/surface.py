"""Larvae: where they are, and where to sample next."""

from sealamprey.results.common import YEAR, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Result, estimate
from sealamprey.results.larvae.survey import PER_HECTARE

METHODS_PAGE = "methods-surface.md"

_LATITUDE = Column("latitude", "Latitude", "degrees")
_LONGITUDE = Column("longitude", "Longitude", "degrees")
_IN_PLOT = Column("plot", "Plot", about="Empty outside the plots")
_FORECAST = Column("density", "Forecast density", PER_HECTARE)

DENSITY_SURFACE = Result(
    "density_surface",
    "Larvae a hectare in the year after the last survey, in cells of 90 m. It covers all within "
    "300 m of a past sample, land included",
    keys=(YEAR, _LATITUDE, _LONGITUDE),
    values=(
        *estimate("Forecast density", PER_HECTARE, "Before that year's treatments"),
        Column(
            "plot",
            "Plot",
            about="That of the nearest sample, if the cell lies among that plot's samples",
        ),
        Column("metres_to_sample", "Distance to the nearest sample", "m"),
    ),
)
BED_EFFECTS = Result(
    "bed_effects",
    "The density in each habitat and at each depth, against that of the average sample",
    keys=(
        Column("variable", "Variable", about="`habitat` or `depth_m`"),
        Column("value", "Its value"),
    ),
    values=(
        *estimate("Multiple of the average density", "ratio"),
        Column("samples", "Samples", about="In that habitat, or nearest to that depth"),
    ),
)
SURFACE_TEST = Result(
    "surface_test",
    "How well each year's samples were forecast from the years before",
    keys=(YEAR, method("density_surface", "plots_alone")),
    values=(
        Column("samples", "Samples"),
        Column("larvae", "Larvae caught", "larvae"),
        Column(
            "log_score",
            "Log score a larva",
            about="The mean of ln(the forecast at its site / the mean at the year's sites)",
        ),
        Column("top_fifth", "Larvae in the fifth of the sites forecast densest", "share"),
        *JUDGEMENT_COLUMNS,
    ),
)
DENSE_PLACES = Result(
    "dense_places",
    "The patches of the densest cells that the budget would pay for, in the plots and outside them",
    keys=(Column("place", "Place", about="Numbered by its larvae"),),
    values=(
        Column("plot", "Plot", about="By its outline, if that is given. Empty outside the plots"),
        Column("latitude", "Latitude", "degrees", "Of its densest cell"),
        _LONGITUDE,
        Column("area_ha", "Area", "hectares"),
        Column("share_of_plot", "Share of its plot", "share"),
        _FORECAST,
        Column("larvae", "Forecast larvae", "larvae"),
        *JUDGEMENT_COLUMNS,
    ),
)
SURVEY_SITES = Result(
    "survey_sites",
    "The advised sites of next year's survey",
    keys=(Column("site", "Site", about="The name of its waypoint"),),
    values=(
        _LATITUDE,
        _LONGITUDE,
        Column("region", "Region"),
        Column("in_plot", "Inside the plots"),
        _IN_PLOT,
        _FORECAST,
    ),
)
SURVEY_COMPARISON = Result(
    "survey_comparison",
    "What the advised sites would give, beside as many that are placed as in the last survey",
    keys=(
        Column("allocation", "Allocation", about="`last_survey` or `advised`"),
        Column("quantity", "Quantity", about="`total_cv`, of the stratified total"),
    ),
    values=(
        *estimate("Mean of the simulations", "share", "If the forecast and its uncertainty hold"),
        Column("samples", "Samples"),
    ),
)
