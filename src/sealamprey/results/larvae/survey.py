"""Larvae: the survey."""

from sealamprey.results.common import ORIGIN, YEAR, commission_files, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate

METHODS_PAGE = "methods-larvae.md"

PER_HECTARE = "larvae a hectare"
PERIOD = Column("period", "Before or after that year's treatment", about="`pre` or `post`")
PLOT = Column("plot", "Plot")
AGE_CLASS = Column("age_class", "Age class", about="`age_1`, or `older` for ages 2 and over")
SAMPLES = Column("samples", "Samples", about="Without adaptive follow-ups")
_SE_FROM = Column(
    "se_from",
    "Source of the standard error",
    about="The plot's own `samples`, a `fitted_power_law`, the `published_power_law`, or the "
    "`counts`' own error",
)
_CAUGHT = Column("larvae", "Larvae caught", "larvae")
_FROM_MM = Column("from_mm", "Start of the length class", "mm")
_AREA_COVERED = Column("area_ha", "Area of the strata counted", "hectares")

LARVAL_CATCHES = Result(
    "larval_catches",
    "Each sample's catch, by both gear corrections",
    keys=(YEAR, Column("sample", "Sample")),
    values=(
        Column("catch", "Catch as recorded", "lampreys"),
        Column("date", "Date", dated=True),
        PERIOD,
        Column("plot", "Plot", about="Empty outside the plots"),
        Column("in_plot", "Inside the plots"),
        Column("region", "Region"),
        Column("latitude", "Latitude", "degrees"),
        Column("longitude", "Longitude", "degrees"),
        Column("depth_m", "Depth", "m"),
        Column("habitat", "Habitat type"),
        Column("adaptive", "Follow-up beside a catch"),
        Column("boat", "Boat"),
        Column("for_plan", "Added for the plan"),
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
        Column("listed", "Larvae in the list of lengths", "larvae", "The Commission's count"),
        Column("listed_catch", "Those larvae, corrected for the gear", "larvae"),
    ),
)
LENGTH_FREQUENCY = Result(
    "length_frequency",
    "Each year's measured larvae, in length classes of 5 mm",
    keys=(YEAR, _FROM_MM),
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
        _CAUGHT,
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
    keys=(YEAR, PERIOD, method("surveyed", "commission", "recommended", "spatial")),
    values=(
        *estimate("Larvae", "larvae"),
        SAMPLES,
        _AREA_COVERED,
        ORIGIN,
    ),
    main=Main(("samples",), "estimate == estimate", ("river_abundance", "survey_map")),
)
RIVER_LENGTHS = Result(
    "river_lengths",
    "The river's larvae in length classes of 5 mm, with the status of their total",
    keys=(YEAR, PERIOD, method("commission", "recommended"), _FROM_MM),
    values=(
        Column("larvae", "Larvae in the river", "larvae"),
        Column("caught", "Larvae caught", "larvae"),
        *JUDGEMENT_COLUMNS,
    ),
)
EXPANSION_FACTORS = Result(
    "expansion_factors",
    "The Commission's factors for the upper river, from each survey of the whole river",
    keys=(YEAR, PERIOD),
    values=(
        Column("whole_density", "Mean density in the whole river", PER_HECTARE),
        Column("whole_se", "Its standard error", PER_HECTARE),
        Column("upper_density", "Mean density in the upper river", PER_HECTARE),
        Column("upper_se", "Its standard error in the upper river", PER_HECTARE),
        Column("factor", "Factor for the total", about="Whole river / upper river"),
        Column("se_factor", "Factor for the standard error"),
        Column(
            "mean_factor",
            "Mean factor for the total",
            about="Over the `ok` surveys so far. Compare `river.upper_factor`",
        ),
        Column("mean_se_factor", "Mean factor for the standard error"),
        Column("whole_to_upper", "Larvae in the whole river, for each in the upper river"),
        *JUDGEMENT_COLUMNS,
    ),
)
REGION_DENSITY = Result(
    "region_density",
    "Effort, catch and density in each region, in and out of the plots",
    keys=(YEAR, PERIOD, Column("region", "Region"), Column("in_plot", "Inside the plots")),
    values=(
        *estimate("Larval density", PER_HECTARE),
        Column("region_name", "Name of the region", about="For files in the Commission's layout"),
        SAMPLES,
        _CAUGHT,
    ),
    main=Main(("samples", "larvae"), "year == year.max()", ()),
)
BOAT_CATCHES = Result(
    "boat_catches",
    "Each boat's effort and catch, and its hits beside those of the other boats",
    keys=(YEAR, PERIOD, Column("boat", "Boat")),
    values=(
        Column("samples_in", "Samples inside the plots"),
        Column("catch_in", "Catch inside the plots", "lampreys"),
        Column("samples_out", "Samples outside the plots"),
        Column("catch_out", "Catch outside the plots", "lampreys"),
        Column("hits", "Samples with a catch", about="In the strata that other boats sampled too"),
        Column("expected_hits", "Hits expected at the other boats' rate"),
        Column("chance", "Chance of so few hits"),
        *JUDGEMENT_COLUMNS,
    ),
)
SURVEY_COMMENTS = Result(
    "survey_comments",
    "The crews' comments in the latest year of the Commission's catch files",
    keys=(YEAR, Column("comment", "Comment")),
    values=(
        Column("sites", "Sites"),
        Column("sampled", "Sites that count as sampled"),
        Column("least_depth_m", "Least depth of those", "m"),
        Column("greatest_depth_m", "Greatest depth of those", "m"),
    ),
)
LARVAL_AGES = Result(
    "larval_ages",
    "The ages of each survey's larvae, from their lengths and the aged larvae",
    keys=(
        YEAR,
        PERIOD,
        Column("age", "Age", "years", "7 holds any older larvae too. 0 is there if the key has it"),
    ),
    values=(
        *estimate("Share of the larvae", "share", "Corrected for the gear"),
        Column("measured", "Larvae measured in the survey", "larvae"),
        Column("aged", "Larvae of this age in the key", "larvae"),
        Column("larvae", "Larvae in the river", "larvae", "The share of the `recommended` total"),
        Column("larvae_lower", "Their lower 95% limit", "larvae"),
        Column("larvae_upper", "Their upper 95% limit", "larvae"),
        Column("larvae_status", "Their status"),
    ),
)
RIVER_FILES = commission_files("river_files", "The river's files in the Commission's layouts")
PLOT_RANKING = Result(
    "plot_ranking",
    "The Commission's ranking of plots, by the larvae that will be large by autumn",
    keys=(YEAR, PERIOD, PLOT),
    values=(
        *estimate("Density of large larvae", PER_HECTARE),
        Column("rank", "Rank", about="1 is the densest in that survey"),
        Column("transformers_per_ha", "Density of expected transformers", "transformers a hectare"),
        SAMPLES,
        _CAUGHT,
        Column("larvae_per_ha", "Density of all larvae", PER_HECTARE),
        Column("sd_per_ha", "Its standard deviation among the samples", PER_HECTARE),
        Column("area_ha", "Area", "hectares", "Needs `plots`, as the totals do"),
        Column("cumulative_area_ha", "Area down to this rank", "hectares"),
        Column("times_treated", "Times treated that year", about="Needs `plot_treatments`"),
        Column("total_larvae", "Larvae in the plot", "larvae"),
        Column("total_large", "Large larvae in the plot", "larvae"),
        Column("total_transformers", "Expected transformers in the plot", "transformers"),
    ),
    main=Main(
        ("rank", "samples", "larvae", "area_ha"), "rank <= 15", ("plot_ranking", "density_map")
    ),
)
RIVER_TRANSFORMERS = Result(
    "river_transformers",
    "The transformers expected from the strata surveyed",
    keys=(YEAR, PERIOD),
    values=(*estimate("Expected transformers", "transformers"), SAMPLES, _AREA_COVERED),
    main=Main(None),
)
TREATMENTS_USED = Result(
    "treatments_used",
    "The plots treated in each year",
    keys=(YEAR, PLOT),
    values=(
        Column("times", "Times treated", about="A part, where a part of a redrawn plot was"),
        Column("inferred", "Inferred from the area treated", about="Otherwise it was recorded"),
    ),
)
PLOT_FATES = Result(
    "plot_fates",
    "Which plots are current. Forecasts, plans, maps and the population model take only those",
    keys=(PLOT,),
    values=(
        Column("fate", "Fate", about="`current`, `redrawn` or `dropped`"),
        Column("area_ha", "Area of the plot", "hectares"),
        Column("region", "Region"),
        Column("last_year", "Last listed or sampled"),
        Column("years_missed", "Later lists of its region that leave it out"),
        Column("replaces", "Replaces", about="The retired plots whose ground it holds"),
    ),
    main=Main(("fate", "last_year", "replaces"), "fate != 'current' or replaces != ''"),
)
