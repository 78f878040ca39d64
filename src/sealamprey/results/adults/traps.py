"""Adults: traps."""

from dataclasses import replace

from sealamprey.results.common import LAKE, STATUS, STREAM, YEAR, method
from sealamprey.results.declaration import Column, Result, Status, estimate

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
    about="`start`, `end` or both, where fish were running strongly in the first or last week",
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
    ),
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
        STATUS,
        IN_DOUBT,
    ),
)
GEAR_CATCHABILITY = Result(
    "gear_catchability",
    "How well each gear catches, by the published method",
    keys=(LAKE, _GEAR),
    values=(
        *_CATCHABILITY,
        Column("years", "Years fished"),
        Column("reference", "Reference gear"),
    ),
)
RECOMMENDED_CATCHABILITY = Result(
    "recommended_catchability",
    "How well each gear catches, allowing for the streams that it fished",
    keys=(LAKE, _GEAR),
    values=(
        *_CATCHABILITY,
        Column("streams", "Streams fished"),
        Column("shared_streams", "Of those, also fished by another gear"),
        Column("reference", "Reference gear"),
    ),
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

STATUSES = (
    Status("no_marks", "No fish were marked"),
    Status("few_recaptures", "Too few marked or tagged fish came back"),
    Status(
        "weeks_without_recaptures",
        "Schaefer's estimate leaves out weeks without recaptures, so it may run low, "
        "in this season or in one that the number rests on",
    ),
    Status(
        "weeks_filled",
        "Weeks in which a trap was not fished, or fished in part, are filled in, "
        "in this season or in one that the number rests on",
    ),
    Status(
        "doubtful_week",
        "A week is far out of line with the rest, in this season or in one that the number "
        "rests on",
    ),
    Status(
        "run_cut_short",
        "Trapping began or ended with the run in full flow, so read the number as a minimum",
    ),
    Status(
        "odd_efficiency",
        "A reported run is over ten times what its catch usually means in that stream. Check it",
    ),
    Status("odd_cv", "A reported CV is under 1%, and may be a share. Check it"),
    Status("borrowed_efficiency", "Too few marks came back, so the run rests on other years"),
    Status("weeks_missing", "Weeks that were not fished are left out"),
    Status("not_fished", "No week was fished, or none while most of the marked fish were passing"),
    Status("catch_only", "The timing is that of the catch, for want of marks"),
    Status("no_efficiency", "The stream has no measured trap efficiency"),
    Status("other_gear", "The stream's efficiency was measured only with another gear"),
    Status(
        "below_catch",
        "The number, or a run that it rests on, is smaller than the fish that were caught",
    ),
    Status("no_interval", "The records are too few to give an error, so there is no interval"),
    Status("assumed_cv", "A reported run has no CV, and was given its lake's usual one"),
    Status("zero_left_out", "A gear that caught nothing was left out, so the index runs high"),
    Status(
        "other_streams",
        "The gears fished different streams, and what sets those apart passes for catchability. "
        "Use `recommended_catchability`",
    ),
    Status("no_overlap", "No shared years link this gear or source to the reference"),
)
