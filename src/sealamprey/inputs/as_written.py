"""What the files in the Commission's layouts hold, kept so that it can go back out unchanged.

The frame has a row for each data row of those files, in their order, with the histories first. All
its cells are text. Headers that differ only in case and punctuation share a column, as `HAB_TYPE`
does with `hab.type`, and a cell that a file lacks is NA. Columns of our own start with `_`:
`_history` says whether the row is from a history, and the others give its key as we read it. A
header that no history has starts with `_new `.
"""

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_header

NEW_YEAR_ONLY = "_new "


def as_written(rows: Rows) -> pd.DataFrame:
    """From the rows as they were read, before any check has set some aside."""
    keys = [c for c in rows.table.columns if c.name in (*rows.table.key, "year", "sample")]
    spellings: dict[str, str] = {}
    parts = []
    for source in sorted(rows.cells_of, key=lambda source: not source.history):
        cells = rows.cells_of[source]()
        cells = cells.loc[:, ~cells.columns.map(fold_header).duplicated()]
        if not source.history:  # A history has no such code for a missing value.
            cells = cells.replace(r"^-9999(\.0*)?$", "NA", regex=True)
        prefix = "" if source.history else NEW_YEAR_ONLY
        cells.columns = [
            spellings.setdefault(fold_header(c), prefix + c.lstrip("_")) for c in cells
        ]
        read = rows.frame[rows["_source"] == source].drop_duplicates("_row").set_index("_row")
        own = {f"_{key.name}": read[key.name].reindex(cells.index) for key in keys}
        parts.append(cells.assign(_history=source.history, **own))
    types = {"_history": bool} | {f"_{key.name}": str if key.is_text else float for key in keys}
    frame = pd.concat(parts or [pd.DataFrame(columns=list(types))], ignore_index=True)
    theirs = frame[list(spellings.values())].fillna("NA").astype(str)
    return theirs.join(frame[list(types)].astype(types))


def with_excluded_catches(written: pd.DataFrame, estimates: Rows) -> pd.DataFrame:
    """A correction that excludes a season's estimate leaves its catch on the record.

    Each such season gets one more row, which has only its key and `_excluded_catch`.
    """
    if not estimates.excluded:
        return written
    seasons = pd.concat(estimates.excluded).dropna(subset="catch")
    keys = seasons[["lake", "stream", "year"]].add_prefix("_")
    added = keys.assign(_history=False, _excluded_catch=seasons["catch"].astype(float))
    both = pd.concat([written, added], ignore_index=True).astype(dict(written.dtypes))
    return both.fillna(dict.fromkeys(written.columns.difference(added.columns), "NA"))
