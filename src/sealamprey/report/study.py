"""A study's saved results, as the report, the briefing and the workbook read them."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

import pandas as pd
from PIL import Image

from sealamprey.adults.traps.runs import stream_names
from sealamprey.audit.lineage import Node, lineage
from sealamprey.inputs.options import Correction
from sealamprey.lake_names import plain
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Output, Record, Records
from sealamprey.results.catalog import RESULTS
from sealamprey.results.declaration import Column


@dataclass(frozen=True)
class SavedResult:
    """One file."""

    path: str
    records: Records

    @property
    def record(self) -> Record:
        return self.records.record_of(self.path)

    @property
    def about(self) -> Output:
        return self.record.outputs[self.path]

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).stem

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.path).name

    @cached_property
    def lineage(self) -> Node:
        return lineage(self.path, self.records)

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.records.read(self.path)

    @cached_property
    def columns(self) -> dict[str, Column]:
        """The declaration of each column that it has."""
        declared = RESULTS[self.name].columns if self.name in RESULTS else {}
        own = {name: declared[name] for name in self.frame if name in declared}
        for family in (column for column in declared.values() if column.prefix):
            for name in (name for name in self.frame if name.startswith(family.name)):
                own[name] = replace(family, label=name.removeprefix(family.name) or family.label)
        return {name: own[name] for name in self.frame if name in own}

    @property
    def picture(self) -> bytes:
        """The PNG in a palette, at a third of its size."""
        small, whole = io.BytesIO(), Image.open(self.records.locate(self.path)).convert("RGB")
        colours = whole.quantize(128, Image.Quantize.FASTOCTREE)
        palette = colours.getpalette() or []
        colours.putpalette([255 if value > 250 else value for value in palette])
        colours.save(small, "PNG", compress_level=7)  # The best takes five times as long.
        return small.getvalue()


@dataclass(frozen=True)
class ReportedStudy:
    name: str
    #: Its `source`, `title` and `notes`.
    words: Mapping[str, str]
    #: The results that the step reads, in the order of their rules.
    paths: list[str]
    records: Records

    @classmethod
    def as_reported(cls, name: str, records: Records) -> "ReportedStudy":
        record = records.record_of(layout.STUDY_REPORT.format(study=name))
        return cls(name, record.settings, list(record.inputs), records)

    def _saved(self, kind: str) -> list[SavedResult]:
        return [SavedResult(p, self.records) for p in self.paths if layout.kind_of(p) == kind]

    @cached_property
    def tables(self) -> dict[str, SavedResult]:
        return {saved.name: saved for saved in self._saved("tables")}

    @cached_property
    def figures(self) -> dict[str, SavedResult]:
        """Those that show anything."""
        pictures = (saved for saved in self._saved("figures") if saved.path.endswith(".png"))
        return {saved.name: saved for saved in pictures if saved.about.description}

    @property
    def handed_over(self) -> list[SavedResult]:
        return self._saved("maps")

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name].frame

    def given(self, name: str) -> pd.DataFrame | None:
        """An input table, if the study has it."""
        path = layout.checked(name).format(study=self.name)
        return self.records.read(path) if self.records.maker(path) else None

    @cached_property
    def checks(self) -> SavedResult:
        return SavedResult(layout.CHECKS.format(study=self.name), self.records)

    @property
    def row_counts(self) -> pd.DataFrame:
        return self.checks.frame.dropna(subset="rows_read")

    @property
    def simulated(self) -> bool:
        return self.checks.record.simulated

    @property
    def title(self) -> str:
        """The user's, or else its name made readable."""
        spaced = self.name.replace("_", " ").removesuffix(" simulated" * self.simulated)
        title = self.words["title"] or (spaced.title() if spaced.islower() else spaced)
        return title + " (simulated)" * self.simulated

    @cached_property
    def corrections(self) -> list[tuple[Correction, int]]:
        """Each with the rows that it changed, or the warnings that it covers."""
        listed = self.checks.record.settings["corrections"]
        lines = self.checks.frame.drop_duplicates(["correction", "file", "sheet", "row"])
        rows = lines.groupby("correction")["count"].sum()
        return [(Correction(**entry), rows.get(n, 0)) for n, entry in enumerate(listed, start=1)]

    @cached_property
    def _names(self) -> dict[str, str]:
        named = stream_names(*map(self.given, ("stream_estimates", "streams")))
        return {plain(stream): name for (_, stream), name in named.items()}

    def name_of(self, stream: str) -> str:
        return self._names.get(plain(stream), stream)
