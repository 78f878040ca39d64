"""What a reader of a comparison asks first: the headlines that moved, and what is new."""

from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.audit.choices import changed_choices
from sealamprey.headlines.answer import USES, subject, value
from sealamprey.headlines.changes import NOTICEABLE, why_different
from sealamprey.headlines.table import headlines, latest
from sealamprey.headlines.words import apart, capitalized
from sealamprey.inputs.options import Correction
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Record, Records
from sealamprey.results.what_if import BRIDGE
from sealamprey.stats.origins import listed_years

_AGAINST = {"above": "above its target", "met": "meeting its target", "": "not judged"}
_TREND = {"unclear": "not clear", "": "not known"}
_SERIES = ["quantity", "lake"]
#: A figure has moved if it or a limit differs by this share.
_MOVED = 5e-4
MOST_NAMED = 5


class Sides:
    """One study in two results folders."""

    def __init__(self, old: Records, new: Records, study: str) -> None:
        self.records, self.study = (old, new), study

    def read(self, path: str) -> list[pd.DataFrame]:
        """Both versions, or none unless both folders have it."""
        path = path.format(study=self.study)
        return (
            [side.read(path) for side in self.records]
            if all(s.maker(path) for s in self.records)
            else []
        )

    @cached_property
    def headlines(self) -> list[pd.DataFrame]:
        """From each folder's own tables, since an earlier release or a partial run wrote none."""
        return [headlines(partial(side.table, self.study)) for side in self.records]

    def checks(self) -> list[Record | None]:
        """Each folder's record of reading the study's raw files."""
        return [side.maker(layout.CHECKS.format(study=self.study)) for side in self.records]

    def inputs(self) -> set[str]:
        paths = (path for side in self.records for path in side.outputs())
        own = (p for p in paths if p.startswith(f"{layout.RESULTS}/{self.study}/inputs/"))
        return {PurePosixPath(path).stem for path in own}


def answer(old: Records, new: Records) -> list[str]:
    before, after = ({r.study for r in side.by_path.values() if r.study} for side in (old, new))
    every = [Sides(old, new, study) for study in sorted(before & after)]
    lines = [f"{sides.study}: {said}" for sides in every for said in _headlines(sides)]
    if not lines and any(len(sides.headlines[1]) for sides in every):
        lines.append("No headline has moved in its latest year.")
    for sides in every:
        said = [*_new_years(sides), *_plan(sides), *_choices(sides), *_bridged(sides)]
        said += [*_earlier_years(sides), *_record(sides)]
        said += [*_corrections(sides), *_files(sides)]
        lines += [f"{sides.study}: {sentence}" for sentence in said]
    lines += [f"{study}: the study is new." for study in sorted(after - before)]
    return lines + [f"{study}: the study is gone." for study in sorted(before - after)]


def _new_years(sides: Sides) -> Iterator[str]:
    """Of any input table. A year that only reaches one more table is not new."""
    years: list[set[float]] = [set(), set()]
    for table in sides.inputs():
        path = layout.checked(table).format(study=sides.study)
        for side, found in zip(sides.records, years, strict=True):
            if side.maker(path) and "year" in side.record_of(path).outputs[path].columns:
                found.update(side.read(path)["year"].dropna())
    for what, own in (("New", years[1] - years[0]), ("Dropped", years[0] - years[1])):
        if own:
            listed = (
                listed_years(own) if len(own) <= MOST_NAMED else f"{len(own)}, to {max(own):.0f}"
            )
            yield f"{what} year{'s' * (len(own) > 1)}: {listed}."


def _headlines(sides: Sides) -> Iterator[str]:
    """The latest value of each series that moved, and any change in its verdict."""
    old, new = ({(r.quantity, r.lake): r for r in latest(t).itertuples()} for t in sides.headlines)
    for key in new | old:
        was, now = old.get(key), new.get(key)
        if was is None or now is None:
            row = now or was
            yield f"{capitalized(subject(row))}: {value(row)}. It is {'new' if now else 'gone'}."
        elif changes := list(_changes(was, now)):
            yield " ".join([f"{capitalized(subject(now))}: {value(now)}.", *changes])


def _changes(was: Any, now: Any) -> Iterator[str]:
    same_year = pd.isna(now.year) or pd.isna(was.year) or was.year == now.year
    new, old = ([row.estimate, row.lower, row.upper] for row in (now, was))
    if not (same_year and np.allclose(new, old, rtol=_MOVED, atol=0, equal_nan=True)):
        when = "" if same_year else f" in {was.year:.0f}"
        size = (
            f": {now.estimate / was.estimate - 1:+.1%}" if was.estimate > 0 <= now.estimate else ""
        )
        yield f"It was {value(was)}{when}{size}."
    if abs(now.target - was.target) > NOTICEABLE * was.target:
        yield "Its target went from {} to {}.".format(*apart(was.target, now.target))
    if was.against_target != now.against_target:
        yield f"It went from {_AGAINST[was.against_target]} to {_AGAINST[now.against_target]}."
    if was.direction != now.direction:
        before, after = (_TREND.get(row.direction, row.direction) for row in (was, now))
        yield f"Its trend went from {before} to {after}."
    if was.use != now.use:
        yield f'It went from "{USES[was.use]}" to "{USES[now.use]}".'


