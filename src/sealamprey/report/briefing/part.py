"""What one decision adds to the briefing, and the results that it is written from."""

import io
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from sealamprey.lake_names import plain
from sealamprey.pipeline import layout
from sealamprey.report.blocks import Block, Picture, Table, paragraph
from sealamprey.report.content import ReportedStudy
from sealamprey.report.grid import Grid

if TYPE_CHECKING:  # Putting the chapters together needs no matplotlib.
    from sealamprey.figures.plot import Plot

RECOMPUTED_YEARS = (
    "The Commission's earlier years are computed afresh, and may differ from those published."
)


@dataclass
class Part:
    #: For the first page.
    answers: list[Block] = field(default_factory=list)
    #: For the first page too, if it has no figure yet.
    overview: Picture | None = None
    details: list[Block] = field(default_factory=list)
    #: The latest year of each kind of data that it tells of.
    years: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Results:
    """A table that the study lacks is None, and so is one without an estimate or a mean."""

    study: ReportedStudy
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __getitem__(self, name: str) -> pd.DataFrame | None:
        table = self._read(layout.table(name))
        if table is None or "estimate" not in table:
            return table
        numbers = table[table.columns.intersection(["estimate", "recommended", "three_year_mean"])]
        return table if numbers.notna().any(axis=None) else None

    def given(self, name: str) -> pd.DataFrame | None:
        return self._read(layout.checked(name))

    def _read(self, pattern: str) -> pd.DataFrame | None:
        path = pattern.format(study=self.study.name)
        if not self.study.records.maker(path):
            return None
        if path not in self._tables:
            self._tables[path] = self.study.records.read(path)
        return self._tables[path].copy()

    def setting(self, of_table: str, name: str) -> Any:
        path = layout.table(of_table).format(study=self.study.name)
        return self.study.records.record_of(path).settings[name]

    @cached_property
    def _names(self) -> dict[str, str]:
        tables = (self.given(name) for name in ("stream_estimates", "streams"))
        named = (t[t["name"] != ""] for t in tables if t is not None)
        return {plain(row.stream): row.name for table in named for row in table.itertuples()}

    def name_of(self, stream: str) -> str:
        return self._names.get(plain(stream), stream)

    def picture(self, plot: "Plot") -> Picture:
        """Its caption takes the place of its title."""
        plot.without_title("Simulated data" * self.study.simulated)
        plot.save(png := io.BytesIO(), "png", dpi=170)
        return Picture(png.getvalue(), plot.caption)


def table(columns: dict[str, list[str]], caption: str, text_columns: int = 1) -> Table:
    """Its first columns are text, and the rest numbers. An empty column is left out."""
    numeric = {name: n >= text_columns for n, name in enumerate(columns) if any(columns[name])}
    rows = [list(row) for row in zip(*(columns[name] for name in numeric), strict=True)]
    return Table(Grid(list(numeric), list(numeric.values()), rows, len(rows)), caption)


def basis(*sentences: str) -> list[Block]:
    said = list(dict.fromkeys(filter(None, sentences)))
    return [paragraph(*said, lead="What this rests on.", style="basis")] if said else []
