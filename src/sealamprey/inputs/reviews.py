"""Which row each problem is about, and the warnings that a user has reviewed.

A review covers each problem as it was when the review was first met. So those are remembered, by a
digest of the problem and of its row's values, and a row that changes is warned of again.
"""

import hashlib
import json
from collections.abc import Mapping

import pandas as pd

from sealamprey.inputs.corrections import SET, Corrections, Numbered, meets
from sealamprey.inputs.rows import Rows, shown
from sealamprey.inputs.tables.catalog import TABLES

PLACE = ["file", "sheet", "row"]
#: For each review, the digests of the problems that it covers.
Covered = dict[str, list[str]]
_LAPSED = "This is not the problem that was reviewed. To review it too, reword the review's reason."
#: The first of these that a row has says when it is from, and what it is of.
_YEARS, _SUBJECTS = ("year", "feeding_year"), ("stream", "plot", "animal_id", "lake")


def placed(rows: Rows, facts: pd.DataFrame) -> pd.DataFrame:
    """The facts of each row, under its place in its file."""
    place = {
        "file": rows.of_source(lambda source: source.file).astype(str),
        "sheet": rows.of_source(lambda source: source.sheet).astype(str),
        "row": rows["_row"].astype(int),
    }
    return facts.assign(**place).drop_duplicates(PLACE).set_index(PLACE)


def _facts_of(problems: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """A row that was never read has only a year, and that only if its file has just one."""
    places = pd.MultiIndex.from_frame(problems[PLACE].fillna({"row": -1}).astype({"row": int}))
    found = facts.reindex(places).set_axis(problems.index)
    for name in facts.columns.intersection(_YEARS):
        years = facts[name].groupby(level="file").agg(["min", "max"])
        only_year = problems["file"].map(years["min"].where(years["min"] == years["max"]))
        found[name] = found[name].fillna(only_year.where(problems["row"].notna()).astype(float))
    return found


def _first_of(facts: pd.DataFrame, names: tuple[str, ...]) -> pd.Series:
    return next((facts[name] for name in names if name in facts), pd.Series(None, facts.index))


def with_years(checks: pd.DataFrame, facts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each problem gets its row's `year` and `subject`, and each table's counts its latest year."""
    checks = checks.copy()
    for table, problems in checks[checks["table"].isin(list(facts))].groupby("table"):
        found, counts = _facts_of(problems, facts[table]), problems["rows_read"].notna()
        latest = _first_of(facts[table], _YEARS).astype(float).max()
        years = _first_of(found, _YEARS).astype(float).mask(counts, latest)
        checks.loc[problems.index, "year"] = years.round().astype("Int64")
        checks.loc[problems.index, "subject"] = (
            _first_of(found, _SUBJECTS).astype(object).fillna("")
        )
    return checks


def with_their_corrections(checks: pd.DataFrame) -> pd.DataFrame:
    """A problem in a row that a correction has changed says so: the file may show no fault."""
    place = ["table", *PLACE]
    changes = checks[checks["message"] == SET].drop_duplicates([*place, "correction"])
    if changes.empty:
        return checks
    numbers = changes["correction"].astype(str).groupby([changes[c] for c in place]).agg(", ".join)
    of_row = checks.join(numbers.rename("changed_by"), on=place)["changed_by"]
    told = checks["detail"] + "; the row was changed by correction " + of_row.fillna("")
    changed = of_row.notna() & (checks["level"] != "info")
    return checks.assign(detail=checks["detail"].mask(changed, told.str.removeprefix("; ")))


def reviewed(
    checks: pd.DataFrame,
    facts: Mapping[str, pd.DataFrame],
    corrections: Corrections,
    remembered: Covered,
) -> tuple[pd.DataFrame, Covered]:
    """The checks, with each reviewed warning as `info`; and what the reviews now cover."""
    checks, covered = checks.copy(), Covered()
    for table, own in facts.items():
        for review in corrections.of(table, reviews=True):
            warnings = checks[(checks["table"] == table) & (checks["level"] == "warning")]
            found = _facts_of(warnings, own)
            met = meets(found, review, TABLES[table])
            corrections.note(review, found[met])
            about = pd.concat([warnings[["message", "value"]], found], axis=1)[met]
            digests = [_digest(list(map(shown, row))) for row in about.itertuples(index=False)]
            name = _name(review)
            covered[name] = remembered.get(name, sorted(set(digests)))
            as_it_was = pd.Series(digests, about.index, str).isin(covered[name])
            marks = ["info", review.given.reason, review.number]
            checks.loc[about.index[as_it_was], ["level", "reviewed", "correction"]] = marks
            checks.loc[about.index[~as_it_was], "remedy"] = _LAPSED
    return checks, covered


def _name(review: Numbered) -> str:
    return f"{review.given.in_words}: {review.given.reason}"


def _digest(texts: list[str]) -> str:
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:12]
