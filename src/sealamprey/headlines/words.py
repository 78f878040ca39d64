"""Numbers and doubts as a reader wants them."""

import math
from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd

from sealamprey.doubts.reasons import reasons_in
from sealamprey.doubts.statuses.catalog import STATUSES, USE, YES
from sealamprey.lake_names import NAMES, lake_number

MILLION = 1e6


def _step(value: float, figures: int) -> float:
    return 10.0 ** (math.floor(math.log10(abs(value))) - figures + 1) if value else 1.0


def _at(value: float, step: float) -> str:
    value = round(value / step) * step
    unit, word = (MILLION, "\u00a0million") if abs(value) >= MILLION else (1, "")
    return f"{value / unit + 0.0:,.{max(-round(math.log10(step / unit)), 0)}f}{word}"


def about(value: float, figures: int = 3) -> str:
    """So many significant figures, without a zero at the end of the decimals."""
    if pd.isna(value):
        return ""
    text, space, word = _at(value, _step(value, figures)).partition("\u00a0")
    return (text.rstrip("0").rstrip(".") if "." in text else text) + space + word


def _warranted(row: Any) -> float:
    """The step to round to: two or three figures, as the interval allows."""
    finest, coarsest = _step(row.estimate, 3), _step(row.estimate, 2)
    width = row.upper - row.lower
    return min(max(_step(width / 6, 1), finest), coarsest) if width > 0 else finest


def estimate(row: Any) -> str:
    return "" if pd.isna(row.estimate) else _at(row.estimate, _warranted(row))


def interval(row: Any) -> str:
    step = _warranted(row)
    limits = (_at(limit, min(step, _step(limit, 1))) for limit in (max(row.lower, 0), row.upper))
    return " to ".join(limits)


def amount(row: Any) -> str:
    """Such as 14,700 (14,200 to 15,300)."""
    return estimate(row) + ("" if pd.isna(row.lower + row.upper) else f" ({interval(row)})")


def percent(row: Any) -> str:
    form = ".0%" if row.estimate >= 0.095 else ".1%"
    limits = (
        "" if pd.isna(row.lower + row.upper) else f" ({row.lower:{form}} to {row.upper:{form}})"
    )
    return f"{row.estimate:{form}}{limits}"


def change(share: float) -> str:
    """Such as "down 39%"."""
    return (
        "unchanged" if abs(share) < 0.005 else f"{'up' if share > 0 else 'down'} {abs(share):.0%}"
    )


def listed(names: Iterable[str], most: int = 40) -> str:
    """As in "a, b and c", or "a, b and 3 more"."""
    names = list(names)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most} more"]
    between = "; " if any(", " in name for name in names) else ", "
    return " and ".join(filter(None, [between.join(names[:-1]), *names[-1:]]))


def apart(one: float, other: float) -> tuple[str, str]:
    """With enough figures to tell them apart."""
    figures = 5 if about(one) == about(other) else 3
    return about(one, figures), about(other, figures)


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def doubts(reasons: str, of: str = "", *, told: Collection[str] = ()) -> str:
    """A sentence for each reason that the interval does not allow for, unless `told` already."""
    untold = (reason for reason in reasons_in(reasons) if reason not in told)
    said = (STATUSES[reason].brief for reason in untold if USE[reason] != YES)
    text = " ".join(f"{sentence}." for sentence in said)
    return f"As for {of}: {text[0].lower()}{text[1:]}" if of and text else text


def lake_name(lake: str) -> str:
    """Lake Huron for Huron. Any other name stays as it is."""
    number = lake_number(lake)
    return f"Lake {NAMES[number - 1]}" if number else lake or "The lake"


def chance(share: float) -> str:
    """No model warrants more than "over 99%"."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"
