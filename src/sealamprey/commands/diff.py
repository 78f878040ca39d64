"""`sealamprey diff`"""

from collections.abc import Sequence
from pathlib import Path

from sealamprey.audit.answer import answer, stream_names
from sealamprey.audit.comparison import Comparison, TableChange, relative_change
from sealamprey.audit.row_changes import RowChange, shown
from sealamprey.commands.screen import counted, say
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.opening import open_results
from sealamprey.pipeline.provenance.records import Records

ROWS_SHOWN = 10
CAUSES_SHOWN = 3


def diff(old: Path, new: Path, start: Path, *, everything: bool) -> None:
    with open_results(_place(old, start)) as before, open_results(_place(new, start)) as after:
        _compare(before, after, everything=everything)


def _place(typed: Path, start: Path) -> Path:
    return start / typed if (start / typed).exists() else typed


def _compare(old: Records, new: Records, *, everything: bool) -> None:
    try:
        comparison, opening = Comparison(old, new, stream_names(old, new)), answer(old, new)
        tables, inputs = comparison.tables(), comparison.inputs
    except (FileNotFoundError, ValueError, KeyError) as error:
        raise InputFault(f"A table is missing, or no longer as it was built: {error}") from None
    most = None if everything else ROWS_SHOWN
    for line in opening:
        say(line)
    moved = sum(len(table.moved) for table in tables)
    added, removed = sum(len(t.added) for t in tables), sum(len(t.removed) for t in tables)
    if tables:
        say(f"In all, {counted(moved, 'estimate')} moved, {added:,} new, {removed:,} gone.")
        if moved and any(change.row.kind == "added" for rows in inputs.values() for change in rows):
            say("New rows can move old estimates, where a method is fitted to all years.")
    else:
        say("No estimate moved.")
    for table in tables:
        say()
        _say_table(table, most)
    for path, changes in inputs.items():
        say()
        say(f"Input {path}: {counted(len(changes), 'row')}")
        _say_some([f"  {change.row}" for change in changes], most)


def _say_table(table: TableChange, most: int | None) -> None:
    counts = f"{len(table.moved):,} moved, {len(table.added):,} new, {len(table.removed):,} gone"
    say(f"{table.path}: {counts}")
    for choice in table.decided_by:
        say(f"  because {choice}")
    for choice in table.choices:
        say(f"  on the way, {choice}")
    # With several changes, only a rerun with each alone could tell which of them moved it.
    alone = len(table.recipes) == 1 and not table.inputs
    for change in table.recipes:
        say(f"  {'because' if alone else 'perhaps because'} {change}")
    if table.decided_by and table.inputs:
        say(f"  It also reads {counted(len(table.inputs), 'changed input row')}.")
    said = None
    for row in table.moved[:most]:
        say(f"  {_move(row)}")
        behind, is_sure = ([], False) if table.decided_by else table.rows_behind(row)
        perhaps = "" if is_sure else "perhaps "
        if behind and behind != said:
            _say_some([f"      {perhaps}from {own}" for own in behind], CAUSES_SHOWN, indent=6)
        elif behind:
            say(f"      {perhaps}from the same rows")
        said = behind
    _say_rest(len(table.moved), most)
    _say_some(
        [f"  new: {row.key}: {shown(row.new['estimate'])}" for row in table.added],
        most and CAUSES_SHOWN,
    )
    _say_some([f"  gone: {row.key}" for row in table.removed], most and CAUSES_SHOWN)


def _move(row: RowChange) -> str:
    old, new = row.old["estimate"], row.new["estimate"]
    if "estimate" not in row.columns:
        return f"{'same':>8}  {row}"
    size = f"{relative_change(row):+.2%}" if old and new is not None else ""
    status = (
        f" (status {row.old['status']} → {row.new['status']})" if "status" in row.columns else ""
    )
    # A table of the latest figures has no year among its keys.
    year = f" (year {row.old['year']} → {row.new['year']})" if "year" in row.columns else ""
    return f"{size:>8}  {row.key}: {shown(old)} → {shown(new)}{year}{status}"


def _say_some(lines: Sequence[str], most: int | None, indent: int = 2) -> None:
    for line in lines[:most]:
        say(line)
    _say_rest(len(lines), most, indent)


def _say_rest(length: int, most: int | None, indent: int = 2) -> None:
    if most and length > most:
        say(f"{' ' * indent}and {length - most:,} more (see --all)")
