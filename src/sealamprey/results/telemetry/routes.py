"""Telemetry: routes."""

from sealamprey.results.common import YEAR
from sealamprey.results.declaration import Column, Result, Status, estimate
from sealamprey.results.telemetry.detections import ANIMAL, SITE

METHODS_PAGE = "methods-telemetry.md"
NOTE = "Estimates are posterior medians, with highest posterior density (HPD) intervals."

_RELEASE_SITE = Column("release_site", "Release site", about="Empty where it is not known")
_NEXT = Column("next", "Next site", about="`(stop)` where the fish was not seen again")

ARRIVALS = Result(
    "arrivals",
    "Each fish's track, as its arrivals at the sites",
    keys=(ANIMAL, Column("time", "Time of arrival", about="In UTC")),
    values=(
        Column("year", "Year", about="In which the fish's track begins"),
        _RELEASE_SITE,
        SITE,
        Column("direction", "Direction on arrival", about="`upstream`, `downstream` or `unknown`"),
        Column("kind", "How it is known", about="`release`, `detected`, `imputed` or `trapped`"),
        Column(
            "next", "Next site", about="`(stop)` after the last; empty before an unexplained move"
        ),
    ),
)
DOUBTFUL_MOVES = Result(
    "doubtful_moves",
    "The jumps that were dropped, and the moves that could not be explained",
    keys=(ANIMAL, Column("time", "Time of detection", about="In UTC")),
    values=(
        Column("from_site", "From"),
        Column("to_site", "To"),
        Column("problem", "Problem", about="`impossible_jump`, `no_way` or `several_ways`"),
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
)
TRAVEL_TIMES = Result(
    "travel_times",
    "Days on the way to a fish's first arrival at each site",
    keys=(Column("since", "From", about="The release site, or for a trap the site below it"), SITE),
    values=(
        Column("fish", "Fish", "lampreys"),
        Column("least", "Shortest time", "days"),
        Column("first_quartile", "Lower quartile", "days"),
        Column("median", "Median time", "days"),
        Column("third_quartile", "Upper quartile", "days"),
        Column("most", "Longest time", "days"),
    ),
)
FINAL_SITES = Result(
    "final_sites",
    "The share of each release that was last detected at each site",
    keys=(YEAR, _RELEASE_SITE, SITE),
    values=(
        *estimate("Share last detected there", "share"),
        Column("count", "Fish last detected there", "lampreys"),
        Column("out_of", "Fish detected after release", "lampreys"),
    ),
)
SITE_TRANSITIONS = Result(
    "site_transitions",
    "Where fish went next, by the direction in which they had arrived",
    keys=(
        YEAR,
        SITE,
        Column("direction", "Direction on arrival", about="`upstream` or `downstream`"),
        _NEXT,
    ),
    values=(
        *estimate("Share of the arrivals", "share"),
        Column("count", "Moves", "moves", "Empty where the share is `filled`"),
        Column("out_of", "Arrivals", "arrivals"),
    ),
)
ROUTE_CHOICE = Result(
    "route_choice",
    "The share of the fish that took each branch, the first time that they went up from a fork",
    keys=(YEAR, Column("site", "Site below the fork"), Column("branch", "Branch")),
    values=(
        *estimate("Share that took the branch", "share"),
        Column("count", "Fish that took the branch", "lampreys"),
        Column("out_of", "Fish that took any branch", "lampreys"),
    ),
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
    ),
)
SEASONAL_ROUTES = Result(
    "seasonal_routes",
    "The chances of choosing a branch and of stopping, by day, temperature or discharge",
    keys=(
        Column("quantity", "Quantity", about="`choice` or `stopping`"),
        Column("site", "Site", about="The branch chosen, or the site of stopping"),
        Column("against", "Predictor", about="`day`, `temperature_c` or `discharge_m3s`"),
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

STATUSES = (
    Status("few_fish", "There are too few fish for the estimate"),
    Status(
        "only_fate", "The network allows no other fate, so the share is 1 whatever the fish did"
    ),
)
