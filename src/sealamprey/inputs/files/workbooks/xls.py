"""Errors, uncalculated formulas and hidden cells in .xls ([MS-XLS], 2.4)."""

from collections.abc import Iterator, Sequence
from struct import unpack_from

from sealamprey.inputs.files.sheet import UNCALCULATED
from sealamprey.inputs.files.workbooks import compound
from sealamprey.inputs.files.workbooks.findings import Findings, one_cell

_BEGIN, _END, _SHEET, _AUTHOR, _STALE = 0x0809, 0x000A, 0x0085, 0x005C, 0x005E
_ROW, _COLUMNS, _BOOLEAN_OR_ERROR, _FORMULA = 0x0208, 0x007D, 0x0205, 0x0006
_ROW_IS_HIDDEN, _COLUMN_IS_HIDDEN = 0x20, 0x01
#: A formula's result that is no number ends in this mark, and starts with its kind.
_NO_NUMBER, _ERROR, _EMPTY_TEXT = 0xFFFF, 2, 3


def scan(content: bytes, all_names: Sequence[str], names: Sequence[str]) -> dict[str, Findings]:
    """`all_names` are those of every sheet, in the workbook's order."""
    book = compound.stream(content, ("workbook", "book"))
    starts, calculated = [], True
    for kind, data in _records(book, 0):
        if kind == _SHEET:
            starts.append(unpack_from("<I", data)[0])
        elif kind == _AUTHOR:
            # xlwt stores empty text for every formula. It alone leaves out its author's length.
            calculated = not data.startswith(b"None")
    start_of = dict(zip(all_names, starts, strict=True))
    return {name: _scan_sheet(book, start_of[name], calculated) for name in names}


def _scan_sheet(book: bytes, start: int, calculated: bool) -> Findings:
    findings = Findings()
    for kind, data in _records(book, start):
        if kind == _ROW:
            row, flags = unpack_from("<H10xB", data)
            if flags & _ROW_IS_HIDDEN:
                findings.hide_row(row + 1)
        elif kind == _COLUMNS:
            first, last, flags = unpack_from("<HH4xB", data)
            if flags & _COLUMN_IS_HIDDEN:
                findings.hide_columns(first, last)
        elif kind == _BOOLEAN_OR_ERROR:
            row, column, code, is_error = unpack_from("<HH2xBB", data)
            if is_error:
                findings.add_error(one_cell(row + 1, column), code)
        elif kind == _FORMULA:
            row, column, result, code, mark = unpack_from("<HH2xBxB3xH", data)
            if mark == _NO_NUMBER and result == _ERROR:
                findings.add_error(one_cell(row + 1, column), code)
            elif mark == _NO_NUMBER and result == _EMPTY_TEXT and not calculated:
                findings.add_error(one_cell(row + 1, column), UNCALCULATED)
        elif kind == _STALE:
            findings.stale = True
    return findings


def _records(book: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins here, without those of the charts inside it."""
    depth = 0
    while at < len(book):
        kind, size = unpack_from("<HH", book, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, book[at + 4 : at + 4 + size]
        at += 4 + size
