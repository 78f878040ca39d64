"""Recruitment: compensation in streams."""

from sealamprey.results.common import STREAM
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "methods-compensation.md"

PARAMETER = Column(
    "parameter",
    "Parameter",
    about="`log_alpha`, productivity; `beta`, compensation; `sigma`, the SD about the curve",
)
PAIRS = Column("pairs", "Pairs of stock and recruits", "pairs")
MODEL_LAKE = Column(
    "lake",
    "Model lake",
    about="`published`, as the paper's text has it; `inferred`, changed so as to give its Table 2; "
    "each of those with `half the variance`; and `fitted`, with the study's own curve",
)

YEARLING_RECRUITMENT = Result(
    "yearling_recruitment",
    "The yearlings in a stream, and the females that spawned them",
    keys=(STREAM, Column("year", "Year of the survey")),
    values=(
        *estimate("Yearlings", "larvae"),
        Column("effective_females", "Females that mated with fertile males", "lampreys"),
        Column("habitat_m2", "Weighted habitat", "m²", "Type 2 counts by its relative density"),
        Column("stock", "Density of effective females", "lampreys on 100 m²"),
        Column("recruits", "Density of yearlings", "larvae on 100 m²"),
        Column("measurement_variance", "Measurement variance", about="Of the log of the yearlings"),
        Column("temperature", "Temperature", about="`warm` or `cool`"),
        Column("alkalinity", "Alkalinity", about="`low` or `high`"),
    ),
    main=Main(("effective_females",)),
)
COMPENSATION_TESTS = Result(
    "compensation_tests",
    "One Ricker curve for all streams, with the test for compensation",
    keys=(
        Column(
            "scenario",
            "Pairs used",
            about="`all`, or `low_stocks`: those below `compensation.highest_stock`",
        ),
        PARAMETER,
    ),
    values=(
        *estimate("Estimate"),
        Column("p_value", "P-value", about="Two-sided, for `beta` alone"),
        PAIRS,
        Column("pairs_left_out", "Pairs left out", "pairs", "They have a zero, or no estimate"),
    ),
    main=Main(("p_value", "pairs")),
)
LENGTH_CUT_SENSITIVITY = Result(
    "length_cut_sensitivity",
    "That curve, refitted with the yearlings' length cut moved at random",
    keys=(Column("scenario", "Scenario", about="`cut_moved`"), PARAMETER),
    values=estimate("Median of the refits", about="The interval holds 95% of them"),
)
STREAM_CLASSES = Result(
    "stream_classes",
    "The productivity of each class of stream, with the F test that all are equal",
    keys=(Column("stream_class", "Class of stream", about="Its temperature and alkalinity"),),
    values=(
        *estimate("Productivity", about="The class's log α, beside a common β"),
        PAIRS,
        Column("f_ratio", "Test statistic", about="The F ratio, the same in every row"),
        Column("df", "Degrees of freedom", about="Between the classes"),
        Column("p_value", "P-value"),
    ),
)
RECRUITMENT_VARIANCE = Result(
    "recruitment_variance",
    "The parts of the variation in recruitment",
    keys=(
        Column(
            "component",
            "Part",
            about="`total`, and its parts `measurement`, `within_streams` and `among_streams`: "
            "Jones and others (2003), equation 12",
        ),
    ),
    values=estimate("Variance", about="Of log(recruits / stock)"),
)
COHORT_GROWTH = Result(
    "cohort_growth",
    "The growth of the first cohort after a treatment, against that of the second",
    keys=(STREAM, Column("treatment_year", "Year of treatment")),
    values=(
        *estimate("Difference in length", "mm", "The first cohort's mean less the second's"),
        Column("age", "Age when compared", "years", "0 in autumn, and 1 in spring or summer"),
        Column("first_mm", "Mean length of the first cohort", "mm"),
        Column("first_se", "Standard error for the first cohort", "mm"),
        Column("second_mm", "Mean length of the second cohort", "mm"),
        Column("second_se", "Standard error for the second cohort", "mm"),
        Column("larger", "Larger cohort", about="`first`, `second` or `neither`"),
    ),
)
CONTROL_OUTCOMES = Result(
    "control_outcomes",
    "The parasites that each kind of control leaves in a model lake",
    keys=(
        MODEL_LAKE,
        Column(
            "option",
            "Kind of control",
            about="`no control`, `lampricide`, `alternative`, their mixtures and variants, and "
            "`cut` for a range of cuts in reproduction",
        ),
        Column("variance", "Variance of recruitment", about="Of its log; 0 is without variation"),
        Column("treatments", "Lampricide budget", "average streams a year"),
        Column("cut", "Cut in reproduction", "share"),
        Column("inequality", "Inequality of the streams", about="The SD of their log habitat"),
        Column("survey_error", "Error of the surveys", about="The SD of the log of a survey"),
    ),
    values=(
        *estimate(
            "Mean parasites", "lampreys", "In years 35 to 50. The interval is Monte Carlo error"
        ),
        Column("reduction", "Reduction from no control", "share"),
        Column("sd", "Standard deviation of the simulations", "lampreys"),
        Column("least", "Lowest simulation", "lampreys"),
        Column("first_quartile", "First quartile of the simulations", "lampreys"),
        Column("median", "Median of the simulations", "lampreys"),
        Column("third_quartile", "Third quartile of the simulations", "lampreys"),
        Column("most", "Highest simulation", "lampreys"),
        Column(
            "correction",
            "Correction to productivity",
            about="Added to log α without variation, so that no control keeps its mean",
        ),
    ),
)
MATCHING_CUT = Result(
    "matching_cut",
    "The cut in reproduction that leaves as few parasites as lampricide",
    keys=(
        MODEL_LAKE,
        Column("option", "Control to match", about="`lampricide` or `lampricide, poor surveys`"),
    ),
    values=(
        *estimate("Cut in reproduction", "share", "The interval is Monte Carlo error"),
        Column("sterile_ratio", "Sterile males needed for each fertile one"),
    ),
    main=Main(("sterile_ratio",)),
)
