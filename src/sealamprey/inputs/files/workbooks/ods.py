"""Errors, uncalculated formulas, and hidden and merged cells in .ods (ODF 1.3, part 3, 9.1)."""

from collections.abc import Sequence
from zipfile import ZipFile

from sealamprey.inputs.files.sheet import UNCALCULATED, Span, is_error
from sealamprey.inputs.files.workbooks import markup
from sealamprey.inputs.files.workbooks.findings import Findings
from sealamprey.inputs.files.workbooks.markup import Attributes

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_RESULTS = ("value", "date-value", "time-value", "boolean-value", "string-value")


def scan(archive: ZipFile, names: Sequence[str]) -> dict[str, Findings]:
    content = _Content()
    with markup.open_part(archive, CONTENT) as file:
        markup.walk(file, content.start, content.end, content.text)
    return {name: content.sheets[name] for name in names}


class _Content:
    """Follows the XML of all sheets. One element can stand for many equal rows or cells."""

    def __init__(self) -> None:
        self.sheets: dict[str, Findings] = {}
        self._findings = Findings()
        self._rows = self._columns = self._described_columns = range(0)
        self._cell: Attributes = {}
        #: What the cell shows; None without a paragraph.
        self._shown: str | None = None
        self._in_comment = self._in_paragraph = False

    def start(self, tag: str, prefixed: Attributes) -> None:
        attributes = markup.without_prefixes(prefixed)
        hidden = attributes.get("visibility", "visible") != "visible"
        if tag in _CELLS:
            self._columns = _next(self._columns, attributes.get("number-columns-repeated"))
            self._cell, self._shown = attributes, None
            # A cell has two types, the standard's and LibreOffice's, and either may say so.
            if any(k.endswith(":value-type") and v == "error" for k, v in prefixed.items()):
                self._cell["value-type"] = "error"
        elif tag == "p" and not self._in_comment:
            self._shown, self._in_paragraph = self._shown or "", True
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "table-row":
            self._rows = _next(self._rows, attributes.get("number-rows-repeated"))
            self._columns = range(0)
            if hidden:
                self._findings.hidden_rows.append(self._rows)
        elif tag == "table-column":
            columns = _next(self._described_columns, attributes.get("number-columns-repeated"))
            self._described_columns = columns
            if hidden:
                self._findings.hide_columns(columns[0], columns[-1])
        elif tag == "table":
            self._findings = Findings()
            self.sheets.setdefault(attributes.get("name", ""), self._findings)
            self._rows, self._described_columns = range(1, 1), range(0)

    def text(self, text: str) -> None:
        if self._in_paragraph:
            self._shown = f"{self._shown}{text}"

    def end(self, tag: str) -> None:
        if tag == "p":
            self._in_paragraph = False
        elif tag == "annotation":
            self._in_comment = False
        elif tag in _CELLS:
            if error := self._error():
                cells = Span(self._rows[0], self._columns[0], self._rows[-1], self._columns[-1])
                self._findings.add_error(cells, error)
            self._note_merged()

    def _error(self) -> str | None:
        cell, shown = self._cell, self._shown
        if cell.get("value-type") == "error":
            return shown or "#ERROR!"
        if "formula" not in cell:
            return None
        if is_error(typed := cell["formula"].partition("=")[2]):  # It can be stored with a 0.
            return typed
        if shown is None:
            return None if any(name in cell for name in _RESULTS) else UNCALCULATED
        # OpenOffice stores an error as the number 0, and only its text tells.
        return shown if shown == "#N/A" or is_error(shown) else None

    def _note_merged(self) -> None:
        down = int(self._cell.get("number-rows-spanned", 1)) - 1
        across = int(self._cell.get("number-columns-spanned", 1)) - 1
        if down or across:
            left = self._columns[0]
            self._findings.merged += [Span(n, left, n + down, left + across) for n in self._rows]


def _next(before: range, repeated: str | None) -> range:
    return range(before.stop, before.stop + max(int(repeated or 1), 1))
