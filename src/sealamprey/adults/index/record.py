"""The Commission's record of the Adult Index. A year that was published is never recomputed."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying, doubts_of, each_joined, judged, without
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import VALUES, critical_value, stacked
from sealamprey.stats.origins import RECOMPUTED, RECORD, listed_years

_LAKE_YEAR = ["lake", "year"]


def with_record(index: pd.DataFrame, record: pd.DataFrame | None) -> pd.DataFrame:
    """The index, with each published year in the place of ours under `commission`.

    `origin` marks those, and the old years that the record lacks. The record has no standard
    errors, so they come from its intervals, which are ± t on the streams' degrees of freedom.
    """
    theirs = index["method"] == "commission"
    latest = index.groupby("lake")["year"].transform("max")
    old = theirs & index["estimate"].notna() & (index["year"] < latest)
    index = index.assign(origin=np.where(old, RECOMPUTED, ""), lake_wide_factor=np.nan)
    if record is None or record.empty:
        return index
    published = record.set_index(_LAKE_YEAR).astype(float)
    ours = index[theirs].set_index(_LAKE_YEAR).reindex(published.index)
    # Where the record has the very sum that we compute, our doubts about its streams hold.
    same = np.isclose(published["index"], ours["estimate"].astype(float), rtol=1e-4)
    status = without(doubts_of(ours), "no_cv").where(same, OK)
    half_width = (published["upper"] - published["lower"]) / 2
    values = (published["index"], half_width / critical_value(ours["streams"].astype(float) - 1))
    kept = ours.assign(
        **dict(zip(VALUES, (*values, published["lower"], published["upper"]), strict=True)),
        method="commission",
        status=each_joined(status, applying({"no_cv": half_width.isna()})),
        reasons="",
        in_doubt=ours["in_doubt"].where(same),
        origin=RECORD,
        lake_wide_factor=published["lake_wide_factor"],
    )
    replaced = theirs & index.set_index(_LAKE_YEAR).index.isin(published.index)
    both = stacked([index[~replaced], kept.reset_index()], list(index))
    return judged(both.astype({"year": int}))


def standing(series: pd.DataFrame) -> pd.DataFrame:
    """The rows of one lake and method that count in its means, trend and target.

    Up to the end of a record, those are the years that were published.
    """
    published = series["origin"] == RECORD
    return series[published | ~(series["year"] <= series.loc[published, "year"].max())]


def note(index: pd.DataFrame, great_lakes: Collection[str]) -> str:
    """What must stand beside figures that were recomputed. Only `great_lakes` were published."""
    without_record, said = [], []
    for lake, series in index[index["method"] == "commission"].groupby("lake"):
        counted = standing(series)
        years = counted.loc[counted["origin"] == RECOMPUTED, "year"]
        if len(years) and (series["origin"] == RECORD).any():
            said.append(
                f"index_history ends before {listed_years(years)}{f' in {lake}' * bool(lake)}, "
                "which is therefore recomputed by today's formula."
            )
        elif len(years) and lake in great_lakes:
            without_record.append(lake)
    if without_record:
        some = len(without_record) < index["lake"].nunique()
        where = f" in {', '.join(without_record)}" * some
        said.append(
            f"The Commission's index for earlier years{where} "
            "is recomputed by today's formula, whose intervals are far narrower than those "
            "published before 2021. List its AdultLakeThru file as index_history to keep those."
        )
    return " ".join(said)