def _moved(sides: Sides, column: str) -> tuple[int, pd.DataFrame]:
    """How many values the older headlines have in this column, and those that moved."""
    old, new = (table[[*_SERIES, "year", column]] for table in sides.headlines)
    both = old.dropna(subset=column).merge(new, "left", [*_SERIES, "year"], suffixes=("_was", ""))
    both = both.rename(columns={f"{column}_was": "was", column: "now"})
    moved = both[~np.isclose(both["now"], both["was"], rtol=_MOVED, atol=0)]
    return len(both), moved.sort_values("year", ascending=False, kind="stable")


def _earlier_years(sides: Sides) -> Iterator[str]:
    moved = _moved(sides, "estimate")[1]
    moved = moved.merge(latest(sides.headlines[1]), "left", [*_SERIES, "year"]).query("use != use")
    moved = moved[moved["quantity"] != "plan_kill"]  # A plan is only ever for the coming year.
    if len(moved):
        row = moved.loc[(moved["now"] / moved["was"] - 1).abs().fillna(1).idxmax()]
        yield f"Earlier years' best estimates that moved: {len(moved)}. Most of all, {_move(row)}."


def _move(row: Any) -> str:
    return f"{subject(row)}: {_amount(row.was)} → {_amount(row.now)}"


def _plan(sides: Sides) -> Iterator[str]:
    if not (plans := sides.read(layout.table("treatment_plan"))):
        return
    old, new = (list(plan.loc[plan["treat"].astype(bool), "plot"]) for plan in plans)
    years = [
        listed_years(total["year"].dropna()) for total in sides.read(layout.table("plan_total"))
    ]
    for fates in sides.read(layout.table("plot_fates"))[1:]:
        former = fates.set_index("plot")["replaces"]
        new = [p if p in old or not former[p] else f"{p} (the ground of {former[p]})" for p in new]
    changes = [
        f"{what} plot{'s' * (len(plots) > 1)} {', '.join(plots)}"
        for what, plots in (
            ("adds", [plot for plot in new if plot not in old]),
            ("drops", [plot for plot in old if plot not in new]),
        )
        if plots
    ]
    which = f"The plan, now for {years[1]}," if years[0] != years[1] else "The plan"
    yield f"{which} {', and '.join(changes) or 'treats the same plots'}."


def _choices(sides: Sides) -> Iterator[str]:
    for _, said in changed_choices(*sides.records, sides.study):
        yield f"{capitalized(said)}."


def _bridged(sides: Sides) -> list[str]:
    """The exact causes, if the newer results have a bridge that starts from the older."""
    bridge = sides.records[1].table(sides.study, BRIDGE.name)
    if bridge is None:
        return []
    issued, older = bridge.query("stage == 'as_issued'")["estimate"], sides.headlines[0]["estimate"]
    is_from_older = len(issued) == len(older) and np.allclose(issued, older, equal_nan=True)
    return why_different(bridge) if is_from_older else []


def _record(sides: Sides) -> Iterator[str]:
    """The Commission's figures that the older folder already had."""
    compared, rows = _moved(sides, "record")
    if moved := list(map(_move, rows.itertuples())):
        more = f"; and {len(moved) - MOST_NAMED} more" * (len(moved) > MOST_NAMED)
        named = "; ".join(moved[:MOST_NAMED]) + more
        yield (
            f"Of the {compared} Commission's figures in the older results, which you may have "
            f"published, {len(moved)} moved: {named}."
        )
    elif compared:
        yield "None of the Commission's figures has moved."


def _amount(value: float) -> str:
    return "none" if pd.isna(value) else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _corrections(sides: Sides) -> Iterator[str]:
    listed = [record.settings if record else {} for record in sides.checks()]
    old, new = (settings.get("corrections", ()) for settings in listed)
    for what, own, others in (("New correction", new, old), ("Correction withdrawn", old, new)):
        for correction in (Correction(**entry) for entry in own if entry not in others):
            yield f"{what}: {correction.in_words} ({correction.reason})."


def _files(sides: Sides) -> Iterator[str]:
    before, after = sides.checks()
    if not (before and after):
        return
    old, new = before.inputs, after.inputs
    for what, names in (
        ("Newly read", [name for name in new if name not in old]),
        ("Changed", [name for name in new if name in old and old[name] != new[name]]),
        ("No longer read", [name for name in old if name not in new]),
    ):
        if names:
            more = f", and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
            yield f"{what}: {', '.join(names[:MOST_NAMED])}{more}."


def stream_names(*sides: Records) -> dict[tuple[str, str], str]:
    """By lake and stream, from any study's inputs."""
    return {
        (row.lake, row.stream): row.name
        for side in sides
        for path, output in side.outputs().items()
        if layout.kind_of(path) == "inputs" and {"lake", "stream", "name"} <= set(output.columns)
        for row in side.read(path).query("name != ''").itertuples()
    }
