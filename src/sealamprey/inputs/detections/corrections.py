"""A user's corrections of detections, made where the rows are: in DuckDB."""

from dataclasses import replace
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs.corrections import Numbered, meets
from sealamprey.inputs.tables.catalog import TABLES

TABLE = TABLES["detections"]
#: The columns that a file's table holds itself. The others are in its frame of distinct codes.
_STORED = {"detection_timestamp_utc": "time", "min_lag": "min_lag"}


def select(
    database: duckdb.DuckDBPyConnection, table: str, codes: pd.DataFrame, correction: Numbered
) -> None:
    """Make the table `met`, of the positions and codes of the rows that a correction meets."""
    of_codes = {name: v for name, v in correction.where.items() if name not in _STORED}
    every = codes.reindex(columns=list(of_codes), fill_value="")
    wanted = np.flatnonzero(meets(every, replace(correction, where=of_codes), TABLE))
    database.register("wanted", pd.DataFrame({"code": wanted}))
    conditions, values = ["code IN (FROM wanted)"], list[Any]()
    if times := correction.where.get("detection_timestamp_utc"):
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


def change(
    database: duckdb.DuckDBPyConnection, table: str, codes: pd.DataFrame, correction: Numbered
) -> pd.DataFrame:
    """Change the rows that are `met`. Returns the codes, with any new combinations at the end."""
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
        database.register(
            "moved", pd.DataFrame({"old": old, "new": len(codes) + np.arange(len(old))})
        )
        database.execute(
            f"UPDATE {table} SET code = moved.new FROM moved WHERE code = moved.old AND {met}"
        )
        return pd.concat([codes, codes.iloc[old].assign(**new)], ignore_index=True)
    return codes
