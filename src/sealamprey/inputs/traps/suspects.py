"""Records that are used as they are, but look like slips."""

import re

import pandas as pd

from sealamprey.inputs.parsing.ignored import ignored_cells, told_apart
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_header
from sealamprey.inputs.traps.equal_rows import IDENTIFIER
from sealamprey.inputs.traps.keys import SEASON, numbered
from sealamprey.inputs.traps.tally import Tally

#: One day's record this many weeks from the rest of its season may have a wrong date.
_FAR_WEEKS = 8
#: Where this share of the visits has several rows, that is the file's layout.
_LAYOUT_SHARE = 0.8
_KIND_OF_STREAM = re.compile(r"\s+(river|riv|r|creek|crk|cr|ck|brook|bk)\.?$", re.I)


def report_added_rows(rows: Rows, tally: Tally) -> None:
    """Rows of one visit that only an ignored column tells apart. They may be one record twice."""
    frame = rows.frame[rows.kept]
    every_visit = tally.visits(frame)
    for _, own in frame.groupby("_source", sort=False):
        visits = every_visit[own.index]
        visits = visits[visits.duplicated(keep=False)]
        if visits.empty:
            continue
        counts = own[tally.counts[0]]
        if counts.median() <= 1:
            _report_same_fish(rows, tally, visits)
            continue
        parts, differs_in = told_apart(rows, visits)
        added = visits.index[visits.duplicated() & ~parts.duplicated()]
        same_count = numbered(counts[visits.index].to_frame(), visits).duplicated()
        by_design = visits.nunique() >= _LAYOUT_SHARE * every_visit[own.index].nunique()
        tally.report(
            rows,
            "info" if by_design and same_count[added].mean() < 0.5 else "warning",
            added,
            "rows for one time differ in a column that is not read, so they are added up",
            "If one corrects or repeats the other, keep the right one with `where` in config.yaml.",
            detail="with another " + differs_in,
        )


def _report_same_fish(rows: Rows, tally: Tally, visits: pd.Series) -> None:
    for header, cells in ignored_cells(rows, visits.index).items():
        if not IDENTIFIER.fullmatch(fold_header(header)):
            continue
        tags = cells[cells != ""]
        copies = tags.value_counts()
        # A tag that many rows share marks a batch, not a fish.
        if len(copies) > 2 and copies.median() <= 2:
            again = numbered(tags.to_frame(), visits[tags.index]).duplicated()
            tally.report(
                rows,
                "warning",
                tags.index[again],
                "one fish has two rows for one time that differ in another column, and both count",
                "If it was entered twice, keep one of the rows with `where` in config.yaml.",
                detail=f"{header} " + tags,
            )


def report_lone_days(catches: Rows, tally: Tally) -> None:
    frame = catches.frame[catches.kept & catches["caught"].notna() & (catches["date"] != "")]
    days = frame.drop_duplicates([*SEASON, "date"]).sort_values("_position", kind="stable")
    position = days.groupby(SEASON)["_position"]
    nearest = pd.concat([position.diff(), position.diff(-1)], axis=1).abs().min(axis=1)
    tally.report(
        catches,
        "warning",
        days.index[(nearest > _FAR_WEEKS) & (position.transform("size") > 3)],
        f"the day is over {_FAR_WEEKS} weeks from all others of its season, and lengthens it",
        "Check its date.",
    )


def report_like_names(catches: Rows) -> None:
    """`Alder` and `Alder Cr` stay two streams, but one may be a slip for the other."""
    names = catches.frame[catches.kept].drop_duplicates(["lake", "stream"])
    bare = names["stream"].str.replace(_KIND_OF_STREAM, "", regex=True).str.casefold()
    first = names["stream"].groupby([names["lake"], bare]).transform("first")
    catches.warn(
        catches.frame.index.isin(names.index[first != names["stream"]]),
        "stream",
        "another stream has nearly this name, and the two are kept apart",
        "If they are one stream, write its name in one way.",
        detail="like " + first,
    )
