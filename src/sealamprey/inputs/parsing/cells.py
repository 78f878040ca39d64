"""One cell to one value of its column's kind, or to a fault that says why not."""

import math
import re
import unicodedata
from dataclasses import dataclass

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import UNCALCULATED, Cell, is_error
from sealamprey.inputs.parsing.numbers import to_number, without_dollars
from sealamprey.inputs.schema import InputColumn, fold_header

_MISSING = re.compile(r"|na|n/a|#n/a|n\.a\.|nan|null|\.|[-−]9[,. ]?999([.,]0*)?", re.I)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_NO_NUMBER = "text where a number belongs"
BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1"), 1.0)
BOOLEANS |= dict.fromkeys(("false", "f", "no", "n", "0"), 0.0)


@dataclass(frozen=True)
class Fault:
    message: str
    remedy: str


def is_missing(cell: Cell) -> bool:
    return cell == -9999 if isinstance(cell, float) else bool(_MISSING.fullmatch(cell))


def is_missing_code(cell: Cell) -> bool:
    """−9999, which says that a value is not known, where an empty cell may stand for 0."""
    return is_missing(cell) and "9" in str(cell)


def error_fault(cell: Cell, *, for_number: bool = False) -> Fault:
    """Why a cell with a spreadsheet's error has no value."""
    if cell == UNCALCULATED:
        return Fault(
            "a formula that was never calculated",
            "Open the workbook in Excel and save it. In LibreOffice, press Ctrl+Shift+F9 first.",
        )
    return Fault(
        _NO_NUMBER if for_number else "a spreadsheet's error",
        "The spreadsheet could not give this value. Repair its formula, or type the value.",
    )


def convert(cell: Cell, column: InputColumn, decimal: str) -> str | float | Fault:
    """The value of a cell that is not missing. Dates are read as a column, in `dates`."""
    if is_error(cell):
        return error_fault(cell, for_number=column.is_number)
    if column.is_number:
        return _number(without_dollars(cell, column), column, decimal)
    code = _code(cell, decimal, whole_numbers=column.kind != "text")
    if isinstance(code, Fault) or column.kind in ("code", "text"):
        return code
    if column.kind == "boolean":
        return BOOLEANS.get(code.casefold(), Fault("not true or false", "Write 1 or 0."))
    # Folding would take the sign from a number, and -1 is another choice than 1.
    number, folded = to_number(cell, decimal.replace("unknown", "point")), fold_header(code)
    spelled = f"{number:g}" if number is not None else code if folded.isdigit() else folded
    choice = column.choices.get(code) or column.choices.get(spelled)
    names = " or ".join(dict.fromkeys(column.choices.values()))
    return choice or Fault("not one of this column's choices", f"Write {names}.")


def _code(cell: Cell, decimal: str, *, whole_numbers: bool) -> str | Fault:
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e15 else f"{cell:.12g}"
    text = " ".join(unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).split())
    if len(text) > limits.CODE_CHARACTERS:
        return Fault(f"past the limit of {limits.CODE_CHARACTERS} characters", "Shorten it.")
    if not text or any(
        unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in text
    ):
        return Fault("holds characters that cannot be shown", "Type it again.")
    if not whole_numbers or not text[0].isdigit() or text.isdigit():
        return text
    if re.fullmatch(r"\d([.,]\d+)?E\+\d\d", text):
        return Fault(
            "a spreadsheet has rounded this code",
            "Go back to the workbook, format the column as text or a whole number, and save again.",
        )
    if re.fullmatch(r"\d(\.\d+)?e\+[01]\d", text, re.ASCII):  # R writes 200000 as 2e+05.
        return f"{float(text):.0f}"
    # 4,001 is a whole number beside decimal points, and the code 4.001 beside decimal commas.
    once = "[, ]" if decimal == "point" else " "
    if re.fullmatch(rf"[1-9]\d{{0,2}}(([,. ])\d{{3}}(\2\d{{3}})+|{once}\d{{3}})", text):
        return re.sub(r"\D", "", text)
    if number := re.fullmatch(r"(\d+)[.,](\d+)", text):
        return f"{number[1]}.{number[2]}" if number[2].strip("0") else number[1]
    return text


def _number(cell: Cell, column: InputColumn, decimal: str) -> float | Fault:
    scale = column.scale
    if column.percent and isinstance(cell, str) and cell.endswith("%"):
        cell, scale = cell[:-1].strip(), column.percent
    point, comma = to_number(cell, "point"), to_number(cell, "comma")
    value = comma if decimal == "comma" else point
    if point is None and comma is None:
        return Fault(_NO_NUMBER, "Write a number, and put notes in another column.")
    if value is None:
        return Fault(
            "its decimal mark differs from the rest of the file's",
            "Use one mark throughout, or correct reading.decimal.",
        )
    if decimal == "unknown" and comma is not None and comma != point:
        return Fault(
            "the file does not show whether this mark is for decimals or for thousands",
            "Set reading.decimal to point or comma.",
        )
    return _within_bounds((value - column.zero) * scale, column)


def _within_bounds(value: float, column: InputColumn) -> float | Fault:
    if not math.isfinite(value) or abs(value) > limits.LARGEST_NUMBER:
        return Fault(f"past the limit of {limits.LARGEST_NUMBER:,.0f}", "Correct the value.")
    if column.kind != "number":
        if abs(value - round(value)) > 1e-6:
            return Fault("not a whole number", "Correct the value.")
        value = float(round(value))
    if column.kind == "year" and not 1800 <= value <= 2200:
        return Fault("not a year", "Write the year with four digits.")
    if value < 0 and column.least == 0:
        what = "count" if column.kind == "count" else "value"
        return Fault(f"a negative {what}", "Correct it. For a missing value, leave the cell empty.")
    if column.positive and value < 1 / limits.LARGEST_NUMBER:
        return Fault("must be above zero", "Correct the value.")
    if column.least is not None and value < column.least:
        return Fault(f"must be at least {column.least:g}", "Check the value and its unit.")
    if column.most is not None and value > column.most:
        return Fault(f"must be at most {column.most:g}", "Check the value and its unit.")
    return value
