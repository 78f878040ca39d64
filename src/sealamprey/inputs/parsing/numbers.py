"""Numbers as people type them, with either decimal mark and any thousands separator."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from sealamprey.inputs.files.sheet import Cell
from sealamprey.inputs.schema import InputColumn

_PLAIN = str.maketrans("\u00a0\u202f\u2009’−．０１２３４５６７８９", "   '-.0123456789")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    groups = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*"
    mantissa = rf"(?:{groups}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{mantissa})(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_FLOAT = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def to_number(cell: Cell, decimal: str) -> float | None:
    """The number that a cell is with this decimal mark, `point` or `comma`, if it is one."""
    if isinstance(cell, float):
        return cell
    text = cell if cell.isascii() else cell.translate(_PLAIN)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    return float(text.translate(_TO_FLOAT[decimal]))


def without_dollars(cell: Cell, column: InputColumn) -> Cell:
    """Excel saves a cost as it shows it: $60,000, or in French 60 000 $."""
    is_money = isinstance(cell, str) and column.name.endswith("_usd")
    return re.sub(r"^(?:US)?\$\s*|\s*\$$", "", str(cell)) if is_money else cell


def decimal_mark(
    columns: Iterable[tuple[InputColumn, Sequence[Cell]]],
    delimiter: str | None,
    unread: Iterable[Sequence[Cell]],
) -> str:
    """A file's decimal mark, from the distinct cells of its columns of numbers.

    Most numbers that have a mark can be read in one way only, and they settle it. 1,234 can be
    read in two. The answer is `unknown` where neither its column, the `unread` columns nor the
    delimiter settles those.
    """
    certain: Counter[str] = Counter()
    likely: Counter[str] = Counter()
    doubtful: set[str] = set()
    for column, cells in columns:
        bare = (without_dollars(cell, column) for cell in cells)
        texts = [cell.removesuffix("%").strip() for cell in bare if isinstance(cell, str)]
        has_bare_whole_number = any(text.isdigit() for text in texts)
        for text in texts:
            if "," not in text and "." not in text:
                continue
            readable = _marks(text)
            if len(readable) == 1:
                certain[readable[0]] += 1
            elif readable and ("," in text or delimiter == ";"):
                doubtful.add("," if "," in text else ".")
                # A count has no fraction, and 1,230 beside a bare 402 is no decimal either.
                whole = column.kind != "number" and not text.endswith("000")
                if whole or (text.endswith("0") and has_bare_whole_number):
                    likely["point" if "," in text else "comma"] += 1
    if certain or likely:
        return (certain or likely).most_common(1)[0][0]
    if doubtful and delimiter != ",":
        of_numbers = (cells for cells in unread if all(_marks(c) or c in ("", "NA") for c in cells))
        shown = {_marks(cell) for cells in of_numbers for cell in cells}
        if len(settled := [marks[0] for marks in shown if len(marks) == 1]) == 1:
            return settled[0]
    if delimiter == ";" and doubtful:
        return "comma" if doubtful == {","} else "unknown"
    return "unknown" if doubtful and delimiter != "," else "point"


def _marks(cell: Cell) -> tuple[str, ...]:
    """Those with which a cell is a number."""
    return tuple(mark for mark in _PATTERNS if to_number(cell, mark) is not None)
