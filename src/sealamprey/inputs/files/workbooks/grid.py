"""What a sheet stores, as the rows that its user sees."""

import datetime
from dataclasses import dataclass, field
from typing import Any

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Cell, Span, is_error

Grid = list[list[Cell]]


@dataclass
class StoredSheet:
    """`Sheet` describes the fields."""

    name: str
    hidden: bool
    blind: bool = False
    stale: bool = False
    #: By row, from 1, and column, from 0.
    cells: dict[tuple[int, int], Any] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)


def error_of(text: str) -> str:
    """One that we do not know is an error all the same."""
    return text if text == "#N/A" or is_error(text) else "#ERROR!"


def contents(stored: StoredSheet) -> dict[str, Any]:
    """What a `Sheet` is made of, in the types of JSON. One past the limit has no `rows`."""
    height = max((row for row, _ in stored.cells), default=0)
    width = max((column + 1 for _, column in stored.cells), default=0)
    about = {name: getattr(stored, name) for name in ("name", "hidden", "blind", "stale")}
    merged = [
        Span(top, left, min(bottom, height), min(right, width - 1))
        for top, left, bottom, right in set(stored.merged)
        if top <= min(bottom, height) and left <= min(right, width - 1)
    ]
    covered = sum((s.bottom - s.top + 1) * (s.right - s.left + 1) for s in merged)
    if max(height * width, covered) > limits.WORKBOOK_CELLS:
        return about
    grid: Grid = [[""] * width for _ in range(height)]
    for (number, at), value in stored.cells.items():
        grid[number - 1][at] = _cell(value)
    values = {span: grid[span.top - 1][span.left] for span in sorted(merged)}
    for span, value in values.items():  # A merged cell can cover old values, which nobody sees.
        for row in grid[span.top - 1 : span.bottom]:
            row[span.left : span.right + 1] = [""] * (span.right - span.left + 1)
        grid[span.top - 1][span.left] = value
    # A row with no value of its own is only the lower part of a tall one.
    rows = {n: row for n, row in enumerate(grid, 1) if any(cell != "" for cell in row)}
    for span, value in values.items():
        for row in grid[span.top - 1 : span.bottom]:
            row[span.left] = value
    return about | {
        "rows": list(rows.items()),
        "merged": [span for span, value in values.items() if value != ""],
        "hidden_rows": [number for number in stored.hidden_rows if number in rows],
        "hidden_columns": stored.hidden_columns,
    }


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value).strip()
