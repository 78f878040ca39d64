"""Read and check detections in DuckDB, against the schema and in the words of every other table.

A file is scanned once. SQL reads the plain times and lags. Each distinct code, and each distinct
cell that SQL could not read, goes through the converters of the usual reader.
"""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.detections.files import (
    Cells,
    is_large_text,
    large_cells,
    small_cells,
    unreadable,
)
from sealamprey.inputs.files.sheet import Unreadable
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.mapping import report_left_out
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import no_rows, report_unreadable
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.telemetry.detections.events import events_of

TABLE = TABLES["detections"]
TIME, LAG = "detection_timestamp_utc", "min_lag"
#: So many rows are listed for each problem; the message counts the rest.
ROWS_LISTED = 1000
_TAG = ["transmitter_codespace", "transmitter_id", "receiver_sn"]
_RELEASE = ["release_location", "utc_release_date_time"]
_CODES = ["animal_id", "glatos_array", *_TAG, *_RELEASE]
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


@dataclass
class _File:
    cells: Cells
    #: The distinct combinations of codes that could be read, and the name of the rows' table.
    codes: pd.DataFrame = field(default_factory=pd.DataFrame)
    table: str = ""


def read_detections(
    files: Sequence[InputFile],
    paths: Mapping[str, Path],
    problems: Problems,
    respell: Callable[[pd.Series], pd.Series],
    max_lag_s: float = 1800,
    time_zone: str = "UTC",
) -> Detections:
    """`respell` gives sites the spelling of the study's other tables."""
    with (
        tempfile.TemporaryDirectory() as spill,
        duckdb.connect(config=_SETTINGS | {"temp_directory": spill}) as database,
    ):
        database.execute("SET TimeZone = ?", [time_zone])
        database.execute("SET enable_progress_bar = false")
        reading = _Reading(database, problems, time_zone, Path(spill))
        for file in files:
            reading.add(file, paths[file.path])
        fish, sites, relation = reading.stacked(respell)
        events = events_of(relation, max_lag_s)
    for name in ("first", "last"):
        events[name] = _as_text(events[name])
    events = fish.take(events["fish"]).reset_index(drop=True).join(events)
    events["site"] = sites[events["site"]]
    columns = ["animal_id", "event", "site", "first", "last", "detections", *_RELEASE]
    return Detections(events[columns], reading.read, events["detections"].sum(), reading.whole)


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
        if file.where and split is not small_cells:
            kept = self._one("SELECT count(*) FROM scanned")
            report_left_out(rows, cells.source, file, kept=kept, read=count)
            self.whole &= rows.whole
        self.read += cells.set_aside + count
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
        codes = ", chr(31), ".join(name for name in _CODES if name in headers)
        lag = LAG if LAG in headers else "NULL::VARCHAR"
        whole = f"CASE WHEN NOT contains({lag}, '.') THEN {lag} END"  # A mark can be either.
        plain = f"CASE WHEN strlen({TIME}) = 19 AND {TIME} LIKE '____-__-__%' THEN {TIME} END"
        local = f"TRY_CAST({plain} AS TIMESTAMP)"
        time = local if self._zone == "UTC" else f"timezone('UTC', {local}::TIMESTAMPTZ)"
        stored = str(self._scratch / "scanned.parquet")
        cells.relation.project(
            f"kept, concat({codes}) AS codes, {TIME} AS time_cell, {lag} AS lag_cell, "
            f"{time} AS time, TRY_CAST({whole} AS DOUBLE) AS lag"
        ).project(
            "kept, codes, time, lag, "
            "CASE WHEN year(time) BETWEEN 1900 AND 2099 THEN NULL ELSE coalesce(time_cell, '') END "
            "AS odd_time, CASE WHEN lag BETWEEN 0 AND 1e9 THEN NULL ELSE lag_cell END AS odd_lag"
        ).write_parquet(stored, compression="uncompressed")
        self._database.read_parquet(stored, file_row_number=True).create_view("all_rows")
        self._database.execute("CREATE OR REPLACE VIEW scanned AS FROM all_rows WHERE kept")

    def _values(self, own: _File, file: InputFile, cell: str, names: list[str]) -> pd.DataFrame:
        """The distinct cells of a column of `scanned` that can be read, with their values."""
        distinct = self._database.sql(
            f"SELECT DISTINCT {cell} AS cell FROM scanned WHERE {cell} IS NOT NULL ORDER BY ALL"
        ).df()["cell"]
        # A cell that holds the separator itself is unreadable, as any control character makes it.
        parts = [cell.split("\x1f") for cell in distinct]
        parts = [p if len(p) == len(names) else ["\x01"] * len(names) for p in parts]
        frame = pd.DataFrame(parts, columns=names, dtype=object).map(str.strip).astype(object)
        found, source = Problems(), own.cells.source
        rows = Rows(TABLE, found, frame.assign(_source=source, _row=frame.index), len(frame))
        columns = [TABLE.column(name) for name in names]
        read_values(rows, columns, file, own.cells.delimiter, self._zone)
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
        self, own: _File, level: str, message: str, rows: pd.DataFrame, **more: object
    ) -> None:
        source, count = own.cells.source, rows["rows"].iloc[0]
        self._problems.add(
            "error" if level == "error" else "warning",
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
