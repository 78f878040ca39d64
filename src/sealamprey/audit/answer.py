"""What a reader of a comparison asks first: new years, statuses, plans, and the record."""

from collections.abc import Iterator
from pathlib import PurePosixPath

import pandas as pd

from sealamprey.inputs.options import Correction
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Record, Records
from sealamprey.stats.origins import listed_years

#: The tables whose `commission` figures are published, with their keys and their name in words.
_PUBLISHED = {
    "adult_index": (["lake", "year"], "Adult Index"),
    "river_abundance": (["year", "period"], "larvae"),
    "marking_rates": (["lake", "year"], "marking rate"),
}
_AGAINST = {"above": "above its target", "met": "meeting its target", "": "not judged"}
_OF = {"adults": "adults", "marks": "marks on trout", "trout": "lake trout"}
_TREND = {"unclear": "not clear", "": "not known"}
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

    def checks(self) -> list[Record | None]:
        """Each folder's record of reading the study's raw files."""
        return [side.maker(layout.CHECKS.format(study=self.study)) for side in self.records]

    def inputs(self) -> set[str]:
        paths = (path for side in self.records for path in side.outputs())
        own = (p for p in paths if p.startswith(f"{layout.RESULTS}/{self.study}/inputs/"))
        return {PurePosixPath(path).stem for path in own}


def answer(old: Records, new: Records) -> list[str]:
    before, after = ({r.study for r in side.by_path.values() if r.study} for side in (old, new))
    lines = []
    for study in sorted(before & after):
        sides = Sides(old, new, study)
        said = [*_new_years(sides), *_statuses(sides), *_plan(sides), *_record(sides)]
        said += [*_corrections(sides), *_files(sides)]
        lines += [f"{study}: {sentence}" for sentence in said]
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


def _statuses(sides: Sides) -> Iterator[str]:
    tables = sides.read(layout.table("lake_status")) or [
        table[table["method"] == "commission"].assign(metric="adults")
        for table in sides.read(layout.table("adult_status"))
    ]
    if not tables:
        return
    both = tables[0].merge(tables[1], on=["lake", "metric"], suffixes=("_old", ""))
    changed = False
    for row in both.itertuples():
        lake, metric = row.lake or "The lake", _OF[row.metric]
        if row.against_target_old != row.against_target:
            was, now = _AGAINST[row.against_target_old], _AGAINST[row.against_target]
            now = now.replace("its target", "it") if row.against_target_old else now
            yield f"{lake} went from {was} to {now}, for {metric}."
        if row.direction_old != row.direction:
            was, now = (_TREND.get(d, d) for d in (row.direction_old, row.direction))
            yield f"{lake}'s trend in {metric} went from {was} to {now}."
        changed |= (row.against_target_old, row.direction_old) != (
            row.against_target,
            row.direction,
        )
    if len(both) and not changed:
        yield "No lake's status has changed."


def _plan(sides: Sides) -> Iterator[str]:
    if not (plans := sides.read(layout.table("treatment_plan"))):
        return
    old, new = (list(plan.loc[plan["treat"].astype(bool), "plot"]) for plan in plans)
    years = [
        listed_years(total["year"].dropna()) for total in sides.read(layout.table("plan_total"))
    ]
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


def _record(sides: Sides) -> Iterator[str]:
    """The Commission's figures that the older folder already had."""
    compared, moved = 0, []
    for name, (keys, what) in _PUBLISHED.items():
        if not (tables := sides.read(layout.table(name))):
            continue
        old, new = (
            t[t["method"] == "commission"].set_index(keys)[["estimate", "lower", "upper"]]
            for t in tables
        )
        old = old.dropna(subset="estimate").sort_index(level="year", ascending=False)
        new = new.reindex(old.index)
        differs = ((new - old).abs() > _MOVED * old.abs()) | (new.isna() != old.isna())
        compared += len(old)
        for key, row in differs[differs.any(axis=1)].iterrows():
            was, now = (_amount(table.loc[key, "estimate"]) for table in (old, new))
            where = " ".join(f"{k}-treatment" if k in ("pre", "post") else str(k) for k in key if k)
            moved.append(
                f"{what}, {where}: " + (f"{was} → {now}" if row["estimate"] else "its interval")
            )
    if moved:
        more = f"; and {len(moved) - MOST_NAMED} more" * (len(moved) > MOST_NAMED)
        named = "; ".join(moved[:MOST_NAMED]) + more
        yield (
            f"Of the {compared} Commission's figures in the older results, which you may have "
            f"published, {len(moved)} moved: {named}."
        )
    elif compared:
        yield "No figure already published has moved."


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
