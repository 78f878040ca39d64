"""Rows that sum the others of their week or day, and would count those fish twice."""

import pandas as pd

from sealamprey.inputs.parsing.body import IS_TOTAL
from sealamprey.inputs.parsing.ignored import ignored_cells
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.keys import numbered
from sealamprey.inputs.traps.tally import Tally

#: Without the word, a row is a total only if this share of at least three visits has one.
_SHARE_OF_VISITS, _FEWEST_VISITS = 0.8, 3
#: Two visits will do where each sum has so many fish, which chance seldom adds up to.
_LARGE_SUM = 20


def set_totals_aside(rows: Rows, tally: Tally) -> None:
    frame = rows.frame[rows.kept]
    week = ["_source", *(name for name in tally.key if name != "gear")]
    frame = frame[frame.duplicated(week, keep=False)]
    if frame.empty:
        return
    own_labels = frame[[name for name in ("gear", *tally.labels) if name in frame]]
    words = pd.concat([own_labels, ignored_cells(rows, frame.index)], axis=1)
    named = pd.Series(False, frame.index)
    for _, cells in words.items():
        named |= cells.isin([word for word in cells.dropna().unique() if IS_TOTAL.fullmatch(word)])
    named &= (~named).groupby(numbered(frame[week])).transform("any")

    visits, counts = numbered(frame[[*week, tally.date]]), frame[tally.counts[0]]
    by_visit = counts.groupby(visits)
    # Two rows of which one is empty prove nothing, so a sum needs two parts.
    telling = (counts > 0).groupby(visits).transform("sum") > 2
    is_sum = telling & (2 * counts == by_visit.transform("sum"))
    has_sum = is_sum[telling].groupby(visits).any()
    large_sums = has_sum.all() and (counts[is_sum] >= _LARGE_SUM).all()
    if len(has_sum) == 1 and large_sums:
        message = "the row equals the sum of the others for its time, and is added to them"
        remedy = "If it is their total, write Total in it."
        tally.report(rows, "warning", frame.index[is_sum & ~named], message, remedy)
    if len(has_sum) < (2 if large_sums else _FEWEST_VISITS) or has_sum.mean() < _SHARE_OF_VISITS:
        is_sum[:] = False
    elif (labels := numbered(words))[is_sum].nunique() == 1:  # Such as `All`, on quiet days too.
        is_sum |= (labels == labels[is_sum].iloc[0]) & (labels.nunique() > 1)

    totals = frame.index[named | is_sum]
    message = "the row is the total of others for its time, so it is set aside"
    tally.report(rows, "warning", totals, message, "Check that its parts are all there.")
    rows.drop(rows.frame.index.isin(totals))
