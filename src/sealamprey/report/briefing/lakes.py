"""Is each lake meeting its targets, and what has changed?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.traps.marks_in_totals import MARKS_UNKNOWN
from sealamprey.adults.traps.statuses import DOUBTFUL_CATCH, OF_WEEKS, RUN_SET_ASIDE
from sealamprey.doubts.reasons import joined, reasons_in
from sealamprey.doubts.statuses.catalog import NO, WITH_CARE
from sealamprey.figures import briefing as figures
from sealamprey.headlines import words
from sealamprey.headlines.answer import MUCH, STANDINGS, TRENDS, other_verdict
from sealamprey.headlines.table import latest
from sealamprey.lake_names import lake_groups
from sealamprey.report.blocks import Block, Heading, paragraph, table
from sealamprey.report.briefing.outlook import next_year, what_moved
from sealamprey.report.briefing.part import (
    RECOMPUTED_YEARS,
    Part,
    basis,
    headlines_of,
    picture,
)
from sealamprey.report.study import ReportedStudy
from sealamprey.stats.origins import RECOMPUTED

ADULTS, MARKS, TROUT = "adult_index", "marking_rate", "lake_trout"
_OF = {ADULTS: "adult sea lampreys", MARKS: "marks on lake trout", TROUT: "lake trout"}
_QUANTITIES = {"adults": ADULTS, "marks": MARKS, "trout": TROUT}
_CELLS = {"met": "Meets target", "above": "Above target", "": "No target"}
#: A change is given as a range where its limits are further apart than this factor.
_VAGUE = 3


@dataclass(frozen=True)
class _Lake:
    key: str
    #: Its rows of `headlines`, and the latest of each quantity.
    series: pd.DataFrame
    now: dict[str, Any]
    #: Its rows of adult_status, by method.
    adults: dict[str, Any]
    #: Its rows of lake_status, by quantity.
    status: dict[str, Any]
    under_way: bool

    @property
    def name(self) -> str:
        """As it stands in a sentence."""
        return words.lake_name(self.key).removeprefix("Lake ") if self.key else "the lake"

    @property
    def failed_traps(self) -> str:
        return self.adults["recommended"].failed_traps if "recommended" in self.adults else ""

    def last_year(self, quantity: str) -> Any:
        """Its row, or None."""
        own = self.series[self.series["year"] == self.now[quantity].year - 1]
        return next(own[own["quantity"] == quantity].itertuples(), None)

    def change(self, quantity: str) -> str:
        """Between two figures of one method."""
        now, before, row = self.now[quantity], self.last_year(quantity), self.status.get(quantity)
        if not (row and before and before.method == now.method) or pd.isna(row.change):
            return ""
        lowest, highest = row.change_lower, row.change_upper
        if 1 + highest > _VAGUE * (1 + lowest) or (quantity == ADULTS and self.failed_traps):
            return f"anywhere from {words.change(lowest)} to {words.change(highest)}"
        return words.change(row.change) + " (within the error)" * bool(lowest < 0 < highest)

    def chance(self, quantity: str, of: str) -> str:
        share = getattr(self.status.get(quantity), f"chance_{of}", np.nan)
        return "" if pd.isna(share) else words.chance(share)


def _short_mean(row: Any) -> str:
    return " (two years only)" * (row.years_in_mean == 2)


def lakes(study: ReportedStudy) -> Part | None:
    if (rows := headlines_of(study, *_OF)).empty:
        return None
    adults = list(study["adult_status"].itertuples()) if "adult_status" in study.tables else []
    statuses = list(study["lake_status"].itertuples())
    every = [
        _Lake(
            lake,
            own,
            {row.quantity: row for row in latest(own).itertuples()},
            {row.method: row for row in adults if row.lake == lake},
            {_QUANTITIES[row.metric]: row for row in statuses if row.lake == lake},
            lake in set(headlines_of(study, "season_under_way")["lake"]),
        )
        for (lake,), own in lake_groups(rows)
    ]
    answers: list[Block] = [paragraph(*_targets(every), lead="Are the targets met?")]
    if changes := list(map(words.capitalized, _changes(every))):
        answers.append(paragraph(*changes, lead="What has changed?"))
    judged = latest(rows).dropna(subset=["three_year_mean", "target"])
    kinds = rows["quantity"].map({ADULTS: "adults"}).fillna("lake trout")
    return Part(
        [*answers, _summary(every)],
        picture(study, figures.against_targets(judged)) if len(judged) else None,
        [block for lake in every for block in _details(lake, study)],
        rows["year"].where(rows["estimate"].notna()).groupby(kinds).max().astype(int).to_dict(),
    )


def _targets(every: list[_Lake]) -> list[str]:
    said = []
    for quantity in (ADULTS, MARKS):
        rows = {lake.name: lake.now[quantity] for lake in every if quantity in lake.now}
        clauses = [
            f"{words.listed(names)} {STANDINGS[standing] if len(names) == 1 else several}"
            for standing, several in (
                ("met", "meet their targets"),
                ("above", "are above their targets"),
            )
            if (names := [name for name, row in rows.items() if row.against_target == standing])
        ]
        said += [f"For {_OF[quantity]}, {'; '.join(clauses)}."] * bool(clauses)
        said += [
            f"That is by the Commission's index: by the best estimate, {name} {STANDINGS[other]}."
            for name, row in rows.items()
            if (other := other_verdict(row))
        ]
    return said or ["That cannot be judged, since no lake has both a target and a three-year mean."]


def _changes(every: list[_Lake]) -> Iterator[str]:
    indexed = {lake.name: lake for lake in every if ADULTS in lake.now}
    year = max((lake.now[ADULTS].year for lake in indexed.values()), default=0)
    rows = {name: lake.now[ADULTS] for name, lake in indexed.items()}
    current = [name for name, row in rows.items() if row.year == year and row.estimate >= 0]
    moves = [f"{c} in {name}" for name in current if (c := indexed[name].change(ADULTS))]
    if moves := sorted(moves, key=lambda said: said.startswith("anywhere")):
        yield f"Since {year - 1:.0f}, adults are {words.listed(moves)}."
    going_on = [name for name, lake in indexed.items() if lake.under_way and name not in current]
    for name in going_on:
        if change := indexed[name].change(ADULTS):
            yield f"In {rows[name].year:.0f}, they were {change} in {name}."
    if lacking := words.listed(name for name in indexed if name not in (*current, *going_on)):
        yield f"There is no index of {year:.0f} for {lacking}."
    if unrecorded := words.listed(name for name in current if pd.isna(rows[name].record)):
        yield f"The Commission's method gives no index of {year:.0f} for {unrecorded}."
    for lake in every:
        for quantity, now in lake.now.items():
            was = getattr(lake.last_year(quantity), "against_target", "")
            if {was, now.against_target} == set(STANDINGS) and (
                quantity != ADULTS or now.year == year
            ):
                standing = "now meets" if now.against_target == "met" else "is now above"
                yield f"{lake.name} {standing} its target for {_OF[quantity]}."
    for lake in (lake for lake in every if lake.failed_traps):
        yield f"Traps may have failed in {lake.name}, so its figure is unusually unsure."


def _summary(every: list[_Lake]) -> Block:
    def cells(quantity: str, cell: Any) -> list[str]:
        return [cell(lake.now[quantity]) if quantity in lake.now else "" for lake in every]

    def verdict(row: Any) -> str:
        return "Not judged" if pd.isna(row.three_year_mean) else _CELLS[row.against_target]

    def best(row: Any) -> str:
        return words.amount(row) + {WITH_CARE: ", with care", NO: ", not to be used"}.get(
            row.use, ""
        )

    texts = {
        "Lake": [words.capitalized(lake.name) for lake in every],
        "Adults": cells(ADULTS, verdict),
        "Marks on trout": cells(MARKS, verdict),
        "Lake trout": cells(TROUT, lambda row: TRENDS[row.direction].capitalize()),
    }
    numbers = {
        "Year": cells(ADULTS, lambda row: f"{row.year:.0f}"),
        "Best estimate": cells(ADULTS, lambda row: best(row) * (row.estimate >= 0)),
        "Commission's index": cells(ADULTS, lambda row: words.about(row.record)),
        "Its three-year mean": cells(
            ADULTS, lambda r: words.about(r.three_year_mean) + _short_mean(r)
        ),
        "Its target": cells(ADULTS, lambda row: words.about(row.target)),
        "Chance it is met": [lake.chance(ADULTS, "met") for lake in every],
        "Chance trend is down": [lake.chance(ADULTS, "falling") for lake in every],
    }
    years = set(numbers["Year"]) - {""}
    of_year = f" of {max(numbers.pop('Year'))}" if len(years) == 1 else ""
    caption = (
        f"Each lake's Adult Index{of_year}, as best estimated and by the Commission's method. "
        "A target is met if the mean of the Commission's last three years is not above it. "
        "The chances come from the best estimates, and the trend is that of five years."
    )
    return table(texts | numbers, caption, list(numbers))


def _details(lake: _Lake, study: ReportedStudy) -> Iterator[Block]:
    yield Heading(name := words.lake_name(lake.key), 2)
    for quantity, row in lake.now.items():
        yield paragraph(*_sentences(lake, row), lead=f"{_OF[quantity].capitalize()}.")
        if quantity == ADULTS and (said := [*what_moved(study, row), *next_year(study, row)]):
            yield paragraph(*said)
    yield picture(study, figures.lake_series(name, lake.series))
    yield from basis(*_rests_on(lake, study))


def _sentences(lake: _Lake, row: Any) -> Iterator[str]:
    if pd.isna(row.estimate):
        yield f"No figure could be made for {row.year:.0f}."
    else:
        what = {
            ADULTS: "The Adult Index of {:.0f} is {}",
            MARKS: "The survey of {:.0f} found {} marks on 100 trout",
            TROUT: "The survey of {:.0f} gave an abundance of {}",
        }[row.quantity].format(row.year, words.amount(row))
        change = lake.change(row.quantity).removesuffix(" (within the error)")
        yield what + f", {change} on the year before{_limits(lake, row)}" * bool(change) + "."
    if row.quantity == ADULTS:
        yield from _of_the_index(lake, row)
    if row.method == "recommended" and row.estimate >= 0 and row.estimate != row.record:
        yield _record(lake, row)
    if row.against_target:
        mean, target = words.apart(row.three_year_mean, row.target)
        whose = "The Commission's" if row.method == "recommended" else "The"
        standing = STANDINGS[row.against_target]
        yield f"{whose} three-year mean of {mean}{_short_mean(row)} {standing} of {target}."
    if other := other_verdict(row):
        ours = lake.adults["recommended"]
        mean, target = words.apart(ours.three_year_mean, ours.target)
        yield f"The best estimates' mean of {mean} {STANDINGS[other]} of {target}."
    if met := lake.chance(row.quantity, "met"):
        yield f"By the best estimates and their errors, the chance that the target is met is {met}."
    if falling := lake.chance(row.quantity, "falling"):
        yield f"The chance that the last five years' trend is downward is {falling}."
    if row.direction == "unclear":
        yield "The Commission's test, which asks for near certainty, finds no clear trend."
    elif row.direction:
        yield f"The Commission's test finds a {row.direction} trend."


def _limits(lake: _Lake, row: Any) -> str:
    status = lake.status.get(row.quantity)
    if not status or pd.isna(status.change_lower) or "anywhere" in lake.change(row.quantity):
        return ""
    return f" ({words.change(status.change_lower)} to {words.change(status.change_upper)})"


def _of_the_index(lake: _Lake, row: Any) -> Iterator[str]:
    if (whole := lake.adults[row.method].lake_wide) > 0:
        yield f"It stands for about {words.about(whole, 2)} adults in the whole lake."
    if lake.failed_traps:
        yield (
            f"In {words.listed(lake.failed_traps.split(', '))}, a low catch may mean a small run "
            "or a failed trap. The estimate lies between the two, and its interval allows for both."
        )


def _record(lake: _Lake, row: Any) -> str:
    """The Commission's figure, with the reason where it is far from the best estimate."""
    if pd.isna(row.record):
        return "The Commission's method gives no figure for that year."
    said = f"The Commission's method gives {words.about(row.record)}"
    if abs(row.record - row.estimate) <= MUCH * row.estimate:
        return f"{said}."
    if row.quantity == MARKS:
        return (
            f"{said}: it does not allow for the trout's lengths, and longer ones have more marks."
        )
    theirs = lake.adults["commission"]
    if theirs.measured < theirs.streams:
        return f"{said}: it fills a missing run from the other streams, and ignores any catch."
    if RUN_SET_ASIDE in row.reasons:
        return f"{said}: it takes a run that is smaller than that stream's own catch."
    if row.record > row.estimate and not set(reasons_in(row.record_reasons)) & set(OF_WEEKS):
        return f"{said}: it counts a marked fish again when it is recaptured."
    return f"{said}: it allows neither for gaps in trapping nor for a trap's changing efficiency."


