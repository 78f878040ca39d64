"""Find the header: the sheet or delimiter, the row and the layout that fit a table best."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from sealamprey.inputs import limits
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import Column, fold_header
from sealamprey.inputs.sheet import Cell, Sheet, Unreadable, past_limit


@dataclass(frozen=True)
class Layout:
    """One way of laying out a table in a file."""

    columns: tuple[Column, ...]
    #: For an agency's layout: its name, and what turns its columns into ours.
    name: str = ""
    convert: Callable[[Rows], None] | None = None
    #: Makes a column of a folded header that `columns` cannot list, such as Treat_2019.
    extra: Callable[[str], Column | None] | None = None


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    layout: Layout
    row: int
    cells: list[str]
    #: The columns that were found, and every position at which each one stands.
    found: list[tuple[Column, list[int]]]

    @property
    def absent(self) -> list[Column]:
        names = {column.name for column, _ in self.found}
        return [column for column in self.layout.columns if column.name not in names]

    @property
    def complete(self) -> bool:
        return not any(column.required for column in self.absent)

    @property
    def fit(self) -> tuple[bool, int]:
        return self.complete, len(self.found)

    def near(self, column: Column, cutoff: float) -> str | None:
        """A header that is not in use and looks like this column's."""
        used = {position for _, positions in self.found for position in positions}
        spare = {fold_header(c): c for i, c in enumerate(self.cells) if c and i not in used}
        wanted = fold_header(column.spellings[0])
        close = difflib.get_close_matches(wanted, spare, n=1, cutoff=cutoff)
        # `watershed` for `watershed_km2`: the unit is what is most often left off.
        stem = fold_header(column.name.rpartition("_")[0])
        return spare[close[0]] if close else spare.get(stem) if stem else None


def find_header(sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> Header:
    """The best header. It may lack columns; its reader reports those."""
    best, faults = [], []
    for sheet in sheets:
        candidates: list[Header] = []
        try:
            for number, cells in islice(sheet.rows(), limits.ROWS_TO_HEADER):
                candidates += [_match(sheet, layout, number, cells) for layout in layouts]
                if any(header.complete for header in candidates[-len(layouts) :]):
                    break
        except Unreadable as fault:  # Perhaps only because this is the wrong delimiter.
            faults.append(fault)
        if candidates:
            best.append(max(candidates, key=lambda header: header.fit))
    if faults and not any(header.found for header in best):
        raise faults[0]
    if not best:
        raise Unreadable("the file is empty", "Fill it in, or take it out of config.yaml.")
    complete = [header.sheet.name for header in best if header.complete and header.sheet.name]
    if len(complete) > 1:
        raise Unreadable(
            f"several sheets hold such a table: {', '.join(complete)}",
            "Name the sheet in config.yaml, as {path: ..., sheet: ...}, or list several.",
        )
    header = max(best, key=lambda h: (h.fit, h.sheet.delimiter != " " and len(h.cells)))
    if len(header.cells) > limits.COLUMNS:
        raise past_limit("the table is", limits.COLUMNS, "columns")
    return header


def _match(sheet: Sheet, layout: Layout, number: int, cells: list[Cell]) -> Header:
    texts = [cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]
    known = {fold_header(name): column for column in layout.columns for name in column.spellings}
    found: dict[str, tuple[Column, list[int]]] = {}
    for position, text in enumerate(texts[: limits.COLUMNS + 1]):
        folded = fold_header(text) if len(text) <= limits.CODE_CHARACTERS else ""
        if column := known.get(folded) or (layout.extra and layout.extra(folded)):
            found.setdefault(column.name, (column, []))[1].append(position)
    return Header(sheet, layout, number, texts, list(found.values()))
