"""A number's doubt: every reason that applies, gravest first, with spaces between; or `ok`.

A method gives a row its whole doubt as `status`. `judged` then leaves the gravest reason there,
and adds the columns `reasons` and `use`.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import NO, OK, STATUSES, USE

JUDGEMENT = ["status", "reasons", "use"]
_GRAVITY = {name: place for place, name in enumerate(STATUSES)}


@cache
def reasons_in(doubt: str) -> tuple[str, ...]:
    """Once each, and the gravest first."""
    return tuple(sorted(set(doubt.split()) - {OK}, key=_GRAVITY.__getitem__))


def joined(doubts: Iterable[str]) -> str:
    """The doubt of a number that rests wholly on each of these."""
    return " ".join(reasons_in(" ".join(set(doubts)))) or OK


def gravest(doubt: str) -> str:
    return next(iter(reasons_in(doubt)), OK)


def applying(conditions: Mapping[str, Any]) -> Any:
    """The doubt that has each reason whose condition holds. Arrays give an array of doubts."""
    known = (c.fillna(False) if isinstance(c, pd.Series) else c for c in conditions.values())
    holds = np.broadcast_arrays(*(np.asarray(where, bool) for where in known))
    texts = np.full(holds[0].shape, "", object)
    for reason, where in zip(conditions, holds, strict=True):
        texts[where] += f" {reason}"
    return each_joined(texts) if texts.ndim else joined([texts.item()])


def each_joined(*doubts: Any) -> np.ndarray:
    """`joined`, row by row."""
    places, kinds = pd.factorize(reduce(np.add, (np.asarray(d, object) + " " for d in doubts)))
    return np.array([joined([text]) for text in kinds], object)[places]


def doubts_of(table: pd.DataFrame) -> pd.Series:
    """Each row's doubt. A table of the user's own has none."""
    said = table.reindex(columns=["status", "reasons"]).astype(object).fillna("")
    return pd.Series(each_joined(said["status"], said["reasons"]), table.index, str)


def has(doubts: pd.DataFrame | pd.Series, *reasons: str) -> pd.Series:
    """Where any of these reasons applies, whether or not it is the gravest."""
    own = doubts_of(doubts) if isinstance(doubts, pd.DataFrame) else doubts.fillna(OK)
    return own.isin([doubt for doubt in own.unique() if set(reasons) & set(doubt.split())])


def only(doubts: pd.Series, reasons: Iterable[str]) -> pd.Series:
    """Each doubt, without any reason but these."""
    kept = set(reasons)
    return _each(doubts, lambda doubt: joined(kept.intersection(doubt.split())))


def _each(doubts: pd.Series, changed: Callable[[str], str]) -> pd.Series:
    return doubts.map({doubt: changed(doubt) for doubt in doubts.unique()}).astype(str)


def without(doubts: pd.Series, *reasons: str) -> pd.Series:
    return only(doubts, STATUSES.keys() - reasons)


def judged(table: pd.DataFrame) -> pd.DataFrame:
    """The table with `reasons` and `use` after its `status`."""
    doubts = doubts_of(table)
    status = _each(doubts, gravest)
    missing = table["estimate"].isna() if "estimate" in table else status.isna()
    use = status.map(USE).astype(str).mask(missing, NO)
    table = table.assign(status=status).drop(columns=["reasons", "use"], errors="ignore")
    after = table.columns.get_loc("status") + 1
    table.insert(after, "use", use)
    table.insert(after, "reasons", doubts.replace(OK, ""))
    return table


def qualified(table: pd.DataFrame, doubt: Any, where: Any = True) -> pd.DataFrame:
    """The table, with a doubt added to these rows. It may be one for each row."""
    added = np.broadcast_to(np.where(where, np.asarray(doubt, object), OK), len(table))
    return judged(table.assign(status=each_joined(doubts_of(table), added)))


def usable(table: pd.DataFrame) -> pd.DataFrame:
    """The rows that a recommended estimate may be built on."""
    return table[judged(table)["use"] != NO]
