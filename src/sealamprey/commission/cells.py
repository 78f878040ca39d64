"""What the Commission's files have in common: cells of text, with old rows above the new."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

NA = "NA"


@dataclass(frozen=True)
class CommissionFile:
    name: str
    about: str
    #: All text.
    cells: pd.DataFrame


def as_cells(values: pd.DataFrame) -> pd.DataFrame:
    """Values as R writes them: TRUE and FALSE, NA, and numbers to 12 significant digits."""
    return pd.DataFrame(
        {name: [_cell(value) for value in values[name]] for name in values},
        index=values.index,
        dtype=object,
    )


def _cell(value: object) -> str:
    if pd.isna(value) or value == "" or value in (np.inf, -np.inf):
        return NA
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    return f"{value + 0.0:.12g}" if isinstance(value, float) else str(value)


def _plain(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold()))


def spelled(
    written: pd.DataFrame | None, columns: Sequence[str], *, with_new_columns: bool = False
) -> pd.DataFrame:
    """A frame of `inputs.as_written`, with these columns present and spelled as R expects them.

    Any other column that only a new year's file has stays hidden, unless `with_new_columns`.
    """
    if written is None:
        written = pd.DataFrame({"_history": pd.Series(dtype=bool)})
    standard = {_plain(name): name for name in columns}

    def name_of(header: str) -> str:
        theirs = header.removeprefix("_new ")
        if theirs.startswith("_"):
            return header
        return standard.get(_plain(theirs), theirs if with_new_columns else header)

    frame = written.rename(columns=name_of)
    return frame.assign(**{name: NA for name in columns if name not in frame})


def stacked_cells(old: pd.DataFrame, new: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """The old rows and then the new, under these columns and then any others that are theirs."""
    both = pd.concat([old, new], ignore_index=True).astype(object).fillna(NA)
    others = [name for name in both if name not in columns and not name.startswith("_")]
    return both.reindex(columns=[*columns, *others], fill_value=NA)
