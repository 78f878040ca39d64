"""Dates as people type them. Their order is found from the file, and never guessed."""

import datetime
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import Cell, text_of
from sealamprey.inputs.parsing.times import without_clock

ORDERS = ["day_first", "month_first", "year_first"]
_MONTHS = (
    "january february march april may june july august september october november december",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
)
#: Excel's Long Date starts with the day of the week.
_WEEKDAY = re.compile(
    r"^(?:(mon|lundi)|(tues?|mardi)|(wed|wednes|mercredi)|(thu|thurs?|jeudi)|(fri|vendredi)"
    r"|(sat|satur|samedi)|(sun|dimanche))(?:day)?\b"
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_SEASON_MARGIN = pd.Timedelta(days=21)

_DAY_OR_MONTH = (
    "the file does not show whether the day or the month comes first",
    "Set reading.date_order to day_first or month_first.",
)
_YEAR_FIRST_OR_LAST = (
    "the file does not show whether the year comes first or last",
    "Set reading.date_order to year_first, day_first or month_first.",
)
_YEAR_FIRST = "the year is taken to come first", "If it does not, set reading.date_order."
_SWAP = "only the dates with a day over 12 are text, as when Excel swaps the others' day and month"
_SWAPPED = f"{_SWAP}, so these are swapped back", "Check them. To be rid of this, retype them."
_MAY_BE_SWAPPED = _SWAP, "Check each date, and write them all as 2011-06-28."
_SCATTERED = (
    "the days up to 12 are scattered, but in the others' season once day and month are swapped",
    "Excel may have swapped them. Retype them, or if they are right, set reading.date_order.",
)
_FEWEST_SCATTERED = 6


@dataclass
class Settled:
    #: As ISO dates, or "" where there is none.
    dates: pd.Series
    #: A date of the right year, where only the order of day and month is open.
    year: pd.Series | str = ""
    #: By each cause and remedy, the dates that are left open, and those that deserve a look.
    doubts: dict[tuple[str, str], pd.Series] = field(default_factory=dict)
    remarks: dict[tuple[str, str], pd.Series] = field(default_factory=dict)


def readings(cell: Cell) -> tuple[str, str, str]:
    """The ISO date that a cell is in each of the ORDERS; "" for none."""
    text = without_clock(text_of(cell)).casefold()
    if named := _WEEKDAY.match(text):  # A date on another day of the week has a slip in it.
        first, second, third = (
            date
            if date and datetime.date.fromisoformat(date).isoweekday() == named.lastindex
            else ""
            for date in readings(text[named.end() :].lstrip(",. "))
        )
        return first, second, third
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        date = (_EXCEL_EPOCH + datetime.timedelta(days=int(text[:5]))).isoformat()
        return (date if date < "2100" else "",) * 3
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = compact.groups() if compact else re.findall(r"\d+|[^\W\d]+", text)
    parts = [part for part in parts if part not in ("st", "nd", "rd", "th", "er")]
    if len(parts) != 3:
        return "", "", ""
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return (_iso(first, second, third),) * 3
    if ":" in text:  # A time of day alone: 12:30:05 is not 30 December 2005.
        return "", "", ""
    day_first, month_first = _iso(third, second, first), _iso(third, first, second)
    if not (first.isdigit() and second.isdigit()):
        return (day_first or month_first,) * 3
    may_start_with_year = re.fullmatch(r"\d\d([-/])\d\d\1\d\d", text)
    return day_first, month_first, _iso(first, second, third) if may_start_with_year else ""


def _iso(year: str, month: str, day: str) -> str:
    named = {
        number
        for names in _MONTHS
        for number, name in enumerate(names.split(), start=1)
        if len(month) >= 3 and name.startswith(month)
    }
    try:
        full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 50 else 1900)
        date = datetime.date(full, named.pop() if len(named) == 1 else int(month), int(day))
    except (ValueError, OverflowError):
        return ""
    return date.isoformat() if 1900 <= date.year < 2100 else ""


def settle(read: pd.DataFrame, rows: pd.DataFrame) -> Settled:
    """One date for each row's `readings`. `rows` may have their `year` and `boat`."""
    day_first, month_first, year_first = (read[order] for order in ORDERS)
    year_last = day_first.mask(day_first == "", month_first)
    in_figures = (day_first != year_first) | (month_first != year_first)
    if in_figures.any() and (year_first[in_figures] != "").all():
        starts_with_year = _starts_with_year(year_first, year_last, rows.get("year"))
        if starts_with_year is None:
            return Settled(
                year_first.mask(in_figures, ""), doubts={_YEAR_FIRST_OR_LAST: in_figures}
            )
        if starts_with_year:
            return Settled(
                year_first, remarks={_YEAR_FIRST: in_figures & (in_figures.cumsum() == 1)}
            )
    dates = _by_writer(day_first, month_first, rows.get("boat", pd.Series("", read.index)))
    settled = Settled(dates, year_last, {_DAY_OR_MONTH: (dates == "") & (year_last != "")})
    _swap_back(settled, typed=in_figures & (dates != ""))
    _doubt_scattered(settled)
    return settled


