"""Rows that share a key: exact repeats count once, and different rows are a conflict."""

import numpy as np
import pandas as pd

from sealamprey.inputs.rows import Rows

RELATIVE_TOLERANCE = 1e-9


def resolve_repeats(rows: Rows) -> None:
    table = rows.table
    if not table.key:
        return
    key = list(table.key)
    if table.conflict == "latest":
        _keep_latest(rows, key)
        return
    sharing = rows.frame.duplicated(key, keep=False)
    if table.keyed_by:
        sharing &= rows[table.keyed_by].notna() & (
            rows[table.keyed_by].notna().groupby(_groups(rows, key)).transform("sum") > 1
        )
    if not sharing.any():
        return
    groups = _groups(rows, key)[sharing]
    differences = _differences(rows, groups)
    conflict = (differences != "").groupby(groups).transform("any")
    conflict = conflict.reindex(rows.frame.index, fill_value=False)
    later = groups.duplicated().reindex(rows.frame.index, fill_value=False)
    first = "also at " + rows.places()[sharing].groupby(groups).transform("first")

    named = [name for name in key if rows.has(name).any()]
    message = f"two different rows have the same {', '.join(named)}"
    if table.conflict == "error":
        detail = first + ", with another " + differences
        differs = (differences != "").reindex(rows.frame.index, fill_value=False)
        rows.error(differs, named[-1], message, "Correct or delete one of them.", detail=detail)
    else:
        remedy = "Give each its own id."
        rows.warn(
            conflict,
            named[-1],
            f"{message}, so both are set aside",
            remedy,
            detail=first.mask(~later[sharing], ""),
        )
    message = "an exact repeat of another row, counted once"
    rows.warn(later & ~conflict, named[-1], message, "Delete the repeat.", detail=first)
    _fill_from_repeats(rows, groups)
    rows.whole = rows.whole and not (table.conflict == "error" and conflict.any())
    rows.drop(later | conflict)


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
    by_design = rows.of_source(lambda source: source.commission).astype(bool)
    repeat = frame.duplicated([*key, "year"]) & ~differs & ~differs.groupby(groups).transform("any")
    message = "an exact repeat of another row, counted once"
    rows.warn(repeat & ~by_design, "plot", message, "Delete the repeat.")
    region = frame["region"].replace("", None).groupby(groups).transform("last")
    frame["region"] = region.fillna("").astype(str)
    rows.drop(earlier)
