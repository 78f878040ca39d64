"""Both fills of the Adult Index, with each real index stream-year's estimate left out in turn."""

import os
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, record, show
from sealamprey.adults.index.commission import regression_fill
from sealamprey.adults.index.great_lakes import index_lakes
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import season_records
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.inputs.study import check_study
from sealamprey.stats.estimates import VALUES, lognormal


def read_records(files: list[Path]) -> pd.DataFrame:
    """The Commission's stream-years, with `scored` true for the measured index streams."""
    paths = {path.name: path for path in files}
    study = check_study({"stream_estimates": [{"path": name} for name in paths]}, paths, {})
    records = season_records(stream_runs(reported=study.tables["stream_estimates"]))
    in_index = [stream for lake in index_lakes(records, None, {}) for stream in lake.streams]
    return records.assign(scored=records["stream"].isin(in_index) & records["estimate"].notna())


def leave_out(records: pd.DataFrame, rows: list[int]) -> pd.DataFrame:
    """Fill these rows of one lake from their catches and all its other records."""
    held = records.loc[rows]
    rest = records[records["lake"] == held["lake"].iloc[0]].copy()
    rest.loc[rows, VALUES] = np.nan
    wanted, truth = held[["stream", "year"]].reset_index(drop=True), held["estimate"].to_numpy()
    fill = regression_fill(rest[rest["scored"]].dropna(subset="estimate"), wanted)
    fills = {
        "commission": pd.DataFrame(lognormal(fill.runs, fill.runs * fill.cv)),
        "recommended": complete_runs(rest, wanted, as_estimates=True).runs,
    }
    return pd.concat(fill.assign(method=name, truth=truth) for name, fill in fills.items())


def main() -> None:
    if not (folder := os.environ.get("SEALAMPREY_REFERENCE_DATA")):
        record("Skipped", "SEALAMPREY_REFERENCE_DATA does not name the folder of reference data")
        return
    records = read_records(sorted(Path(folder, "public/adult_index").glob("AdultStream*.csv")))
    each = [[row] for row in records.index[records["scored"]]]
    table = accuracy(in_parallel(partial(leave_out, records), each), ["method"])
    show(table)
    ratio = table.loc["recommended", "log_rmse"] / table.loc["commission", "log_rmse"]
    record("Ratio of the log RMSEs", ratio, "0.55")
