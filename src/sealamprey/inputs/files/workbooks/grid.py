"""A sheet's values and findings, as the rows that its user sees."""

import datetime
from typing import Any

from python_calamine import CalamineSheet

from sealamprey.inputs.files.sheet import Cell, Span
from sealamprey.inputs.files.workbooks.findings import Findings

Grid = list[list[Cell]]


def extent(sheet: CalamineSheet, findings: Findings) -> tuple[int, int]:
    """The number of rows and columns, up to the last value or error."""
    last_row, last_column = sheet.end or (-1, -1)
    height = max([last_row + 1, *(cells.bottom for cells, _ in findings.errors)])
    return height, 1 + max([last_column, *(cells.right for cells, _ in findings.errors)])


def contents(sheet: CalamineSheet, findings: Findings) -> dict[str, Any]:
    """What a `Sheet` is made of, in the types of JSON."""
    height, width = extent(sheet, findings)
    grid = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    grid += [[] for _ in range(height - len(grid))]
    for row in grid:
        row += [""] * (width - len(row))
    _check_apart([cells for cells, _ in findings.errors], height * width)
    for cells, error in findings.errors:
        _fill(grid, cells, error)

    merged = findings.merged + [
        Span(top + 1, left, bottom + 1, right)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or []
    ]
    merged = [
        Span(top, left, min(bottom, height), min(right, width - 1))
        for top, left, bottom, right in set(merged)
        if top <= min(bottom, height) and left <= min(right, width - 1)
    ]
    _check_apart(merged, height * width)
    values = {span: grid[span.top - 1][span.left] for span in sorted(merged)}
    for span, value in values.items():  # A merged cell can cover old values, which nobody sees.
        _fill(grid, span, "")
        grid[span.top - 1][span.left] = value
    # A row with no value of its own is only the lower part of a tall one.
    rows = {n: row for n, row in enumerate(grid, 1) if any(cell != "" for cell in row)}
    for span, value in values.items():
        for number in range(span.top, span.bottom + 1):
            grid[number - 1][span.left] = value

    hidden = (
        n for run in findings.hidden_rows for n in range(run.start, min(run.stop, height + 1))
    )
    return {
        "rows": list(rows.items()),
        "merged": [span for span, value in values.items() if value != ""],
        "hidden_rows": [number for number in hidden if number in rows],
        "hidden_columns": sorted(findings.hidden_columns),
        "stale": findings.stale,
    }


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()


def _fill(grid: Grid, span: Span, value: Cell) -> None:
    for row in grid[span.top - 1 : span.bottom]:
        row[span.left : span.right + 1] = [value] * (span.right - span.left + 1)


def _check_apart(spans: list[Span], cells: int) -> None:
    """Only in a damaged file do blocks cover the sheet over and over, which could take hours."""
    if sum((s.bottom - s.top + 1) * (s.right - s.left + 1) for s in spans) > 2 * cells:
        raise ValueError("Blocks of cells overlap.")
