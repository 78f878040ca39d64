"""Rows of one file for one visit: fish that add up, repeats, or a conflict."""

import re

import numpy as np
import pandas as pd

from sealamprey.inputs.checks.repeats import EXACT_REPEAT
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.traps.keys import numbered
from sealamprey.inputs.traps.tally import Tally

#: Folded headers of columns that name one fish or one record.
IDENTIFIER = re.compile(r"(pit|tag|pittag|fish|animal|record|catchraw)(id|no|num|number|code)?|id")
#: And of columns that measure a fish, which a total has no use for.
_LENGTH = re.compile(r"((fork|total|fish)?length|fl|tl)(mm|cm)?")
#: A database export has several rows for at least this share of its visits.
_SHARE_OF_VISITS = 0.25
#: Fewer rows or visits than this can come twice by chance.
_FEWEST_COPIED = 3


def resolve_equal_rows(rows: Rows, tally: Tally) -> None:
    """Also sets `_by_fish`, in the files that have many rows for a visit."""
    frame = rows.frame
    frame["_by_fish"] = rows.whose_source(tally.counts_each_row)
    visits = tally.visits(frame)
    for source in frame.loc[visits.duplicated(), "_source"].unique():
        own = rows.frame[rows["_source"] == source]
        _resolve_file(rows, tally, source, own, visits[own.index])


def _resolve_file(
    rows: Rows, tally: Tally, source: Source, own: pd.DataFrame, visits: pd.Series
) -> None:
    ignored = source.ignored.cells.loc[own["_row"]].set_axis(own.index)
    kinds = numbered(ignored, visits)
    records = numbered(own[tally.counts], kinds)
    stated = tally.counts_each_row(source)
    by_fish = stated or _is_export(tally, source, own, visits, kinds, records)
    rows.frame.loc[own.index, "_by_fish"] = by_fish

    kept = own.index[~own["_left_out"]] if "_left_out" in own else own.index
    visits, kinds, records = visits[kept], kinds[kept], records[kept]
    if not by_fish or (not stated and _is_grid(own.loc[kept, tally.counts[0]], ignored, visits)):
        _report_conflicts(rows, tally, kinds, records)
        _drop_repeats(rows, tally, records, records.duplicated())
        return
    repeated = _second_copy(records, visits) | _same_identifier(ignored.loc[kept], records)
    _drop_repeats(rows, tally, records, repeated)
    _report_equal_rows(rows, tally, records[~repeated], visits[~repeated], stated=stated)


def _is_export(
    tally: Tally,
    source: Source,
    own: pd.DataFrame,
    visits: pd.Series,
    kinds: pd.Series,
    records: pd.Series,
) -> bool:
    """Whether a row is a fish or a few, and not a visit's total."""
    counts = own[tally.counts[0]].dropna()
    dated = tally.date in source.form or bool((own[tally.date] != "").all())
    of_fish = dated or source.ignored.numbered or not source.form.isdisjoint(tally.labels)
    if of_fish and (counts == 1).all():
        return True
    told_apart = (kinds.groupby(visits).nunique() > 1).mean() >= _SHARE_OF_VISITS
    told_apart |= any(map(_LENGTH.fullmatch, source.ignored.cells.columns))
    if not dated:
        return bool(told_apart and counts.median() <= 1)
    several = records.groupby(visits).nunique() > 1
    return bool(told_apart or (several.sum() >= _FEWEST_COPIED and several.mean() > 0.5))


def _is_grid(counts: pd.Series, ignored: pd.DataFrame, visits: pd.Series) -> bool:
    """Whether each visit has a total for the same few things, such as two traps or two sexes."""
    if visits.nunique() < _FEWEST_COPIED or not counts.median() > 1 or ignored.columns.empty:
        return False
    things = numbered(ignored.loc[visits.index])
    return bool(things.groupby(visits).nunique().mean() >= 0.8 * things.nunique() > 1)


def _first_of(groups: pd.Series, labels: pd.Index) -> pd.Series:
    """For some rows, the label of the first row of their group."""
    return groups.index.to_series().groupby(groups).transform("first")[labels]


def _also_at(rows: Rows, firsts: pd.Series) -> pd.Series:
    return "also at " + rows.places()[firsts].set_axis(firsts.index)


