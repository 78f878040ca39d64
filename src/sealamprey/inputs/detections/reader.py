"""Read and check detections in DuckDB, against the schema and in the words of every other table.

A file is scanned once. SQL reads the plain times and lags. Each distinct code, and each distinct
cell that SQL could not read, goes through the converters of the usual reader.
"""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.corrections import EXCLUDED, SET, Corrections
from sealamprey.inputs.detections.corrections import change, select
from sealamprey.inputs.detections.files import (
    Cells,
    is_large_text,
    large_cells,
    small_cells,
    unreadable,
)
from sealamprey.inputs.files.sheet import Unreadable
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.body import IS_TOTAL
from sealamprey.inputs.parsing.mapping import report_left_out
from sealamprey.inputs.parsing.numbers import decimal_mark
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.problems import Level, Problems
from sealamprey.inputs.reader import no_rows, report_unreadable
from sealamprey.inputs.reviews import PLACE
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_name
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.telemetry.detections.events import events_of

TABLE = TABLES["detections"]
TIME, LAG = "detection_timestamp_utc", "min_lag"
#: So many rows are listed for each problem; the message counts the rest.
ROWS_LISTED = 1000
_TAG = ["transmitter_codespace", "transmitter_id", "receiver_sn"]
_RELEASE = ["release_location", "utc_release_date_time"]
_CODES = ["animal_id", "glatos_array", *_TAG, *_RELEASE]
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
    """The checked table: events, with each fish's release where the export gives it."""

    events: pd.DataFrame
    read: int
    used: int
    whole: bool
    #: The values of the rows that have a problem, under their places in their files.
    facts: pd.DataFrame


@dataclass
class _File:
    cells: Cells
    #: The distinct combinations of codes that could be read, and the name of the rows' table.
    codes: pd.DataFrame = field(default_factory=pd.DataFrame)
    table: str = ""
    decimal: str = "point"
    #: The positions of the rows that have been reported.
    reported: set[int] = field(default_factory=set)


def read_detections(
    files: Sequence[InputFile],
    paths: Mapping[str, Path],
    problems: Problems,
    respell: Callable[[pd.Series], pd.Series],
    max_lag_s: float = 1800,
    time_zone: str = "UTC",
    corrections: Corrections | None = None,
) -> Detections:
    """`respell` gives sites the spelling of the study's other tables."""
    with (
        tempfile.TemporaryDirectory() as spill,
        duckdb.connect(config=_SETTINGS | {"temp_directory": spill}) as database,
    ):
        database.execute("SET TimeZone = ?", [time_zone])
        database.execute("SET enable_progress_bar = false")
        if cores := os.environ.get(limits.CORES):
            database.execute("SET threads = ?", [int(cores)])
        reading = _Reading(database, problems, time_zone, Path(spill))
        for file in files:
            reading.add(file, paths[file.path])
        if corrections:
            reading.correct(corrections)
        fish, sites, relation = reading.stacked(respell)
        facts = reading.facts()
        events = events_of(relation, max_lag_s)
    for name in ("first", "last"):
        events[name] = _as_text(events[name])
    events = fish.take(events["fish"]).reset_index(drop=True).join(events)
    events["site"] = sites[events["site"]]
    columns = ["animal_id", "event", "site", "first", "last", "detections", *_RELEASE]
    return Detections(
        events[columns], reading.read, events["detections"].sum(), reading.whole, facts
    )


def _as_text(times: pd.Series) -> pd.Series:
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").astype(str)


