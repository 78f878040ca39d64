"""Is each lake meeting its targets, and what has changed?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sealamprey.adults.index.judging import against_target
from sealamprey.adults.traps.inheritance import COUNTED_TWICE
from sealamprey.figures import briefing as figures
from sealamprey.report.blocks import Block, Heading, paragraph
from sealamprey.report.briefing import words
from sealamprey.report.briefing.part import RECOMPUTED_YEARS, Part, Results, basis, table
from sealamprey.stats.origins import RECOMPUTED

_OF = {"adults": "adult sea lampreys", "marks": "marks on lake trout", "trout": "lake trout"}
_STANDING = {"met": "meets", "above": "is above"}
_CELLS = {"met": "Meets target", "above": "Above target", "": "No target"}
_TRENDS = {"unclear": "no clear trend", "rising": "rising", "falling": "falling", "": ""}
#: A judgement. With every run measured, the recommended interval is already about twice as wide.
_MUCH_WIDER = 3


@dataclass(frozen=True)
class _Lake:
    name: str
    #: Its rows of lake_status, by metric, and of adult_status, by method.
    status: dict[str, Any]
    adults: dict[str, Any]
    metrics: pd.DataFrame

    @property
    def short_name(self) -> str:
        return self.name.removeprefix("Lake ")

    @property
    def failed_traps(self) -> str:
        return self.adults["recommended"].failed_traps if "recommended" in self.adults else ""

    @property
    def understates_its_error(self) -> bool:
        """Whether the Commission's interval leaves out much of the error of a predicted run."""
        theirs, ours = self.adults.get("commission"), self.adults.get("recommended")
        if theirs is None or ours is None or ours.year != theirs.year or self.failed_traps:
            return False
        wider = ours.upper - ours.lower > _MUCH_WIDER * (theirs.upper - theirs.lower)
        return bool(theirs.measured < theirs.streams and wider)

    def last_year(self, metric: str) -> pd.DataFrame:
        """Its row, or none."""
        own = self.metrics[self.metrics["metric"] == metric]
        return own[own["year"] == self.status[metric].year - 1].dropna(subset="estimate")

    def change(self, metric: str) -> str:
        before, now = self.last_year(metric)["estimate"], self.status[metric].estimate
        return words.change(now / before.item() - 1) if (before > 0).any() and now >= 0 else ""


def lakes(results: Results) -> Part | None:
    status, metrics, adults = (results[n] for n in ("lake_status", "lake_metrics", "adult_status"))
    if status is None or metrics is None:
        return None
    every = [
        _Lake(
            words.lake_name(lake),
            {row.metric: row for row in rows.itertuples()},
            {} if adults is None else {r.method: r for r in adults.itertuples() if r.lake == lake},
            metrics[metrics["lake"] == lake],
        )
        for lake, rows in status.groupby("lake", sort=False)
    ]
    answers: list[Block] = [paragraph(*_targets(every), lead="Are the targets met?")]
    if changes := list(_changes(every)):
        answers.append(paragraph(*changes, lead="What has changed?"))
    judged = status.dropna(subset=["three_year_mean", "target"])
    field_years = metrics.dropna(subset="estimate").groupby("metric")["field_year"].max()
    kinds = {"adults": "adults", "marks": "lake trout", "trout": "lake trout"}
    return Part(
        [*answers, _summary(every)],
        results.picture(figures.against_targets(judged)) if len(judged) else None,
        [block for lake in every for block in _details(lake, results)],
        {kinds[m]: int(year) for m, year in field_years.sort_values().items() if m in kinds},
    )


def _targets(every: list[_Lake]) -> Iterator[str]:
    said = False
    for metric in ("adults", "marks"):
        clauses = []
        for standing, one, several in (
            ("met", "meets its", "meet their"),
            ("above", "is above its", "are above their"),
        ):
            names = [
                k.short_name
                for k in every
                if metric in k.status and k.status[metric].against_target == standing
            ]
            if names:
                verb = f"{one} target" if len(names) == 1 else f"{several} targets"
                clauses.append(f"{words.listed(names)} {verb}".replace("The lake", "the lake"))
        if clauses:
            said = True
            yield f"For {_OF[metric]}, {'; '.join(clauses)}."
    if not said:
        yield "That cannot be judged, since no lake has both a target and a three-year mean."


def _changes(every: list[_Lake]) -> Iterator[str]:
    indexed = [lake for lake in every if "adults" in lake.status]
    year = max((lake.status["adults"].year for lake in indexed), default=0)
    current = [
        k for k in indexed if k.status["adults"].year == year and k.status["adults"].estimate >= 0
    ]
    if moves := [f"{k.change('adults')} in {k.short_name}" for k in current if k.change("adults")]:
        yield f"Since {year - 1}, adults are {words.listed(moves)}.".replace("The lake", "the lake")
    if lacking := [k.short_name for k in indexed if not any(k is other for other in current)]:
        yield f"There is no index of {year} for {words.listed(lacking)}."
    for lake in every:
        for metric, now in lake.status.items():
            if metric == "adults" and now.year != year:
                continue
            for before in lake.last_year(metric).itertuples():
                was = against_target(before.three_year_mean, before.target)
                if was and now.against_target and was != now.against_target:
                    standing = "now meets" if now.against_target == "met" else "is now above"
                    yield f"{lake.short_name} {standing} its target for {_OF[metric]}."
    for lake in (lake for lake in every if lake.failed_traps):
        yield f"Traps may have failed in {lake.short_name}, so its figure is unusually unsure."
    if unsure := [lake.short_name for lake in current if lake.understates_its_error]:
        yield (
            f"Part of the index was predicted in {words.listed(unsure)}, so it is less sure "
            "than its interval shows."
        ).replace("The lake", "the lake")


