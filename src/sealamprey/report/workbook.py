"""A study's tables in one workbook, with typed cells. Text is never taken for a formula."""

import datetime
import io
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_range

from sealamprey.report.content import Result
from sealamprey.report.sheet_rows import DATE, sheet_rows
from sealamprey.results.catalog import STATUSES

#: Excel's own limit.
MOST_ROWS = 1_048_575
_WIDEST = 60


def workbook(tables: Sequence[Result]) -> bytes:
    """A sheet of contents, one that explains the columns and statuses, and then each table."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1), "author": "sealamprey"})
        writer = _Writer(book)
        contents = writer.sheet("contents", _contents(tables), whole=True)
        for row, table in enumerate(tables, start=1):
            contents.write_url(row, 0, f"internal:'{table.name}'!A1", string=table.name)
        writer.sheet("columns", _columns(tables))
        writer.sheet("statuses", _statuses(tables))
        for table in tables:
            dated = {name for name, column in table.columns.items() if column.dated}
            writer.sheet(table.name, table.frame.head(MOST_ROWS), dated)
    return writer.with_rows(file)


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


@dataclass(frozen=True)
class _Rows:
    frame: pd.DataFrame
    #: For each column, its format or None, and whether it may hold dates.
    formats: list[Any]
    dated: list[bool]


class _Writer:
    """XlsxWriter makes the sheets and their headers, and the rows are then put in."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._header = book.add_format({"bold": True, "bottom": 1})
        self._thousands = book.add_format({"num_format": "#,##0"})
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._time = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self._rows: dict[str, _Rows] = {}

    def sheet(
        self, name: str, frame: pd.DataFrame, dated: Collection[str] = (), *, whole: bool = False
    ) -> Any:
        """A `whole` sheet is left to XlsxWriter, so that it can take links."""
        sheet = self._book.add_worksheet(name)
        formats = []
        for position, (header, values) in enumerate(frame.items()):
            sheet.write_string(0, position, str(header), self._header)
            longest, form = self._look(values.dropna(), dated=header in dated)
            width = min(max(longest, len(header) + 2) + 2, _WIDEST)
            sheet.set_column(position, position, width, form)
            formats.append(form)
            write = sheet.write_number if values.dtype.kind in "if" else sheet.write_string
            for row, value in enumerate(values if whole else (), start=1):
                if value != "":
                    write(row, position, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(frame), max(len(frame.columns) - 1, 0))
        if len(frame) and not whole:
            part = f"xl/worksheets/sheet{len(self._book.worksheets())}.xml"
            self._rows[part] = _Rows(frame, formats, [header in dated for header in frame])
        return sheet

    def _look(self, values: pd.Series, *, dated: bool) -> tuple[int, Any]:
        """The width of a column's widest cell, and its format."""
        if values.dtype.kind == "b":
            return 6, None
        if values.dtype.kind in "if":
            large = values.abs().max() >= 10_000 and values.abs().median() >= 100
            return 11, self._thousands if large else None
        texts = values.unique().tolist()
        dates = [found for text in texts if dated and (found := DATE.fullmatch(text))]
        form = self._time if any(found[2] for found in dates) else self._day
        return max(map(len, texts), default=0), form if dates else None

    def with_rows(self, file: io.BytesIO) -> bytes:
        """From the closed workbook. Harder compression would take as long as all the rest."""
        filled = io.BytesIO()
        with (
            zipfile.ZipFile(file) as old,
            zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as new,
        ):
            for name in old.namelist():
                with new.open(name, "w") as part:  # Unlike `writestr`, it gives no clock's time.
                    part.writelines(self._part(name, old.read(name)))
        return filled.getvalue()

    def _part(self, name: str, content: bytes) -> Iterator[bytes]:
        if not (rows := self._rows.get(name)):
            yield content
            return
        head, closing, tail = content.partition(b"</sheetData>")
        extent = xl_range(0, 0, len(rows.frame), len(rows.frame.columns) - 1)
        yield re.sub(rb'(?<=<dimension ref=")[^"]*', extent.encode(), head, count=1)
        styles = [form.xf_index if form else 0 for form in rows.formats]
        yield from sheet_rows(rows.frame, styles, rows.dated)
        yield closing + tail
