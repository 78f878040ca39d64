"""Every cell of a file's data rows as text, so that it can be written out again for R."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import Cell, text_of
from sealamprey.inputs.parsing.cells import is_missing
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.parsing.numbers import to_number

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def all_cells(header: Header, rows: Iterable[int], decimal: str) -> pd.DataFrame:
    """The cells of these rows under each header, by row number.

    Only what R could not read is changed: decimal commas, thousands separators, and a missing
    number that is written as neither NA nor nothing.
    """
    codes = {positions[0] for column, positions in header.found if column.kind == "code"}
    wanted = set(rows)
    body = {number: cells for number, cells in header.body() if number in wanted}
    columns: dict[str, np.ndarray] = {}
    for at, title in enumerate(header.cells):
        if title and title not in columns:
            cells = np.array([row[at] if at < len(row) else "" for row in body.values()], object)
            which, distinct = pd.factorize(cells)
            texts = _as_text(list(distinct), decimal, is_code=at in codes)
            columns[title] = np.array(texts, object)[which]
    return pd.DataFrame(columns, list(body), dtype=object)


def _as_text(cells: list[Cell], decimal: str, *, is_code: bool) -> list[str]:
    texts = [text_of(cell) for cell in cells]
    mark = "comma" if decimal == "comma" else "point"
    numbers = [to_number(cell, mark) for cell in cells]
    # A point in a code such as 3.010 is no thousands separator, whatever the file's numbers use.
    as_it_is = [
        bool(_PLAIN_NUMBER.fullmatch(text)) and (is_code or number in (None, float(text)))
        for text, number in zip(texts, numbers, strict=True)
    ]
    rewritten = []
    for cell, text, number, plain in zip(cells, texts, numbers, as_it_is, strict=True):
        if plain or text in ("", "NA"):
            rewritten.append(text)
        elif is_missing(cell):
            rewritten.append("NA")
        elif number is not None:
            rewritten.append(f"{number:.15g}")
        else:
            return texts  # It is a column of text.
    return rewritten
