"""What only a workbook can have: merged cells, hidden ones, and results that are out of date."""

from itertools import groupby

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import UNCALCULATED, Span, is_error
from sealamprey.inputs.parsing.cells import Fault, error_fault, is_missing
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.problems import Level
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.schema import InputColumn

_RUNS_LISTED = 5
_DOWN = Fault(
    "the cell is merged over several rows, so it may be each row's value or their total",
    "Unmerge it, and give each row its own value. A total can go on one row, with 0 on the rest.",
)
_ACROSS = Fault(
    "the cell is merged with one to its left, so it has no value of its own",
    "Unmerge it, and give each column its own value.",
)


def letters(position: int) -> str:
    """A column as a spreadsheet names it."""
    before, last = divmod(position, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def check_sheet(rows: Rows, header: Header, source: Source) -> bool:
    """Report what the header and its sheet may conceal. Returns whether the rows can be used."""
    levels = set()

    def report(level: Level, column: str, message: str, remedy: str, **more: object) -> None:
        levels.add(level)
        about = {"row": header.row, "column": column, "remedy": remedy}
        rows.report_file(level, source, message, **about | more)

    for position, text in enumerate(header.cells):
        if is_error(text):
            level: Level = "error" if text == UNCALCULATED else "warning"
            fault = error_fault(text)
            message = f"the header is {fault.message}, so its column cannot be read"
            report(level, letters(position), message, fault.remedy, value=text)
    used = {
        at for positions in (*(p for _, p in header.found), *header.filters) for at in positions
    }
    for position in sorted(used & header.sheet.hidden_columns):
        message = "the column is hidden, and is read like the others"
        remedy = f"Unhide column {letters(position)}. If it is out of date, rename or delete it."
        report("warning", header.cells[position], message, remedy)
    for column, span in _headers_over_several(header):
        report(
            "error" if _is_amount(rows, column) and not column.lenient else "warning",
            header.cells[span.left],
            "the header is merged over several columns with values, but only one can be read",
            "Unmerge it, and give each column its own header. If they are parts of one amount, "
            "put their sum in a column with this header.",
            detail=f"columns {letters(span.left)} to {letters(span.right)}",
        )
    if header.sheet.stale:
        message = "the workbook was saved without calculating, so its formulas may be out of date"
        remedy = "In Excel, set Formulas, Calculation Options to Automatic, and save it."
        report("warning", "", message, remedy, row=None)
    return "error" not in levels


def _headers_over_several(header: Header) -> list[tuple[InputColumn, Span]]:
    """The columns whose header also stands over values in the columns to their right."""
    read = {positions[0]: column for column, positions in header.found if not column.quiet}
    return [
        (read[span.left], span)
        for span in header.merged
        if span.left in read
        and span.right > span.left
        and any(
            not is_missing(cell)
            for _, cells in header.body()
            for cell in cells[span.left + 1 : span.right + 1]
        )
    ]


def report_hidden_rows(rows: Rows, header: Header, source: Source) -> None:
    """A filter left on is far more common than a row hidden to take it out, so they are read."""
    if not header.sheet.hidden_rows:
        return
    hidden = rows["_row"][rows["_row"].isin(header.sheet.hidden_rows) & rows.kept].tolist()
    if not hidden:
        return
    runs = [[n for _, n in run] for _, run in groupby(enumerate(hidden), lambda p: p[1] - p[0])]
    listed = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:_RUNS_LISTED]]
    count = f"{len(hidden):,} rows are" if hidden[1:] else "1 row is"
    rows.report_file(
        "warning",
        source,
        f"{count} hidden or filtered out, and read like the others",
        row=hidden[0],
        detail=", ".join(listed) + " and more" * (len(runs) > _RUNS_LISTED) if hidden[1:] else "",
        remedy="To leave rows out, delete them, or use `where` in config.yaml.",
    )


def report_blind_cells(rows: Rows, header: Header) -> None:
    """Where the format cannot show a fault, no amount may come of one in silence."""
    for column, _ in header.found if header.sheet.blind else ():
        has_default = column.default is not None or column.empty_is_zero
        if (_is_amount(rows, column) or has_default) and not column.quiet:
            cells, remedy = rows[column.name], "Save the workbook as .xlsx, which shows these."
            message = (
                "this kind of workbook does not show whether {} stands for a formula that failed"
            )
            rows.warn(cells == "", column.name, message.format("an empty cell"), remedy)
            # Only OpenOffice stores an error as 0.
            first_zero = (cells == 0) & ((cells == 0).cumsum() == 1)
            rows.report("info", first_zero, column.name, message.format("a 0"), remedy)


def check_merged_cells(rows: Rows, header: Header) -> None:
    """Report the merged cells whose value cannot simply hold for each cell that they span."""
    spans = [span for span in header.sheet.merged if span.top > header.row]
    if not spans:
        return
    cells = dict(header.sheet.rows())
    values = {span: cells[span.top][span.left] for span in spans}
    numbers = rows["_row"].to_numpy(int)
    faulty = np.zeros(len(numbers), bool)
    for column, (position, *_) in header.found:
        amount = _is_amount(rows, column)
        doubts = {doubt: np.full(len(numbers), "", object) for doubt in (_DOWN, _ACROSS)}
        for span in (span for span in spans if span.left <= position <= span.right):
            within = slice(*np.searchsorted(numbers, [span.top, span.bottom + 1]))
            if is_missing(values[span]):
                continue
            if amount and values[span] in (0, "0"):  # None in all is none in each.
                rows.frame.loc[rows.frame.index[within], column.name] = 0.0
            elif span.left < position:
                doubts[_ACROSS][within] = _address(span)
            elif amount and sum(n in cells for n in range(span.top, span.bottom + 1)) > 1:
                doubts[_DOWN][within] = _address(span)
        for doubt, addresses in doubts.items():
            faulty |= _report_doubt(rows, column, doubt, pd.Series(addresses, rows.frame.index))
    rows.drop(faulty, faulty=True)


def _report_doubt(
    rows: Rows, column: InputColumn, doubt: Fault, addresses: pd.Series
) -> np.ndarray:
    """Returns the rows that cannot be used."""
    where = (addresses != "").to_numpy()
    if not column.lenient:
        rows.error(where, column.name, doubt.message, doubt.remedy, detail=addresses)
        return where
    if not column.quiet:
        message = f"{doubt.message}; it is taken as empty"
        rows.warn(where, column.name, message, doubt.remedy, detail=addresses)
    rows.frame.loc[where, column.name] = ""
    return np.zeros(len(where), bool)


def _is_amount(rows: Rows, column: InputColumn) -> bool:
    """Whether the column's values could be added up, unlike a week or a temperature."""
    describes = column.describes or column.name in rows.table.key
    return column.kind in ("count", "number") and not describes


def _address(span: Span) -> str:
    return f"{letters(span.left)}{span.top}:{letters(span.right)}{span.bottom}"
