"""Read and check detections in DuckDB, against the schema and in the words of every other table.

A file is scanned once. SQL reads the plain times and lags. Each distinct code, and each distinct
cell that SQL could not read, goes through the converters of the usual reader.
"""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.corrections import Corrections
from sealamprey.inputs.detections import exports
from sealamprey.inputs.detections.corrections import correct, facts_of
from sealamprey.inputs.detections.files import (
    Cells,
    is_large_text,
    large_cells,
    small_cells,
    unreadable,
)
from sealamprey.inputs.detections.identities import Known, identify
from sealamprey.inputs.detections.stacking import checked_events
from sealamprey.inputs.detections.stored import CODES, LAG, ROWS_LISTED, TABLE, TIME, Stored
from sealamprey.inputs.files.sheet import Unreadable
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.body import IS_TOTAL
from sealamprey.inputs.parsing.mapping import report_left_out
from sealamprey.inputs.parsing.numbers import decimal_mark
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import no_rows, report_unreadable
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import InputColumn

#: SQL reads only these forms, which can mean one thing. Its casts take more, and drop a PM or an
#: offset. Before 1970, its table of time zones can differ from Python's.
_PLAIN_TIME = r"(19[7-9]|20\d)\d-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d:\d\d"
_PLAIN_LAG = r"\d{1,9}"
_SETTINGS: dict[str, Any] = {
    "memory_limit": "1GB",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


class Detections(NamedTuple):
    #: The checked table: events, with what the export says of each fish and each array.
    events: pd.DataFrame
    read: int
    used: int
    whole: bool
    #: The values of the rows that have a problem, under their places in their files.
    facts: pd.DataFrame
    #: The table `receivers`, with its arrays named as in the events.
    receivers: pd.DataFrame | None


def read_detections(
    files: Sequence[InputFile],
    paths: Mapping[str, Path],
    problems: Problems,
    respell: Callable[[pd.Series], pd.Series],
    max_lag_s: float | None = 1800,
    time_zone: str = "UTC",
    corrections: Corrections | None = None,
    known: Known | None = None,
) -> Detections:
    """`respell` gives arrays the spelling of the study's other tables.

    Without `max_lag_s`, no detection is false.
    """
    known = known or Known()
    with (
        tempfile.TemporaryDirectory() as spill,
        duckdb.connect(config=_SETTINGS | {"temp_directory": spill}) as database,
    ):
        database.execute("SET enable_progress_bar = false")
        if cores := os.environ.get(limits.CORES):
            database.execute("SET threads = ?", [int(cores)])
        reading = _Reading(database, problems, time_zone, Path(spill))
        for file in files:
            reading.add(file, paths[file.path])
        if corrections:
            correct(reading.files, corrections)
        names = identify(reading.files, known, respell, problems)
        events = checked_events(database, reading.files, names.codes, known, max_lag_s, time_zone)
        facts = facts_of(reading.files)
    used = events["detections"][events["event"] >= 0].sum()
    return Detections(events, reading.read, used, reading.whole, facts, names.receivers)


def _code_columns(cells: Cells) -> list[InputColumn]:
    """Those whose cells repeat from row to row: all but the time and the lag."""
    columns = {column.name: column for column in cells.layout.columns}
    names = dict.fromkeys([*CODES, *columns])
    return [columns[n] for n in names if n in cells.source.headers and n not in (TIME, LAG)]


class _Reading:
    def __init__(
        self, database: duckdb.DuckDBPyConnection, problems: Problems, zone: str, scratch: Path
    ) -> None:
        self._database, self._problems, self._zone = database, problems, zone
        self._scratch = scratch
        self.files: list[Stored] = []
        self._distinct_cells: dict[str, pd.Series] = {}
        self.read, self.whole = 0, True

    def add(self, file: InputFile, path: Path) -> None:
        try:
            if is_large_text(path, file):
                try:
                    return self._add(partial(large_cells, self._scratch), file, path)
                except duckdb.InvalidInputException as error:
                    # The usual reader takes more, and says better what it cannot take.
                    with suppress(Unreadable):
                        if path.stat().st_size <= limits.FILE_BYTES:
                            return self._add(small_cells, file, path)
                    raise unreadable(error) from None
            return self._add(small_cells, file, path)
        except Unreadable as fault:
            report_unreadable(self._problems, TABLE, file, fault)
            self.whole = False

    def _add(self, split: Callable[..., Cells | None], file: InputFile, path: Path) -> None:
        rows = no_rows(TABLE, self._problems)
        cells = split(rows, file, path, self._database)
        self.whole &= rows.whole and cells is not None
        if cells is None:
            self.read += rows.read
            return
        own = Stored(self._database, self._problems, cells, table=f"file_{len(self.files)}")
        self._scan(cells)
        if not cells.is_all(count := self._one("SELECT count(*) FROM all_rows")):
            raise duckdb.InvalidInputException("Some rows were lost.")
        if split is not small_cells:
            count -= self._leave_out_other_rows(own)
        if file.where and split is not small_cells:
            kept = self._one("SELECT count(*) FROM scanned")
            report_left_out(rows, cells.source, file, kept=kept, read=count)
            self.whole &= rows.whole
        self.read += cells.set_aside + count
        own.decimal = self._decimal_mark(cells) if file.decimal == "auto" else file.decimal
        own.codes = self._values(own, file, "codes", _code_columns(cells))
        odd = {
            cell: self._values(own, file, cell, [TABLE.column(name)])
            for cell, name in (("odd_time", TIME), ("odd_lag", LAG))
            if name in cells.source.headers
        }
        self._keep(own, odd["odd_time"], odd.get("odd_lag"))
        exports.as_our_table(own)
        self.files.append(own)

    def _scan(self, cells: Cells) -> None:
        """To a scratch file, with the codes in one text that Parquet stores once."""
        headers, zone = cells.source.headers, cells.layout.zone(self._zone)
        self._database.execute("SET TimeZone = ?", [zone])
        codes = ", chr(0), ".join(column.name for column in _code_columns(cells))
        lag = LAG if LAG in headers else "NULL::VARCHAR"
        whole = f"CASE WHEN regexp_full_match({lag}, '{_PLAIN_LAG}') THEN {lag} END"
        plain = f"CASE WHEN regexp_full_match({TIME}, '{_PLAIN_TIME}') THEN {TIME} END"
        local = f"TRY_CAST({plain} AS TIMESTAMP)"
        time = local if zone == "UTC" else f"timezone('UTC', {local}::TIMESTAMPTZ)"
        stored = str(self._scratch / "scanned.parquet")
        cells.relation.project(
            f"kept, concat({codes}) AS codes, {TIME} AS time_cell, {lag} AS lag_cell, "
            f"{time} AS time, TRY_CAST({whole} AS DOUBLE) AS lag"
        ).project(
            "kept, codes, time, lag, "
            "CASE WHEN time IS NULL THEN coalesce(time_cell, '') END AS odd_time, "
            "CASE WHEN lag IS NULL THEN lag_cell END AS odd_lag"
        ).write_parquet(stored, compression="uncompressed")
        self._distinct_cells.clear()
        self._database.read_parquet(stored, file_row_number=True).create_view("all_rows")
        self._database.execute("CREATE OR REPLACE VIEW scanned AS FROM all_rows WHERE kept")

    def _leave_out_other_rows(self, own: Stored) -> int:
        """Empty rows, totals and repeated headers, which the usual reader has left out itself.

        Returns the number of empty rows, which do not count as read.
        """
        header = own.cells.source.headers[TIME].replace("'", "''")
        total = rf"(?i)(^|\x00) *({IS_TOTAL.pattern}) *(\x00|$)"  # As any one of the codes.
        all_codes = "trim(replace(codes, chr(0), ''))"
        self._database.execute(f"""
            CREATE OR REPLACE TABLE other_rows AS
            SELECT file_row_number, kept, CASE
                WHEN trim(odd_time) = '{header}' THEN 'repeats the header'
                WHEN trim(odd_time) <> '' THEN NULL
                WHEN regexp_matches(codes, '{total}') THEN 'is a total'
                WHEN {all_codes} = '' AND lag IS NULL AND odd_lag IS NULL THEN 'is empty'
                END AS kind
            FROM all_rows WHERE odd_time IS NOT NULL AND kind IS NOT NULL""")
        if not self._one("SELECT count(*) FROM other_rows"):
            return 0
        self._database.execute(
            "CREATE OR REPLACE VIEW scanned AS "
            "FROM all_rows ANTI JOIN other_rows USING (file_row_number) WHERE kept"
        )
        for kind in ("repeats the header", "is a total"):
            rows = self._database.sql(
                "SELECT file_row_number AS position, count(*) OVER () AS rows FROM other_rows "
                f"WHERE kind = '{kind}' ORDER BY position LIMIT {ROWS_LISTED}"
            ).df()
            if len(rows):
                message = f"the row {kind}, so it is set aside"
                own.report("warning", message, rows, remedy="Do nothing if that is so.")
        return self._one("SELECT count(*) FROM other_rows WHERE kind = 'is empty'")

    def _decimal_mark(self, cells: Cells) -> str:
        """From all the lags and coordinates, as in any table: a plain lag is evidence too."""
        lags = self._distinct("CASE WHEN lag IS NULL THEN odd_lag ELSE '0' END")
        numbers = [(TABLE.column(LAG), [lag.strip() for lag in lags])]
        columns = _code_columns(cells)
        if places := [at for at, column in enumerate(columns) if column.kind == "number"]:
            split = [cell.split("\0") for cell in self._distinct("codes")]
            whole = [parts for parts in split if len(parts) == len(columns)]
            numbers += [(columns[at], sorted({p[at].strip() for p in whole})) for at in places]
        return decimal_mark(numbers, cells.delimiter)

    def _distinct(self, cell: str) -> pd.Series:
        """Of a column of `scanned`. Each is worked out once for a file."""
        if cell not in self._distinct_cells:
            self._distinct_cells[cell] = self._database.sql(
                f"SELECT DISTINCT {cell} AS cell FROM scanned WHERE cell IS NOT NULL ORDER BY ALL"
            ).df()["cell"]
        return self._distinct_cells[cell]

    def _values(
        self, own: Stored, file: InputFile, cell: str, columns: list[InputColumn]
    ) -> pd.DataFrame:
        """The distinct cells of a column of `scanned` that can be read, with their values."""
        distinct, names = self._distinct(cell), [column.name for column in columns]
        # Only a damaged file holds the separator itself, and such a row is unreadable.
        parts = [cell.split("\0") for cell in distinct]
        parts = [p if len(p) == len(names) else ["\x01"] * len(names) for p in parts]
        frame = pd.DataFrame(parts, columns=names, dtype=object).map(str.strip).astype(object)
        found, source = Problems(), own.cells.source
        rows = Rows(TABLE, found, frame.assign(_source=source, _row=frame.index), len(frame))
        zone = own.cells.layout.zone(self._zone)
        read_values(rows, columns, file, own.cells.delimiter, zone, own.decimal)
        if cell == "codes" and own.cells.layout.convert:
            own.cells.layout.convert(rows)
        self.whole &= rows.whole
        if found:
            self._place(own, cell, found.frame().assign(cell=lambda f: distinct[f["row"]].array))
        values = rows.frame[[name for name in rows.frame if not name.startswith("_")]]
        return values.assign(cell=distinct[rows["_row"]].array).reset_index(drop=True)

    def _place(self, own: Stored, cell: str, found: pd.DataFrame) -> None:
        """Report the problems of distinct cells at the rows that hold those cells."""
        kinds = found.groupby(["level", "column", "message", "remedy"], sort=False)
        for (level, column, message, remedy), cells in kinds:
            self._database.register("faulty", cells[["cell", "value"]].astype(object))
            rows = self._database.sql(
                "SELECT file_row_number AS position, value, count(*) OVER () AS rows FROM scanned "
                f"JOIN faulty ON {cell} = cell ORDER BY position LIMIT {ROWS_LISTED}"
            ).df()
            more = {"column": column, "remedy": remedy, "value": rows["value"].to_numpy()}
            own.report(level, message, rows, **more)

    def _keep(self, own: Stored, times: pd.DataFrame, lags: pd.DataFrame | None) -> None:
        """Store the readable rows, with a number in place of their codes."""
        lags = pd.DataFrame({"cell": [], LAG: []}) if lags is None else lags
        for name, frame in {
            "known": own.codes[["cell"]].assign(code=np.arange(len(own.codes), dtype=np.int32)),
            "times": times.astype({TIME: "datetime64[us]"}),
            "lags": lags.astype({LAG: float}),
        }.items():
            self._database.register(name, frame.astype({"cell": object}))
        self._database.execute(f"""
            CREATE TABLE {own.table} AS
            SELECT code, file_row_number::INT AS position, coalesce({TIME}, time) AS time,
                CASE WHEN odd_lag IS NULL THEN lag ELSE {LAG} END AS min_lag
            FROM scanned JOIN known ON codes = known.cell::VARCHAR
            LEFT JOIN times ON odd_time = times.cell::VARCHAR
            LEFT JOIN lags ON odd_lag = lags.cell::VARCHAR
            WHERE (odd_time IS NULL OR times.cell IS NOT NULL)
                AND (odd_lag IS NULL OR lags.cell IS NOT NULL)""")

    def _one(self, query: str) -> int:
        return int(self._database.execute(query).fetchall()[0][0])
