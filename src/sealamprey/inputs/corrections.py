"""A user's corrections, applied to the rows as they are read. The raw files stay as they are."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.options import Correction
from sealamprey.inputs.parsing.cells import Fault, convert, is_missing
from sealamprey.inputs.parsing.values import is_readable, read_values
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.rows import Rows, Source, as_dates, shown, trap_seasons
from sealamprey.inputs.schema import InputColumn, InputTable, fold_name
from sealamprey.inputs.tables.adults import TRAP_TABLES
from sealamprey.lake_names import names_lake, plain

EXCLUDED, SET = "a correction leaves the row out", "a correction sets this value"
_MOST_LISTED = 12


@dataclass(frozen=True)
class Numbered:
    """A correction whose values have been read as its table's cells are."""

    #: Its place in the study's list, from 1.
    number: int
    given: Correction
    where: dict[str, list[Any]]
    values: dict[str, Any]


@dataclass
class Corrections:
    """Those of one study, and the rows that each has met."""

    problems: Problems
    listed: list[Numbered] = field(default_factory=list)
    #: By a correction's number, the values that those rows have in the columns of its `where`.
    rows_met: defaultdict[int, list[pd.DataFrame]] = field(
        default_factory=lambda: defaultdict(list)
    )
    #: The month in which a trapping season starts, for the year of a date.
    season_start_month: int = 1

    def add(self, number: int, given: Correction, table: InputTable, time_zone: str) -> None:
        try:
            where = {
                name: [_wanted(table, name, text, time_zone) for text in texts]
                for name, texts in given.where.items()
            }
            values = {
                name: _value(table, name, text, time_zone) for name, text in given.set.items()
            }
        except ValueError as fault:
            self._error(number, given, str(fault), "Correct it in config.yaml.")
        else:
            self.listed.append(Numbered(number, given, where, values))

    def of(self, table: str, *, reviews: bool = False) -> Iterator[Numbered]:
        return (c for c in self.listed if c.given.table == table and c.given.reviewed == reviews)

    def note(self, correction: Numbered, met: pd.DataFrame) -> None:
        if len(met):
            self.rows_met[correction.number].append(met[list(correction.where)].drop_duplicates())

    def rescue(self, rows: Rows, columns: Sequence[InputColumn], given: Mapping[str, str]) -> None:
        """Before a file's cells are read: a cell that cannot be read is no error in a row that a
        correction leaves out, or where it sets that cell.
        """
        for correction in self.of(rows.table.name):
            cells = rows.frame.assign(**given).reindex(columns=list(correction.where))
            met = pd.Series(rows.kept, rows.frame.index)
            for name, wanted in correction.where.items():
                column = rows.table.column(name)
                values = {cell: _as_read(cell, column) for cell in cells[name].dropna().unique()}
                cells[name] = cells[name].map(values)
                met &= _is_any(cells[name], wanted, column)
            faults = pd.DataFrame({c.name: _unreadable(rows[c.name][met], c) for c in columns})
            faults = faults.reindex(rows.frame.index, fill_value=False).astype(bool)
            if correction.given.exclude:
                self.note(correction, cells[faults.any(axis=1)])
                self._exclude(rows, faults.any(axis=1), correction)
            for name in faults.columns.intersection(list(correction.values)):
                rows.frame[name] = rows[name].mask(faults[name], correction.given.set[name])

    def apply(self, rows: Rows) -> None:
        """In their order, so each sees what those before it have done."""
        for correction in self.of(rows.table.name):
            facts = self.facts(rows)
            met = meets(facts, correction, rows.table) & rows.kept
            self.note(correction, facts[met])
            self._warn_of_the_record(rows, met, correction)
            if correction.given.exclude:
                rows.excluded.append(rows.frame[met])
                self._exclude(rows, met, correction)
                continue
            for name, value in correction.values.items():
                detail = f"to {shown(value) or 'nothing'}: {correction.given.reason}"
                self._log(rows, met, name, SET, detail, correction)
                rows.frame[name] = rows[name].mask(met, value)

    def facts(self, rows: Rows) -> pd.DataFrame:
        """The rows' own columns, with each one's stream's name, and its date's year and week."""
        facts = rows.frame[[column.name for column in rows.table.columns]]
        if {"lake", "stream", "name"} <= set(facts):  # A new year's file may have no names.
            named = facts["name"].replace("", None).groupby([facts["lake"], facts["stream"]])
            facts = facts.assign(
                name=facts["name"].mask(facts["name"] == "", named.transform("last").fillna(""))
            )
        dated = [column.name for column in rows.table.columns if column.kind == "date"]
        if dated and "year" in facts and facts["year"].isna().any():
            date = as_dates(facts[dated[0]])
            is_trap = rows.table.name in TRAP_TABLES
            year = trap_seasons(date, self.season_start_month) if is_trap else date.dt.year
            facts = facts.fillna({"year": year, "week": date.dt.isocalendar().week.astype(float)})
        return facts

    def refuse_unmet(self, table: InputTable, facts: pd.DataFrame) -> None:
        """A correction or listed value that meets no row is a slip, or has outlived its fault."""
        for correction in (c for c in self.listed if c.given.table == table.name):
            if correction.given.reviewed:
                self.note(correction, facts[meets(facts, correction, table)])
            if met := self.rows_met[correction.number]:
                self._refuse_unmet_values(correction, table, pd.concat(met))
                continue
            remedy = "Correct its `where`, or take it out of config.yaml."
            for name, wanted in correction.where.items():
                if name in facts and not _is_any(facts[name], wanted, table.column(name)).any():
                    found = [text for text in map(shown, facts[name].unique()) if text]
                    more = ", and more" * (len(found) > _MOST_LISTED)
                    remedy += f" The column {name} holds: {', '.join(found[:_MOST_LISTED])}{more}."
            self._error(correction.number, correction.given, "it matches no row", remedy)

    def _refuse_unmet_values(
        self, correction: Numbered, table: InputTable, met: pd.DataFrame
    ) -> None:
        for name, wanted in correction.where.items():
            for text, value in zip(correction.given.where[name], wanted, strict=True):
                if not _is_any(met[name], [value], table.column(name)).any():
                    cause = f"it matches no row with {name} {text[:40]!r}"
                    remedy = "Correct that value, or take it out of the list."
                    self._error(correction.number, correction.given, cause, remedy)

    def _warn_of_the_record(self, rows: Rows, met: pd.Series, correction: Numbered) -> None:
        if (met & rows.of_history).any():
            self.problems.add(
                "warning",
                rows.table.name,
                "a correction changes rows of one of the Commission's histories, which go out "
                "again as they were, and figures that were published from them stand",
                detail=correction.given.in_words,
                remedy="To change the record itself, edit the history.",
            )

    def _exclude(self, rows: Rows, met: pd.Series, correction: Numbered) -> None:
        self._log(rows, met, None, EXCLUDED, correction.given.reason, correction)
        rows.drop(met)

    def _log(
        self, rows: Rows, met: Any, column: str | None, what: str, detail: str, by: Numbered
    ) -> None:
        details = pd.Series(detail, rows.frame.index)
        rows.report("info", met, column, what, "", detail=details, correction=by.number)

    def _error(self, number: int, given: Correction, cause: str, remedy: str) -> None:
        about = {"file": "config.yaml", "detail": given.in_words, "correction": number}
        message = f"correction {number} cannot be made: {cause}"
        self.problems.add("error", given.table, message, remedy=remedy, **about)