def _report_conflicts(rows: Rows, tally: Tally, kinds: pd.Series, records: pd.Series) -> None:
    conflicts = kinds.index[kinds.duplicated() & ~records.duplicated()]
    if conflicts.empty:
        return
    firsts = _first_of(kinds, conflicts)
    own, other = (
        rows.frame.loc[i, tally.counts].fillna(-1).to_numpy() for i in (conflicts, firsts)
    )
    differing = np.array(tally.counts)[(own != other).argmax(axis=1)]
    tally.report(
        rows,
        "error",
        conflicts,
        "two different rows are for the same week or day, with nothing to tell them apart",
        f"Correct the one that is wrong. {tally.if_both_real}",
        detail=_also_at(rows, firsts) + ", with another " + differing,
    )
    rows.drop(rows.frame.index.isin(conflicts), faulty=True)


def _drop_repeats(rows: Rows, tally: Tally, records: pd.Series, repeated: pd.Series) -> None:
    repeats = records.index[repeated].intersection(rows.frame.index)
    firsts = _first_of(records, repeats)
    firsts = firsts[firsts.isin(rows.frame.index)]
    if len(firsts):
        remedy = f"Do nothing if it was entered twice. {tally.if_both_real}"
        detail = _also_at(rows, firsts)
        tally.report(rows, "warning", firsts.index, EXACT_REPEAT, remedy, detail=detail)
    rows.drop(rows.frame.index.isin(repeats))


def _second_copy(records: pd.Series, visits: pd.Series) -> pd.Series:
    """The second half of a file that was pasted twice, row for row."""
    half = len(records) // 2
    first, second = records.to_numpy()[:half], records.to_numpy()[half:]
    pasted = half >= _FEWEST_COPIED and np.array_equal(first, second) and visits.nunique() > 1
    # Rows that go round in a shorter cycle are a pattern, and no paste.
    cycles = (n for n in range(1, half // 2 + 1) if half % n == 0)
    pasted = pasted and not any(np.array_equal(first[n:], first[:-n]) for n in cycles)
    return pd.Series(pasted & (np.arange(len(records)) >= half), records.index)


def _same_identifier(ignored: pd.DataFrame, records: pd.Series) -> pd.Series:
    """Equal rows that carry one fish's tag or one record's id."""
    later = records.duplicated()
    repeated = pd.Series(False, records.index)
    for name in filter(IDENTIFIER.fullmatch, ignored.columns):
        filled = ignored[name] != ""
        distinct = ignored.loc[filled & ~later, name]
        # A tag that most rows share with another marks a batch, not a fish.
        if len(distinct) > 1 and distinct.nunique() >= 0.9 * len(distinct):
            repeated |= later & filled & (later[filled].mean() <= 0.5)
    return repeated


def _report_equal_rows(
    rows: Rows, tally: Tally, records: pd.Series, visits: pd.Series, *, stated: bool
) -> None:
    """Equal rows all count. Say so, unless the user has, and say where they look pasted."""
    later = records.duplicated()
    if not later.any():
        return
    if len(pasted := _looks_pasted(records, visits)):
        message = "these rows repeat earlier ones as if they were pasted twice, and all are counted"
        remedy = "Compare them with the field sheets. Equal rows can be different fish."
        tally.report(rows, "warning", pasted, message, remedy)
    elif not stated:
        tally.report(
            rows,
            "warning",
            records.index[later][:1],
            "the file has many rows for a visit, so equal rows are taken as different fish",
            "Do nothing if a row is one fish or a count of like fish.",
            detail=pd.Series(f"{later.sum():,} rows equal an earlier one", records.index),
        )


def _looks_pasted(records: pd.Series, visits: pd.Series) -> pd.Index:
    """Rows of visits that come again, whole and in a run; or every row, an even number of times."""
    copies = records.value_counts()
    # Fish of one kind come in pairs by chance, but not many kinds at once.
    fewest = _FEWEST_COPIED * (1 if (copies == 2).any() else 2)
    if len(copies) > fewest and (copies % 2 == 0).all() and copies.min() <= 4:
        return records.index[records.duplicated()]
    block = (visits != visits.shift()).cumsum()
    contents = pd.util.hash_pandas_object(records, index=False).groupby(block)
    again = contents.sum().duplicated()
    run = again.groupby((~again).cumsum()).transform("sum")
    # In a file that is not sorted by visit, single rows come again by chance.
    in_order = (~again).sum() <= 1.5 * visits.nunique()
    telling = (run >= _FEWEST_COPIED) | (contents.size() >= _FEWEST_COPIED)
    return records.index[block.map(again & telling & in_order).to_numpy(bool)]
