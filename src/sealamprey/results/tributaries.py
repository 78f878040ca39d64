"""Tributaries: which to treat, and the outlook."""

from sealamprey.results.common import LAKE, STREAM, YEAR
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "tributaries.md"
NOTE = "Large larvae are over 100 mm at the end of the last season of surveys."

_UNIT = (LAKE, STREAM, Column("reach", "Reach"))
_NAME = Column("name", "Name")
_TREAT = Column("treat", "Treat")
_COST = Column("cost_usd", "Cost", "dollars")
_CREW_DAYS = Column("crew_days", "Crew days")
_LAST_TREATED = Column("last_treated", "Last treated")
_LAST_SURVEYED = Column("last_surveyed", "Last surveyed")
_PARASITES = Column(
    "parasites_prevented",
    "Parasites prevented",
    about="Those of the large larvae killed that would have lived to metamorphose",
)
_OUTCOME = (
    *estimate("Large larvae killed", "larvae"),
    Column("units", "Units treated"),
    *(_COST, _CREW_DAYS, _PARASITES),
)
_BUDGET = Column("budget_usd", "Budget", "dollars", "For all lakes")
_STRATEGY = Column(
    "strategy",
    "Strategy",
    about="`plan`, also with `half the budget`, `half as much again` or `twice the budget`, "
    "of money and crew days alike; `surveys alone`; or `rotation`, which "
    "treats the units that have waited longest",
)
_INDEX = estimate("Adult Index", "lampreys", "The median of the runs, and 95% of them")
_CHANCE_MET = Column(
    "chance_met", "Chance of meeting the target", "share", "By the three-year mean"
)

STREAMS_DUE = Result(
    "streams_due",
    "Each stream's chance of a treatment in the year after the last record, from its history",
    keys=(LAKE, STREAM, YEAR),
    values=(
        *estimate("Chance of a treatment", "share"),
        *(_NAME, _LAST_TREATED, Column("treatments", "Years with a treatment")),
    ),
    main=Main(("name", "last_treated"), "estimate >= estimate.nlargest(20).min()"),
)
STREAMS_DUE_TEST = Result(
    "streams_due_test",
    "How well those chances foretold each of the last six years, from the years before it",
    keys=(YEAR,),
    values=(
        *estimate("AUC", about="How often a treated stream had the higher chance. Luck gives 0.5"),
        Column("streams", "Streams"),
        Column("treated", "Streams treated"),
        Column("expected", "Streams expected"),
        Column("brier", "Brier score", about="The mean squared error of the chances"),
    ),
    main=Main(("treated", "expected"), figures=(), every_year=True),
)
TRIBUTARY_PLAN = Result(
    "tributary_plan",
    "Each unit's large larvae, and whether to treat it next year",
    keys=_UNIT,
    values=(
        *estimate("Large larvae", "larvae", "The mean"),
        *(_NAME, Column("year", "Year of the plan")),
        Column("rank", "Rank", about="By the kill for a dollar"),
        *(_TREAT, _COST, _CREW_DAYS),
        Column("large_kill", "Large larvae killed", "larvae", "If it is treated"),
        Column("cost_per_larva_usd", "Cost of each", "dollars"),
        _PARASITES,
        Column("parasites_lower", "Lower 95% limit of the parasites"),
        Column("parasites_upper", "Upper 95% limit of the parasites"),
        Column("chance_chosen", "Chance chosen", "share", "If every unit's larvae were known"),
        Column("survey_rank", "Rank by this year's surveys alone"),
        Column("survey_treat", "Treated by that ranking"),
        Column("habitat_ha", "Habitat", "hectares", "From the transects, where they give it"),
        *(Column("lentic", "Lentic"), _LAST_TREATED, _LAST_SURVEYED),
        *(Column("latitude", "Latitude"), Column("longitude", "Longitude"), Column("why", "Why")),
    ),
    main=Main(("cost_usd", "chance_chosen"), "treat", ("tributary_plan", "tributary_map")),
)
TRIBUTARY_TOTAL = Result(
    "tributary_total",
    "What the plan kills and costs in each lake",
    keys=(LAKE, YEAR),
    values=(
        *(*_OUTCOME, _BUDGET),
        Column("survey_kill", "Kill by surveys alone", "larvae", "By the plan's own estimates"),
        Column("survey_cost_usd", "Its cost", "dollars"),
    ),
    main=Main(("units", "cost_usd", "survey_kill"), figures=()),
)
TRIBUTARY_BUDGET_CURVE = Result(
    "tributary_budget_curve",
    "The best plan for each budget, with the same crew days",
    keys=(_BUDGET,),
    values=(*_OUTCOME, Column("marginal_cost_usd", "Cost of the last larva", "dollars")),
    main=Main(None),
)
TRIBUTARY_SURVEYS = Result(
    "tributary_surveys",
    "What one more survey of each unit would add to the plan's kill, on average",
    keys=_UNIT,
    values=(
        *estimate("Large larvae added", "larvae", "An expectation, which has no interval"),
        *(_NAME, Column("rank", "Rank")),
        Column("chance_changed", "Chance that it changes the choice", "share"),
        *(_TREAT, _LAST_SURVEYED),
    ),
    main=Main(("rank", "chance_changed", "treat"), "rank <= 10", ()),
)
CONTROL_OUTLOOK = Result(
    "control_outlook",
    "Each lake's index over 20 simulated years, under each budget and way of ranking",
    keys=(LAKE, _STRATEGY, YEAR),
    values=(
        *(*_INDEX, _CHANCE_MET),
        Column("cost_usd", "Cost", "dollars", "The mean spent in that lake and year"),
        Column("target", "Target", "lampreys"),
        Column("present", "Present index", "lampreys", "The mean of its last three years"),
        Column("past_budget_usd", "Recent spending", "dollars", "It is taken to hold the index"),
        _BUDGET,
    ),
    main=Main(("chance_met", "cost_usd")),
)
OUTLOOK_SENSITIVITY = Result(
    "outlook_sensitivity",
    "The outlook's last year, under other assumptions about the response to money",
    keys=(
        LAKE,
        Column("beyond_reach", "Adults beyond reach", "share", "See `tributaries.beyond_reach`"),
        _STRATEGY,
    ),
    values=(*_INDEX, YEAR, _CHANCE_MET),
    main=Main(("chance_met",), figures=()),
)
