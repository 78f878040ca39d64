"""Larvae: the survey."""

from sealamprey.results.common import YEAR, method
from sealamprey.results.declaration import Column, Result, Status, estimate

METHODS_PAGE = "methods-larvae.md"

PER_HECTARE = "larvae a hectare"
PERIOD = Column("period", "Before or after that year's treatment", about="`pre` or `post`")
PLOT = Column("plot", "Plot")
AGE_CLASS = Column("age_class", "Age class", about="`age_1`, or `older` for ages 2 and over")
SAMPLES = Column("samples", "Samples", about="Without adaptive follow-ups")
_SE_FROM = Column(
    "se_from",
    "Source of the standard error",
    about="The plot's own `samples`, a `fitted_power_law` or the `published_power_law`",
)
_AREA_COVERED = Column("area_ha", "Area of the strata counted", "hectares")

LARVAL_CATCHES = Result(
    "larval_catches",
    "Each sample's catch, by both gear corrections",
    keys=(YEAR, Column("sample", "Sample")),
    values=(
        Column("catch", "Catch as recorded", "lampreys"),
        Column("date", "Date"),
        PERIOD,
        Column("plot", "Plot", about="Empty outside the plots"),
        Column("in_plot", "Inside the plots"),
        Column("region", "Region"),
        Column("latitude", "Latitude", "degrees"),
        Column("longitude", "Longitude", "degrees"),
        Column("depth_m", "Depth", "m"),
        Column("habitat", "Habitat type"),
        Column("adaptive", "Follow-up beside a catch"),
        Column("larvae", "Larvae caught", "larvae", "Without metamorphosing animals"),
        Column("measured", "Larvae measured", "larvae"),
        Column("measured_age_1", "Measured larvae of age 1", "larvae"),
        Column("adjusted_catch", "Catch corrected for the gear", "larvae"),
        Column("age_1", "Corrected catch of age 1", "larvae"),
        Column("older", "Corrected catch of ages 2 and over", "larvae"),
        Column(
            "other_correction",
            "Catch by the other gear correction",
            "larvae",
            "The one that `larvae.gear_correction` does not name",
        ),
    ),
)
LENGTH_FREQUENCY = Result(
    "length_frequency",
    "Each year's measured larvae, in length classes of 5 mm",
    keys=(YEAR, Column("from_mm", "Start of the length class", "mm")),
    values=(
        Column("caught", "Larvae caught", "larvae"),
        Column("corrected", "Larvae corrected for the gear", "larvae"),
    ),
)
PLOT_DENSITY = Result(
    "plot_density",
    "Larvae a hectare in each plot sampled",
    keys=(YEAR, PERIOD, PLOT),
    values=(
        *estimate("Larval density", PER_HECTARE),
        SAMPLES,
        Column("larvae", "Larvae caught", "larvae"),
        _SE_FROM,
    ),
)
AGE_DENSITY = Result(
    "age_density",
    "Larvae a hectare in each plot sampled, by age class",
    keys=(YEAR, PERIOD, PLOT, AGE_CLASS),
    values=(*estimate("Larval density", PER_HECTARE), SAMPLES, _SE_FROM),
)
PLOT_LOCATIONS = Result(
    "plot_locations",
    "The middle of each plot's samples",
    keys=(PLOT,),
    values=(
        Column("latitude", "Median latitude", "degrees"),
        Column("longitude", "Median longitude", "degrees"),
        Column("samples", "Samples with a position"),
    ),
)
RIVER_ABUNDANCE = Result(
    "river_abundance",
    "Larvae in the strata surveyed, and in the whole river",
    keys=(YEAR, PERIOD, method("surveyed", "commission", "recommended")),
    values=(*estimate("Larvae", "larvae"), SAMPLES, _AREA_COVERED),
)
PLOT_RANKING = Result(
    "plot_ranking",
    "The Commission's ranking of plots, by the larvae that will be large by autumn",
    keys=(YEAR, PERIOD, PLOT),
    values=(
        *estimate("Density of large larvae", PER_HECTARE),
        Column("rank", "Rank", about="1 is the densest in that survey"),
        Column("transformers_per_ha", "Density of expected transformers", "transformers a hectare"),
        SAMPLES,
    ),
)
RIVER_TRANSFORMERS = Result(
    "river_transformers",
    "The transformers expected from the strata surveyed",
    keys=(YEAR, PERIOD),
    values=(*estimate("Expected transformers", "transformers"), SAMPLES, _AREA_COVERED),
)
TREATMENTS_USED = Result(
    "treatments_used",
    "The plots treated in each year",
    keys=(YEAR, PLOT),
    values=(
        Column("times", "Times treated"),
        Column("inferred", "Inferred from the area treated", about="Otherwise it was recorded"),
    ),
)

STATUSES = (
    Status(
        "thin_stratum",
        "A large stratum had few samples and no catch, so the total may be far too low",
    ),
    Status(
        "targeted_survey",
        "The survey went to a few chosen plots, so its total does not stand for the river",
    ),
    Status(
        "partial_survey",
        "The survey covered all the strata of neither the upper river nor the whole river",
    ),
    Status("strata_never_sampled", "Strata that no survey covered are left out"),
    Status(
        "inferred_treatments",
        "The figure rests on a guess at which plots were treated, from each year's treated area",
    ),
    Status("assumed_kill", "The figure rests on an assumed kill by the treatment"),
    Status("no_lengths", "Larvae were caught, but none was measured"),
)
