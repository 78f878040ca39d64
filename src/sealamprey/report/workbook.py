"""A study's tables in one workbook, with typed cells. Text is never taken for a formula."""

import datetime
import io
import re
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from sealamprey.report.content import Result
from sealamprey.results.catalog import STATUSES

#: Excel's own limits.
MOST_ROWS, LONGEST_TEXT = 1_048_575, 32_767
_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?")
_WIDEST = 60


def workbook(tables: Sequence[Result]) -> bytes:
    """A sheet of contents, one that explains the columns and statuses, and then each table."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1), "author": "sealamprey"})
        writer = _Writer(book)
        contents = writer.sheet("contents", _contents(tables))
        for row, table in enumerate(tables, start=1):
            contents.write_url(row, 0, f"internal:'{table.name}'!A1", string=table.name)
        writer.sheet("columns", _columns(tables))
        writer.sheet("statuses", _statuses(tables))
        for table in tables:
            dated = {name for name, column in table.columns.items() if column.dated}
            writer.sheet(table.name, table.frame.head(MOST_ROWS), dated)
    return file.getvalue()


def _contents(tables: Sequence[Result]) -> pd.DataFrame:
    def note(table: Result) -> str:
        cut = f"The sheet has the first {MOST_ROWS:,} rows." * (len(table.frame) > MOST_ROWS)
        simulated = "Simulated data." * ("simulated" in table.frame)
        return " ".join(filter(None, [simulated, cut, *table.about.cautions]))

    rows = [(table.name, table.about.title, len(table.frame), note(table)) for table in tables]
    return pd.DataFrame(rows, columns=["sheet", "title", "rows", "note"])


def _columns(tables: Sequence[Result]) -> pd.DataFrame:
    rows = [
        (table.name, name, column.label, column.unit, column.about.replace("`", ""))
        for table in tables
        for name, column in table.columns.items()
    ]
    return pd.DataFrame(rows, columns=["sheet", "column", "holds", "unit", "note"])


def _statuses(tables: Sequence[Result]) -> pd.DataFrame:
    used = sorted({"ok", *(status for table in tables for status in table.statuses)})
    meanings = [STATUSES[name].meaning if name in STATUSES else "" for name in used]
    return pd.DataFrame({"status": used, "meaning": meanings})


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._header = book.add_format({"bold": True, "bottom": 1})
        self._thousands = book.add_format({"num_format": "#,##0"})
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._time = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def sheet(self, name: str, frame: pd.DataFrame, dated: Collection[str] = ()) -> Any:
        sheet = self._book.add_worksheet(name)
        for position, (header, values) in enumerate(frame.items()):
            sheet.write_string(0, position, str(header), self._header)
            known = values[values.notna() & (values != "")]
            longest = self._write(sheet, position, known, dated=header in dated)
            sheet.set_column(position, position, min(max(longest, len(header) + 2) + 2, _WIDEST))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(frame), max(len(frame.columns) - 1, 0))
        return sheet

    def _write(self, sheet: Any, position: int, values: pd.Series, *, dated: bool) -> int:
        """Returns the width of the widest cell."""
        cells = zip(values.index + 1, values.tolist(), strict=True)
        if values.dtype.kind == "b":
            for row, value in cells:
                sheet.write_boolean(row, position, value)
            return 6
        if values.dtype.kind in "if":
            large = values.abs().max() >= 10_000 and values.abs().median() >= 100
            for row, value in cells:
                sheet.write_number(row, position, value, self._thousands if large else None)
            return 11
        for row, text in cells:
            if dated and (match := _DATE.fullmatch(text)):
                form = self._time if match[2] else self._day
                sheet.write_datetime(row, position, datetime.datetime.fromisoformat(text), form)
            else:
                sheet.write_string(row, position, text[:LONGEST_TEXT])
        return int(values.str.len().max()) if len(values) else 0
