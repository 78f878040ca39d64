"""Telemetry: routes."""

from sealamprey.results.common import YEAR
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate
from sealamprey.results.telemetry.detections import ANIMAL, SITE

METHODS_PAGE = "methods-telemetry.md"
NOTE = (
    "A share is the fish counted over the fish at risk. Detection and the seasonal curves are "
    "posterior medians. All have highest posterior density (HPD) intervals."
)

_RELEASE_SITE = Column("release_site", "Release site", about="Empty where it is not known")
_NEXT = Column("next", "Next site", about="`(stop)` where the fish was not seen again")

_METHOD = Column(
    "method",
    "Method",
    about="`recommended`; or `published`, the posterior median under a flat Dirichlet prior, which "
    "adds a fish to every fate. For final sites, that is among the fish that were heard",
)
_ENDED = (
    *estimate(
        "Share that ended there", "share", "With its part of the fish whose end an outage hid"
    ),
    Column("count", "Fish last heard there", "lampreys"),
    Column("out_of", "Fish released", "lampreys"),
)
_OTHER_ENDS = "or `(never heard)`, or `(not known)` where a next site was out of the water"


def _quartiles(unit: str) -> tuple[Column, ...]:
    return (
        Column("least", "Shortest time", unit),
        Column("first_quartile", "Lower quartile", unit),
        Column("median", "Median time", unit),
        Column("third_quartile", "Upper quartile", unit),
        Column("most", "Longest time", unit),
    )


