"""Rows that share a key: repeats count once, parts of a total add up, and others conflict."""

import numpy as np
import pandas as pd

from sealamprey.inputs.parsing.body import IS_TOTAL
from sealamprey.inputs.parsing.ignored import ignored_cells, told_apart
from sealamprey.inputs.rows import Rows

RELATIVE_TOLERANCE = 1e-9
EXACT_REPEAT = "an exact repeat of another row, counted once"
IF_A_REPEAT = "Do nothing if it was entered twice. If both are real, tell them apart in a column."


def resolve_repeats(rows: Rows) -> None:
    table = rows.table
    if not table.key:
        return
    key = list(table.key)
    if table.conflict == "latest":
        _keep_latest(rows, key)
        return
    if table.keyed_by:
        _forget_unfit_alias(rows, key, table.keyed_by)
    groups = _sharing(rows, key)
    if groups.empty:
        return
    parts, differs_in = told_apart(rows, groups)
    if table.adds:
        parts = parts.drop(_set_totals_aside(rows, groups))
        _count_once(rows, parts, pd.Series("", parts.index))
        _add_parts(rows, _sharing(rows, key), differs_in)
    else:
        _count_once(rows, groups, differs_in.mask(parts.duplicated(), ""))


def _set_totals_aside(rows: Rows, groups: pd.Series) -> pd.Index:
    """The rows that an ignored column calls the total of the others with their key."""
    cells = ignored_cells(rows, groups.index).fillna("")
    named = cells.map(lambda cell: bool(IS_TOTAL.fullmatch(cell))).any(axis=1).astype(bool)
    # Excel labels a subtotal "1998 Total". A remark can end so too, so the row must hold the sum.
    counts = rows[rows.table.adds[0]][groups.index]
    subtotal = cells.map(lambda cell: cell.casefold().endswith("total")).any(axis=1).astype(bool)
    named |= subtotal & (2 * counts == counts.groupby(groups).transform("sum"))
    totals = groups.index[named & (~named).groupby(groups).transform("any")]
    where, count = rows.frame.index.isin(totals), rows.table.adds[0]
    rows.set_aside(where, count, "the row is a total", "Check that its parts are all there.")
    return totals


def _sharing(rows: Rows, key: list[str]) -> pd.Series:
    """The rows that share their key with another, each with the number of its group."""
    groups = _groups(rows, key)
    if rows.table.keyed_by:
        groups = groups[rows[rows.table.keyed_by].notna()]
    return groups[groups.duplicated(keep=False)]


def _forget_unfit_alias(rows: Rows, key: list[str], name: str) -> None:
    """An optional column that was found by an alias must not turn a sound file into conflicts."""
    aliased = rows.whose_source(lambda source: name in source.aliased)
    groups = _sharing(rows, key)
    if groups.empty or not aliased.any():
        return
    differs = (_differences(rows, groups) != "").groupby(groups).transform("any")
    clashes = differs.reindex(rows.frame.index, fill_value=False) & aliased
    rows.warn(
        clashes,
        name,
        f"different rows share this value, so the column is not read as {name}",
        "If they are of different streams, name that column under `columns` in config.yaml.",
    )
    rows.frame[name] = rows[name].mask(rows["_source"].isin(rows["_source"][clashes]))


def _count_once(rows: Rows, groups: pd.Series, differs_in: pd.Series) -> None:
    """Keep one row of each group. `differs_in` names an ignored column that sets a row apart."""
    table = rows.table
    differences = _differences(rows, groups)
    conflict = _on_all(rows, (differences != "").groupby(groups).transform("any"))
    later = _on_all(rows, groups.duplicated())
    first = "also at " + rows.places()[groups.index].groupby(groups).transform("first")

    named = [name for name in table.key if rows.has(name).any()]
    message = f"two different rows have the same {', '.join(named)}"
    if table.conflict == "error":
        remedy = "Correct the one that is wrong."
        if table.adds:
            remedy += " If both are real, tell them apart in a column, and they are added up."
        else:
            remedy += " If both are real, choose one with `where` in config.yaml."
        detail = first + ", with another " + differences
        rows.error(_on_all(rows, differences != ""), named[-1], message, remedy, detail=detail)
    else:
        rows.warn(
            conflict,
            named[-1],
            f"{message}, so both are set aside",
            "Give each its own id.",
            detail=first.where(groups.duplicated(), ""),
        )
    apart = _on_all(rows, differs_in != "")
    remedy = IF_A_REPEAT if table.adds else f"Do nothing unless its {named[-1]} is wrong."
    rows.warn(later & ~conflict & ~apart, named[-1], EXACT_REPEAT, remedy, detail=first)
    rows.warn(
        later & ~conflict & apart,
        named[-1],
        f"the row has the same {', '.join(named)} and values as another, but differs in a column "
        "that is not read; the table holds one such row, so they are used once",
        "If they are two things, give each its own name. If they are parts, give their total.",
        detail=first + ", with another " + differs_in,
    )
    _fill_from_repeats(rows, groups)
    rows.whole = rows.whole and not (table.conflict == "error" and conflict.any())
    rows.drop(later | conflict)


