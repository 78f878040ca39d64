"""Adults: the design of the survey."""

from sealamprey.results.adults.lake import COHORT
from sealamprey.results.common import LAKE, method
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "methods-bayesian.md#next-years-survey"
NOTE = "The first two tables follow [Traps against tags](methods-lake.md#traps-against-tags)."

_METHOD = method("published", "recommended")
_TRAPS = Column("traps", "Traps")
_TAGS = Column("tags", "Tags")
_CV = estimate("Coefficient of variation", "share", "Of the integrated estimate")
_MEASURE = Column(
    "quantity",
    "Measure",
    about="`cv`, among the ten estimates; `true_error`, their root mean squared log error; "
    "`power`, the chance of detecting a decline",
)

SAMPLING_ALLOCATION = Result(
    "sampling_allocation",
    "The precision of each split of one budget between traps and tags",
    keys=(*COHORT, _METHOD, _TRAPS),
    values=(
        *_CV,
        _TAGS,
        Column("spawner_cv", "Coefficient of variation from traps alone", "share"),
        Column("tag_cv", "Coefficient of variation from tags alone", "share"),
        Column("current", "The split that was used"),
    ),
)
BEST_ALLOCATION = Result(
    "best_allocation",
    "The split of lowest CV, beside the one that was used",
    keys=(*COHORT, _METHOD),
    values=(
        *_CV,
        _TRAPS,
        _TAGS,
        Column("current_traps", "Traps used"),
        Column("current_tags", "Tags used"),
        Column("current_cv", "Coefficient of variation of the split used", "share"),
    ),
)
SURVEY_DESIGN = Result(
    "survey_design",
    "How each mix of traps and transformer tags did over ten simulated years",
    keys=(LAKE, _METHOD, _TRAPS, _MEASURE),
    values=(
        *estimate("Value of the measure"),
        _TAGS,
        Column("trials", "Trials used"),
        Column("best", "Best mix"),
        Column("nearly_best", "Within 10% of the best"),
    ),
)
BEST_DESIGN = Result(
    "best_design",
    "The best mix by each measure, and the range that is nearly as good",
    keys=(LAKE, _METHOD, _MEASURE),
    values=(
        *estimate("Value of the measure"),
        _TRAPS,
        _TAGS,
        Column("fewest_traps", "Fewest traps nearly as good"),
        Column("most_traps", "Most traps nearly as good"),
    ),
)
TRAP_ADVICE = Result(
    "trap_advice",
    "What more traps would buy",
    keys=(
        LAKE,
        Column(
            "quantity",
            "Quantity",
            about="`cv`, of the year's total; `share_trapped`, the spawners in trapped streams; "
            "`share_removed`, those caught; `tags_needed`, transformer tags for the CV that is set",
        ),
        Column("more_traps", "Traps added"),
    ),
    values=(*estimate("Value of the quantity"), Column("stream_added", "Stream added")),
    main=Main(None),
)
YEARS_TO_DETECT = Result(
    "years_to_detect",
    "The years that a series of abundance needs to show a lasting fall",
    keys=(
        LAKE,
        Column("series", "Series", about="`adult_index`, `lake_spawners`, `integrated_abundance`"),
        Column("decline", "Fall in abundance", "share"),
    ),
    values=(
        *estimate("Years needed after the fall", "years", "With `years_to_detect.years_before`"),
        Column("years_on_each_side", "Years needed, with as many before as after", "years"),
        Column("cv", "Variation among years", "share", "A coefficient of variation"),
        Column("years_used", "Years that gave the variation", "years"),
    ),
)
