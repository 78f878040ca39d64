"""The two files of the Commission's status report."""

import numpy as np
import pandas as pd

from sealamprey.adults.index.judging import running_mean
from sealamprey.adults.status.metrics import YEARS_FROM_CONTROL
from sealamprey.commission.adults import lake_codes
from sealamprey.commission.cells import CommissionFile, as_cells
from sealamprey.lake_names import west_to_east

#: Each of the Commission's columns, as our metric and its column.
_METRICS = {
    "index": ("adults", "estimate"),
    "index.lo": ("adults", "lower"),
    "index.hi": ("adults", "upper"),
    "staff.days": ("staff_days", "estimate"),
    "tfmkgai": ("tfm_kg", "estimate"),
    "bayerkgai": ("bayer_kg", "estimate"),
    "trout": ("trout", "estimate"),
    "trout.lo": ("trout", "lower"),
    "trout.hi": ("trout", "upper"),
    "rate": ("marks", "estimate"),
    "rate.lo": ("marks", "lower"),
    "rate.hi": ("marks", "upper"),
    "index.3mn": ("adults", "three_year_mean"),
    "rate.3mn": ("marks", "three_year_mean"),
    "trout.3mn": ("trout", "three_year_mean"),
}
_EFFORTS = ("staff.days", "tfmkgai", "bayerkgai")
METRIC_COLUMNS = [
    *("lake", "spawner.year", "index", "index.lo", "index.hi"),
    *("treat.year", "staff.days", "tfmkgai", "bayerkgai"),
    *("trout.year", "trout", "trout.lo", "trout.hi", "rate", "rate.lo", "rate.hi", "season"),
    *("wound.unit", "index.3mn", "rate.3mn", "trout.3mn"),
    *(f"{name}.3mn" for name in _EFFORTS),
]
_SEASONS = {"spring": "spring", "autumn": "fall"}


def status_files(
    metrics: pd.DataFrame, rules: pd.DataFrame, index: pd.DataFrame | None
) -> list[CommissionFile]:
    """From `lake_metrics`, each lake's marking rule, and `adult_index`."""
    lakes = sorted(set(metrics["lake"]), key=west_to_east)
    targets, yearly = _targets(rules.reindex(lakes), index), _metrics(metrics, rules)
    return [
        CommissionFile("StatusTargets.csv", "Each lake's targets", as_cells(targets)),
        CommissionFile("StatusMetrics.csv", "Each lake's metrics in all years", as_cells(yearly)),
    ]


def _targets(rules: pd.DataFrame, index: pd.DataFrame | None) -> pd.DataFrame:
    names = {"target": "index.target", "target_lower": "intarg.lo", "target_upper": "intarg.hi"}
    of_index = pd.DataFrame(columns=list(names))
    if index is not None:
        of_index = index[index["method"] == "commission"].groupby("lake")[list(names)].last()
    columns = {"lake": lake_codes(rules.index.to_series()), "wound.target": rules["target"]}
    targets = pd.DataFrame(columns | {"wound.units": rules["stages"]})
    return targets.join(of_index.rename(columns=names))


def _metrics(metrics: pd.DataFrame, rules: pd.DataFrame) -> pd.DataFrame:
    keys = ["lake", "year"]
    table = metrics[keys].drop_duplicates()
    table = table.sort_values(keys, key=lambda c: c.map(west_to_east) if c.name == "lake" else c)
    table = table.set_index(keys, drop=False)
    by_key = metrics.set_index(keys)
    for name, (metric, column) in _METRICS.items():
        table[name] = by_key.loc[by_key["metric"] == metric, column]
    for name in _EFFORTS:
        table[f"{name}.3mn"] = np.nan
        for _, series in table.assign(estimate=table[name].astype(float)).groupby(level="lake"):
            table.loc[series.index, f"{name}.3mn"] = running_mean(series)
    rule = rules.reindex(table["lake"]).set_axis(table.index)
    table["treat.year"] = table["year"] - YEARS_FROM_CONTROL
    table["trout.year"] = table["year"] - rule["years_to_spawning"]
    table["season"], table["wound.unit"] = rule["season"].map(_SEASONS), rule["stages"]
    table = table.assign(lake=lake_codes(table["lake"]))
    return table.rename(columns={"year": "spawner.year"})[METRIC_COLUMNS]