def _summary(every: list[_Lake]) -> Block:
    def cells(metric: str, cell: Any) -> list[str]:
        return [cell(k, k.status[metric]) if metric in k.status else "" for k in every]

    def verdict(_: _Lake, row: Any) -> str:
        standing = "Not judged" if pd.isna(row.three_year_mean) else _CELLS[row.against_target]
        return ", ".join(filter(None, [standing, _TRENDS[row.direction]]))

    columns = {
        "Lake": [lake.short_name for lake in every],
        "Adults": cells("adults", verdict),
        "Marks on trout": cells("marks", verdict),
        "Lake trout": cells("trout", lambda _, row: _TRENDS[row.direction].capitalize()),
        "Year": cells("adults", lambda _, row: f"{row.year:.0f}"),
        "Adult Index": cells("adults", lambda _, row: words.estimate(row)),
        "Three-year mean": cells("adults", lambda _, row: words.about(row.three_year_mean)),
        "Target": cells("adults", lambda _, row: words.about(row.target)),
    }
    caption = (
        "Each lake's status. A target is met if the mean of the last three years is not above it."
    )
    return table(columns, caption, text_columns=4)


def _details(lake: _Lake, results: Results) -> Iterator[Block]:
    yield Heading(lake.name, 2)
    for metric, row in lake.status.items():
        yield paragraph(*_sentences(lake, metric, row), lead=f"{_OF[metric].capitalize()}.")
    if lake.metrics["estimate"].notna().any():
        yield results.picture(figures.lake_series(lake.name, lake.metrics))
    yield from basis(*_rests_on(lake, results))


def _sentences(lake: _Lake, metric: str, row: Any) -> Iterator[str]:
    year = lake.metrics.query("metric == @metric")["field_year"].max()
    if pd.isna(row.estimate):
        yield f"No index could be made for {year}."
    else:
        what = {
            "adults": f"The Adult Index of {year} is {words.amount(row)}",
            "marks": f"The survey of {year} found {words.amount(row)} marks on 100 trout",
            "trout": f"The survey of {year} gave an abundance of {words.amount(row)}",
        }[metric]
        yield what + f", {lake.change(metric)} on the year before" * bool(lake.change(metric)) + "."
    if row.against_target:
        mean, target = words.about(row.three_year_mean), words.about(row.target)
        if mean == target:
            mean, target = words.about(row.three_year_mean, 5), words.about(row.target, 5)
        standing = _STANDING[row.against_target]
        yield f"The three-year mean of {mean} {standing} the target of {target}."
    if row.direction:
        trend = "no clear trend" if row.direction == "unclear" else f"a {row.direction} trend"
        yield f"The last five years show {trend}."
    if metric == "adults" and "commission" in lake.adults:
        if (whole := lake.adults["commission"].lake_wide) > 0:
            yield f"The index stands for about {words.about(whole, 2)} adults in the whole lake."
        yield from _second_opinion(lake, row)


def _second_opinion(lake: _Lake, theirs: Any) -> Iterator[str]:
    """The recommended method, where it changes the conclusion."""
    ours = lake.adults.get("recommended")
    if ours is None or ours.year != theirs.year:
        return
    if lake.failed_traps:
        yield (
            f"Catches were so low that traps may have failed, with most doubt in "
            f"{words.listed(lake.failed_traps.split(', '))}. Allowing for that, the index could "
            f"lie anywhere from {words.interval(ours)}."
        )
    elif lake.understates_its_error:
        yield (
            "The interval leaves out most of the error of predicting a stream's run. Allowing for "
            f"that, the index could lie anywhere from {words.interval(ours)}."
        )
    if ours.against_target and theirs.against_target not in ("", ours.against_target):
        yield (
            f"By a method that also uses each trap's catch, the lake "
            f"{_STANDING[ours.against_target]} its target."
        )


def _rests_on(lake: _Lake, results: Results) -> Iterator[str]:
    adults, parts, index = (
        lake.adults.get("commission"),
        results["index_contributions"],
        results["adult_index"],
    )
    if adults is not None and parts is not None and adults.streams > 0 and adults.estimate > 0:
        own = parts.query(
            "lake == @adults.lake and year == @adults.year and method == 'commission'"
        )
        filled = [
            results.name_of(stream) for stream in own.loc[~own["measured"].astype(bool), "stream"]
        ]
        if filled:
            names = words.listed(filled)
            yield f"Of the {len(own)} index streams, the run was predicted for {names}."
        else:
            each = {1: "the index stream", 2: "both index streams"}.get(len(own))
            yield f"The run was measured in {each or f'all {len(own)} index streams'}."
    if adults is not None and index is not None and not results.study.simulated:
        recent = index.query("lake == @adults.lake and year > @adults.year - 3")
        if (recent["origin"] == RECOMPUTED).any():
            yield RECOMPUTED_YEARS
    if "recommended" in lake.adults and lake.adults["recommended"].status == COUNTED_TWICE:
        yield words.doubt(COUNTED_TWICE)
    for metric, row in lake.status.items():
        yield words.doubt(row.status, _OF[metric])
