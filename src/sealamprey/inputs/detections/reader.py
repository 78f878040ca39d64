"""Read and check detections, by the rules and in the words of every other table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.corrections import Corrections
from sealamprey.inputs.detections import exports
from sealamprey.inputs.detections.corrections import correct, facts_of
from sealamprey.inputs.detections.identities import Known, identify
from sealamprey.inputs.detections.scan import kinds_of_row, scan
from sealamprey.inputs.detections.stacking import checked_events
from sealamprey.inputs.detections.stored import LAG, TABLE, TIME, Stored
from sealamprey.inputs.files.opening import Files
from sealamprey.inputs.files.sheet import Unreadable, cell_of
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.header import Header, SeveralFiles
from sealamprey.inputs.parsing.header_checks import check_header
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import header_of, no_rows, read_rows, report_unreadable, source_of
from sealamprey.inputs.rows import Rows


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
    listed: Sequence[InputFile],
    files: Files,
    problems: Problems,
    respell: Callable[[pd.Series], pd.Series],
    max_lag_s: float | None,
    time_zone: str,
    corrections: Corrections,
    known: Known,
    last_year: int | None,
) -> Detections:
    """`respell` gives arrays the spelling of the study's other tables.

    Without `max_lag_s`, no detection is false.
    """
    reading = _Reading(files, problems, time_zone)
    for file in listed:
        reading.add(file)
    correct(reading.stored, corrections)
    for own in reading.stored if last_year else ():
        own.database.execute(f"DELETE FROM {own.table} WHERE year(time) > ?", [last_year])
    names = identify(reading.stored, known, respell, problems)
    events = checked_events(
        files.database, reading.stored, names.codes, known, max_lag_s, time_zone
    )
    used, facts = events["detections"][events["event"] >= 0].sum(), facts_of(reading.stored)
    return Detections(events, reading.read, used, reading.whole, facts, names.receivers)


class _Reading:
    def __init__(self, files: Files, problems: Problems, zone: str) -> None:
        self._files, self._database = files, files.database
        self._problems, self._zone = problems, zone
        self.stored: list[Stored] = []
        self.read, self.whole = 0, True

    def add(self, file: InputFile) -> None:
        rows = no_rows(TABLE, self._problems)
        try:
            header = header_of(rows, file, self._files, limits.DETECTION_BYTES)
            if header.complete:
                self._add(header, file)
            else:
                self.whole &= check_header(rows, header, source_of(file, header))
        except Unreadable as fault:
            if isinstance(fault, SeveralFiles) and file.sheet is None:  # Such as one a receiver.
                for name in fault.names:
                    self.add(file.model_copy(update={"sheet": name}))
                return
            report_unreadable(self._problems, TABLE, file, fault)
            self.whole = False

    def _add(self, header: Header, file: InputFile) -> None:
        if given := {TIME, LAG} & set(file.values):
            raise Unreadable(f"`values` cannot give {min(given)}", "Each detection has its own.")
        scan(header, self._database, scratch := self._files.free_name())
        header, kinds = kinds_of_row(header, self._database)
        kinds, counts = kinds["kind"], kinds["count"]
        self.read += int(counts.sum())
        rows = replace(no_rows(TABLE, Problems()), counts=counts.to_dict())
        # A plain lag shows the decimal mark too, as 402 does beside 1,230.
        lags = self._distinct("scanned", "CASE WHEN lag IS NULL THEN odd_lag ELSE '0' END")
        numbers = [(TABLE.column(LAG), list(map(cell_of, lags)))]
        source, decimal = read_rows(rows, header, file, self._zone, more_numbers=numbers)
        own = Stored(
            self._database, self._problems, source, header.layout, f"file_{len(self.stored)}"
        )
        found = rows.problems.frame()
        # Times are read next, also in the rows that have a fault in another cell.
        self._place(own, found[found["column"] != source.headers[TIME]], "scanned", "kind", kinds)
        faulty = found["row"][(found["level"] == "error") & (found["column"] != "")]
        self.whole &= rows.whole
        if not (found["level"][~found["row"].isin(kinds.index)] == "error").any():
            self._number_the_codes(own, rows, kinds, kinds[kinds.index.isin(faulty)])
            named = next(column.zone for column, _ in header.found if column.name == TIME)
            self._keep(own, file, decimal, named or header.layout.zone(self._zone))
            exports.as_our_table(own)
            self.stored.append(own)
        scratch.unlink()

    def _number_the_codes(
        self, own: Stored, rows: Rows, kinds: pd.Series, faulty: pd.Series
    ) -> None:
        """Make the view `coded`, of the rows that are detections. The faulty have the code −1."""
        codes = rows.frame[[n for n in rows.frame if n[0] != "_" and n not in (TIME, LAG)]]
        numbers = codes.groupby(list(codes), dropna=False, sort=False).ngroup()
        own.codes = codes[~numbers.duplicated()].reset_index(drop=True)
        known = numbers.set_axis(rows["_row"]).combine_first(pd.Series(-1, faulty.index))
        known = known.astype(np.int32).to_frame("code").assign(kind=kinds.astype(object))
        self._database.register("known", known)
        joined = "FROM scanned JOIN known ON scanned.kind = known.kind::VARCHAR"
        # Where Excel may have swapped the plain dates, they are judged beside the odd ones.
        query = "SELECT bool_or(odd_time IS NOT NULL) AND max(day(time)) <= 12 FROM scanned"
        (may_be_swapped,) = self._database.sql(query).fetchall()[0]
        odd_time = "coalesce(odd_time, time::VARCHAR)" if may_be_swapped else "odd_time"
        self._database.execute(
            "CREATE OR REPLACE VIEW coded AS "
            f"SELECT position, code, time, lag, odd_lag, {odd_time} AS odd_time {joined}"
        )

    def _keep(self, own: Stored, file: InputFile, decimal: str, zone: str) -> None:
        """Store the readable rows: code, position, time and min_lag."""
        for cell, name, kind in (("odd_time", TIME, "datetime64[us]"), ("odd_lag", LAG, "float")):
            cells = self._distinct("coded", cell)
            frame = pd.DataFrame({name: cells.map(cell_of).astype(object), "_row": cells.index})
            rows = Rows(TABLE, Problems(), frame.assign(_source=own.source), len(frame))
            read_values(rows, [TABLE.column(name)], decimal, file.date_order, zone)
            self._place(own, rows.problems.frame(), "coded", cell, cells)
            self.whole &= rows.whole
            values = {"cell": cells[rows["_row"]].astype(object), name: rows[name].astype(kind)}
            self._database.register(f"{cell}s", pd.DataFrame(values))
        self._database.execute("SET TimeZone = ?", [zone])
        time = "time" if zone == "UTC" else "timezone('UTC', time::TIMESTAMPTZ)"
        self._database.execute(f"""
            CREATE TABLE {own.table} AS
            SELECT code, position, coalesce({TIME}, {time}) AS time,
                CASE WHEN odd_lag IS NULL THEN lag ELSE {LAG} END AS min_lag
            FROM coded LEFT JOIN odd_times ON odd_time = odd_times.cell::VARCHAR
            LEFT JOIN odd_lags ON odd_lag = odd_lags.cell::VARCHAR
            WHERE code >= 0 AND (odd_time IS NULL OR odd_times.cell IS NOT NULL)
                AND (odd_lag IS NULL OR odd_lags.cell IS NOT NULL)""")

    def _distinct(self, view: str, cell: str) -> pd.Series:
        """By the first row that has each."""
        return (
            self._database.sql(
                f"SELECT {cell} AS cell, min(position) AS row FROM {view} WHERE cell IS NOT NULL "
                "GROUP BY cell ORDER BY row"
            )
            .df()
            .set_index("row")["cell"]
        )

    def _place(
        self, own: Stored, found: pd.DataFrame, view: str, column: str, cells: pd.Series
    ) -> None:
        """Report each problem of the first row with a cell at all the rows with that cell."""
        of_rows = found["row"].isin(cells.index)
        self._problems.extend(found[~of_rows])
        alike = found[of_rows].groupby(["level", "column", "message", "remedy"], sort=False)
        for (level, header, message, remedy), first in alike:
            faulty = first[["value", "detail"]].assign(cell=cells[first["row"]].array)
            self._database.register("faulty", faulty.astype(object))
            listed = own.listed(
                f"SELECT position, value, detail FROM {view} JOIN faulty ON {column} = cell"
            )
            more = {name: listed[name].to_numpy() for name in ("value", "detail")}
            own.report(level, message, listed, column=header, remedy=remedy, **more)
