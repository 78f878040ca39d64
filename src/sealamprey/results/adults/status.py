"""Adults: the status of each lake."""

from sealamprey.results.adults.index import CHANCES, YEARS_IN_MEAN, judged
from sealamprey.results.common import LAKE, commission_files
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "methods-status.md"
NOTE = (
    "`adults` is the Commission's Adult Index, `marks` are those on 100 lake trout, and `trout` is "
    "in its survey's own unit. `estimate` is the figure by which the Commission judges, and "
    "`recommended` the best one, which the change and the chances follow."
)

_YEAR = Column("year", "Year of spawning")
_MEAN_AND_TARGET = (
    Column("three_year_mean", "Three-year mean"),
    Column("target", "Target", about="Trout have none"),
)

_BEST = (
    Column("recommended", "Best estimate", about="The recommended index or marking rate"),
    Column("recommended_lower", "Its lower 95% limit"),
    Column("recommended_upper", "Its upper 95% limit"),
)

LAKE_STATUS = Result(
    "lake_status",
    "Each lake's latest adults, marks and trout, against their targets, and their trends",
    keys=(LAKE, Column("metric", "Metric", about="`adults`, `marks` or `trout`")),
    values=(
        *estimate("Latest value"),
        _YEAR,
        *_MEAN_AND_TARGET,
        *judged("a year"),
        Column("sentence", "In words"),
        *_BEST,
        *CHANCES,
    ),
    main=Main(("year", "three_year_mean", "target", "against_target", "chance_met", "direction")),
)
LAKE_METRICS = Result(
    "lake_metrics",
    "The three metrics and the control effort, by the spawners that they bear on",
    keys=(
        LAKE,
        Column(
            "metric",
            "Metric",
            about="`adults`, `marks`, `trout`, `staff_days`, `tfm_kg` or `bayer_kg`",
        ),
        _YEAR,
    ),
    values=(
        *estimate("Value"),
        Column("field_year", "Year of the survey or treatment"),
        *_MEAN_AND_TARGET,
        Column("source", "Table that it comes from"),
        YEARS_IN_MEAN,
        *_BEST,
    ),
)
STATUS_FILES = commission_files(
    "status_files", "The files of the status report that were written in the Commission's layouts"
)
