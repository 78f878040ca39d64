"""Checks of the units of treatment, against the surveys and the treatments."""

from collections.abc import Mapping

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.tributaries.catches import unit_lengths
from sealamprey.tributaries.units import matches

#: Under this mean length, a file's larvae were not measured in millimetres.
_SHORTEST_MEAN_MM = 18
#: A year without a larva is no chance where so many were to be expected, in so many streams.
_MANY_LARVAE, _SEVERAL_STREAMS = 30, 4


def check_tributaries(tables: Mapping[str, Rows]) -> None:
    if not (units := tables.get("treatment_units")) or not units.whole or units.frame.empty:
        return
    remedy = "Give the whole stream one row, or each of its reaches a name."
    rivers = units.frame[units["lentic"] != 1]
    is_divided = rivers.duplicated(["lake", "stream"], keep=False).reindex(units.frame.index)
    units.warn(
        (units["reach"] == "") & is_divided.eq(True),
        "reach",
        "the stream has other reaches, so this row is taken to be the rest of it",
        remedy,
    )
    if treatments := tables.get("stream_treatments"):
        # A long history has many streams that are no longer treated.
        is_recent = treatments["year"] > treatments["year"].max() - 10
        _warn_of_unknown(treatments, (_units_met(units, treatments) == 0) & is_recent)
    for name in ("backpack_plots", "habitat_transects"):
        if rows := tables.get(name):
            met = _units_met(units, rows)
            _warn_of_unknown(rows, met == 0)
            rows.error(
                (met > 1) & ~rows.frame.duplicated(["_source", "stream", "reach"]),
                "stream",
                "treatment_units has several units for this stream, and the row does not say which",
                "Give its reach, or if two lakes have this stream, give each a code of its own.",
            )
    if transects := tables.get("habitat_transects"):
        _transects_need_lengths(units, transects, tables.get("recruitment_surveys"))
    if larvae := tables.get("backpack_lengths"):
        mean = larvae["length_mm"].groupby(larvae["_source"], sort=False).transform("mean")
        is_short = (mean < _SHORTEST_MEAN_MM) & ~larvae["_source"].duplicated()
        message = "the file's larvae are too short to have been measured in millimetres"
        larvae.error(is_short, "length_mm", message, "Head the column length_cm, if it is so.")
        if plots := tables.get("backpack_plots"):
            _lengths_of_every_catch(plots, larvae)


def _lengths_of_every_catch(plots: Rows, larvae: Rows) -> None:
    """A year's lengths that were left out would pass for empty streams."""
    if not (plots.whole and larvae.whole):
        return
    if larvae.frame.empty:
        message = "larvae were caught, but backpack_lengths has none"
        plots.error(plots["catch"] > 0, "catch", message, "Add their lengths.")
        return
    is_bare = ~plots["year"].isin(larvae["year"]) & plots["catch"].isna()
    usual = len(larvae.frame) / max(plots["year"].isin(larvae["year"]).sum(), 1)
    expected = usual * is_bare.groupby(plots["year"]).transform("sum")
    streams = plots["stream"].groupby(plots["year"]).transform("nunique")
    plots.error(
        is_bare
        & (expected > _MANY_LARVAE)
        & (streams >= _SEVERAL_STREAMS)
        & ~plots["year"].duplicated(),
        "year",
        "backpack_lengths has no larva of this year, though other years caught many",
        "Add that year's lengths. If none was caught, say so with a column catch of zeros.",
    )


def _units_met(units: Rows, rows: Rows) -> pd.Series:
    counts = matches(units.frame, rows.frame)["row"].value_counts()
    return counts.reindex(range(len(rows.frame)), fill_value=0).set_axis(rows.frame.index)


def _warn_of_unknown(rows: Rows, unknown: pd.Series) -> None:
    first = unknown & ~rows.frame[["stream", "reach"]].assign(unknown=unknown).duplicated()
    rows.warn(
        first,
        "stream",
        "treatment_units has no such stream or reach, so the plan does not use its rows",
        "Add it there, or correct its name.",
        values=(rows["stream"] + "/" + rows["reach"]).str.removesuffix("/"),
    )


def _transects_need_lengths(units: Rows, transects: Rows, surveys: Rows | None) -> None:
    lengths = unit_lengths(units.frame, surveys.frame if surveys else None)
    crossed = units.frame.index[matches(units.frame, transects.frame)["unit"]]
    units.warn(
        lengths.isna() & units.frame.index.isin(crossed),
        "habitat_ha",
        "the unit has transects but no length, so its habitat_ha is used instead",
        "Give its length in a column length_m.",
    )