def _starts_with_year(first: pd.Series, last: pd.Series, years: pd.Series | None) -> bool | None:
    """For dates such as 26-05-04. None where the file does not show it.

    In a table of field work, the day changes from row to row far more often than the year does.
    """
    known = first != ""
    if (last[known] == "").any():
        return True
    of_first, of_last = (dates[known].str[:4].astype(int) for dates in (first, last))
    if years is not None and years.dtype.kind == "f" and years[known].notna().any():
        agree = [(each == years[known]).sum() for each in (of_first, of_last)]
        return None if agree[0] == agree[1] else bool(agree[0] > agree[1])
    unrest = [each.nunique() * (each != each.shift()).sum() for each in (of_first, of_last)]
    # A few days of one month may as well be the same day of a few years.
    clear = 2 if first[known].str[5:7].nunique() > 1 else 16
    return None if max(unrest) < clear * min(unrest) else bool(unrest[0] < unrest[1])


def _swap_back(settled: Settled, typed: pd.Series) -> None:
    """Excel takes 04/05 in its own order, and leaves 13/05 as text if it is then no date."""
    dates = settled.dates
    stored = ~typed & (dates != "")
    if not (typed.any() and (dates[typed].str[8:] > "12").all()):
        return
    if (dates[stored].str[8:] > "12").any():
        return
    swapped = _swapped(dates)
    if not (differs := stored & (swapped != dates)).any():
        return
    as_they_are, once_swapped = (
        _days_from(each[differs], dates[typed]) for each in (dates, swapped)
    )
    if 2 * once_swapped < as_they_are:
        settled.dates, settled.remarks[_SWAPPED] = dates.mask(differs, swapped), differs
    elif once_swapped <= 2 * as_they_are:
        settled.dates, settled.doubts[_MAY_BE_SWAPPED] = dates.mask(differs, ""), differs


def _doubt_scattered(settled: Settled) -> None:
    """The same fault, once the text has been made into dates too."""
    dates = settled.dates
    late = dates.str[8:] > "12"
    early = ~late & (dates != "") & (_swapped(dates) != dates)
    if min(dates[early].str[5:7].nunique(), dates[late].nunique()) < _FEWEST_SCATTERED:
        return
    as_they_are, once_swapped = (
        _days_from(d[early], dates[late]) for d in (dates, _swapped(dates))
    )
    if once_swapped <= 12 and as_they_are > 45:
        settled.dates, settled.doubts[_SCATTERED] = dates.mask(early, ""), early


def _swapped(dates: pd.Series) -> pd.Series:
    return dates.str[:5] + dates.str[8:] + "-" + dates.str[5:7]


def _days_from(dates: pd.Series, others: pd.Series) -> float:
    """How far, on average, the dates are from the nearest of the others in the calendar."""
    own, theirs = (pd.to_datetime(each).dt.day_of_year.unique() for each in (dates, others))
    apart = np.abs(own[:, None] - theirs)
    return float(np.minimum(apart, 366 - apart).min(axis=1).mean())


def _by_writer(day_first: pd.Series, month_first: pd.Series, writers: pd.Series) -> pd.Series:
    """One date for each pair of readings, or "" where the file cannot settle which.

    A writer, such as a boat, keeps to one order, which any of its days above 12 shows. A writer
    with no such day gets the order that puts its dates in the others' season, if only one does.
    """
    only_day = (day_first != "") & (month_first == "")
    only_month = (month_first != "") & (day_first == "")
    open_ = (day_first != month_first) & ~only_day & ~only_month
    shows_day = only_day.groupby(writers).transform("any")
    shows_month = only_month.groupby(writers).transform("any")

    dates = month_first.where(only_month, day_first).mask(open_, "")
    dates = dates.mask(open_ & shows_day & ~shows_month, day_first)
    dates = dates.mask(open_ & shows_month & ~shows_day, month_first)

    unsettled = open_ & ~shows_day & ~shows_month
    known = pd.to_datetime(dates[dates != ""], format="ISO8601")
    if writers.nunique() > 1 and unsettled.any() and len(known):
        season = (known.min() - _SEASON_MARGIN, known.max() + _SEASON_MARGIN)
        day_fits, month_fits = (
            pd.to_datetime(reading[unsettled], format="ISO8601")
            .between(*season)
            .groupby(writers)
            .transform("all")
            .reindex(dates.index, fill_value=False)
            for reading in (day_first, month_first)
        )
        dates = dates.mask(day_fits & ~month_fits, day_first)
        dates = dates.mask(month_fits & ~day_fits, month_first)
    return dates
