"""One file's detections, once they are in DuckDB."""

from dataclasses import dataclass, field

import duckdb
import numpy as np
import pandas as pd

from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.problems import Level, Problems
from sealamprey.inputs.rows import Source
from sealamprey.inputs.tables.catalog import TABLES

TABLE = TABLES["detections"]
TIME, LAG = "detection_timestamp_utc", "min_lag"
#: The columns whose values repeat from row to row.
CODES = [column.name for column in TABLE.columns if column.name not in (TIME, LAG)]
#: So many rows are listed for each problem. The last stands for the rest too.
ROWS_LISTED = 1000


@dataclass
class Stored:
    database: duckdb.DuckDBPyConnection
    problems: Problems
    source: Source
    layout: Layout
    #: The table of its readable rows: code, position (the row in its file), time and min_lag.
    table: str
    #: The distinct combinations of codes. A row's `code` is a position among these.
    codes: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: The positions of the rows that have been reported.
    reported: set[int] = field(default_factory=set)

    def listed(self, query: str) -> pd.DataFrame:
        """The first rows of a query that selects `position`, each with the number of all `rows`."""
        return self.database.sql(
            f"SELECT *, count(*) OVER () AS rows FROM ({query}) "
            f"ORDER BY position LIMIT {ROWS_LISTED}"
        ).df()

    def having(self, wanted: pd.Series) -> str:
        """A query of the rows whose codes are wanted. It holds until this is called again."""
        self.database.register("wanted", pd.DataFrame({"code": np.flatnonzero(wanted)}))
        return f"FROM {self.table} WHERE code IN (FROM wanted)"

    def report(self, level: Level, message: str, rows: pd.DataFrame, **more: object) -> None:
        """A problem at the rows that are `listed`, if there are any."""
        if rows.empty:
            return
        counts = np.ones(len(rows), int)
        counts[-1] += rows["rows"].iloc[0] - len(rows)
        self.reported.update(rows["position"])
        self.problems.add(
            level,
            TABLE.name,
            message,
            file=self.source.file,
            sheet=self.source.sheet,
            row=rows["position"].to_numpy(int),
            count=counts,
            **more,
        )

    def recode(self, changes: pd.DataFrame, condition: str) -> None:
        """Give the rows of each `old` code that meet a condition the values beside it.

        The condition is SQL, and may name the columns `since` and `until` of the changes.
        """
        if changes.empty:
            return
        span = [name for name in ("since", "until") if name in changes]
        new = len(self.codes) + np.arange(len(changes))
        self.database.register("moved", changes[["old", *span]].assign(new=new))
        self.database.execute(
            f"UPDATE {self.table} SET code = moved.new FROM moved "
            f"WHERE code = moved.old AND {condition}"
        )
        values = {name: changes[name].to_numpy() for name in changes.drop(columns=["old", *span])}
        added = self.codes.iloc[changes["old"]].assign(**values)
        self.codes = pd.concat([self.codes, added], ignore_index=True)