def _add_parts(rows: Rows, groups: pd.Series, differs_in: pd.Series) -> None:
    if groups.empty:
        return
    adds = list(rows.table.adds)
    later = _on_all(rows, groups.duplicated())
    first = rows.places()[groups.index].groupby(groups).transform("first")
    rows.warn(
        later,
        adds[0],
        f"rows with one key differ in a column that is not read, so their {' and '.join(adds[:2])}"
        f"{' and other counts' * (len(adds) > 2)} are added up",
        "Do nothing if they are parts of a total. To keep only some, use `where` in config.yaml.",
        detail="added to " + first + ", which has another " + differs_in[groups.index],
    )
    parts = rows.frame.loc[groups.index, adds]
    rows.frame.loc[groups.index, adds] = parts.groupby(groups).transform("sum", min_count=1)
    rows.merged += int(later.sum())
    rows.drop(later)


def _on_all(rows: Rows, some: pd.Series) -> pd.Series:
    return some.reindex(rows.frame.index, fill_value=False)


def _groups(rows: Rows, key: list[str]) -> pd.Series:
    return rows.frame.groupby(key, dropna=False, sort=False).ngroup()


def _differences(rows: Rows, groups: pd.Series) -> pd.Series:
    """For each row, a column in which it differs from its group's first; "" for none.

    A file that lacks a column says nothing about it, but an empty cell differs from a filled one.
    """
    differences = pd.Series("", groups.index)
    for column in reversed(rows.table.columns):
        values = rows[column.name][groups.index]
        present = rows.has(column.name)[groups.index]
        if not column.is_text:
            values = values.fillna(np.inf)
        first = values.where(present).groupby(groups).transform("first")
        same = (
            values == first if column.is_text else np.isclose(values, first, RELATIVE_TOLERANCE, 0)
        )
        differences = differences.mask(present & ~same, column.name)
    return differences


def _fill_from_repeats(rows: Rows, groups: pd.Series) -> None:
    """Give the row that stays the columns that only its repeat's file has."""
    for column in rows.table.columns:
        values = rows[column.name][groups.index]
        present = rows.has(column.name)[groups.index]
        given = values.where(present).groupby(groups).transform("first")
        rows.frame.loc[groups.index, column.name] = given.fillna(values)


def _keep_latest(rows: Rows, key: list[str]) -> None:
    """A plot is listed again each year, and for each treatment. Its latest area counts."""
    frame = rows.frame = rows.frame.sort_values("year", kind="stable", na_position="last")
    groups = _groups(rows, key)
    latest = frame["area_ha"].groupby(groups).transform("last")
    earlier = frame.duplicated(key, keep="last")
    differs = (frame["area_ha"] - latest).abs() > 1e-6 * latest
    rows.warn(
        differs,
        "area_ha",
        "the plot's area differs between its rows, so the latest is used",
        "Correct the area that is wrong.",
        detail="plot " + frame["plot"] + " is " + latest.map("{:.6g} ha".format).astype(str),
    )
    repeat = frame.duplicated([*key, "year"]) & ~differs & ~differs.groupby(groups).transform("any")
    repeat &= ~rows.of_commission  # Its files repeat a plot by design.
    if repeat.any():
        parts, differs_in = told_apart(rows, _groups(rows, [*key, "year"]))
        exact = parts.duplicated()
        rows.warn(repeat & exact, "plot", EXACT_REPEAT, "Do nothing unless its plot is wrong.")
        rows.warn(
            repeat & ~exact,
            "plot",
            "the plot is listed again with the same area, which is used once",
            "If these are two plots, give each its own name.",
            detail="with another " + differs_in,
        )
    region = frame["region"].replace("", None).groupby(groups).transform("last")
    frame["region"] = region.fillna("").astype(str)
    rows.drop(earlier)
