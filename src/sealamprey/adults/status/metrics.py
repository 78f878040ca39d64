"""Each lake's three metrics and its control effort, by the year of the spawners they bear on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sealamprey.adults.index.judging import running_mean, years_in_mean
from sealamprey.adults.index.record import standing
from sealamprey.doubts.reasons import qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.lake_names import west_to_east
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.origins import RECORD

METRICS = ["adults", "marks", "trout"]
EFFORT = ["staff_days", "tfm_kg", "bayer_kg"]
KEYS = ["lake", "metric", "year"]
#: Control kills the larvae that would have spawned so many years later.
YEARS_FROM_CONTROL = 2
#: Two measures of the marks are not one series if they differ by this factor. A judgement.
UNLIKE_FACTOR = 1.2
#: The best estimate, beside the figure by which the Commission judges; and what each column is.
BEST = {"recommended": "estimate", "recommended_lower": "lower", "recommended_upper": "upper"}
_EXTRAS = ["field_year", "three_year_mean", "target", "source"]


def lake_metrics(
    rules: pd.DataFrame,
    index: pd.DataFrame | None = None,
    surveys: pd.DataFrame | None = None,
    marking: pd.DataFrame | None = None,
    effort: pd.DataFrame | None = None,
    marking_method: str = "commission",
) -> pd.DataFrame:
    """From `adult_index`, `trout_surveys`, `marking_rates` and `control_effort`.

    `rules` has, by lake, the marks' `target`, `years_to_spawning`, and whether they are `assumed`.
    """
    parts = [] if index is None else list(_adults(index))
    of_trout = [*_marks(surveys, marking, marking_method), *_trout(surveys)]
    for rows in of_trout:
        rule = rules.reindex(rows["lake"]).set_axis(rows.index)
        rows = rows.assign(field_year=rows["year"], year=rows["year"] + rule["years_to_spawning"])
        rows["target"] = rule["target"].where(rows["metric"] == "marks")
        parts.append(qualified(rows, "assumed_rule", rule["assumed"].astype(bool)))
    if effort is not None:
        rows = effort.melt(["lake", "year"], EFFORT, "metric", "estimate").dropna(subset="estimate")
        later = {"field_year": rows["year"], "year": rows["year"] + YEARS_FROM_CONTROL}
        parts.append(rows.assign(**later, source="control_effort"))
    table = estimates_table(pd.concat(parts) if parts else [], KEYS, _EXTRAS)
    table = table.sort_values(KEYS, key=_order, ignore_index=True)
    table = table.astype({"metric": str, "year": int, "field_year": int, "three_year_mean": float})
    table["years_in_mean"] = np.nan
    for _, series in table[table["metric"].isin(METRICS)].groupby(["lake", "metric"]):
        table.loc[series.index, "three_year_mean"] = running_mean(series)
        table.loc[series.index, "years_in_mean"] = years_in_mean(series)
    best = [
        rows.assign(metric=metric, field_year=rows["year"]).query("method == 'recommended'")
        for metric, rows in (("adults", index), ("marks", marking))
        if rows is not None
    ]
    keys = ["lake", "metric", "field_year"]
    beside = stacked(best, [*keys, *BEST.values()]).set_axis([*keys, *BEST], axis=1)
    return table.merge(
        beside.astype({"metric": str, "field_year": int} | dict.fromkeys(BEST, float)), how="left"
    )


def best_estimates(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of `lake_metrics` or `lake_status`, with the recommended values where they have them.

    The Commission's figure then moves to the column `record`.
    """
    known = rows["recommended"].notna()
    values = {name: rows[best].where(known, rows[name]) for best, name in BEST.items()}
    return rows.assign(**values, record=rows["estimate"].where(known))


def _order(column: pd.Series) -> pd.Series:
    if column.name == "year":
        return column
    return column.map(west_to_east if column.name == "lake" else [*METRICS, *EFFORT].index)


def _adults(index: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for _, series in index[index["method"] == "commission"].groupby("lake"):
        rows = standing(series)
        source = np.where(rows["origin"] == RECORD, "index_history", "adult_index")
        yield rows.assign(metric="adults", field_year=rows["year"], source=source)


def _surveyed(surveys: pd.DataFrame, metric: str, columns: list[str]) -> pd.DataFrame:
    rows = surveys[["lake", "year", *columns]].dropna(subset=columns[0])
    rows = rows.set_axis(["lake", "year", "estimate", "lower", "upper"], axis=1)
    return rows.assign(metric=metric, source="trout_surveys", status=OK)


def _trout(surveys: pd.DataFrame | None) -> Iterator[pd.DataFrame]:
    if surveys is not None:
        yield _surveyed(surveys, "trout", ["cpe", "cpe_lower", "cpe_upper"])


def _marks(
    surveys: pd.DataFrame | None, marking: pd.DataFrame | None, method: str
) -> Iterator[pd.DataFrame]:
    """A rate in the trout file was published, and stands. The submissions give the other years.

    The recommended rate is another measure, so a lake that has it takes none from the trout file.
    """
    parts = []
    if surveys is not None:
        parts.append(_surveyed(surveys, "marks", ["marks", "marks_lower", "marks_upper"]))
    if marking is not None:
        own = marking[marking["method"] == method].dropna(subset="estimate")
        if method == "recommended":
            parts = [rows[~rows["lake"].isin(own["lake"])] for rows in parts]
        elif parts:
            own = qualified(own, "sources_disagree", own["lake"].isin(_unlike(parts[0], own)))
        parts.append(own.assign(metric="marks", source="marking_rates"))
    if parts:
        yield pd.concat(parts, ignore_index=True).drop_duplicates(["lake", "year"])


def _unlike(published: pd.DataFrame, computed: pd.DataFrame) -> pd.Index:
    """The lakes whose two rates differ in the years that have both, so that joined they jump."""
    both = published.merge(computed, on=["lake", "year"], suffixes=("", "_computed"))
    sums = both.groupby("lake")[["estimate", "estimate_computed"]].sum()
    return sums.index[sums.max(axis=1) > UNLIKE_FACTOR * sums.min(axis=1)]
