"""What a sheet holds beside the values that calamine gives."""

from dataclasses import dataclass, field

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Span, is_error

#: The codes of both binary formats: BErr in [MS-XLS] and [MS-XLSB].
_ERROR_CODES = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?",
                0x24: "#NUM!", 0x2A: "#N/A"}  # fmt: skip


@dataclass
class Findings:
    #: The cells without a value, and the error that stands for each.
    errors: list[tuple[Span, str]] = field(default_factory=list)
    #: Only for the formats whose merged cells calamine does not give.
    merged: list[Span] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    stale: bool = False

    def add_error(self, cells: Span, error: str | int) -> None:
        """An error by its text or its code. One that we do not know is an error all the same."""
        text = _ERROR_CODES.get(error, "") if isinstance(error, int) else error.strip()
        self.errors.append((cells, text if text == "#N/A" or is_error(text) else "#ERROR!"))

    def hide_row(self, row: int) -> None:
        self.hidden_rows.append(range(row, row + 1))

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last, limits.COLUMNS) + 1))


def one_cell(row: int, column: int) -> Span:
    return Span(row, column, row, column)