FILTER_COUNTS = Result(
    "filter_counts",
    "The detections that each filter removed, in their order, and those that make the tracks",
    keys=(
        Column(
            "filter",
            "Filter",
            about="`false_detection`, `other_tag`, `before_release`, `after_capture`, "
            "`past_tag_life`, `unlisted_site`, `same_ping`, `impossible_jump`; and `used`",
        ),
    ),
    values=(
        Column("detections", "Detections", "detections", "The rows add up to all"),
        Column("fish", "Fish or tags that had some", "lampreys"),
        Column("fish_lost", "Left with no detection", "lampreys"),
    ),
)
FISH_FATES = Result(
    "fish_fates",
    "What became of each fish, heard or not",
    keys=(ANIMAL,),
    values=(
        Column("year", "Year", about="In which the fish's track begins"),
        _RELEASE_SITE,
        Column(
            "fate",
            "Fate",
            about="`trapped`; `caught` elsewhere; `last_heard`; `never_heard`; or `not_known`, "
            "where a next site was out of the water",
        ),
        Column("last_site", "Last known site"),
        Column(
            "sites_reached", "Sites reached", about="In order, with those that it passed unheard"
        ),
        Column("detections", "Detections", "detections"),
        Column("used", "Detections in its track", "detections"),
        *JUDGEMENT_COLUMNS,
    ),
)
ARRIVALS = Result(
    "arrivals",
    "Each fish's track, as its arrivals at the sites",
    keys=(ANIMAL, Column("time", "Time of arrival", about="In UTC", dated=True)),
    values=(
        Column("year", "Year", about="In which the fish's track begins"),
        _RELEASE_SITE,
        SITE,
        Column("direction", "Direction on arrival", about="`upstream`, `downstream` or `unknown`"),
        Column(
            "kind",
            "How it is known",
            about="`release`, `detected` or `trapped`. A pass that the sites on either side vouch "
            "for is `imputed`, or `heard_once` if a lone detection shows it",
        ),
        Column(
            "next",
            "Next site",
            about="`(stop)` after the last; empty before an unexplained move, or where an outage "
            "may have hidden one",
        ),
        Column("departed", "Last detection there", about="In UTC", dated=True),
        Column("watched", "Next sites were listening", about="For as long as a move can take"),
        Column("receiver_out", "This site had been out", about="Since the fish was last heard"),
        *JUDGEMENT_COLUMNS,
    ),
)
DOUBTFUL_MOVES = Result(
    "doubtful_moves",
    "The echoes and jumps that were dropped, and the moves that could not be explained",
    keys=(ANIMAL, Column("time", "Time of detection", about="In UTC", dated=True)),
    values=(
        Column("from_site", "From"),
        Column("to_site", "To"),
        Column(
            "problem",
            "Problem",
            about="`same_ping`, once for a fish and two sites; `impossible_jump`, "
            "`no_way` or `several_ways`",
        ),
        Column("detail", "Possible ways", about="The sites that each would have passed unseen"),
    ),
)
ROUTE_FLOWS = Result(
    "route_flows",
    "The fish that made each move or stopped, in all years",
    keys=(
        SITE,
        _NEXT,
        Column(
            "heading", "Direction", about="`upstream`, `downstream`, `unknown`, or empty at a stop"
        ),
    ),
    values=(
        Column("fish", "Fish", "lampreys", "Those that did so at least once"),
        Column("moves", "Moves", "moves"),
    ),
    main=Main(None),
)
TRAVEL_TIMES = Result(
    "travel_times",
    "Days on the way to a fish's first arrival at each site",
    keys=(Column("since", "From", about="The release site, or for a trap the site below it"), SITE),
    values=(
        Column("fish", "Fish", "lampreys"),
        *_quartiles("days"),
    ),
)
RESIDENCE_TIMES = Result(
    "residence_times",
    "The hours that a fish spent at each site, from the first to the last detection of its visits",
    keys=(SITE,),
    values=(
        Column("fish", "Fish", "lampreys"),
        Column("visits", "Visits", "visits"),
        *_quartiles("hours"),
    ),
)
FINAL_SITES = Result(
    "final_sites",
    "The share of each release that was last heard at each site",
    keys=(YEAR, _RELEASE_SITE, Column("site", "Site", about=f"A site, {_OTHER_ENDS}"), _METHOD),
    values=_ENDED,
    main=Main(None),
)
FINAL_GROUPS = Result(
    "final_groups",
    "The share of each release that was last heard in each group of sites",
    keys=(
        YEAR,
        _RELEASE_SITE,
        Column(
            "group",
            "Group of sites",
            about=f"A `group` of `sites` (without any, `above a dam`), `(other sites)`, "
            f"{_OTHER_ENDS}",
        ),
    ),
    values=_ENDED,
)
SITE_TRANSITIONS = Result(
    "site_transitions",
    "Where fish went next, by the direction in which they had arrived",
    keys=(
        YEAR,
        SITE,
        Column("direction", "Direction on arrival", about="`upstream` or `downstream`"),
        _NEXT,
        _METHOD,
    ),
    values=(
        *estimate("Share of the arrivals", "share"),
        Column("count", "Moves", "moves", "Empty where the share is `filled`"),
        Column("out_of", "Arrivals", "arrivals", "Those whose next sites were listening"),
    ),
)
ROUTE_CHOICE = Result(
    "route_choice",
    "The share of the fish that took each branch, the first time that they went up from a fork",
    keys=(YEAR, Column("site", "Site below the fork"), Column("branch", "Branch"), _METHOD),
    values=(
        *estimate("Share that took the branch", "share"),
        Column("count", "Fish that took the branch", "lampreys"),
        Column("out_of", "Fish that took any branch", "lampreys"),
    ),
    main=Main(("count", "out_of"), "method == 'recommended'"),
)
DETECTION_RATES = Result(
    "detection_rates",
    "The share of the passes of each site that were detected",
    keys=(SITE,),
    values=(
        *estimate("Share detected", "share"),
        Column("count", "Passes detected", "passes"),
        Column(
            "out_of", "Known passes", "passes", "Those for which the sites on either side vouch"
        ),
        Column(
            "heard_once", "Missed by the filter", "passes", "Heard, but only by a lone detection"
        ),
    ),
)
SEASONAL_ROUTES = Result(
    "seasonal_routes",
    "The chances of choosing a branch and of stopping, by day, temperature or discharge",
    keys=(
        Column("quantity", "Quantity", about="`choice` or `stopping`"),
        Column("site", "Site", about="The branch chosen, or the site of stopping"),
        Column(
            "against",
            "Predictor",
            about="`day`, `temperature_c`, `discharge_m3s`, or `temperature_difference_c`: "
            "the branch's less the other branches'",
        ),
        Column(
            "year", "Year", about="Empty against temperature and discharge, which pool the years"
        ),
        Column("value", "Value of the predictor", about="The day of the year, °C or m³/s"),
    ),
    values=(
        *estimate("Chance", "probability"),
        Column("count", "Fish that chose or stopped", "lampreys"),
        Column("out_of", "Choices or arrivals", about="All those nearest to this value"),
        Column("temperature_c", "Water temperature", "°C", "On that day, in the rows by day"),
        Column("discharge_m3s", "Discharge", "m³/s", "On that day, in the rows by day"),
    ),
)
