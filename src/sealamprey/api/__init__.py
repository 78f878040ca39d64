"""The library's public functions, for notebooks. Every other module is internal.

`build` makes any result table, and `load` reads a stored one. The functions that have a result's
name call its method alone, on tables as `read_tables` gives them.
"""

import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from sealamprey.adults.lake import tags
from sealamprey.adults.lake import total as lake_total
from sealamprey.adults.traps import runs
from sealamprey.adults.traps.weekly import weekly_results
from sealamprey.api.arguments import File, chosen, entries
from sealamprey.api.building import build
from sealamprey.api.frames import CHECKED
from sealamprey.api.stored import load
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import check_study
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.larvae.survey import density, gear
from sealamprey.pipeline import csv_file
from sealamprey.recruitment.ricker import fit as ricker
from sealamprey.recruitment.ricker import pairs, parameters
from sealamprey.wounding import rates

__all__ = [
    "build",
    "lake_spawners",
    "load",
    "plot_density",
    "read_tables",
    "ricker_parameters",
    "run_timing",
    "stream_runs",
    "tag_abundance",
    "weekly_runs",
    "wound_rates",
]


def read_tables(
    *, season_start_month: int = 1, marked_at: str = "trap", **files: File | Sequence[File]
) -> dict[str, pd.DataFrame]:
    """Read and check input tables, each from a file or a list of files, as `sealamprey run` does.

    A file is a path, or a mapping as in config.yaml: `path`, with `sheet`, `columns`, `values`,
    `where` or a reading option. The two keywords are the settings of `stream_runs`.
    Raises ValueError with every error. Each kind of warning is a UserWarning.
    """
    if season_start_month not in range(1, 13):
        raise ValueError(f"season_start_month is from 1 to 12, not {season_start_month!r}.")
    _check_marked_at(marked_at)
    inputs = {
        chosen(name, TABLES, "table"): [e | {"path": str(e["path"])} for e in entries(name, given)]
        for name, given in files.items()
    }
    paths = {entry["path"]: Path(entry["path"]) for each in inputs.values() for entry in each}
    settings = {
        "stream_runs.season_start_month": int(season_start_month),
        "stream_runs.marked_at": marked_at,
    }
    study = check_study(inputs, paths, settings)
    problems = grouped(study.checks)
    if study.has_errors:
        raise ValueError("\n".join(str(group) for group in problems if group.level == "error"))
    for group in (group for group in problems if group.level == "warning"):
        warnings.warn(str(group), stacklevel=2)
    tables = {
        name: csv_file.read_csv(csv_file.to_csv(table), csv_file.column_types(table))
        for name, table in study.tables.items()
    }
    for table in tables.values():
        table.attrs[CHECKED] = True
    return tables


def _check_marked_at(marked_at: str) -> None:
    if marked_at not in ("trap", "elsewhere"):
        raise ValueError(f"marked_at is 'trap' or 'elsewhere', not {marked_at!r}.")


def stream_runs(
    trap_catches: pd.DataFrame | None = None,
    recaptures: pd.DataFrame | None = None,
    stream_estimates: pd.DataFrame | None = None,
    *,
    marked_at: str = "trap",
) -> pd.DataFrame:
    """Spawning runs by each method: Young (2005), chapter 3, equations 1 and 2."""
    _check_marked_at(marked_at)
    return runs.stream_runs(trap_catches, recaptures, stream_estimates, marked_at=marked_at)


def weekly_runs(
    trap_catches: pd.DataFrame, recaptures: pd.DataFrame, *, marked_at: str = "trap"
) -> pd.DataFrame:
    """The recommended run and the trap's efficiency, week by week."""
    _check_marked_at(marked_at)
    return weekly_results(trap_catches, recaptures, marked_at=marked_at).weeks


def run_timing(
    trap_catches: pd.DataFrame, recaptures: pd.DataFrame, *, marked_at: str = "trap"
) -> pd.DataFrame:
    """The weeks by which a tenth, half and nine tenths of each run had arrived."""
    _check_marked_at(marked_at)
    return weekly_results(trap_catches, recaptures, marked_at=marked_at).timing


def lake_spawners(stream_runs: pd.DataFrame, streams: pd.DataFrame) -> pd.DataFrame:
    """Spawners in all of a lake's streams: Young (2005), chapter 3, equations 3 and 4."""
    return lake_total.lake_spawners(stream_runs, streams)


def tag_abundance(tag_releases: pd.DataFrame, tag_recoveries: pd.DataFrame) -> pd.DataFrame:
    """Lampreys in each tagged cohort: Young (2005), chapter 3, equations 5 and 6."""
    return tags.tag_abundance(tag_releases, tag_recoveries)


def ricker_parameters(stock_recruit: pd.DataFrame) -> pd.DataFrame:
    """The fit of log(recruits / stock) = log α − β · stock."""
    given = pairs.with_covariates(pairs.pairs_as_given(stock_recruit), None, None)
    return parameters.parameters(ricker.fit_models(given))


def plot_density(larval_samples: pd.DataFrame, larval_lengths: pd.DataFrame) -> pd.DataFrame:
    """Larvae a hectare, corrected for the gear: Robinson (2013), equation 1.1."""
    return density.plot_density(gear.adjusted_catches(larval_samples, larval_lengths))


def wound_rates(wounds: pd.DataFrame) -> pd.DataFrame:
    """Wounds on 100 fish, by group and year: Koonce (1982)."""
    return rates.rates(wounds)
