"""Recruitment: Ricker curves."""

from sealamprey.results.common import LAKE, REPLICATES, STREAM, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate

METHODS_PAGE = "methods-recruitment.md"

MODEL = Column(
    "model",
    "Model",
    about="`A` has the stock alone; `B` adds the area treated, `C` the spawners' weight, `D` both",
)
PARAMETER = Column(
    "parameter",
    "Parameter",
    about="`alpha` and `log_alpha`, productivity; `beta`, compensation; `weight_effect`, a gram; "
    "`treatment_effect`, a hectare; `sigma`, the SD among years. With a lake-wide index, also "
    "`spawners_per_cpe` and the index's SD, `index_sigma`",
)
SPAWNING_YEAR = Column("year", "Year of spawning")
UNITS = Column(
    "units",
    "Units of stock and recruits",
    about="`as_given` for ready-made pairs; `scaled_cpe` where a lake-wide index turns CPE into "
    "spawners; `cpe` where none does",
)
PAIRS = Column("pairs", "Pairs of stock and recruits", "pairs")
HARVEST_SCENARIO = (
    LAKE,
    MODEL,
    Column("lampricide_effort", "Lampricide effort", about="A multiple of the recent area treated"),
    Column("weight_trend_g", "Trend in spawner weight", "g a year"),
    Column("harvest_rate", "Spawners removed each year", "share"),
)

RICKER_PAIRS = Result(
    "ricker_pairs",
    "The data of the Ricker fits",
    keys=(LAKE, STREAM, SPAWNING_YEAR),
    values=(
        Column("stock", "Stock", about="As given, or the CPE of females before the trap catch"),
        Column("removed", "Females removed by traps", "lampreys", "0 unless CPE is scaled"),
        Column("recruits", "Recruits", about="As given, or the CPE a generation later"),
        Column("index", "Lake-wide count of the recruits", "lampreys"),
        Column(
            "index_error",
            "Error of the lake-wide count",
            about="The SD of the log of an error that all years share",
        ),
        UNITS,
        Column("stock_error", "Error of the stock's count", about="The SD of its log"),
        Column("recruits_error", "Error of the recruits' count", about="The SD of its log"),
        Column("stock_gear_error", "Error of the stock's gears", about="As in `cpe_index`"),
        Column("recruits_gear_error", "Error of the recruits' gears", about="As in `cpe_index`"),
        Column("proportion_female", "Females among the spawners", "share"),
        Column("weight_g", "Mean spawner weight", "g"),
        Column(
            "treated_ha", "Area treated", "ha", "In the years before the stock's larvae transformed"
        ),
        *JUDGEMENT_COLUMNS,
    ),
)
RICKER_PARAMETERS = Result(
    "ricker_parameters",
    "Each Ricker model's parameters, with asymptotic errors",
    keys=(LAKE, MODEL, PARAMETER),
    values=(*estimate("Estimate"), PAIRS, UNITS),
    main=Main(("pairs",)),
)
RICKER_BOOTSTRAP = Result(
    "ricker_bootstrap",
    "Each Ricker model's parameters, with bootstrap errors",
    keys=(LAKE, MODEL, PARAMETER),
    values=(*estimate("Estimate", about="The median of the replicates"), REPLICATES),
)
RICKER_TESTS = Result(
    "ricker_tests",
    "The likelihood-ratio test of each Ricker model against a simpler one",
    keys=(LAKE, MODEL, Column("against", "Simpler model")),
    values=(
        Column("chi_square", "Likelihood-ratio statistic", about="A chi-square"),
        Column("df", "Degrees of freedom"),
        Column("p_value", "P-value"),
        *JUDGEMENT_COLUMNS,
        PAIRS,
    ),
)
RICKER_CORRELATIONS = Result(
    "ricker_correlations",
    "The asymptotic correlation of two Ricker parameters",
    keys=(LAKE, MODEL, Column("parameter", "Parameter"), Column("other", "Other parameter")),
    values=(Column("correlation", "Correlation"), *JUDGEMENT_COLUMNS),
)
RICKER_RESIDUALS = Result(
    "ricker_residuals",
    "How far each pair of stock and recruits lies from a Ricker model",
    keys=(LAKE, MODEL, STREAM, SPAWNING_YEAR),
    values=(
        Column("stock", "Stock", about="After the trap catch, where CPE is scaled to spawners"),
        Column("fitted", "Fitted productivity", about="The model's log(recruits / stock)"),
        Column("residual", "Residual", about="Observed less fitted log(recruits / stock)"),
    ),
)
RICKER_AUTOCORRELATION = Result(
    "ricker_autocorrelation",
    "The correlation of the residuals of log(recruits / stock) some years apart",
    keys=(LAKE, MODEL, Column("lag", "Years apart", "years")),
    values=estimate("Correlation"),
)
RICKER_BIAS = Result(
    "ricker_bias",
    "Each Ricker parameter, refitted to series that were simulated with errors of observation",
    keys=(
        LAKE,
        MODEL,
        Column("observation_error", "Error of observation", about="The SD of the log of a count"),
        Column("parameter", "Parameter", about="`log_alpha`, `beta`, the effects and `sigma`"),
    ),
    values=(
        *estimate("Mean of the refits", about="`se` and the interval are the refits' own spread"),
        Column("truth", "Value simulated"),
        Column("bias_percent", "Bias", "%"),
    ),
)
REFERENCE_POINTS = Result(
    "reference_points",
    "The maximum sustained yield, and the harvest rate and stock that give it",
    keys=(
        LAKE,
        MODEL,
        method("published", "exact", "recommended"),
        Column(
            "quantity",
            "Quantity",
            about="`u_msy`, the harvest rate; `s_msy`, the stock; `msy`, the yield",
        ),
    ),
    values=(
        *estimate("Estimate", about="Its error and interval are from the bootstrap"),
        Column("asymptotic_se", "Asymptotic standard error"),
        UNITS,
    ),
    main=Main(None),
)
COMPENSATION_RATIO = Result(
    "compensation_ratio",
    "How many times more recruits each spawner leaves once the stock is cut",
    keys=(LAKE, MODEL, Column("reduction", "Cut in the stock", "share")),
    values=(
        *estimate("Compensation ratio", about="Its error and interval are from the bootstrap"),
        Column("recruits_left", "Recruits left after the cut", "share"),
        Column("stock", "Stock before the cut", about="The mean of the last ten years"),
        UNITS,
    ),
    main=Main(None),
)
HARVEST_PROJECTION = Result(
    "harvest_projection",
    "Spawners in each year ahead, under each harvest scenario",
    keys=(*HARVEST_SCENARIO, Column("years_ahead", "Years ahead", "years")),
    values=(
        *estimate(
            "Spawners", about="The mean of the simulations, in `units`. The interval holds 95%"
        ),
        UNITS,
    ),
)
HARVEST_OUTCOMES = Result(
    "harvest_outcomes",
    "The chance that a harvest scenario ends by meeting the target, approaching it or missing it",
    keys=(
        *HARVEST_SCENARIO,
        Column("outcome", "Outcome", about="The target is `met`, `approaching` or `missed`"),
    ),
    values=estimate("Chance", "share", "Its interval is Monte Carlo error"),
    main=Main(None),
)
