"""A study's tables in one workbook, with typed cells. Text is never taken for a formula."""

import datetime
import io
import re
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from sealamprey.doubts.reasons import doubts_of, joined, reasons_in
from sealamprey.doubts.statuses.catalog import OK, STATUSES, USE, YES
from sealamprey.report.study import SavedResult

#: A longer table, such as that of every larval sample, is left to its CSV file.
MOST_ROWS = 10_000
_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?")
_WIDEST = 60


def workbook(tables: Sequence[SavedResult]) -> bytes:
    """A sheet of contents, one that explains the columns and statuses, and then each table."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1), "author": "sealamprey"})
        writer = _Writer(book)
        contents = writer.sheet("contents", _contents(tables))
        writer.sheet("columns", _columns(tables))
        writer.sheet("statuses", _statuses(tables))
        for row, table in enumerate(tables, start=1):
            if len(table.frame) <= MOST_ROWS:
                dated = {name for name, column in table.columns.items() if column.dated}
                writer.sheet(table.name, table.frame, dated)
                contents.write_url(row, 0, f"internal:'{table.name}'!A1", string=table.name)
    return file.getvalue()


def _contents(tables: Sequence[SavedResult]) -> pd.DataFrame:
    def note(table: SavedResult) -> str:
        long = f"Too long for a sheet: open tables/{table.name}.csv." * (
            len(table.frame) > MOST_ROWS
        )
        simulated = "Simulated data." * ("simulated" in table.frame)
        return " ".join(filter(None, [simulated, long, *table.about.cautions]))

    rows = [(table.name, table.about.title, len(table.frame), note(table)) for table in tables]
    return pd.DataFrame(rows, columns=["sheet", "title", "rows", "note"])


def _columns(tables: Sequence[SavedResult]) -> pd.DataFrame:
    rows = [
        (table.name, name, column.label, column.unit, column.about.replace("`", ""))
        for table in tables
        for name, column in table.columns.items()
    ]
    return pd.DataFrame(rows, columns=["sheet", "column", "holds", "unit", "note"])


def _statuses(tables: Sequence[SavedResult]) -> pd.DataFrame:
    used = reasons_in(
        joined(doubt for table in tables for doubt in doubts_of(table.frame).unique())
    )
    rows = [(name, USE[name], STATUSES[name].meaning, STATUSES[name].advice) for name in used]
    nothing = (OK, YES, "Nothing to add", "")
    return pd.DataFrame([*rows, nothing], columns=["status", "use", "meaning", "what to do"])


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._header = book.add_format({"bold": True, "bottom": 1})
        self._thousands = book.add_format({"num_format": "#,##0"})
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._time = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def sheet(self, name: str, frame: pd.DataFrame, dated: Collection[str] = ()) -> Any:
        sheet = self._book.add_worksheet(name)
        for position, (header, column) in enumerate(frame.reset_index(drop=True).items()):
            values = column.dropna()
            sheet.write_string(0, position, str(header), self._header)
            longest, form = self._look(values, dated=header in dated)
            width = min(max(longest, len(header) + 2) + 2, _WIDEST)
            sheet.set_column(position, position, width, form)
            for row, value in zip((values.index + 1).tolist(), values.tolist(), strict=True):
                if not isinstance(value, str):
                    sheet.write(row, position, value)
                elif header in dated and _DATE.fullmatch(value):
                    sheet.write_datetime(row, position, pd.Timestamp(value), form)
                elif value:
                    sheet.write_string(row, position, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(frame), max(len(frame.columns) - 1, 0))
        return sheet

    def _look(self, values: pd.Series, *, dated: bool) -> tuple[int, Any]:
        """The width of a column's widest cell, and its format."""
        if values.dtype.kind == "b":
            return 6, None
        if values.dtype.kind in "if":
            large = values.abs().max() >= 10_000 and values.abs().median() >= 100
            return 11, self._thousands if large else None
        texts = values.unique().tolist()
        dates = [found for text in texts if dated and (found := _DATE.fullmatch(text))]
        form = self._time if any(found[2] for found in dates) else self._day
        return max(map(len, texts), default=0), form if dates else None
