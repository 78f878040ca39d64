"""A library for each kind of workbook. Each is imported only for its own kind."""

import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import UNCALCULATED, Span
from sealamprey.inputs.files.workbooks.grid import StoredSheet, error_of

_TRUE, _FALSE = ("1", "true"), ("0", "false")
_PICTURES = re.compile(rb'<Relationship [^>]*/(drawing|pivotTable|comments)"[^>]*/>')


def xlsx(path: Path) -> Iterator[StoredSheet]:
    """It is opened twice, since openpyxl gives either formulas or their results."""
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # Of what it would lose if it saved the file.
        whole = load_workbook(_without_pictures(path), keep_links=False)
    results = load_workbook(path.open("rb"), read_only=True, data_only=True, keep_links=False)
    no_results, stale = _calculation(path)
    for sheet, streamed in zip(whole.worksheets, results.worksheets, strict=True):
        stored = StoredSheet(sheet.title, hidden=sheet.sheet_state != "visible")
        streamed.reset_dimensions()  # Some programs state them wrongly.
        for cell in (c for row in streamed.rows for c in row if hasattr(c, "coordinate")):
            formula = sheet.cell(cell.row, cell.column)
            stored.stale |= stale and formula.data_type == "f"
            if formula.data_type == "f" and (cell.value, cell.data_type) in no_results:
                # One array formula fills many cells.
                block = (
                    sheet[ref] if ":" in (ref := getattr(formula.value, "ref", "")) else [[cell]]
                )
                for each in (each for row in block for each in row):
                    stored.cells[each.row, each.column - 1] = UNCALCULATED
            elif cell.value is not None:
                stored.cells[cell.row, cell.column - 1] = _xlsx_value(cell)
        stored.merged = [
            Span(r.min_row, r.min_col - 1, r.max_row, r.max_col - 1) for r in sheet.merged_cells
        ]
        stored.hidden_rows = [n for n, r in sheet.row_dimensions.items() if r.hidden or r.ht == 0]
        for columns in (c for c in sheet.column_dimensions.values() if c.hidden or not c.width):
            stored.hidden_columns += range(columns.min - 1, min(columns.max, limits.COLUMNS))
        yield stored


def _without_pictures(path: Path) -> io.BytesIO:
    """openpyxl fails on some charts and pivot tables, and on drawings that openxlsx only names."""
    with ZipFile(path) as archive, ZipFile(copy := io.BytesIO(), "w") as bare:
        for name in archive.namelist():
            part = archive.read(name)
            bare.writestr(name, _PICTURES.sub(b"", part) if name.endswith(".rels") else part)
    return copy


def _xlsx_value(cell: Any) -> Any:
    from openpyxl.utils.escape import unescape

    if cell.data_type == "e":
        return error_of(str(cell.value))
    if isinstance(cell.value, str):
        return unescape(cell.value)
    return _as_shown(cell.value, cell.number_format) if cell.data_type == "n" else cell.value


def _as_shown(number: float, number_format: str) -> float | str:
    """A cell that shows 20% stores 0.2, which a column of percentages would take for 0.2%."""
    return f"{100 * number:.12g}%" if number_format.endswith(("0%", "#%", "0 %")) else number


def _calculation(path: Path) -> tuple[list[tuple[Any, str]], bool]:
    """What stands for a formula without a result, and whether the results may be out of date.

    openpyxl fills in these settings where the file has none, so they are read from the file.
    """
    with ZipFile(path) as archive:
        parts = {name.rpartition("/")[2].lower(): name for name in archive.namelist()}
        found = ElementTree.fromstring(archive.read(parts["workbook.xml"])).find("{*}calcPr")
    settings = {} if found is None else found.attrib
    manual = settings.get("calcMode") == "manual"
    no_results: list[tuple[Any, str]] = [(None, "n")]
    if found is None and "calcchain.xml" not in parts:  # R's openxlsx stores empty text.
        no_results.append((None, "str"))
    # XlsxWriter and R's writexl store 0, and ask Excel to calculate on opening. Told to leave that
    # to the user, they still lack the chain that Excel saves with its results.
    if settings.get("fullCalcOnLoad") in _TRUE or (manual and "calcchain.xml" not in parts):
        no_results.append((0, "n"))
    return no_results, manual and settings.get("calcOnSave") in _FALSE


def xls(path: Path) -> Iterator[StoredSheet]:
    import xlrd

    book = xlrd.open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True)
    values = {
        xlrd.XL_CELL_ERROR: lambda code: error_of(xlrd.error_text_from_code.get(code, "")),
        xlrd.XL_CELL_DATE: lambda days: _xls_date(days, book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_TEXT: str,
    }
    for sheet in book.sheets():
        stored = StoredSheet(sheet.name, hidden=bool(sheet.visibility))
        for number, row in enumerate(sheet.get_rows(), start=1):
            for at, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                    stored.cells[number, at] = _as_shown(cell.value, shown or "")
                elif cell.ctype in values:
                    stored.cells[number, at] = values[cell.ctype](cell.value)
        # Empty text is a formula's result, or what xlwt stores in place of one.
        stored.blind = "" in stored.cells.values()
        stored.merged = [Span(r + 1, c, rows, cols - 1) for r, rows, c, cols in sheet.merged_cells]
        stored.hidden_rows = [n + 1 for n, row in sheet.rowinfo_map.items() if row.hidden]
        stored.hidden_columns = [at for at, column in sheet.colinfo_map.items() if column.hidden]
        yield stored


def _xls_date(days: float, mode: int) -> Any:
    import xlrd

    if not 0 <= days < 1e6:
        return days
    moment = xlrd.xldate_as_datetime(days, mode)
    return moment.time() if days < 1 else moment


def other(path: Path) -> Iterator[StoredSheet]:
    """Calamine gives an error as an empty cell or a 0, and nothing of what is hidden or merged."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(path.open("rb"))
    for sheet in (s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet):
        stored = StoredSheet(
            sheet.name, hidden=sheet.visible != SheetVisibleEnum.Visible, blind=True
        )
        rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for number, row in enumerate(rows, start=1):
            stored.cells |= {(number, at): value for at, value in enumerate(row) if value != ""}
        yield stored
