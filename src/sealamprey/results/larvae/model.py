"""Larvae: the population model."""

from dataclasses import replace

from sealamprey.results.common import MCMC_CHECKS, YEAR, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate
from sealamprey.results.larvae.survey import AGE_CLASS, PER_HECTARE, PERIOD, PLOT, SAMPLES

METHODS_PAGE = "methods-population.md"
NOTE = "Estimates are posterior medians."

_METHOD = method("published", "recommended")
_SURVEYED = Column("surveyed", "Surveyed that year")
_AGE_CLASS_OR_ALL = replace(AGE_CLASS, about="`age_1`, `older` for ages 2 and over, or `all`")

LARVAL_ABUNDANCE = Result(
    "larval_abundance",
    "Larvae in the river after each year's treatment",
    keys=(YEAR, _METHOD),
    values=(*estimate("Larvae after treatment", "larvae"), _SURVEYED),
    main=Main(),
)
LARVAL_PARAMETERS = Result(
    "larval_parameters",
    "The parameters of the population model",
    keys=(
        _METHOD,
        Column(
            "parameter",
            "Parameter",
            about="`natural_mortality` (instantaneous, a year), `treatment_mortality` (the share "
            "killed), and Ricker's `alpha`, `beta` and `sigma`. `recommended` adds the `clumping` "
            "among samples, an area's `departure` from the model in one survey, the "
            "`age_evenness` of its catches, the `share_sd` of log densities among areas and, where "
            "the shares change, the `shift_sd` of that change. It also has the overlap of ages in "
            "a usual year, as the shares `age_1_long` (at or over the cut) and `age_2_short`, and "
            "the `growth_sd` of the first one's log odds among years",
        ),
    ),
    values=(*estimate("Estimate"), *MCMC_CHECKS),
)
LARVAL_HISTORY = Result(
    "larval_history",
    "Recruits, larvae and transformers in each year, as they were and without any treatment",
    keys=(
        YEAR,
        _METHOD,
        Column(
            "quantity",
            "Quantity",
            about="`recruits`, `larvae` after treatment, `transformers`, `larvae_untreated`, "
            "`transformers_untreated`",
        ),
        Column("part", "Part of the river", about="The whole `river`, the `plots`, or `outside`"),
    ),
    values=(*estimate("Sea lampreys", "lampreys"), _SURVEYED),
)
RECRUIT_SHARES = Result(
    "recruit_shares",
    "The share of the recruits that settles in each region, in and outside its plots",
    keys=(
        _METHOD,
        Column("from_year", "From the year"),
        Column("region", "Region", about="A region, or `all`"),
        Column("in_plot", "Inside the plots"),
    ),
    values=estimate("Share of the recruits", "share"),
)
LARVAL_PROJECTION = Result(
    "larval_projection",
    "Each plot's density in the year after the last survey, before any treatment",
    keys=(YEAR, PLOT, _METHOD),
    values=estimate("Projected density", PER_HECTARE),
)
LARVAL_STOCK_RECRUIT = Result(
    "larval_stock_recruit",
    "Each year's recruits by the population model, and the females that spawned them",
    keys=(YEAR, _METHOD),
    values=(
        *estimate("Recruits of age 1", "larvae"),
        Column("females", "Females of the year before", "lampreys", "Empty without a count"),
    ),
)
LARVAL_RECRUIT_CURVE = Result(
    "larval_recruit_curve",
    "The population model's Ricker curve, up to the greatest count of females",
    keys=(_METHOD, Column("females", "Females", "lampreys")),
    values=estimate("Recruits of age 1", "larvae", "In the median year with so many females"),
)
LARVAL_RESIDUALS = Result(
    "larval_residuals",
    "Each area's observed and fitted density in each survey, with its standardized residual",
    keys=(
        YEAR,
        PERIOD,
        Column("plot", "Plot or outer area", about="An outer area is `outside` and its region"),
        AGE_CLASS,
        _METHOD,
    ),
    values=(
        SAMPLES,
        Column("observed", "Observed density", PER_HECTARE),
        Column("fitted", "Fitted density", PER_HECTARE),
        Column("residual", "Standardized residual", about="Observed less fitted, over its SD"),
        *JUDGEMENT_COLUMNS,
    ),
)
LARVAL_SENSITIVITY = Result(
    "larval_sensitivity",
    "With `effort: full`: the model fitted again in other ways, and how far its estimates move",
    keys=(
        _METHOD,
        Column(
            "scenario",
            "Way of fitting",
            about="`primary`, `other_gear_correction`, or `without_pre_treatment` surveys of the "
            "last two years that had any",
        ),
        Column(
            "quantity",
            "Quantity",
            about="`natural_mortality`, `treatment_mortality`, `beta`, `alpha`, `first_larvae`, "
            "`last_larvae`, `first_transformers`, `last_transformers`, `in_plot_share`",
        ),
    ),
    values=(*estimate("Estimate"), Column("change", "Change from the primary fit", "share")),
)
LARVAL_HOLD_OUTS = Result(
    "larval_hold_outs",
    "With `effort: full`: each plot's larvae as projected from the years before, and as observed",
    keys=(YEAR, PERIOD, PLOT, _METHOD, _AGE_CLASS_OR_ALL),
    values=(
        Column("observed", "Observed larvae", "larvae"),
        Column("projected", "Projected larvae", "larvae"),
        *JUDGEMENT_COLUMNS,
    ),
)
LARVAL_HOLD_OUT_ERRORS = Result(
    "larval_hold_out_errors",
    "With `effort: full`: the errors of a plot's projected larvae",
    keys=(YEAR, _METHOD, _AGE_CLASS_OR_ALL),
    values=(
        Column("plots", "Plots compared"),
        Column("median_error", "Median error", "larvae", "Projected less observed"),
        Column("median_absolute_error", "Median size of the error", "larvae"),
        *JUDGEMENT_COLUMNS,
    ),
)
