"""Of the files that a table has gathered over the years, those that hold each row once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from sealamprey.inputs.checks.names import unify_names
from sealamprey.inputs.files.opening import opened
from sealamprey.inputs.layouts.status import lake_from_file_name
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import empty_table, read_table
from sealamprey.inputs.recognition import Recognized
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_header
from sealamprey.inputs.tables.catalog import TABLES

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
#: A file with no year in its name or folder is the one in use.
UNDATED = 9999
#: What makes two rows of the Commission's files the same, where that is not the table's key.
_SAME_BY = {
    "plots": ("year", "plot"),
    "plot_treatments": ("year",),
    "larval_lengths": ("year", "sample", "length_mm"),
}


@dataclass(frozen=True)
class Placed:
    """A table that was found in a file."""

    source: Path
    #: From `source`.
    path: Path
    found: Recognized

    @property
    def year(self) -> int:
        """That in its name, or else in its nearest folder's."""
        named = (_YEAR.findall(part) for part in reversed(self.path.parts))
        return next((int(max(years)) for years in named if years), UNDATED)

    @property
    def series(self) -> tuple[str, str]:
        """Its name and its sheet's, without a year or the number of a copy."""
        names = (re.sub(r"\(\d+\)$", "", self.path.stem), self.found.sheet or "")
        stem, sheet = (fold_header(_YEAR.sub("", name)) for name in names)
        return stem, sheet

    @cached_property
    def rows(self) -> Rows:
        table, name = TABLES[self.found.table], self.path.name
        if table.of_shapes:
            return empty_table(table)
        with opened({name: self.source / self.path}) as files:
            listed = [InputFile(path=name, sheet=self.found.sheet)]
            rows = read_table(table, listed, files, Problems())
        if table.name == "trout_surveys":
            lake_from_file_name(rows)
        unify_names({table.name: rows})
        return rows

    @cached_property
    def values(self) -> pd.DataFrame:
        """The columns that it fills."""
        frame = self.rows.frame[[column.name for column in self.rows.table.columns]]
        return frame.loc[:, (frame.notna() & (frame != "")).any()]

    @property
    def is_history(self) -> bool:
        return any(source.history for source in set(self.rows["_source"]))

    @property
    def rank(self) -> tuple[float, ...]:
        """A later generation has more years, or else a later year in its name."""
        years = self.values["year"].nunique() if "year" in self.values else 0
        changed = (self.source / self.path).stat().st_mtime
        return years, self.is_history, self.year, len(self.values), changed


def latest(files: Sequence[Placed]) -> tuple[list[Placed], dict[Placed, str]]:
    """The files of one table to list, and why each other is left out."""
    if len(files) < 2 or files[0].found.table == "detections":  # Their reader drops repeats.
        return list(files), {}
    kept: list[Placed] = []
    left_out = {}
    for file in sorted(files, key=lambda file: file.rank, reverse=True):
        if reason := next(filter(None, (_replaces(later, file) for later in kept)), ""):
            left_out[file] = reason
            continue
        kept.append(file)
    return sorted(kept, key=lambda f: (not f.is_history, f.year, f.path)), left_out


def _replaces(later: Placed, file: Placed) -> str:
    """Why a file is not needed beside another, if it is not."""
    name, table, same_name = later.path.as_posix(), file.found.table, later.series == file.series
    if same_name and file.series[0].endswith("thru") and file.year < later.year:
        return f"{name} is a later history"
    if TABLES[table].of_shapes:
        return f"{name} is a later version" * same_name
    if not (same_name or (later.found.commission and file.found.commission)):
        return ""
    if table == "plots" and later.is_history != file.is_history:
        return ""  # The history has only the plots that were sampled.
    # Most will do, since a history lacks the rows that were no samples, or were later corrected.
    held = _held(later, file)
    if held.empty or held.mean() <= 0.5 or (table == "plot_treatments" and not held.all()):
        return ""
    return f"{name} holds its rows" + f", all but {(~held).sum():,}" * (not held.all())


def _held(holder: Placed, file: Placed) -> pd.Series:
    """Whether each row of a file is in another. Only the Commission's are known by key alone."""
    table = file.rows.table
    key = _SAME_BY.get(table.name, table.key) if file.found.commission else ()
    columns = [name for name in key or file.values if name in file.values and name in holder.values]
    if not columns or any((n in file.values) != (n in holder.values) for n in {*key} - {"year"}):
        return pd.Series(False, file.values.index)
    theirs = holder.values[columns].drop_duplicates()
    return file.values[columns].merge(theirs, how="left", indicator=True)["_merge"] == "both"
