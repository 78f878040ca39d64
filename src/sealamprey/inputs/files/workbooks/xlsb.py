"""Errors, and hidden and merged cells in .xlsb. The records are those of [MS-XLSB], 2.4."""

from collections.abc import Iterator, Sequence
from struct import unpack_from
from zipfile import ZipFile

from sealamprey.inputs.files.sheet import Span
from sealamprey.inputs.files.workbooks import markup
from sealamprey.inputs.files.workbooks.findings import Findings, one_cell

_ROW, _ERROR, _FORMULA_ERROR, _COLUMNS, _SHEET, _MERGED = 0, 3, 11, 60, 156, 176
_ROW_IS_HIDDEN, _COLUMN_IS_HIDDEN = 0x1000, 0x0001


def scan(archive: ZipFile, book: str, names: Sequence[str]) -> dict[str, Findings]:
    parts, ids = markup.related_parts(archive, book), {}
    for kind, data in _records(archive, book):
        if kind == _SHEET:
            relation, end = _text(data, 8)
            ids[_text(data, end)[0]] = relation
    return {name: _scan_sheet(archive, parts[ids[name]]) for name in names}


def _scan_sheet(archive: ZipFile, part: str) -> Findings:
    findings, row = Findings(), 0
    for kind, data in _records(archive, part):
        if kind == _ROW:
            above, flags = unpack_from("<I6xH", data)
            row = above + 1
            if flags & _ROW_IS_HIDDEN:
                findings.hide_row(row)
        elif kind in (_ERROR, _FORMULA_ERROR):
            column, code = unpack_from("<I4xB", data)
            findings.add_error(one_cell(row, column), code)
        elif kind == _COLUMNS:
            first, last, flags = unpack_from("<II8xH", data)
            if flags & _COLUMN_IS_HIDDEN:
                findings.hide_columns(first, last)
        elif kind == _MERGED:
            top, bottom, left, right = unpack_from("<4I", data)
            findings.merged.append(Span(top + 1, left, bottom + 1, right))
    return findings


def _records(archive: ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    with markup.open_part(archive, part) as file:
        content = file.read()
    at = 0
    while at < len(content):
        kind, at = _number(content, at)
        size, at = _number(content, at)
        yield kind, content[at : at + size]
        at += size


def _number(content: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to a byte, whose eighth says that more follow; and where it ends."""
    number = 0
    for place, byte in enumerate(content[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise ValueError("A record is cut short.")


def _text(data: bytes, at: int) -> tuple[str, int]:
    """A text that starts with its length; and where it ends."""
    (length,) = unpack_from("<i", data, at)
    end = at + 4 + 2 * max(length, 0)
    return data[at + 4 : end].decode("utf-16-le"), end
