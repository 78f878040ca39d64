"""Errors, uncalculated formulas and hidden cells in .xlsx and .xlsm (ECMA-376, part 1, 18.3)."""

import re
from collections.abc import Sequence
from functools import cache
from typing import IO
from zipfile import ZipFile

from sealamprey.inputs.files.sheet import UNCALCULATED, Span
from sealamprey.inputs.files.workbooks import markup
from sealamprey.inputs.files.workbooks.findings import Findings, one_cell
from sealamprey.inputs.files.workbooks.markup import Attributes

_TRUE, _FALSE = ("1", "true"), ("0", "false")
#: A sheet without any of these has nothing to find, and need not be parsed a second time.
_SIGNS = [
    re.compile(sign)
    for sign in (
        rb"<f\b",
        rb":f\b",
        rb'"e"',
        rb"'e'",
        rb"""hidden\s*=\s*["'][1t]""",
        rb"""ht\s*=\s*["']0""",
        rb"""width\s*=\s*["']0""",
    )
]
_CHUNK_BYTES, _OVERLAP_BYTES = 2**22, 100


def scan(archive: ZipFile, book: str, names: Sequence[str]) -> dict[str, Findings]:
    parts = markup.related_parts(archive, book)
    ids = {sheet["name"]: sheet.get("id", "") for sheet in markup.elements(archive, book, "sheet")}
    calculation = next(iter(markup.elements(archive, book, "calcPr")), {})
    manual = calculation.get("calcMode") == "manual"
    # XlsxWriter and R's writexl store 0 for every formula, and ask Excel to calculate on opening.
    # Told to leave that to the user, they still lack the chain that Excel saves with its results.
    zero_is_no_result = calculation.get("fullCalcOnLoad") in _TRUE or (
        manual and "xl/calcchain.xml" not in markup.part_names(archive)
    )
    stale = manual and calculation.get("calcOnSave") in _FALSE

    found = {}
    for name in names:
        sheet = _Sheet(zero_is_no_result, stale)
        with markup.open_part(archive, parts[ids[name]]) as file:
            if _has_signs(file):
                file.seek(0)
                markup.walk(file, sheet.start, sheet.end, sheet.text)
        found[name] = sheet.findings
    return found


def _has_signs(file: IO[bytes]) -> bool:
    tail = b""
    while chunk := file.read(_CHUNK_BYTES):
        chunk = tail + chunk
        if any(sign.search(chunk) for sign in _SIGNS):
            return True
        tail = chunk[-_OVERLAP_BYTES:]
    return False


class _Sheet:
    """Follows a sheet's XML. A row or cell without an address follows the one before it."""

    def __init__(self, zero_is_no_result: bool, stale: bool) -> None:
        self.findings = Findings()
        self._zero_is_no_result, self._stale = zero_is_no_result, stale
        self._row, self._column = 0, -1
        self._type = ""
        self._formula: Attributes | None = None
        self._value: str | None = None
        self._in_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _place(attributes["r"])
            self._type, self._formula, self._value = attributes.get("t", ""), None, None
        elif tag in ("v", "is"):
            self._value, self._in_value = self._value or "", True
        elif tag == "f":
            self._formula = attributes
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            if _is_hidden(attributes, "ht"):
                self.findings.hide_row(self._row)
        elif tag == "col" and _is_hidden(attributes, "width"):
            self.findings.hide_columns(int(attributes["min"]) - 1, int(attributes["max"]) - 1)

    def text(self, text: str) -> None:
        if self._in_value:
            self._value = f"{self._value}{text}"

    def end(self, tag: str) -> None:
        self._in_value = self._in_value and tag not in ("v", "is")
        if tag != "c":
            return
        if self._formula is not None:
            self.findings.stale = self._stale
        if self._formula is not None and not self._has_result():
            cells = one_cell(self._row, self._column)
            if self._formula.get("t") == "array" and ":" in self._formula.get("ref", ""):
                first, last = self._formula["ref"].split(":")  # One formula fills them all.
                cells = Span(*_place(first), *_place(last))
            self.findings.add_error(cells, UNCALCULATED)
        elif self._type == "e":
            self.findings.add_error(one_cell(self._row, self._column), self._value or "")

    def _has_result(self) -> bool:
        if self._value is None:  # As R's openxlsx writes it.
            return False
        if self._type in ("str", "inlineStr"):  # Text may be empty, as from =IF(A1="","",A1).
            return True
        if self._value == "0" and self._type in ("", "n"):
            return not self._zero_is_no_result
        return self._value != ""  # As openpyxl writes it.


def _is_hidden(attributes: Attributes, size: str) -> bool:
    return attributes.get("hidden") in _TRUE or attributes.get(size) in ("0", "0.0")


def _place(address: str) -> tuple[int, int]:
    """The row and column of an address such as E3."""
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), _column_of(letters)


@cache
def _column_of(letters: str) -> int:
    number = 0
    for letter in letters.replace("$", "").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
