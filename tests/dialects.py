"""Save a table as people do. A table is a list of rows, the header first; None is an empty cell."""

import csv
import datetime
import io
from dataclasses import dataclass

import openpyxl
import xlwt
from odf import opendocument, table, text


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


def xlsx(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    return saved(book)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    as_date = xlwt.easyxf(num_format_str="D-MMM-YY")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value, *[as_date] * isinstance(value, datetime.date))
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for row in rows:
        line = table.TableRow()
        for value in row or [None]:
            if isinstance(value, datetime.date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            elif isinstance(value, int | float):
                cell = table.TableCell(valuetype="float", value=value)
            else:
                cell = table.TableCell(**{"valuetype": "string"} if value else {})
            if value is not None:
                cell.addElement(text.P(text=str(value)))
            line.addElement(cell)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
