"""Save a table as people do. A table is a list of rows, the header first; None is an empty cell."""

import csv
import datetime
import io
import struct
import zipfile
from dataclasses import dataclass

import openpyxl
import xlwt
from odf import opendocument, style, table, text
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange


@dataclass(frozen=True)
class Text:
    delimiter: str = ","
    encoding: str = "utf-8"
    line_ending: str = "\n"
    decimal: str = "."
    thousands: str = ""
    missing: str = ""
    quote_all: bool = False
    whole_with_decimal: bool = False
    date_format: str = "%Y-%m-%d"

    def cell(self, value):
        if value is None:
            return self.missing
        if isinstance(value, datetime.date):
            return value.strftime(self.date_format)
        if isinstance(value, str):
            return value
        number = float(value) if self.whole_with_decimal else value
        is_year = isinstance(value, int) and 1900 < value < 2100
        written = format(number, "" if is_year else ",")
        return written.translate({ord(","): self.thousands, ord("."): self.decimal})

    def __call__(self, rows):
        file = io.StringIO()
        csv.writer(
            file,
            delimiter=self.delimiter,
            lineterminator=self.line_ending,
            quoting=csv.QUOTE_ALL if self.quote_all else csv.QUOTE_MINIMAL,
        ).writerows([map(self.cell, row) for row in rows])
        return file.getvalue().encode(self.encoding)


@dataclass(frozen=True)
class Tab:
    """A sheet with more than its rows. In any sheet, text can be an error or a formula."""

    rows: list
    merged: tuple[str, ...] = ()
    #: Both count from 1.
    hidden_rows: tuple[int, ...] = ()
    hidden_columns: tuple[int, ...] = ()
    state: str = "visible"

    @property
    def spans(self):
        """The first and last row, then column, of each merged cell, from 0."""
        bounds = (CellRange(address).bounds for address in self.merged)
        return [(top - 1, bottom - 1, left - 1, right - 1) for left, top, right, bottom in bounds]


ERROR_CODES = {"#DIV/0!": 0x07, "#VALUE!": 0x0F, "#REF!": 0x17, "#NAME?": 0x1D, "#N/A": 0x2A}
STATES = ["visible", "hidden", "veryHidden"]


def tabs(rows, sheets):
    given = sheets or {"Sheet1": rows}
    return [(name, tab if isinstance(tab, Tab) else Tab(tab)) for name, tab in given.items()]


def is_formula(value):
    return isinstance(value, str) and value.startswith("=")


