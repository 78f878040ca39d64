"""The rows of a worksheet as XML, a column at a time. XlsxWriter takes seconds for a river's."""

import re
from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name

#: Excel's own limit.
LONGEST_TEXT = 32_767
DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?")
_DAY_ZERO = pd.Timestamp("1899-12-30")
#: What XML cannot hold is written as _x0001_, and so is the start of text that looks like that.
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_ROWS_AT_ONCE = 20_000


def sheet_rows(
    frame: pd.DataFrame, styles: Sequence[int], dated: Sequence[bool]
) -> Iterator[bytes]:
    """The rows below the header. Each column has a style, and may hold dates."""
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame[start : start + _ROWS_AT_ONCE]
        numbers = np.arange(start + 2, start + 2 + len(part)).astype(str).astype(object)
        pieces = ['<row r="' + numbers + '">']
        for position, (_, values) in enumerate(part.items()):
            which, distinct = pd.factorize(values)
            style = f' s="{styles[position]}"' * bool(styles[position])
            ends = [_end(value, style, dated=dated[position]) for value in distinct.tolist()]
            own = np.array([*ends, ""], object)[which]  # A missing value is number -1.
            pieces.append(
                np.where(own != "", f'<c r="{xl_col_to_name(position)}' + numbers + own, "")
            )
        pieces.append(np.full(len(part), "</row>", object))
        yield "".join(np.column_stack(pieces).ravel().tolist()).encode()


def _end(value: bool | float | str, style: str, *, dated: bool) -> str:
    """A cell, from the end of its name on. Text is never taken for a formula."""
    if isinstance(value, bool):
        return f'" t="b"><v>{value:d}</v></c>'
    if not isinstance(value, str):
        return f'"{style}><v>{value:.16G}</v></c>'
    if dated and DATE.fullmatch(value):
        days = (pd.Timestamp(value) - _DAY_ZERO) / pd.Timedelta(days=1)
        return f'"{style}><v>{days:.16G}</v></c>'
    text = _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:LONGEST_TEXT])
    return text and f'" t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
