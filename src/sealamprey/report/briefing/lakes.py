"""Is each lake meeting its targets, and what has changed?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.index.judging import against_target
from sealamprey.adults.status.metrics import best_estimates
from sealamprey.adults.traps.marks_in_totals import MARKS_UNKNOWN
from sealamprey.figures import briefing as figures
from sealamprey.report.blocks import Block, Heading, paragraph
from sealamprey.report.briefing import words
from sealamprey.report.briefing.part import RECOMPUTED_YEARS, Part, Results, basis, table
from sealamprey.stats.origins import RECOMPUTED

_OF = {"adults": "adult sea lampreys", "marks": "marks on lake trout", "trout": "lake trout"}
_RUN = ["lake", "stream", "year", "method"]
_STANDING = {"met": "meets", "above": "is above"}
_CELLS = {"met": "Meets target", "above": "Above target", "": "No target"}
_TRENDS = {"unclear": "no clear trend", "rising": "rising", "falling": "falling", "": ""}
#: The Commission's figure gets its reason where it is further than this from the best estimate.
_MUCH = 0.1
#: A change is given as a range where its limits are further apart than this factor.
_VAGUE = 3


@dataclass(frozen=True)
class _Lake:
    name: str
    #: Its rows of lake_status by metric, with the best estimates; and of adult_status by method.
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
    def other_verdict(self) -> str:
        """The recommended index's, where it is not the Commission's."""
        ours, theirs = self.adults.get("recommended"), self.status.get("adults")
        if ours is None or theirs is None or ours.year != theirs.year:
            return ""
        return "" if theirs.against_target in ("", ours.against_target) else ours.against_target

    def last_year(self, metric: str) -> pd.DataFrame:
        """Its row, or none."""
        own = self.metrics[self.metrics["metric"] == metric]
        return own[own["year"] == self.status[metric].year - 1].dropna(subset="estimate")

    def change(self, metric: str) -> str:
        """Between two figures of one method, with the errors of both."""
        now, last_year = self.status[metric], self.last_year(metric)
        same_method = last_year["recommended"].notna() == pd.notna(now.recommended)
        before = next(last_year[same_method & (last_year["estimate"] > 0)].itertuples(), None)
        if before is None or not now.estimate >= 0:
            return ""
        ratio = now.estimate / before.estimate
        if not (now.lower > 0 and before.lower > 0):
            return words.change(ratio - 1)
        down = np.hypot(np.log(now.estimate / now.lower), np.log(before.upper / before.estimate))
        up = np.hypot(np.log(now.upper / now.estimate), np.log(before.estimate / before.lower))
        lowest, highest = ratio * np.exp([-down, up])
        if highest > _VAGUE * lowest or (metric == "adults" and self.failed_traps):
            return f"anywhere from {words.change(lowest - 1)} to {words.change(highest - 1)}"
        return words.change(ratio - 1) + " (within the error)" * bool(lowest < 1 < highest)

    def years_in_mean(self, metric: str) -> str:
        """Words for a three-year mean that lacks a year."""
        own = self.metrics[self.metrics["metric"] == metric]
        years = own.loc[own["year"] == self.status[metric].year, "years_in_mean"].max()
        return {1: " (one year only)", 2: " (two years only)"}.get(years, "")


def lakes(results: Results) -> Part | None:
    status, metrics, adults = (results[n] for n in ("lake_status", "lake_metrics", "adult_status"))
    if status is None or metrics is None:
        return None
    status, metrics = (
        best_estimates(t.assign(commission=t["estimate"])) for t in (status, metrics)
    )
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
        for lake in (lake for lake in every if metric == "adults" and lake.other_verdict):
            yield (
                f"That is by the Commission's index: by the best estimate, {lake.short_name} "
                f"{_STANDING[lake.other_verdict]} its target."
            ).replace("The lake", "the lake")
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
    if unrecorded := [k.short_name for k in current if pd.isna(k.status["adults"].commission)]:
        names = words.listed(unrecorded).replace("The lake", "the lake")
        yield f"The Commission's method gives no index of {year} for {names}."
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
        "Best estimate": cells("adults", lambda _, row: words.amount(row)),
        "Commission's index": cells("adults", lambda _, row: words.about(row.record)),
        "Its three-year mean": cells(
            "adults", lambda k, row: words.about(row.three_year_mean) + k.years_in_mean("adults")
        ),
        "Its target": cells("adults", lambda _, row: words.about(row.target)),
    }
    caption = (
        "Each lake's Adult Index, as best estimated and by the Commission's method. A target is "
        "met if the mean of the Commission's last three years is not above it."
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
    if metric == "adults":
        yield from _of_the_index(lake, row)
    if row.recommended >= 0 and row.recommended != row.commission:
        yield _record(lake, metric, row)
    if row.against_target:
        mean, target = words.about(row.three_year_mean), words.about(row.target)
        if mean == target:
            mean, target = words.about(row.three_year_mean, 5), words.about(row.target, 5)
        standing = _STANDING[row.against_target]
        whose = "The Commission's" if row.recommended >= 0 else "The"
        mean += lake.years_in_mean(metric)
        yield f"{whose} three-year mean of {mean} {standing} the target of {target}."
    if metric == "adults" and lake.other_verdict:
        ours = lake.adults["recommended"]
        yield (
            f"The best estimates' mean of {words.about(ours.three_year_mean)} "
            f"{_STANDING[lake.other_verdict]} their target of {words.about(ours.target)}."
        )
    if row.direction:
        trend = "no clear trend" if row.direction == "unclear" else f"a {row.direction} trend"
        yield f"The last five years show {trend}."


def _of_the_index(lake: _Lake, row: Any) -> Iterator[str]:
    best = lake.adults.get("recommended" if row.recommended >= 0 else "commission")
    if best is not None and best.lake_wide > 0:
        yield f"It stands for about {words.about(best.lake_wide, 2)} adults in the whole lake."
    if lake.failed_traps:
        yield (
            f"In {words.listed(lake.failed_traps.split(', '))}, a low catch may mean a small run "
            "or a failed trap. The estimate lies between the two, and its interval allows for both."
        )


def _record(lake: _Lake, metric: str, row: Any) -> str:
    """The Commission's figure, with the reason where it is far from the best estimate."""
    if pd.isna(row.record):
        return "The Commission's method gives no figure for that year."
    said = f"The Commission's method gives {words.about(row.record)}"
    if abs(row.record - row.estimate) <= _MUCH * row.estimate:
        return f"{said}."
    if metric == "marks":
        return (
            f"{said}: it does not allow for the trout's lengths, and longer ones have more marks."
        )
    theirs = lake.adults["commission"]
    if theirs.measured < theirs.streams:
        return f"{said}: it fills a missing run from the other streams, and ignores any catch."
    if row.record > row.estimate:
        return f"{said}: it counts a marked fish again when it is recaptured."
    return f"{said}: it allows neither for gaps in trapping nor for a trap's changing efficiency."


def _rests_on(lake: _Lake, results: Results) -> Iterator[str]:
    adults, parts, index = (
        lake.adults.get("recommended"),
        results["index_contributions"],
        results["adult_index"],
    )
    if adults is not None and parts is not None and adults.streams > 0 and adults.estimate > 0:
        own = parts.query(
            "lake == @adults.lake and year == @adults.year and method == 'recommended'"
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
        runs = results["stream_runs"]
        if runs is not None and (own.merge(runs, on=_RUN)["note"] == MARKS_UNKNOWN).any():
            yield (
                "The records do not say how many fish were marked. Those count twice, so the "
                "estimates and the target all run high by that number."
            )
    if adults is not None and index is not None and not results.study.simulated:
        recent = index.query("lake == @adults.lake and year > @adults.year - 3")
        if (recent["origin"] == RECOMPUTED).any():
            yield RECOMPUTED_YEARS
    for metric, row in lake.status.items():
        best = adults if metric == "adults" and adults is not None else row
        if not (lake.failed_traps and best.status == "doubtful_catch"):
            yield words.doubt(best.status, _OF[metric])
