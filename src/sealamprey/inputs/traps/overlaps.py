"""Days and weeks that two stacked files both hold. They count once, or are two traps."""

from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.schema import fold_header
from sealamprey.inputs.traps.effort import CONDITIONS
from sealamprey.inputs.traps.keys import SEASON, WEEK, is_among, numbered
from sealamprey.inputs.traps.tally import RELEASES, Tally

#: Two files that agree on this many days or weeks are copies, whatever else differs.
_AGREEING = 3


def resolve_overlaps(rows: Rows, tally: Tally) -> None:
    frame = rows.frame[rows.kept]
    sources = list(frame["_source"].unique())
    if len(sources) < 2:
        return
    holders = frame[[*tally.key, "_source"]].drop_duplicates()
    holders = holders[holders.duplicated(tally.key, keep=False)]
    by_week = holders.groupby(tally.key)["_source"].agg(list)
    pairs = {pair for held in by_week for pair in combinations(sorted(map(sources.index, held)), 2)}
    for first, second in sorted(pairs):
        overlap = _overlap(rows, tally, sources[first], sources[second])
        if len(overlap.frame):
            overlap.resolve()


def name_gear_of_copies(catches: Rows) -> None:
    """A file without gears that repeats another's catches has that gear, and not the default."""
    frame, named = catches.frame[catches.kept], catches.has("gear")[catches.kept]
    if named.all() or not named.any():
        return
    time = [*WEEK, "date"]
    plain = frame[~named].groupby(time, as_index=False)["caught"].sum()
    geared = frame[named].groupby([*time, "gear"], as_index=False)["caught"].sum()
    both = plain.merge(geared, on=time, suffixes=("", "_there"))
    for (*season, gear), shared in both.groupby([*SEASON, "gear"]):
        copied = (shared["caught"] == shared["caught_there"]).all()
        if copied and (shared["caught"] > 0).sum() >= _AGREEING:
            own = (catches.frame[SEASON] == season).all(axis=1) & ~catches.has("gear")
            own &= catches["gear"] != gear
            catches.warn(
                own & (own.cumsum() == 1),
                "gear",
                "the file names no gear and repeats another's catches, so it takes that one's gear",
                "If it is of another gear, give it `values: {gear: NAME}` in config.yaml.",
                detail=pd.Series(f"read as {gear}", own.index),
            )
            catches.frame.loc[own, "gear"] = gear


def _is_daily(own: pd.DataFrame, tally: Tally, source: Source) -> bool:
    """Whether a file's dates are those of visits. One date a week only labels the weeks."""
    if (own[tally.date] == "").any():
        return False
    dates = own.groupby(tally.key)[tally.date].nunique()
    few = tally.date in source.form and len(dates) < _AGREEING
    return bool((dates > 1).any() or few or own["_by_fish"].any() or tally is RELEASES)


def _overlap(rows: Rows, tally: Tally, first: Source, second: Source) -> "_Overlap":
    live = rows.frame[rows.kept]
    files = {source: live[live["_source"] == source] for source in (first, second)}
    daily = {source: _is_daily(own, tally, source) for source, own in files.items()}
    mixed = daily[first] != daily[second]
    if mixed and daily[second]:  # Of two that agree, the finer file stays.
        first, second = second, first
    on = [*tally.key, *[tally.date] * all(daily.values())]
    on += [n for n in tally.labels if all((own[n] != "").any() for own in files.values())]
    kept, other = files[first], files[second]
    frame = pd.concat([kept[is_among(kept, other, on)], other[is_among(other, kept, on)]])
    counts = [tally.counts[0]]
    counts += [
        name for name in tally.counts[1:] if name in first.headers and name in second.headers
    ]
    units = numbered(frame[on])
    marks = pd.DataFrame(index=frame.index) if mixed else _shared_marks(frame, tally, first, second)
    weeks = kept.groupby(SEASON)["_position"]
    at_edge = (kept["_position"] == weeks.transform("min")) | (
        kept["_position"] == weeks.transform("max")
    )
    return _Overlap(
        rows,
        tally,
        frame,
        is_second=frame["_source"] == second,
        units=units,
        kinds=numbered(marks, units),
        counts=counts,
        by_day=tally.date in on,
        mixed=mixed,
        at_edge=at_edge.reindex(frame.index, fill_value=False),
    )


def _shared_marks(frame: pd.DataFrame, tally: Tally, first: Source, second: Source) -> pd.DataFrame:
    """The ignored columns and the time of day, as far as both files have them."""
    if frame.empty:
        return pd.DataFrame(index=frame.index)
    dates = {fold_header(s.headers.get(tally.date, "")) for s in (first, second)}
    shared = [n for n in first.ignored.cells if n in second.ignored.cells and n not in dates]
    parts = []
    for source in (first, second):
        own = frame[frame["_source"] == source]
        cells = source.ignored.cells.loc[own["_row"], shared].set_axis(own.index)
        parts.append(cells.assign(_clock=own[tally.clock].where(own[tally.clock] > 0, "")))
    filled = [name for name in parts[0] if all((part[name] != "").any() for part in parts)]
    return pd.concat(parts)[filled]


