"""Headlines."""

from dataclasses import dataclass

from sealamprey.results.common import LAKE, YEAR
from sealamprey.results.declaration import Column, Result, estimate

METHODS_PAGE = "briefing.md"


@dataclass(frozen=True)
class Selection:
    """Some rows of a result table."""

    table: str
    #: The value of each of these columns.
    where: tuple[tuple[str, object], ...] = ()


def _of(table: str, **where: object) -> Selection:
    return Selection(table, tuple(where.items()))


@dataclass(frozen=True)
class Headline:
    quantity: str
    #: As it reads after a lake and a year.
    label: str
    #: The recommended values, the Commission's, and the row that judges the latest year.
    best: Selection | None
    record: Selection | None = None
    verdict: Selection | None = None
    is_share: bool = False
    #: It stands only for the years after the last of any of these in its lake.
    gives_way_to: tuple[str, ...] = ()
    #: For a plan's kill, the table of what it treats. Such a figure is only for the coming year.
    plan: str = ""


QUANTITIES = {
    headline.quantity: headline
    for headline in (
        Headline(
            "adult_index",
            "Adult Index",
            _of("adult_index", method="recommended"),
            _of("adult_index", method="commission"),
            _of("adult_status", method="commission"),
        ),
        Headline("lake_spawners", "spawners", _of("lake_spawners", method="recommended")),
        Headline(
            "trapped_runs",
            "spawners in the trapped streams",
            _of("stream_runs", method="recommended"),
            gives_way_to=("adult_index", "lake_spawners"),
        ),
        Headline("season_under_way", "adults projected for the whole season", _of("run_progress")),
        Headline(
            "marking_rate",
            "marks on 100 lake trout",
            _of("marking_rates", method="recommended"),
            _of("lake_metrics", metric="marks"),
            _of("lake_status", metric="marks"),
        ),
        Headline(
            "lake_trout",
            "abundance of lake trout",
            None,
            _of("lake_metrics", metric="trout"),
            _of("lake_status", metric="trout"),
        ),
        Headline(
            "larvae",
            "larvae after treatment",
            _of("river_abundance", method="recommended", period="post"),
            _of("river_abundance", method="commission", period="post"),
        ),
        Headline(
            "larvae_before_treatment",
            "larvae before treatment",
            _of("river_abundance", method="recommended", period="pre"),
            _of("river_abundance", method="commission", period="pre"),
            gives_way_to=("larvae",),
        ),
        Headline(
            "plan_kill",
            "larvae that the plan should kill",
            _of("plan_total"),
            plan="treatment_plan",
        ),
        Headline(
            "tributary_kill",
            "large larvae that the tributaries' plan should kill",
            _of("tributary_total"),
            plan="tributary_plan",
        ),
        Headline(
            "dam_passage",
            "share of the run that passed the dam",
            _of("passage_parameters", parameter="escapement_rate"),
            is_share=True,
        ),
        Headline(
            "trap_share",
            "share of the run that the trap took",
            _of("passage_parameters", parameter="exploitation"),
            is_share=True,
        ),
    )
}
PLANS = tuple(headline.plan for headline in QUANTITIES.values() if headline.plan)
#: All that the headlines are made from. The last are for the notes and a lake's projection.
SOURCES = (
    *dict.fromkeys(
        rows.table for h in QUANTITIES.values() for rows in (h.best, h.record, h.verdict) if rows
    ),
    *("index_contributions", *PLANS, "index_forecast"),
)

HEADLINES = Result(
    "headlines",
    "The study's answers, with every year of each series. The screen, the briefing, the report's "
    "summary and `diff` all tell of these",
    keys=(
        Column(
            "quantity",
            "Quantity",
            about="; ".join(f"`{h.quantity}`: {h.label}" for h in QUANTITIES.values()),
        ),
        LAKE,
        YEAR,
    ),
    values=(
        *estimate("Best estimate"),
        Column("method", "Method", about="`recommended`, or `commission` where there is no other"),
        Column("record", "The Commission's figure"),
        Column("record_reasons", "Its doubts", about="In the latest year, its verdict's too"),
        Column("three_year_mean", "Its three-year mean"),
        Column("years_in_mean", "Years in that mean"),
        Column("target", "Its target"),
        Column("against_target", "Its verdict", about="`met` or `above`"),
        Column("direction", "Its five-year trend", about="In the latest year"),
        Column("best_against_target", "The verdict of the best estimates", about="By their target"),
        Column(
            "note", "Note", about="The streams that are summed or in doubt, or the plan's plots"
        ),
    ),
)
