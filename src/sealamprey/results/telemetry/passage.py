"""Telemetry: passage at dams."""

from sealamprey.results.common import MCMC_CHECKS
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate

METHODS_PAGE = "methods-telemetry.md"
NOTE = "Estimates are posterior medians, with highest posterior density (HPD) intervals."

_HEADLINES = (
    "`dam_passage` and `trap_capture`, as shares of the fish at the site below; `availability`, "
    "`exploitation` and `escapement_rate`, as shares of the run; `abundance` and `escapement`, in "
    "untagged lampreys"
)
_POSTERIOR = (
    *estimate("Estimate", about="A share, or a number of lampreys"),
    Column("mode", "Most probable value", about="The posterior mode"),
    *MCMC_CHECKS,
)

PASSAGE_PARAMETERS = Result(
    "passage_parameters",
    "Moves, stops and detection on the way past a dam, and the shares and numbers that follow",
    keys=(
        Column(
            "parameter",
            "Quantity",
            about=f"{_HEADLINES}. Then by site: `move_<from>_<to>`, `stop_<site>`, "
            "`detection_<site>`, `reached_<site>` and `abundance_<site>`",
        ),
    ),
    values=_POSTERIOR,
    main=Main(),
)
BARRIER_TEST = Result(
    "barrier_test",
    "Whether the study shows that fewer fish than a limit passed the dam",
    keys=(Column("escapement_limit", "Limit on the fish above the dam", "lampreys"),),
    values=(
        Column("chance_below", "Chance that fewer passed", "probability"),
        Column(
            "tags_needed",
            "Tagged fish needed",
            "lampreys",
            "To show with 95% probability that fewer passed, if none of them did",
        ),
        *JUDGEMENT_COLUMNS,
    ),
)
PASSAGE_CHECKS = Result(
    "passage_checks",
    "The fish with each history of detections, beside the counts that the model replicates",
    keys=(
        Column(
            "history",
            "History of detections",
            about="For each step upstream, the channel's letter or 0. Where letters cannot say it, "
            "the names of the sites",
        ),
        Column(
            "method",
            "Method",
            about="`recommended`; or `published`, which takes the rounded expected counts "
            "in place of replicates",
        ),
    ),
    values=(
        *estimate(
            "Fish expected", "lampreys", "The median of the replicates, with their central 95%"
        ),
        Column("observed", "Fish observed", "lampreys"),
        Column(
            "p_value",
            "Chance of a higher count",
            "probability",
            "The predictive p-value, in which a tie counts half. Near 0 or 1, the model fits badly",
        ),
    ),
)
PASSAGE_SENSITIVITY = Result(
    "passage_sensitivity",
    "The main estimates where detection is not certain: Holbrook (2015), Appendix 1C",
    keys=(
        Column(
            "scenario",
            "Assumption about detection",
            about="`certain detection`, or a beta prior on detection above the dam or in the trap",
        ),
        Column("parameter", "Quantity", about=_HEADLINES),
    ),
    values=_POSTERIOR,
)
CAPTURE_BY_DATE = Result(
    "capture_by_date",
    "Trap capture by day of release",
    keys=(Column("day", "Days after the first release", "days"),),
    values=(
        *estimate("Chance of capture", "probability", "For a fish that reaches the trap's site"),
        Column(
            "release_date", "Date of release", about="Empty on a day without a release", dated=True
        ),
        Column("released", "Fish released", "lampreys"),
        Column("trapped", "Fish trapped", "lampreys", "Of those released on that day"),
    ),
)
CAPTURE_TREND = Result(
    "capture_trend",
    "The trend in trap capture with the day of release",
    keys=(
        Column(
            "parameter",
            "Quantity",
            about="`intercept`, the logit of capture on the first day; `slope`, its change a day",
        ),
    ),
    values=(
        *estimate("Estimate", "log odds"),
        Column("chance_below_zero", "Chance that it is negative", "probability"),
        *MCMC_CHECKS,
    ),
)