@dataclass(frozen=True)
class _Overlap:
    """The rows of two files for the units, days or weeks, that both hold."""

    rows: Rows
    tally: Tally
    frame: pd.DataFrame
    is_second: pd.Series
    units: pd.Series
    #: The units, split by what else both files say about a row.
    kinds: pd.Series
    counts: list[str]
    by_day: bool
    #: The first file goes by days and the second by weeks.
    mixed: bool
    #: The rows in the first file's first or last week of a season.
    at_edge: pd.Series

    def resolve(self) -> None:
        first, second = self._totals(~self.is_second), self._totals(self.is_second)
        equal = self.units.map((first == second).all(axis=1))
        by_fish = bool(self.frame["_by_fish"].any())
        enough = self.units.nunique() >= _AGREEING or (self.by_day and not by_fish)
        copies = bool(equal.all()) and enough
        everything = pd.Series(True, self.frame.index)
        alike = self._in_both(self.kinds, everything)
        if not copies and not alike.any():
            self._report_added()
            return
        if by_fish and not copies and not self.mixed:
            equal &= alike.groupby(self.units).transform("all")
        self._carry_over(equal)
        repeats = equal & self.is_second
        if self.mixed:  # The daily file starts or ends within a week that the other has whole.
            part = self.units.map((first <= second).all(axis=1)) & ~equal
            part &= self.at_edge.groupby(self.units).transform("any")
            repeats |= part & ~self.is_second
            conflicts = ~equal & ~part
        else:
            matched = self._matched() & ~equal
            repeats |= matched & self.is_second
            rest = ~equal & ~matched
            conflicts = self._in_both(self.kinds, rest)
            if not by_fish:  # A day that only a note sets apart is still the same day.
                unmatched = ~matched.groupby(self.units).transform("any")
                conflicts |= self._in_both(self.units, rest) & unmatched
        differing = self.units.map((first != second).idxmax(axis=1))
        self._finish(repeats, conflicts & self.is_second, differing)

    def _totals(self, side: pd.Series) -> pd.DataFrame:
        own = self.frame.loc[side, self.counts]
        return own.groupby(self.units[side]).sum(min_count=1).fillna(-1)

    def _in_both(self, groups: pd.Series, among: pd.Series) -> pd.Series:
        """Those of some rows whose group has such rows in each file."""
        first, second = groups[among & ~self.is_second], groups[among & self.is_second]
        return among & groups.isin(first) & groups.isin(second)

    def _matched(self) -> pd.Series:
        """The rows that have a counterpart of their own in the other file."""
        records = numbered(self.frame[self.counts], self.kinds)
        copy = records.groupby([records, self.is_second]).cumcount()
        return pd.DataFrame({"record": records, "copy": copy}).duplicated(keep=False)

    def _carry_over(self, equal: pd.Series) -> None:
        """Give the rows that stay what only their repeats' file records."""
        staying, going = equal & ~self.is_second, equal & self.is_second
        leading = self.units[staying].drop_duplicates()
        one_to_one = leading.map(self.units.value_counts()) == 2
        for name in ("marked", "hours_fished", *CONDITIONS):
            if name in self.counts or name not in self.frame:
                continue
            theirs = self.frame.loc[going, name].groupby(self.units[going])
            value = leading.map(theirs.mean() if name in CONDITIONS else theirs.sum(min_count=1))
            own = self.frame.loc[staying, name].groupby(self.units[staying]).sum(min_count=1)
            wanted = leading.map(own == 0 if name == "marked" else own.isna()) & value.notna()
            if name == "hours_fished":
                wanted &= one_to_one
            self.rows.frame.loc[leading.index[wanted], name] = value[wanted]

    def _elsewhere(self) -> pd.Series:
        """For each row, the other file's first row of its unit."""
        places = self.rows.places()[self.frame.index]
        first, second = (
            self.units.map(places[side].groupby(self.units[side]).first())
            for side in (~self.is_second, self.is_second)
        )
        return "also at " + first.where(self.is_second, second)

    def _report_added(self) -> None:
        self.tally.report(
            self.rows,
            "warning",
            self.frame.index[self.is_second],
            "another file has rows for this time that differ in a column that is not read, so "
            "both files' counts are added up",
            "Do nothing if they are different fish. If not, keep one file's rows with `where`.",
            detail=self._elsewhere(),
        )

    def _finish(self, repeats: pd.Series, conflicts: pd.Series, differing: pd.Series) -> None:
        rows, tally, index = self.rows, self.tally, self.frame.index
        unit, elsewhere = "day" if self.by_day else "week", self._elsewhere()
        tally.report(
            rows,
            "error",
            index[conflicts],
            f"two different rows are for the same {unit}, with nothing to tell them apart",
            f"Correct the one that is wrong. {tally.if_both_real}",
            detail=elsewhere + ", with another " + differing,
        )
        exact = not self.mixed and self._matched()[repeats].all()
        tally.report(
            rows,
            "warning",
            index[repeats],
            "an exact repeat of another file's row, counted once"
            if exact
            else f"another file holds this {unit} too, and it is counted once",
            f"Do nothing if the files overlap. {tally.if_both_real}",
            detail=elsewhere,
        )
        rows.drop(rows.frame.index.isin(index[conflicts]), faulty=True)
        rows.drop(rows.frame.index.isin(index[repeats]))
