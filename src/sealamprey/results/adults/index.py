"""Adults: the Adult Index."""

from sealamprey.results.adults.traps import IN_DOUBT
from sealamprey.results.common import LAKE, STREAM, YEAR, method
from sealamprey.results.declaration import Column, Result, Status, estimate

METHODS_PAGE = "methods-adults.md#the-adult-index"
NOTE = (
    "The `se` of a `commission` index follows the Commission's formula, which divides by the root "
    "of the number of streams. It is smaller than the sum's real standard error."
)

_METHOD = method("commission", "recommended")
_INDEX = estimate("Adult Index", "lampreys")
_STREAMS = (Column("streams", "Index streams"), Column("measured", "Streams measured"))
_AGAINST_TARGET = (
    Column("three_year_mean", "Three-year mean", "lampreys"),
    Column("target", "Target", "lampreys"),
)

ADULT_STATUS = Result(
    "adult_status",
    "Each lake's latest index, against its target, and its trend",
    keys=(LAKE, YEAR, _METHOD),
    values=(
        *_INDEX,
        *_AGAINST_TARGET,
        Column("against_target", "Against the target", about="`met` or `above`"),
        Column("trend", "Five-year trend", "lampreys a year"),
        Column("trend_lower", "Lower 95% limit of the trend", "lampreys a year"),
        Column("trend_upper", "Upper 95% limit of the trend", "lampreys a year"),
        Column("direction", "Direction", about="`rising`, `falling` or `unclear`"),
        Column("lake_wide", "Lake-wide adults", "lampreys", "By the Commission's factor"),
        *_STREAMS,
        Column("sentence", "In words"),
    ),
)
ADULT_INDEX = Result(
    "adult_index",
    "The sum of the runs in a lake's index streams",
    keys=(LAKE, YEAR, _METHOD),
    values=(
        *_INDEX,
        *_STREAMS,
        Column("doubtful_catch", "Streams whose trap may have failed"),
        IN_DOUBT,
        *_AGAINST_TARGET,
    ),
)
INDEX_CONTRIBUTIONS = Result(
    "index_contributions",
    "The run of each index stream, measured or filled",
    keys=(LAKE, STREAM, YEAR, _METHOD),
    values=(
        *estimate("Contribution to the index", "lampreys"),
        Column("measured", "The run was measured"),
        Column("doubtful_catch", "The trap may have failed"),
        Column("name", "Name of the stream"),
    ),
)

STATUSES = (
    Status("years_missing", "The three-year mean or the target lacks one of its years"),
    Status(
        "never_measured",
        "A fill is for a stream whose trap efficiency was never measured. Add its history",
    ),
    Status("doubtful_catch", "A fill rests on a catch so low that the trap may have failed"),
    Status("missing_streams", "An index stream has no value, so the sum cannot be made"),
    Status("no_records", "The index stream has no records from which to predict its run"),
    Status("no_fill", "No chain of measured runs links this stream to this year"),
)
