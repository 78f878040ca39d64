"""Recaptures as a matrix: a row for each release, and a column for each week of recovery."""

import re

import pandas as pd

from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import InputColumn
from sealamprey.inputs.tables.adults import LAST_WEEK
from sealamprey.inputs.tables.catalog import TABLES

_PREFIX = "recovered_in_"
#: 18, Week 18, recovery_week_18, or X18 as R writes it.
_WEEK_HEADER = re.compile(
    r"(?:(?:recovery|recapture|recap|rec)[ _.-]*)?(?:week|wk|w|x)?[ _.-]*(\d{1,3})(?:[.,]0+)?",
    re.I | re.ASCII,
)


def _week_column(header: str) -> InputColumn | None:
    found = _WEEK_HEADER.fullmatch(header)
    if not found or int(found[1]) > LAST_WEEK:
        return None
    return InputColumn(f"{_PREFIX}{int(found[1])}", "count", required=False)


def _lengthen(rows: Rows) -> None:
    """A row for each cell with recaptures. A release without any keeps one, to be accounted for."""
    names = [name for name in rows.frame if name.startswith(_PREFIX)]
    long = rows.frame.melt(
        [name for name in rows.frame if name not in names], names, "recovery_week", "_count"
    )
    long["recovery_week"] = long["recovery_week"].str.removeprefix(_PREFIX).astype(float)
    long["recaptured"] = long.pop("_count").fillna(0)
    any_found = long.groupby("_row")["recaptured"].transform("sum") > 0
    placeholder = ~any_found & ~long["_row"].duplicated()
    long = long[(long["recaptured"] > 0) | placeholder]
    for source in pd.unique(rows["_source"]):
        source.headers |= {"recovery_week": "", "recaptured": ""}
        source.form |= {"recovery_week", "recaptured", "matrix"}
    rows.frame = long.sort_values("_row", kind="stable", ignore_index=True)


_OF_RECOVERY = ("recovery_week", "recovery_date", "recaptured")
MATRIX = Layout(
    tuple(c for c in TABLES["recaptures"].columns if c.name not in _OF_RECOVERY),
    convert=_lengthen,
    extra=_week_column,
    needs_extra=True,
    forms=(
        (("release_week",), ("release_date",), ("batch",)),
        (("year",), ("release_date",), ("batch",)),
    ),
)