def meets(facts: pd.DataFrame, correction: Numbered, table: InputTable) -> pd.Series:
    met = pd.Series(True, facts.index)
    for name, wanted in correction.where.items():
        met &= _is_any(facts[name], wanted, table.column(name))
    return met


def _is_any(values: pd.Series, wanted: list[Any], column: InputColumn) -> pd.Series:
    """Names match in any case and spacing, codes with any zeros, and a time matches its day."""
    if not column.is_text:
        return values.astype(float).isin(wanted)
    texts = values.astype(object).fillna("").astype(str)
    if column.kind == "time":
        return texts.isin(wanted) | texts.str[:10].isin(wanted)
    distinct = texts.unique()
    if column.name == "lake":
        return texts.isin([d for d in distinct if any(_same_lake(d, w) for w in wanted)])
    found = []
    for name in wanted:
        same = [d for d in distinct if fold_name(d) == fold_name(name)]
        found += same or [d for d in distinct if _code(d) == _code(name)]
    return texts.isin(found)


def _same_lake(one: str, other: str) -> bool:
    return names_lake(one, other) or names_lake(other, one)


def _code(text: str) -> str:
    return plain(text).lstrip("0") if text[:1].isdigit() else fold_name(text)


def _as_read(cell: Any, column: InputColumn) -> Any:
    """Only what needs nothing from the rest of its file. So a date is read as it is written."""
    plain_column = replace(column, kind="text") if column.kind in ("date", "time") else column
    value = np.nan if is_missing(cell) else convert(cell, plain_column, "point")
    return np.nan if isinstance(value, Fault) else value


def _unreadable(cells: pd.Series, column: InputColumn) -> pd.Series:
    needed = column.required and column.default is None
    faulty = cells.map(lambda cell: needed if is_missing(cell) else not is_readable(cell, column))
    return faulty.astype(bool)


def _wanted(table: InputTable, name: str, text: str, time_zone: str) -> Any:
    """A value to look for need not be a sound one. For a time, a day will do."""
    column = replace(table.column(name), least=None, most=None, positive=False, required=False)
    if column.kind == "time" and ":" not in text:
        column = replace(column, kind="date")
    return _read(table, column, text, time_zone)


def _value(table: InputTable, name: str, text: str, time_zone: str) -> Any:
    column = table.column(name)
    value = _read(table, column, text, time_zone)
    return column.default if is_missing(text) and column.default is not None else value


def _read(table: InputTable, column: InputColumn, text: str, time_zone: str) -> Any:
    cell = pd.DataFrame({column.name: [text]}, dtype=object).assign(_source=Source(""), _row=0)
    strict = replace(column, lenient=False, empty_means="", needs_clock=False)
    rows = Rows(table, Problems(), cell, 1)
    read_values(rows, [strict], time_zone=time_zone)
    if rows.problems:
        raise ValueError(f"{column.name} is {text[:40]!r}: {rows.problems.frame()['message'][0]}")
    return rows[column.name].iloc[0]
