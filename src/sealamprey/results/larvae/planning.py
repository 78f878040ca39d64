"""Larvae: which plots to treat."""

from sealamprey.results.common import YEAR, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate
from sealamprey.results.larvae.survey import PER_HECTARE, PLOT

METHODS_PAGE = "methods-plan.md"

_METHOD = method(
    "pooled",
    "last_survey",
    "density_glm",
    "catch_glm",
    "gam",
    "hybrid",
    "population_model",
    "density_surface",
)
_PLOT_AREA = Column("area_ha", "Area of the plot", "hectares")
_AREA_TREATED = Column("area_ha", "Area treated", "hectares")
_CRITERIA = (
    Column("median_absolute_error", "Median size of the forecast's error", PER_HECTARE),
    Column(
        "top_3",
        "Of the three densest plots, those picked",
        "plots",
        "Plots that tie share their place",
    ),
    Column(
        "top_5",
        "Of the five densest plots, those picked",
        "plots",
        "Plots that tie share their place",
    ),
    Column(
        "kill_lost_per_ha",
        "Kill lost against the best ranking",
        "larvae",
        "The shortfall in the cumulative kill, averaged over every area that might be treated",
    ),
)
_SHARE_FOUND = "In the plots ranked first, up to the budget's share of the area"
_INTENSITY = Column("intensity", "Sampling intensity", "samples a hectare", "0 is no survey")
_STRATEGY = Column(
    "strategy",
    "Strategy",
    about="`none`; all plots `every year` or, say, `every 2 years`; `area one` every year; or the "
    "densest plots, as in `survey 100 ha`, where `double` allows two treatments of a plot",
)


def _among_runs(label: str, unit: str, spread: str = "") -> tuple[Column, ...]:
    """The columns of `estimate`, where they describe simulated runs and not an error."""
    return (
        Column("estimate", label, unit),
        Column("se", "Standard deviation among simulations", unit, spread),
        Column("lower", "Lower limit of 95% of the simulations", unit),
        Column("upper", "Upper limit of 95% of the simulations", unit),
        *JUDGEMENT_COLUMNS,
    )


_KILL = (
    *_among_runs("Mean kill", "larvae", "Always empty: go by the percentiles"),
    Column(
        "percentile_5", "Kill in a poor year", "larvae", "The 5th percentile of the simulations"
    ),
    Column(
        "percentile_95", "Kill in a good year", "larvae", "The 95th percentile of the simulations"
    ),
)