def _rests_on(lake: _Lake, study: ReportedStudy) -> Iterator[str]:
    if (adults := lake.adults.get("recommended")) and adults.estimate > 0:
        own = study["index_contributions"].query(
            "lake == @adults.lake and year == @adults.year and method == 'recommended'"
        )
        if filled := words.listed(map(study.name_of, own["stream"][~own["measured"].astype(bool)])):
            yield f"Of the {len(own)} index streams, the run was predicted for {filled}."
        else:
            each = {1: "the index stream", 2: "both index streams"}.get(len(own))
            yield f"The run was measured in {each or f'all {len(own)} index streams'}."
        runs = own.merge(study["stream_runs"], on=["lake", "stream", "year", "method"])
        if (runs["note"] == MARKS_UNKNOWN).any():
            yield (
                "The records do not say how many fish were marked. Those count twice, so the "
                "estimates and the target all run high by that number."
            )
        recent = study["adult_index"].query("lake == @adults.lake and year > @adults.year - 3")
        if (recent["origin"] == RECOMPUTED).any() and not study.simulated:
            yield RECOMPUTED_YEARS
    for quantity, row in lake.now.items():
        told = {DOUBTFUL_CATCH} if lake.failed_traps else set()
        yield words.doubts(joined(set(reasons_in(row.reasons)) - told), _OF[quantity])
        theirs = set(reasons_in(row.record_reasons)) - set(reasons_in(row.reasons))
        yield words.doubts(joined(theirs), "the Commission's figure or its verdict")
