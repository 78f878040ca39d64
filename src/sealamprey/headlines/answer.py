"""The latest headlines in words: the answer, whether to use it, and why."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from sealamprey.doubts.reasons import joined, reasons_in
from sealamprey.doubts.statuses.catalog import NO, STATUSES, USE, WITH_CARE, YES
from sealamprey.doubts.statuses.declaration import Status
from sealamprey.headlines import words
from sealamprey.headlines.table import latest
from sealamprey.results.headlines import QUANTITIES

#: The Commission's figure is told of where it is further than this from the best estimate.
MUCH = 0.1
USES = {YES: "fit to use", WITH_CARE: "use with care", NO: "do not use"}
STANDINGS = {"met": "meets its target", "above": "is above its target"}
TRENDS = {"unclear": "no clear trend", "rising": "rising", "falling": "falling", "": ""}


@dataclass(frozen=True)
class Concern:
    """One reason for care, and the headlines that it touches."""

    status: Status
    touches: list[str]

    def __str__(self) -> str:
        where = words.capitalized(words.listed(self.touches, most=6))
        return f"{where}. {self.status.brief}. {self.status.advice}."


def subject(row: Any) -> str:
    """Such as "Lake Huron, 2015, Adult Index"."""
    year = "" if pd.isna(row.year) else f"{row.year:.0f}"
    parts = [row.lake and words.lake_name(row.lake), year, QUANTITIES[row.quantity].label]
    return ", ".join(filter(None, parts))


def value(row: Any) -> str:
    if pd.isna(row.estimate):
        return "no estimate"
    return words.percent(row) if QUANTITIES[row.quantity].is_share else words.amount(row)


def verdict(row: Any) -> str:
    """The Commission's, with the figures that give it."""
    if not row.against_target:
        return ""
    mean, target = words.apart(row.three_year_mean, row.target)
    standing = STANDINGS[row.against_target]
    said = f"The Commission's three-year mean of {mean} {standing} of {target}."
    if other := other_verdict(row):
        said += f" By the best estimates, it {STANDINGS[other]}."
    return said


def other_verdict(row: Any) -> str:
    """That of the best estimates, where it is not the Commission's."""
    differs = row.against_target not in ("", row.best_against_target)
    return str(row.best_against_target) if differs else ""


def line(row: Any) -> str:
    use = "" if pd.isna(row.estimate) else f", {USES[row.use]}"
    far = abs(row.record - row.estimate) > MUCH * row.estimate
    theirs = f"The Commission's figure is {words.about(row.record)}." * bool(far)
    said = [
        f"{words.capitalized(subject(row))}: {value(row)}{use}.",
        theirs,
        verdict(row),
        row.note,
    ]
    return " ".join(filter(None, said))


def concerns(headlines: pd.DataFrame) -> list[Concern]:
    """The doubts of the latest headlines that their intervals do not allow for, gravest first."""
    touched: dict[str, list[str]] = {}
    for row in latest(headlines).itertuples():
        own = reasons_in(row.reasons)
        for reason in reasons_in(joined([row.reasons, row.record_reasons])):
            if USE[reason] != YES:
                whose = "" if reason in own else " (the Commission's)"
                touched.setdefault(reason, []).append(subject(row) + whose)
    return [Concern(STATUSES[reason], touched[reason]) for reason in reasons_in(joined(touched))]