PLOT_FORECASTS = Result(
    "plot_forecasts",
    "Each method's forecast of each plot from the years before, and what was then observed",
    keys=(YEAR, PLOT, _METHOD),
    values=(
        Column("density", "Forecast density", PER_HECTARE, "Before that year's treatment"),
        Column(
            "observed",
            "Observed density",
            PER_HECTARE,
            "In that year's first survey, with any recorded treatment before it undone",
        ),
        _PLOT_AREA,
    ),
)
FORECAST_REGRESSIONS = Result(
    "forecast_regressions",
    "The three regressions behind the forecasts, fitted to all the surveys after treatment",
    keys=(
        method("density_glm", "catch_glm", "gam"),
        Column(
            "parameter",
            "Parameter",
            about="The `intercept`, which is that of the first plot with a catch, or the effect of "
            "the `years_since_treatment`. The GAM's is a spline, and this is its mean slope",
        ),
    ),
    values=(
        *estimate("Coefficient, on the log scale"),
        Column("response", "Response", about="A plot's `log_density`, or a sample's `catch`"),
        Column("deviance_explained", "Share of the deviance explained"),
        Column("statistic", "Test statistic", about="Estimate over its error, or the spline's F"),
        Column("p_value", "p-value"),
        Column("smooth_df", "Effective parameters of the spline"),
        Column("observations", "Plot surveys or samples fitted"),
    ),
)
FORECAST_SCORES = Result(
    "forecast_scores",
    "The rolling test: each method's scores in each year",
    keys=(YEAR, _METHOD),
    values=(
        Column("plots", "Plots compared"),
        *_CRITERIA,
        Column("share_found", "Share of the larvae found", "share", _SHARE_FOUND),
        Column(
            "share_lost",
            "Share of the kill lost",
            "share",
            "`kill_lost_per_ha` over the kill of treating all the plots compared",
        ),
    ),
)
FORECAST_TEST = Result(
    "forecast_test",
    "Each method's mean scores in the rolling test, and the method chosen for the plan",
    keys=(_METHOD,),
    values=(
        *estimate("Mean share of the larvae found", "share", _SHARE_FOUND),
        Column("years", "Years scored"),
        Column("times_last_survey", "Larvae found, as a multiple of the last survey's ranking"),
        *_CRITERIA,
        Column("chosen", "Used for the plan"),
    ),
    main=Main(("years", "chosen"), figures=()),
)
_ORIGIN = Column(
    "origin",
    "Origin of the plan",
    about="`issued`, from the `previous` archive; or `rebuilt` from the surveys before its year, "
    "with today's methods and settings",
)
PLAN_REVIEW = Result(
    "plan_review",
    "Each past plan's forecast of each plot, beside what the next survey found",
    keys=(YEAR, PLOT),
    values=(
        *estimate("Density found", PER_HECTARE),
        Column("planned", "In the plan"),
        Column("forecast", "Forecast density", PER_HECTARE, "Before any treatment"),
        Column("treated", "Treated that year", about="Empty where that is not recorded"),
        Column(
            "expected",
            "Density expected at the survey",
            PER_HECTARE,
            "After the recorded treatments. Empty where there may have been others",
        ),
        Column("survey_year", "Year of the survey"),
        Column("period", "Survey", about="`pre` or `post` treatment"),
        _PLOT_AREA,
        _ORIGIN,
    ),
)
PLAN_OUTCOMES = Result(
    "plan_outcomes",
    "For each past plan, what the next survey found in its plots, and what that says of it",
    keys=(YEAR,),
    values=(
        *estimate("Found, over the forecast"),
        Column("plots", "Planned plots that were sampled"),
        Column("forecast", "Forecast", "larvae"),
        Column("found", "Found", "larvae"),
        Column("expected", "Expected, over the forecast", about="After the recorded treatments"),
        Column(
            "elsewhere",
            "The same in other plots",
            about="Those not treated, or without records those not planned",
        ),
        Column(
            "verdict",
            "Verdict",
            about="`as_forecast`, `forecast_too_high`, `forecast_too_low`, `treatment_worked`, "
            "`treatment_fell_short` or `cannot_tell`",
        ),
        _ORIGIN,
    ),
    main=Main(("elsewhere", "verdict"), figures=("plan_review",)),
)
AIM_TEST = Result(
    "aim_test",
    "The plan's ranking against the Commission's, in each past year and for each aim",
    keys=(
        Column("aim", "Aim", about="`larvae`, `large_larvae` or `transformers`"),
        method("recommended", "commission"),
    ),
    values=(
        *estimate("Mean share found", "share", _SHARE_FOUND),
        Column("years", "Years scored"),
        Column("years_ahead", "Years ahead of the other"),
        Column(
            "undone",
            "With the assumed kill restored",
            "share",
            "The same share, after restoring what the assumed treatments would have killed. That "
            "favours the Commission's ranking, since they follow it",
        ),
    ),
    main=Main(("years", "years_ahead", "undone")),
)
ASSUMED_TREATMENTS = Result(
    "assumed_treatments",
    "The treatments that the plan assumes, in the years without a record",
    keys=(YEAR, PLOT),
    values=(_PLOT_AREA,),
)
_LARGE_KILL = Column(
    "large_kill", "Large larvae killed", "larvae", "Those over 100 mm by that autumn"
)
_PREVENTED = Column(
    "transformers_prevented",
    "Transformers killed",
    "larvae",
    "Those that would have transformed that year",
)
_BUDGET = Column("budget_usd", "Budget", "US dollars")
_COST, _PLOTS = Column("cost_usd", "Cost", "US dollars"), Column("plots", "Plots treated")
TREATMENT_PLAN = Result(
    "treatment_plan",
    "Each current plot's forecast for next year, whether to treat it, and why",
    keys=(PLOT,),
    values=(
        *estimate("Forecast density", PER_HECTARE, "Of all larvae"),
        Column("rank", "Rank", about="1 kills most of `treatment.objective` for each dollar"),
        _PLOT_AREA,
        Column("cost_usd", "Cost if treated", "US dollars"),
        Column("expected_kill", "Expected kill if treated", "larvae", "Of all sizes"),
        Column("kill_lower", "Lower 95% limit of the kill", "larvae"),
        Column("kill_upper", "Upper 95% limit of the kill", "larvae"),
        Column("treat", "Treat"),
        YEAR,
        _LARGE_KILL,
        _PREVENTED,
        Column("commission_rank", "Commission rank", about="In the latest `plot_ranking`"),
        Column("commission_treat", "Among its first plots within the budget"),
        Column("commission_tied", "That rank is a tie", about="The survey found no large larva"),
        Column("evidence", "What its surveys have found"),
        Column("why", "Why", about="The decision, the evidence and the Commission's rank"),
    ),
    main=Main(
        ("rank", "commission_rank", "cost_usd", "large_kill"),
        "treat",
        ("plan_map", "treatment_plan"),
    ),
)
PLAN_TOTAL = Result(
    "plan_total",
    "The kill of the plots chosen",
    keys=(YEAR,),
    values=(
        *estimate("Expected kill", "larvae"),
        Column("forecast", "Forecast used", about="A `method` of `plot_forecasts`"),
        _PLOTS,
        _AREA_TREATED,
        _COST,
        _BUDGET,
        Column("objective", "Aim", about="`larvae`, where none of the chosen aim was ever caught"),
        _LARGE_KILL,
        _PREVENTED,
        Column(
            "commission_large_kill", "Large larvae killed by the Commission's first plots", "larvae"
        ),
    ),
    main=Main(("large_kill", "plots", "area_ha", "cost_usd")),
)
BUDGET_CURVE = Result(
    "budget_curve",
    "The best plan for each budget, from nothing to twice the plan's. One that is too small for "
    "`treatment.must_treat` takes the best of those plots",
    keys=(_BUDGET,),
    values=(
        *estimate("Expected kill", "larvae"),
        _LARGE_KILL,
        Column(
            "share_of_river",
            "Share of the river's larvae",
            "share",
            "Of the plots' alone, where the study has no `strata`",
        ),
        _PREVENTED,
        Column(
            "marginal_cost_usd",
            "Cost of the last larva",
            "US dollars",
            "The added cost over the added kill, since the budget before",
        ),
        _PLOTS,
        _COST,
    ),
    main=Main(("large_kill", "share_of_river", "marginal_cost_usd")),
)
KILL_CURVES = Result(
    "kill_curves",
    "The kill in the intensively sampled plots, by sampling intensity and area treated",
    keys=(_INTENSITY, _AREA_TREATED),
    values=(
        *_KILL,
        Column("best_possible", "Best possible kill", "larvae", "Ranking by all the samples"),
    ),
)
BUDGET_SPLITS = Result(
    "budget_splits",
    "The kill in those plots when their share of a budget pays for a survey first",
    keys=(Column("budget_usd", "The river's budget", "US dollars"), _INTENSITY),
    values=(
        *_KILL,
        _AREA_TREATED,
        Column("survey_usd", "Cost of the survey", "US dollars"),
        Column("cost_ratio", "Cost of the survey over that of the treatment"),
        Column("best", "Best split of this budget", about="By the mean kill"),
    ),
)
STRATEGY_OUTCOMES = Result(
    "strategy_outcomes",
    "Transformers in model years 30 to 50 under each strategy, and its cost",
    keys=(
        Column(
            "scenario",
            "Scenario",
            about="`base`, `high_mortality`, `more_variable_shares`, `less_variable_shares`, "
            "`more_samples`, `fewer_samples`",
        ),
        _STRATEGY,
    ),
    values=(
        *_among_runs("Mean transformers", "transformers a year"),
        Column("sd", "Standard deviation among years", "transformers a year"),
        Column("cv", "Variation among years", "share", "`sd` over the mean"),
        Column("reduction_percent", "Fall in transformers", "%", "From model years 10 to 14"),
        Column("treated_ha", "Mean area treated", "hectares a year"),
        Column("cost_usd", "Cost of treatment and survey", "US dollars a year"),
        Column("change", "Change from the base scenario", "share"),
        Column(
            "parameters_from", "Source of the parameters", about="The study's `fit`, or `paper`"
        ),
        Column("treats", "What the strategy treats"),
    ),
    main=Main(None),
)
STRATEGY_TRAJECTORIES = Result(
    "strategy_trajectories",
    "Larvae, transformers and the kill in each model year of the base scenario",
    keys=(
        _STRATEGY,
        Column("quantity", "Quantity", about="`larvae` after treatment, `transformers`, `killed`"),
        Column("year", "Model year"),
    ),
    values=_among_runs("Mean of the simulations", "lampreys"),
)