class _Reading:
    def __init__(
        self, database: duckdb.DuckDBPyConnection, problems: Problems, zone: str, scratch: Path
    ) -> None:
        self._database, self._problems, self._zone = database, problems, zone
        self._scratch = scratch
        self._files: list[_File] = []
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
        own = _File(cells, table=f"file_{len(self._files)}")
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
        own.codes = self._values(
            own, file, "codes", [n for n in _CODES if n in cells.source.headers]
        )
        odd = {
            cell: self._values(own, file, cell, [name]) if name in cells.source.headers else None
            for cell, name in (("odd_time", TIME), ("odd_lag", LAG))
        }
        self._keep(own, odd["odd_time"], odd["odd_lag"])
        self._files.append(own)

    def _scan(self, cells: Cells) -> None:
        """To a scratch file, with the codes in one text that Parquet stores once."""
        headers = cells.source.headers
        codes = ", chr(0), ".join(name for name in _CODES if name in headers)
        lag = LAG if LAG in headers else "NULL::VARCHAR"
        whole = f"CASE WHEN regexp_full_match({lag}, '{_PLAIN_LAG}') THEN {lag} END"
        plain = f"CASE WHEN regexp_full_match({TIME}, '{_PLAIN_TIME}') THEN {TIME} END"
        local = f"TRY_CAST({plain} AS TIMESTAMP)"
        time = local if self._zone == "UTC" else f"timezone('UTC', {local}::TIMESTAMPTZ)"
        stored = str(self._scratch / "scanned.parquet")
        cells.relation.project(
            f"kept, concat({codes}) AS codes, {TIME} AS time_cell, {lag} AS lag_cell, "
            f"{time} AS time, TRY_CAST({whole} AS DOUBLE) AS lag"
        ).project(
            "kept, codes, time, lag, "
            "CASE WHEN time IS NULL THEN coalesce(time_cell, '') END AS odd_time, "
            "CASE WHEN lag IS NULL THEN lag_cell END AS odd_lag"
        ).write_parquet(stored, compression="uncompressed")
        self._database.read_parquet(stored, file_row_number=True).create_view("all_rows")
        self._database.execute("CREATE OR REPLACE VIEW scanned AS FROM all_rows WHERE kept")

    def _leave_out_other_rows(self, own: _File) -> int:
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
                self._report(own, "warning", message, rows, remedy="Nothing, if that is so.")
        return self._one("SELECT count(*) FROM other_rows WHERE kind = 'is empty'")

    def _decimal_mark(self, cells: Cells) -> str:
        """From all the lags, as in any table: a plain one is evidence too."""
        lags = self._database.sql(
            "SELECT DISTINCT CASE WHEN lag IS NULL THEN odd_lag ELSE '0' END AS cell FROM scanned "
            "WHERE cell IS NOT NULL ORDER BY ALL"
        ).fetchall()
        return decimal_mark(
            [(TABLE.column(LAG), [lag.strip() for (lag,) in lags])], cells.delimiter
        )

    def _values(self, own: _File, file: InputFile, cell: str, names: list[str]) -> pd.DataFrame:
        """The distinct cells of a column of `scanned` that can be read, with their values."""
        distinct = self._database.sql(
            f"SELECT DISTINCT {cell} AS cell FROM scanned WHERE {cell} IS NOT NULL ORDER BY ALL"
        ).df()["cell"]
        # Only a damaged file holds the separator itself, and such a row is unreadable.
        parts = [cell.split("\0") for cell in distinct]
        parts = [p if len(p) == len(names) else ["\x01"] * len(names) for p in parts]
        frame = pd.DataFrame(parts, columns=names, dtype=object).map(str.strip).astype(object)
        found, source = Problems(), own.cells.source
        rows = Rows(TABLE, found, frame.assign(_source=source, _row=frame.index), len(frame))
        columns = [TABLE.column(name) for name in names]
        read_values(rows, columns, file, own.cells.delimiter, self._zone, own.decimal)
        self.whole &= rows.whole
        if found:
            self._place(own, cell, found.frame().assign(cell=lambda f: distinct[f["row"]].array))
        return rows.frame[names].assign(cell=distinct[rows["_row"]].array)

    def _place(self, own: _File, cell: str, found: pd.DataFrame) -> None:
        """Report the problems of distinct cells at the rows that hold those cells."""
        kinds = found.groupby(["level", "column", "message", "remedy"], sort=False)
        for (level, column, message, remedy), cells in kinds:
            self._database.register("faulty", cells[["cell", "value"]].astype(object))
            rows = self._database.sql(
                "SELECT file_row_number AS position, value, count(*) OVER () AS rows FROM scanned "
                f"JOIN faulty ON {cell} = cell ORDER BY position LIMIT {ROWS_LISTED}"
            ).df()
            more = {"column": column, "remedy": remedy, "value": rows["value"].to_numpy()}
            self._report(own, level, message, rows, **more)

    def _report(
        self, own: _File, level: Level, message: str, rows: pd.DataFrame, **more: object
    ) -> None:
        source, count = own.cells.source, rows["rows"].iloc[0]
        own.reported.update(rows["position"])
        self._problems.add(
            level,
            TABLE.name,
            message + f" ({count:,} rows, of which the first are listed)" * int(count > len(rows)),
            file=source.file,
            sheet=source.sheet,
            row=own.cells.rows_at(rows["position"].to_numpy(int)),
            **more,
        )

    def _keep(self, own: _File, times: pd.DataFrame | None, lags: pd.DataFrame | None) -> None:
        """Store the readable rows, with a number in place of their codes."""
        assert times is not None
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

    def correct(self, corrections: Corrections) -> None:
        """A review changes nothing, but must meet a row too."""
        every = [*corrections.of(TABLE.name), *corrections.of(TABLE.name, reviews=True)]
        for correction, own in product(every, self._files):
            select(self._database, own.table, own.codes, correction)
            corrections.rows_met[correction.number] += self._one("SELECT count(*) FROM met")
            rows = self._database.sql(
                f"SELECT position, count(*) OVER () AS rows FROM met ORDER BY 1 LIMIT {ROWS_LISTED}"
            ).df()
            if len(rows) and not correction.given.reviewed:
                about = {"detail": correction.given.reason, "correction": correction.number}
                self._report(
                    own, "info", EXCLUDED if correction.given.exclude else SET, rows, **about
                )
                own.codes = change(self._database, own.table, own.codes, correction)

    def facts(self) -> pd.DataFrame:
        parts = []
        for own in (own for own in self._files if own.reported):
            self._database.register("reported", pd.DataFrame({"position": sorted(own.reported)}))
            rows = self._database.sql(
                f"SELECT code, position, time::VARCHAR AS {TIME}, min_lag, year(time) AS year "
                f"FROM {own.table} JOIN reported USING (position) ORDER BY position"
            ).df()
            if rows.empty:  # None of them could be read.
                continue
            source, row = own.cells.source, own.cells.rows_at(rows["position"].to_numpy(int))
            rows = rows.join(own.codes.reset_index(drop=True), on="code")
            parts.append(rows.assign(file=source.file, sheet=source.sheet, row=row))
        columns = [*PLACE, *(column.name for column in TABLE.columns), "year"]
        return (
            pd.concat(parts or [pd.DataFrame()])
            .reindex(columns=columns)
            .drop_duplicates(PLACE)
            .set_index(PLACE)
        )

    def stacked(
        self, respell: Callable[[pd.Series], pd.Series]
    ) -> tuple[pd.DataFrame, np.ndarray, duckdb.DuckDBPyRelation]:
        """The fish, the sites, and all files' detections once each, with those two as positions."""
        each = [
            own.codes.assign(file=number, code=np.arange(len(own.codes)))
            for number, own in enumerate(self._files)
        ]
        codes = pd.concat([pd.DataFrame(columns=[*_CODES, "file", "code"]), *each])
        codes[_CODES] = codes[_CODES].fillna("").astype(str)
        for name in ("animal_id", "glatos_array"):
            codes[name] = self._one_spelling(codes[name])
        fish, animals = pd.factorize(codes["animal_id"], sort=True)
        site, sites = pd.factorize(respell(codes["glatos_array"]), sort=True)
        numbers = {"fish": fish, "site": site, "tag_and_receiver": codes.groupby(_TAG).ngroup()}
        self._database.register("codes", codes[["file", "code"]].assign(**numbers).astype(np.int32))
        selections = [
            f"SELECT fish, site, tag_and_receiver, time, {LAG in own.cells.source.headers} AS "
            f"has_lag, min_lag, file, position FROM {own.table} JOIN codes USING (code) "
            f"WHERE file = {number}"
            for number, own in enumerate(self._files)
        ]
        self._database.execute(
            "CREATE VIEW stacked AS SELECT 0 AS fish, 0 AS site, 0 AS tag_and_receiver, "
            "NULL::TIMESTAMP AS time, true AS has_lag, 0.0::DOUBLE AS min_lag, 0 AS file, "
            f"0 AS position WHERE false {''.join(f' UNION ALL {s}' for s in selections)}"
        )
        releases = codes[_RELEASE].replace("", None).groupby(fish).min().fillna("").astype(str)
        return releases.assign(animal_id=animals), sites.to_numpy(), self._without_repeats()

    def _one_spelling(self, names: pd.Series) -> pd.Series:
        """Names that differ only in case, spacing or Unicode form take their commonest spelling."""
        counts = Counter(names)
        chosen: dict[str, str] = {}
        spelling = {
            name: chosen.setdefault(fold_name(name), name)
            for name in sorted(counts, key=lambda name: (-counts[name], name))
        }
        for old, new in spelling.items():
            if old != new:
                message = "the name is spelled in more than one way, and all are taken as one"
                about = {"column": names.name, "value": old, "detail": f"read as {new}"}
                self._problems.add("info", TABLE.name, message, **about)
        return names.map(spelling).astype(str)

    def _without_repeats(self) -> duckdb.DuckDBPyRelation:
        """Overlapping exports can give one detection two lags. The shorter is right."""
        key = "fish, site, tag_and_receiver, time"
        if not self._one(f"SELECT count(*) - count(DISTINCT hash({key})) FROM stacked"):
            return self._database.view("stacked")
        self._database.execute(f"""
            CREATE TABLE once AS SELECT {key}, bool_and(has_lag) AS has_lag,
                min(min_lag) AS min_lag, min((file::BIGINT << 32) + position) AS place,
                count(*) > 1 AS repeated
            FROM stacked GROUP BY ALL""")
        for number, own in enumerate(self._files):
            rows = self._database.sql(f"""
                SELECT position, count(*) OVER () AS rows
                FROM stacked JOIN (FROM once WHERE repeated) USING ({key})
                WHERE file = {number} AND (file::BIGINT << 32) + position > place
                ORDER BY position LIMIT {ROWS_LISTED}""").df()
            if len(rows):
                message = (
                    "an exact repeat of another row's fish, tag, receiver and time, counted once"
                )
                column = own.cells.source.headers[TIME]
                remedy = "Nothing: a receiver hears a tag only once at one time."
                self._report(own, "warning", message, rows, column=column, remedy=remedy)
        return self._database.table("once")

    def _one(self, query: str) -> int:
        return int(self._database.execute(query).fetchall()[0][0])
