"""A user's corrections of detections, made where the rows are: in DuckDB."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.corrections import EXCLUDED, SET, Corrections, Numbered, meets
from sealamprey.inputs.detections.stored import TABLE, TIME, Stored
from sealamprey.inputs.reviews import PLACE

#: The columns that a file's table holds itself. The others are in its frame of distinct codes.
_STORED = {TIME: "time", "min_lag": "min_lag"}


def correct(files: Sequence[Stored], corrections: Corrections) -> None:
    """A review changes nothing, but must meet a row too."""
    every = [*corrections.of(TABLE.name), *corrections.of(TABLE.name, reviews=True)]
    for correction, own in product(every, files):
        _select(own, correction)
        rows = own.listed("SELECT position FROM met")
        corrections.note(correction, _values_met(own, correction))
        if not correction.given.reviewed:
            about = {"detail": correction.given.reason, "correction": correction.number}
            own.report("info", EXCLUDED if correction.given.exclude else SET, rows, **about)
            _change(own, correction)


def facts_of(files: Sequence[Stored]) -> pd.DataFrame:
    """The values of the rows that were reported, by which a review finds them."""
    parts = []
    for own in (own for own in files if own.reported):
        own.database.register("reported", pd.DataFrame({"position": sorted(own.reported)}))
        rows = own.database.sql(
            f"SELECT code, position, time::VARCHAR AS {TIME}, min_lag, year(time) AS year "
            f"FROM {own.table} JOIN reported USING (position) ORDER BY position"
        ).df()
        if rows.empty:  # None of them could be read.
            continue
        source, row = own.source, rows["position"].to_numpy(int)
        rows = rows.join(own.codes, on="code")
        parts.append(rows.assign(file=source.file, sheet=source.sheet, row=row))
    columns = [*PLACE, *(column.name for column in TABLE.columns), "year"]
    stacked = pd.concat(parts or [pd.DataFrame()]).reindex(columns=columns)
    return stacked.drop_duplicates(PLACE).set_index(PLACE)


def _select(own: Stored, correction: Numbered) -> None:
    """Make the table `met`, of the positions and codes of the rows that a correction meets."""
    database, table, codes = own.database, own.table, own.codes
    of_codes = {name: v for name, v in correction.where.items() if name not in _STORED}
    every = codes.reindex(columns=list(of_codes), fill_value="")
    wanted = np.flatnonzero(meets(every, replace(correction, where=of_codes), TABLE))
    database.register("wanted", pd.DataFrame({"code": wanted}))
    conditions, values = ["code IN (FROM wanted)"], list[Any]()
    if times := correction.where.get(TIME):
        conditions.append(
            "(list_contains(?, time::VARCHAR) OR list_contains(?, time::DATE::VARCHAR))"
        )
        values += [times, times]
    if lags := correction.where.get("min_lag"):
        conditions.append("list_contains(?, coalesce(min_lag, 'nan'::DOUBLE))")
        values.append([float(lag) for lag in lags])
    where = " AND ".join(conditions)
    database.execute(
        f"CREATE OR REPLACE TABLE met AS SELECT position, code FROM {table} WHERE {where}", values
    )


def _values_met(own: Stored, correction: Numbered) -> pd.DataFrame:
    time = "time::VARCHAR" if TIME in correction.where else "''"
    lag = "min_lag" if "min_lag" in correction.where else "0"
    rows = own.database.sql(
        f"SELECT DISTINCT code, {time} AS {TIME}, {lag} AS min_lag FROM {own.table} "
        "WHERE position IN (SELECT position FROM met)"
    ).df()
    return rows.join(own.codes, on="code").reindex(columns=list(correction.where), fill_value="")


def _change(own: Stored, correction: Numbered) -> None:
    """Change the rows that are `met`."""
    database, table = own.database, own.table
    met = "position IN (SELECT position FROM met)"
    if correction.given.exclude:
        database.execute(f"DELETE FROM {table} WHERE {met}")
    for name in _STORED.keys() & correction.values.keys():
        value = correction.values[name]
        database.execute(
            f"UPDATE {table} SET {_STORED[name]} = ? WHERE {met}",
            [None if pd.isna(value) else value],
        )
    if new := {name: v for name, v in correction.values.items() if name not in _STORED}:
        old = database.sql("SELECT DISTINCT code FROM met ORDER BY code").df()["code"].to_numpy()
        own.recode(pd.DataFrame({"old": old} | new), met)
