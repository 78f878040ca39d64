"""The tables of catches and recaptures as seasons: every week in order, fished or not."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.adults.traps.mark_recapture import Season

CONDITIONS = ["temperature_c", "discharge_m3s"]
#: Hours this close to the usual are a whole week: crews do not check a trap by the clock.
USUAL_WITHIN = 0.05
#: Where weeks are counted from 1 January, week 53 is the one or two days left of the year.
YEAR_END_WEEK, YEAR_END_SHARE = 53, 2 / 7
#: Weeks are filled up to this far from one that was fished. Traps are shut for months only between
#: runs, and a curve drawn across such a gap would invent one.
REACH = 4
#: A busy week has this share of the season's catch, and so many fish.
BUSY_SHARE, BUSY_FISH = 0.05, 20
#: A spike has this share of the catch, and so many times that of the weeks on either side.
SPIKE_SHARE, SPIKE_TIMES = 0.4, 8
#: No run stops for good after a week with this share of its peak and so many fish. So many weeks of
#: zeros that follow were typed ahead, or the trap was out.
ABRUPT_SHARE, ABRUPT_FISH, ZERO_WEEKS = 0.5, 10, 2


@dataclass(frozen=True)
class TrapSeason:
    """One season of one stream, from its first week of trapping or marking to its last."""

    #: The weeks' numbers, in order of time.
    weeks: np.ndarray
    #: Nothing is caught or recaptured in a week that was not fished.
    counts: Season
    #: 1 in a usual week, 0 in one that was not fished, and above 1 with more traps than usual.
    effort: np.ndarray
    #: In weeks: 1, but for the short week that ends a year.
    length: np.ndarray
    #: Temperature and log discharge (columns), in SDs from the stream's mean. 0 where unknown.
    conditions: np.ndarray
    lake: str = ""
    stream: str = ""
    year: int = 0
    gear: str = ""
    #: Whether weeks of zeros at its end were taken as not fished.
    zeros_dropped: bool = False

    @classmethod
    def of(cls, counts: Season, effort: np.ndarray | None = None) -> "TrapSeason":
        """Bare counts, in weeks numbered from 1."""
        weeks = np.arange(len(counts.caught)) + 1
        whole = np.ones(len(weeks))
        unknown = np.zeros((len(weeks), len(CONDITIONS)))
        return cls(weeks, counts, whole if effort is None else effort, whole, unknown)

    @property
    def keys(self) -> dict[str, str | int]:
        return {"lake": self.lake, "stream": self.stream, "year": self.year}

    @cached_property
    def unmarked(self) -> np.ndarray:
        return np.maximum(self.counts.caught - self.counts.recaptured.sum(axis=0), 0)

    @cached_property
    def counted(self) -> np.ndarray:
        """The weeks from the first that was fished to the last. Only their fish are in the run."""
        fished = self.effort > 0
        return (np.cumsum(fished) > 0) & (np.cumsum(fished[::-1])[::-1] > 0)

    @cached_property
    def beyond_reach(self) -> np.ndarray:
        """The middle of a long closure, of which the catches on either side say nothing."""
        near = np.convolve(self.effort > 0, np.ones(2 * REACH + 1))[REACH:-REACH]
        return self.counted & (near == 0)

    @cached_property
    def missed_its_run(self) -> bool:
        """Whether the trap has no record at all, or none while most of the marked fish passed."""
        unwatched = ~self.counted | (self.beyond_reach & ~self.counts.recaptured.any())
        unwatched[:-1] &= unwatched[1:]  # Marked fish may take a week to arrive.
        lost = self.counts.marked[unwatched & (self.counts.recaptured.sum(axis=1) == 0)]
        return not self.counted.any() or bool(2 * lost.sum() > self.counts.marked.sum())

    @property
    def gaps(self) -> np.ndarray:
        """The weeks of the run that were not fished, or fished in part."""
        return self.counted & (self.effort < 1)

    @cached_property
    def empty_amid_run(self) -> np.ndarray:
        """Weeks without a fish between two busy ones: often a closure that was written as zeros."""
        caught = self.counts.caught
        busy = caught >= max(BUSY_SHARE * caught.sum(), BUSY_FISH)
        empty = np.zeros(len(caught), bool)
        for before, after in pairwise(np.flatnonzero(caught)):
            empty[before + 1 : after] = busy[before] and busy[after]
        return empty & (self.effort > 0)

    @cached_property
    def spike(self) -> np.ndarray:
        """A week that towers over those beside it: a pulse of fish, or a slip of the keys."""
        fished = np.flatnonzero(self.effort > 0)
        catch, rate = (
            self.unmarked[fished],
            (self.unmarked / self.length)[fished] / self.effort[fished],
        )
        spike = np.zeros(len(self.weeks), bool)
        towers = rate[1:-1] > SPIKE_TIMES * np.maximum(rate[:-2], rate[2:]).clip(BUSY_FISH)
        spike[fished[1:-1]] = towers & (catch[1:-1] > SPIKE_SHARE * catch.sum())
        return spike

    @cached_property
    def recaptured_by_delay(self) -> np.ndarray:
        """By week of release (rows) and weeks until recovery (columns), up to the longest seen."""
        release, recovery = np.nonzero(np.triu(self.counts.recaptured))
        by_delay = np.zeros((len(self.weeks), (recovery - release).max(initial=0) + 1))
        by_delay[release, recovery - release] = self.counts.recaptured[release, recovery]
        return by_delay

    @property
    def fished_counts(self) -> Season:
        """The counts without the marks that went out in an unfished week and were never seen."""
        unseen = (self.effort == 0) & (self.counts.recaptured.sum(axis=1) == 0)
        return Season(self.counts.caught, self.counts.marked * ~unseen, self.counts.recaptured)


def trap_seasons(
    catches: pd.DataFrame, recaptures: pd.DataFrame | None, open_year: int | None = None
) -> list[TrapSeason]:
    """Each stream-year, with its gears summed. The user says that `open_year` is under way."""
    rows = _weekly_rows(catches)
    columns = {name: rows[name].to_numpy() for name in rows}
    cells: dict[object, np.ndarray] = {}
    if recaptures is not None:
        found = recaptures[recaptures["recaptured"] > 0]
        values = found[["release_week", "recovery_week", "recaptured"]].to_numpy(float)
        cells = {key: values[at] for key, at in found.groupby(SEASON).indices.items()}
    return [
        _season({name: values[at] for name, values in columns.items()}, cells.get(key), open_year)
        for key, at in rows.groupby(SEASON).indices.items()
    ]


def _weekly_rows(catches: pd.DataFrame) -> pd.DataFrame:
    """The rows with their place in time, their effort and length, and conditions in SDs."""
    optional = ["week_of_season", "share_fished", "hours_fished", *CONDITIONS]
    numbers = catches.reindex(columns=["week", "caught", "marked", *optional]).astype(float)
    rows = pd.concat([catches[[*SEASON, "gear"]], numbers], axis=1).reset_index(drop=True)
    ordered = rows["week_of_season"].notna().groupby([rows[k] for k in SEASON]).transform("all")
    rows["place"] = rows["week_of_season"].where(ordered, rows["week"])

    trap = [rows[name] for name in (*STREAM, "gear")]
    hours = rows["hours_fished"].where((rows["hours_fished"] > 0) & rows["caught"].notna())
    effort = hours / hours.groupby(trap).transform("median")
    effort = effort.mask((effort - 1).abs() <= USUAL_WITHIN, 1)
    year_end = rows["week"] == YEAR_END_WEEK
    short = effort.where(year_end & (effort <= YEAR_END_SHARE + USUAL_WITHIN))
    unfished_year_end = year_end & rows["caught"].isna()
    usual_year_end = short.groupby(trap).transform("mean").where(unfished_year_end)
    rows["length"] = short.fillna(usual_year_end).fillna(1)
    effort = (effort / rows["length"]).fillna(rows["share_fished"]).fillna(1)
    idle = rows["caught"].isna() | ((rows["hours_fished"] == 0) & (rows["caught"] == 0))
    rows["effort"] = effort.mask(effort == 0, 1).mask(idle, 0)

    flow = rows["discharge_m3s"]
    rows["discharge_m3s"] = np.log(flow.where(flow > 0))
    by_stream = rows.groupby(STREAM)[CONDITIONS]
    spread = by_stream.transform("std")
    rows[CONDITIONS] = (rows[CONDITIONS] - by_stream.transform("mean")) / spread[spread > 1e-9]
    return rows.fillna({"caught": 0, "marked": 0}).drop(columns=optional[:3])


def _season(
    rows: dict[str, np.ndarray], cells: np.ndarray | None, open_year: int | None
) -> TrapSeason:
    place = (rows["place"] - rows["place"].min()).astype(int)
    size = place.max() + 1
    weeks = _week_numbers(place, rows["week"].astype(int))
    caught, marked = (np.bincount(place, rows[name], size) for name in ("caught", "marked"))
    effort = _effort_of_gears(place, rows)
    zeros = _idle_zeros(caught, marked, is_open=rows["year"][0] == open_year) & (effort > 0)
    effort[zeros] = 0
    length = np.ones(size)
    np.minimum.at(length, place, rows["length"])

    recaptured = np.zeros((size, size))
    place_of = {week: at for at, week in enumerate(weeks.tolist())}
    for release, recovery, count in [] if cells is None else cells.tolist():
        if release in place_of and recovery in place_of and effort[place_of[recovery]] > 0:
            recaptured[place_of[release], place_of[recovery]] += count

    conditions = np.zeros((size, len(CONDITIONS)))
    for column, name in enumerate(CONDITIONS):
        known = ~np.isnan(rows[name])
        if known.any():
            order = np.argsort(place[known], kind="stable")
            at, values = place[known][order], rows[name][known][order]
            conditions[:, column] = np.interp(np.arange(size), at, values)

    used = np.flatnonzero((effort > 0) | (marked > 0))
    kept = slice(used[0], used[-1] + 1) if len(used) else slice(0, 1)
    return TrapSeason(
        weeks[kept],
        Season(caught[kept], marked[kept], recaptured[kept, kept]),
        effort[kept],
        length[kept],
        conditions[kept],
        lake=rows["lake"][0],
        stream=rows["stream"][0],
        year=int(rows["year"][0]),
        gear=" + ".join(sorted(set(rows["gear"][rows["effort"] > 0]) or set(rows["gear"]))),
        zeros_dropped=bool(zeros.any()),
    )


def _idle_zeros(caught: np.ndarray, marked: np.ndarray, *, is_open: bool) -> np.ndarray:
    """The weeks after the last fish, where the run cannot have ended there."""
    last = np.flatnonzero(caught + marked).max(initial=0)
    after = np.arange(len(caught)) > last
    abrupt = caught[last] >= max(ABRUPT_SHARE * caught.max(), ABRUPT_FISH) and last > 0
    return after & (after.sum() >= ZERO_WEEKS) & (abrupt or is_open)


def _week_numbers(place: np.ndarray, week: np.ndarray) -> np.ndarray:
    """Every week's number. An absent one counts back from the next, or else on from the last."""
    listed, first = np.unique(place, return_index=True)
    every = np.arange(listed[-1] + 1)
    after, before = listed.searchsorted(every), listed.searchsorted(every, "right") - 1
    counted_back = week[first][after] - (listed[after] - every)
    counted_on = week[first][before] + (every - listed[before])
    return np.where((counted_back >= 1) | (after == before), counted_back, counted_on)


def _effort_of_gears(place: np.ndarray, rows: dict[str, np.ndarray]) -> np.ndarray:
    """The mean effort of the gears that were in place, each weighed by its usual catch."""
    size = place.max() + 1
    fished, in_place = np.zeros(size), np.zeros(size)
    for gear in sorted(set(rows["gear"])):
        own = rows["gear"] == gear
        effort = np.zeros(size)
        np.maximum.at(effort, place[own], rows["effort"][own])
        if len(weeks := np.flatnonzero(effort)):
            usual_catch = (rows["caught"][own].sum() + 0.5) / effort.sum()
            fished += usual_catch * effort
            in_place[weeks[0] : weeks[-1] + 1] += usual_catch
    return fished / np.where(in_place > 0, in_place, 1)
