"""Adults: traps."""

from dataclasses import replace

from sealamprey.results.common import LAKE, STREAM, YEAR, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate

METHODS_PAGE = "methods-adults.md"
NOTE = (
    "The method `efficiency` divides a catch by the stream's usual trap efficiency, and `reported` "
    "is the estimate that the input gave. [A trapping season](methods-season.md#what-the-status-"
    "says) tells what to do about each status."
)

_SEASON = (LAKE, STREAM, YEAR)
_GEAR = Column("gear", "Kind of trap")
_CPE_UNIT = "lampreys a km² of watershed"
_TRAPS = Column("traps", "Streams trapped", about="A stream counts once for each gear")
_CATCH = Column("catch", "Catch", "lampreys", "It includes the recaptures")
_REMOVED = Column("removed", "Removed", "lampreys", "The catch less the fish put back with a mark")
_MARKED = Column("marked", "Marked and released", "lampreys")
_RECAPTURED = Column("recaptured", "Recaptured", "lampreys")
IN_DOUBT = Column(
    "in_doubt",
    "Part in doubt",
    "share",
    "How much of the number its troubled seasons could move. From 0.05 it takes their status",
)
_CATCHABILITY = estimate("Catchability", "times the reference gear's")
_CUT_SHORT = Column(
    "cut_short",
    "Part of the run that was missed",
    about="`start`, `end` or both, where fish were running before the first week or after the last",
)

STREAM_RUNS = Result(
    "stream_runs",
    "The spawning run of each stream and year",
    keys=(*_SEASON, method("schaefer", "petersen", "efficiency", "reported", "recommended")),
    values=(
        *estimate("Spawning run", "lampreys"),
        _CATCH,
        _MARKED,
        _RECAPTURED,
        _GEAR,
        Column("marked_at", "Where fish were marked", about="`trap` or `elsewhere`"),
        Column("weeks_filled", "Weeks filled in", "weeks", "Not fished, or fished in part"),
        Column("filled_catch", "Catch with gaps filled", "lampreys"),
        Column("filled_catch_se", "Standard error of the filled catch", "lampreys"),
        Column(
            "doubtful_weeks", "Which weeks are doubtful", about="Their numbers, as in `5 and 8`"
        ),
        _CUT_SHORT,
        Column(
            "borrowed_share",
            "Reliance on other years",
            "share",
            "Their part in what is known of the efficiency",
        ),
        Column("note", "Note", about="What was filled, discounted or missed, in words"),
        Column("projected_share", "Part that is projected", "share", "In the filled catch too"),
        Column("under_way", "The year is under way", about="No lake is judged on it"),
    ),
    main=Main(("catch", "marked", "recaptured"), "estimate == estimate and method != 'reported'"),
)
WEEKLY_RUNS = Result(
    "weekly_runs",
    "The recommended run and the trap's efficiency in each week",
    keys=(*_SEASON, Column("week", "Week")),
    values=(
        *estimate("Run in the week", "lampreys"),
        Column("efficiency", "Trap efficiency", "share"),
        Column("efficiency_lower", "Lower 95% limit of efficiency", "share"),
        Column("efficiency_upper", "Upper 95% limit of efficiency", "share"),
        Column("week_of_season", "Week of the season", about="From 1, also across New Year"),
        Column("effort", "Time fished", "share of a usual week"),
        Column("unmarked", "Unmarked catch", "lampreys"),
        _MARKED,
        replace(_RECAPTURED, about="Of that week's release, whenever they came back"),
        _CUT_SHORT,
    ),
)
RUN_TIMING = Result(
    "run_timing",
    "The week by which each share of the run had arrived",
    keys=(*_SEASON, Column("share", "Share of the run", about="0.1, 0.5, 0.9")),
    values=estimate("Week of arrival", about="Its limits count on past New Year"),
)
GEAR_CPE = Result(
    "gear_cpe",
    "Each gear's mean catch per effort (CPE) over the streams that it fished",
    keys=(LAKE, YEAR, _GEAR),
    values=(
        Column("cpe", "Mean catch per effort", _CPE_UNIT),
        Column("sd", "Standard deviation among streams", _CPE_UNIT),
        _TRAPS,
        _CATCH,
        _REMOVED,
        Column("filled", "Catch filled in for gaps", "lampreys"),
        Column("fill_se", "Standard error from filling", _CPE_UNIT),
        *JUDGEMENT_COLUMNS,
        IN_DOUBT,
    ),
)
GEAR_CATCHABILITY = Result(
    "gear_catchability",
    "How well each gear catches. `recommended` allows for the streams that it fished",
    keys=(LAKE, _GEAR, method("published", "recommended")),
    values=(
        *_CATCHABILITY,
        Column("years", "Years fished"),
        Column("reference", "Reference gear"),
        Column("streams", "Streams fished"),
        Column("shared_streams", "Of those, also fished by another gear"),
    ),
    main=Main(("streams",)),
)
CPE_INDEX = Result(
    "cpe_index",
    "One index of catch per effort from all gears",
    keys=(LAKE, YEAR),
    values=(
        *estimate("Catch per effort", _CPE_UNIT, "In the reference gear's units"),
        _TRAPS,
        _CATCH,
        _REMOVED,
        IN_DOUBT,
        Column(
            "gear_error",
            "Error from the gears' catchability",
            about="The SD of the log of an error that the years with the same gears share",
        ),
    ),
    main=Main(("traps", "catch")),
)
ESTIMATOR_RATIOS = Result(
    "estimator_ratios",
    "Schaefer and Petersen as multiples of `recommended`, beside what drives them from it",
    keys=_SEASON,
    values=(
        Column("marked_share", "Run that was marked", "share"),
        Column(
            "efficiency_change",
            "Change of efficiency in the season",
            "share",
            "The share recaptured of the later half of the marks, less that of the earlier half",
        ),
        Column("schaefer", "Schaefer estimate", "times the recommended run"),
        Column("petersen", "Petersen estimate", "times the recommended run"),
    ),
)
SCHAEFER_PETERSEN = Result(
    "schaefer_petersen",
    "The two estimates side by side, for the seasons that have both",
    keys=_SEASON,
    values=(
        Column("schaefer", "Schaefer estimate", "lampreys"),
        Column("petersen", "Petersen estimate", "lampreys"),
    ),
)
RUN_PROGRESS = Result(
    "run_progress",
    "The whole run to expect of each season that is under way",
    keys=_SEASON,
    values=(
        *estimate("Projected run", "lampreys"),
        Column("week", "Last week fished"),
        Column("run_so_far", "Run so far", "lampreys"),
        Column("usual_share", "Usually in by then", "share"),
        Column(
            "usual_run", "Usual run", "lampreys", "The median of the years that give the timing"
        ),
    ),
    main=Main(("week", "run_so_far", "usual_share", "usual_run")),
)
