"""The Commission's files of the river: each history as it came, with the new years below it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from sealamprey.commission import river_rows as rows
from sealamprey.commission.cells import CommissionFile, spelled, stacked_cells
from sealamprey.larvae.survey.gear import SAMPLE
from sealamprey.stats.origins import RECOMPUTED


@dataclass(frozen=True)
class RiverYears:
    """A study's tables and results, and the cells of its files from `inputs.as_written`."""

    catches: pd.DataFrame
    lengths: pd.DataFrame
    ranking: pd.DataFrame
    totals: pd.DataFrame | None = None
    strata: pd.DataFrame | None = None
    treatments: pd.DataFrame | None = None
    catch_cells: pd.DataFrame | None = None
    length_cells: pd.DataFrame | None = None
    plot_cells: pd.DataFrame | None = None
    river_cells: pd.DataFrame | None = None
    correction: str = "st_marys"
    upper_regions: Sequence[str] = ("1", "2", "5")

    @property
    def untreated(self) -> set[int]:
        """The years without a listed treatment, or a survey before one."""
        if self.treatments is None:
            return set()
        before = self.catches.loc[self.catches["period"] == "pre", "year"]
        return set(self.catches["year"]) - set(self.treatments["year"]) - set(before)


def river_files(study: RiverYears) -> list[CommissionFile]:
    """The four histories, and the latest year's part of the first three."""
    histories = [
        ("CatchALL", "CatchesSMR", "samples", _catches(study)),
        ("LengthALL", "LengthsSMR", "lengths", _lengths(study)),
        ("BPlotEstsALL", "BPlotEstsSMR", "plots after treatment", _plots(study)),
    ]
    files = [
        CommissionFile(f"{name}.csv", f"The {what} of all years", cells)
        for name, _, what, cells in histories
    ]
    if (totals := _totals(study)) is not None:
        files.append(CommissionFile("RiverEstsALL.csv", "The river's larvae in all years", totals))
    if len(study.catches):
        year = int(study.catches["year"].max())
        for _, name, what, cells in histories:
            latest = cells[pd.to_numeric(cells["year"], errors="coerce") == year]
            files.append(CommissionFile(f"{year}-{name}.csv", f"The {what} of {year}", latest))
    return files


def _history(written: pd.DataFrame | None, columns: Sequence[str]) -> pd.DataFrame:
    cells = spelled(written, columns)
    cells = cells.reindex(columns=list(dict.fromkeys([*cells, "_year", "_sample"])))
    return cells[cells["_history"]]


def _not_in(table: pd.DataFrame, history: pd.DataFrame) -> pd.DataFrame:
    """The rows of the samples that a history lacks."""
    old = set(zip(history["_year"], history["_sample"], strict=True))
    return table.loc[[key not in old for key in zip(table["year"], table["sample"], strict=True)]]


def _after(table: pd.DataFrame, history: pd.DataFrame) -> pd.DataFrame:
    """The rows of later years. A gap inside a history is part of the record, and is not filled."""
    return table[table["year"] > history["_year"].max()] if len(history) else table


def _catches(study: RiverYears) -> pd.DataFrame:
    old = _history(study.catch_cells, rows.CATCH_COLUMNS)
    written = spelled(study.catch_cells, rows.CATCH_COLUMNS)
    new = rows.catch_rows(_not_in(study.catches, old), written, study.untreated)
    return stacked_cells(old, new, rows.CATCH_COLUMNS)


def _lengths(study: RiverYears) -> pd.DataFrame:
    old = _history(study.length_cells, rows.LENGTH_COLUMNS)
    new = rows.length_rows(_not_in(study.lengths, old), study.correction)
    return stacked_cells(old, new, rows.LENGTH_COLUMNS)


def _plots(study: RiverYears) -> pd.DataFrame:
    old = _history(study.plot_cells, rows.PLOT_COLUMNS)
    new = rows.plot_rows(_after(study.ranking, old), study.catches)
    return stacked_cells(old, new, rows.PLOT_COLUMNS)


def _totals(study: RiverYears) -> pd.DataFrame | None:
    old = _history(study.river_cells, rows.RIVER_COLUMNS)
    if study.totals is None or study.strata is None:
        return stacked_cells(old, old.head(0), rows.RIVER_COLUMNS) if len(old) else None
    animals = study.lengths.groupby(SAMPLE)["metamorphosing"].sum()
    catches = study.catches.join(animals, on=SAMPLE).fillna({"metamorphosing": 0})
    new = rows.river_rows(
        _after(study.totals, old), catches, study.strata, study.upper_regions, study.untreated
    )
    return stacked_cells(old, new, rows.RIVER_COLUMNS)


def cautions(study: RiverYears) -> list[str]:
    """What a user of the Commission's own files must know before passing ours on."""
    if study.catch_cells is None or study.catch_cells.empty:
        return []
    said = []
    lengths = _not_in(study.lengths, _history(study.length_cells, rows.LENGTH_COLUMNS))
    if animals := int(lengths["metamorphosing"].sum()):
        said.append(
            f"The Commission's histories hold only larvae, so they leave out the metamorphosing "
            f"animals: {animals}. Keep the new year's own files for those."
        )
    if study.totals is None:
        return [
            *said,
            "Without strata, the river has no total, so RiverEstsALL.csv gets no new row.",
        ]
    new = _after(study.totals, _history(study.river_cells, rows.RIVER_COLUMNS))
    if (new["origin"] == RECOMPUTED).any():
        said.append(
            "commission/RiverEstsALL.csv holds recomputed figures for earlier years. Do not put it "
            "in the place of the Commission's record."
        )
    latest = new[(new["year"] == new["year"].max()) & (new["method"] == "commission")]
    if list(latest["period"]) == ["post"]:
        year = latest["year"].iloc[0]
        said.append(
            f"No treatment of a plot is listed for {year}, so commission/RiverEstsALL.csv has no "
            "figure for the time before treatment. If there was one, add it to plot_treatments."
        )
    return said
