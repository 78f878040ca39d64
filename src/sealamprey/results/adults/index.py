"""Adults: the Adult Index."""

from sealamprey.results.adults.traps import IN_DOUBT
from sealamprey.results.common import LAKE, ORIGIN, STREAM, YEAR, commission_files, method
from sealamprey.results.declaration import Column, Main, Result, estimate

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
YEARS_IN_MEAN = Column("years_in_mean", "Years in the mean", about="2 where one year has no value")
_CHANGE = Column("change", "Change from the year before", "share")
CHANCES = (
    _CHANGE,
    Column("change_lower", "Lower 95% limit of the change", "share"),
    Column("change_upper", "Upper 95% limit of the change", "share"),
    Column("chance_met", "Chance that the target is met", "share", "By the true three-year mean"),
    Column("chance_falling", "Chance of a falling trend", "share", "Over five years"),
)
_LAKE_WIDE = (
    Column("lake_wide", "Lake-wide adults", "lampreys", "By the Commission's factor"),
    Column("lake_wide_lower", "Lower 95% limit, lake-wide", "lampreys"),
    Column("lake_wide_upper", "Upper 95% limit, lake-wide", "lampreys"),
)
_NAME = Column("name", "Name of the stream")
_IN_INDEX = Column("in_index", "It is an index stream")
_CATCH = Column("catch", "Trap catch", "lampreys")


def judged(unit: str) -> tuple[Column, ...]:
    return (
        Column("against_target", "Against the target", about="`met` or `above`"),
        Column("trend", "Five-year trend", unit),
        Column("trend_lower", "Lower 95% limit of the trend", unit),
        Column("trend_upper", "Upper 95% limit of the trend", unit),
        Column("direction", "Direction", about="`rising`, `falling` or `unclear`"),
    )


ADULT_STATUS = Result(
    "adult_status",
    "Each lake's latest index, against its target, and its trend",
    keys=(LAKE, YEAR, _METHOD),
    values=(
        *_INDEX,
        *_AGAINST_TARGET,
        *judged("lampreys a year"),
        _LAKE_WIDE[0],
        *_STREAMS,
        Column("sentence", "In words"),
        _CHANGE,
        *_LAKE_WIDE[1:],
        ORIGIN,
        Column("failed_traps", "Traps that may have failed", about="If any, go by the interval"),
        *CHANCES[1:],
    ),
    main=Main(("three_year_mean", "target", "against_target"), figures=()),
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
        Column("target_lower", "Lower 95% limit of the target", "lampreys"),
        Column("target_upper", "Upper 95% limit of the target", "lampreys"),
        _CHANGE,
        *_LAKE_WIDE,
        Column("lake_wide_factor", "Lake-wide factor"),
        ORIGIN,
        YEARS_IN_MEAN,
    ),
    main=Main(("measured", "lake_wide")),
)
INDEX_BY_LAKE = Result(
    "index_by_lake",
    "The Commission's figures, with the lakes side by side",
    keys=(Column("quantity", "Quantity", about="`index` or `lake_wide`"), YEAR),
    values=(
        Column("lake_", "Adults", "lampreys", "A column for each lake", prefix=True),
        Column("notes", "Notes", about="Each lake's status unless `ok`, and if it is `recomputed`"),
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
        _NAME,
    ),
    main=Main((), "method == 'recommended' or status != 'ok'", ("stacked_contributions",)),
)
INDEX_CHANGE = Result(
    "index_change",
    "Each stream's part in the recommended index's change from the year before. They add up to it",
    keys=(LAKE, YEAR, STREAM),
    values=(
        *estimate("Part of the change", "change in lampreys"),
        Column("filled", "Its run was predicted", about="In either year"),
        _NAME,
        Column("treated", "Treated the year before", about="Empty beyond `stream_treatments`"),
    ),
)
_FORECAST = method("recommended", "three_year_mean")
INDEX_FORECAST = Result(
    "index_forecast",
    "The recommended index of the year after the last whole one",
    keys=(LAKE, YEAR, _FORECAST),
    values=(
        *_INDEX,
        Column(
            "chance_met", "Chance of meeting the target", "share", "By that year's mean of three"
        ),
        Column("under_way", "From this year's runs", about="As `run_progress` projects them"),
        Column("predicted", "Index streams that have no projection", about="They are predicted"),
    ),
    main=Main(("chance_met",), "method == 'recommended'"),
)
INDEX_FORECAST_TEST = Result(
    "index_forecast_test",
    "How far the forecasts of past years were out, each made from the years before it",
    keys=(LAKE, _FORECAST),
    values=(
        *estimate("Log RMSE"),
        Column("years", "Years forecast"),
        Column("covered", "Share within their intervals", "share"),
    ),
)
LATEST_RUNS = Result(
    "latest_runs",
    "Each stream's run in its lake's latest year, by the Commission's method. Index streams first",
    keys=(LAKE, STREAM, YEAR),
    values=(
        *estimate("Run", "lampreys"),
        _NAME,
        _IN_INDEX,
        Column("measured", "The run was measured"),
        _CATCH,
        Column("latitude", "Latitude", "degrees"),
        Column("longitude", "Longitude", "degrees"),
    ),
    main=Main(None),
)
TRAP_EFFICIENCIES = Result(
    "trap_efficiencies",
    "The share of each measured run that its trap caught",
    keys=(LAKE, STREAM, YEAR),
    values=(
        *estimate("Trap efficiency", "share"),
        _NAME,
        _IN_INDEX,
        _CATCH,
        Column("run", "Estimated run", "lampreys"),
    ),
)
ADULT_FILES = commission_files(
    "adult_files", "The files of the Adult Index that were written in the Commission's layouts"
)