def xlsx(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, tab in tabs(rows, sheets):
        sheet = book.create_sheet(name)
        sheet.sheet_state = tab.state
        for row in tab.rows:
            sheet.append(row)
        for address in tab.merged:
            sheet.merged_cells.add(address)
        for number in tab.hidden_rows:
            sheet.row_dimensions[number].hidden = True
        for number in tab.hidden_columns:
            sheet.column_dimensions[get_column_letter(number)].hidden = True
    return saved(book)


def xls(rows=None, **sheets):
    book = xlwt.Workbook()
    as_date = xlwt.easyxf(num_format_str="D-MMM-YY")
    for name, tab in tabs(rows, sheets):
        sheet = book.add_sheet(name)
        sheet.visibility = STATES.index(tab.state)
        for r, row in enumerate(tab.rows):
            for c, value in enumerate(row):
                if value in ERROR_CODES:
                    sheet.row(r).set_cell_error(c, ERROR_CODES[value])
                elif is_formula(value):
                    sheet.write(r, c, xlwt.Formula(value[1:]))
                else:
                    sheet.write(r, c, value, *[as_date] * isinstance(value, datetime.date))
        sheet.merged_ranges.extend(tab.spans)
        for number in tab.hidden_rows:
            sheet.row(number - 1).hidden = True
        for number in tab.hidden_columns:
            sheet.col(number - 1).hidden = True
    return saved(book)


def ods(rows=None, **sheets):
    book, hidden = opendocument.OpenDocumentSpreadsheet(), style.Style(name="h", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    for name, tab in tabs(rows, sheets):
        sheet = table.Table(name=name, **{} if tab.state == "visible" else {"stylename": hidden})
        for number in range(1, max(tab.hidden_columns, default=0) + 1):
            visibility = "collapse" if number in tab.hidden_columns else "visible"
            sheet.addElement(table.TableColumn(visibility=visibility))
        for r, row in enumerate(tab.rows):
            line = table.TableRow(visibility="filter" if r + 1 in tab.hidden_rows else "visible")
            for c, value in enumerate(row or [None]):
                cell = ods_cell(value)
                for top, bottom, left, right in tab.spans:
                    if (top, left) == (r, c):
                        cell.setAttribute("numberrowsspanned", bottom - top + 1)
                        cell.setAttribute("numbercolumnsspanned", right - left + 1)
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return saved(book)


def ods_cell(value):
    if is_formula(value):
        return table.TableCell(formula=f"of:{value}")
    if value in ERROR_CODES:  # As OpenOffice stores one.
        cell = table.TableCell(formula="of:=1/0", valuetype="float", value=0)
    elif isinstance(value, datetime.date):
        cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
    elif isinstance(value, int | float):
        cell = table.TableCell(valuetype="float", value=value)
    else:
        cell = table.TableCell(**{"valuetype": "string"} if value else {})
    if value is not None:
        cell.addElement(text.P(text=str(value)))
    return cell


def xlsb(rows=None, **sheets):
    """No Python library writes this format, so these are the fewest records of [MS-XLSB]."""
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    parts, listed, related = {}, b"", []
    for n, (name, tab) in enumerate(tabs(rows, sheets), 1):
        state = struct.pack("<II", STATES.index(tab.state), n)
        listed += record(156, state + wide(f"rId{n}") + wide(name))
        related.append((f"{office}/worksheet", f"worksheets/sheet{n}.bin"))
        parts[f"xl/worksheets/sheet{n}.bin"] = xlsb_sheet(tab)
    calculation = record(157, bytes(26))
    parts["xl/workbook.bin"] = between(131, between(143, listed) + calculation)
    parts["xl/_rels/workbook.bin.rels"] = relationships(related)
    parts["_rels/.rels"] = relationships([(f"{office}/officeDocument", "xl/workbook.bin")])
    parts["[Content_Types].xml"] = (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" '
        'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>'
    )
    return zipped(parts)


def xlsb_sheet(tab):
    cells = b""
    for r, row in enumerate(tab.rows):
        flags = 0x1000 * (r + 1 in tab.hidden_rows)
        cells += record(0, struct.pack("<IIHHBI", r, 0, 300, flags, 0, 0))
        for c, value in enumerate(row):
            place = struct.pack("<II", c, 0)
            if value in ERROR_CODES:
                cells += record(3, place + bytes([ERROR_CODES[value]]))
            elif isinstance(value, str):
                cells += record(6, place + wide(value))
            elif value is not None:
                cells += record(5, place + struct.pack("<d", value))
    columns = (
        record(60, struct.pack("<4IH", n - 1, n - 1, 2000, 0, 1)) for n in tab.hidden_columns
    )
    merged = (record(176, struct.pack("<4I", *span)) for span in tab.spans)
    size = struct.pack("<4I", 0, len(tab.rows) - 1, 0, max(map(len, tab.rows)) - 1)
    body = between(390, b"".join(columns)) + between(145, cells) + between(177, b"".join(merged))
    return between(129, record(148, size) + body)


def record(kind, data=b""):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n % 128 + 128, n // 128])

    return number(kind) + number(len(data)) + data


def between(begin, records):
    return record(begin) + records + record(begin + 1)


def wide(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def relationships(targets):
    each = (
        f'<Relationship Id="rId{n}" Type="{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets, 1)
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
