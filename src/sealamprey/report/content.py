"""What the reports hold, gathered from results and their provenance."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import PurePosixPath

import pandas as pd
from PIL import Image

from sealamprey.audit.lineage import as_text, checked_inputs, lineage
from sealamprey.inputs.attention import recent
from sealamprey.inputs.options import Correction
from sealamprey.inputs.problems import Group, grouped
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Output, Records
from sealamprey.report.grid import Grid, grid
from sealamprey.report.headlines import Headlines, headlines
from sealamprey.results.catalog import RESULTS, STATUSES
from sealamprey.results.declaration import Column
from sealamprey.settings.catalog import Settings

DEFAULT_TITLE = "Sea lamprey assessment"
#: The most tables of inputs that a method names.
MOST_INPUTS = 6
_DEFAULTS = [Settings().flat(effort) for effort in ("quick", "full")]


@dataclass(frozen=True)
class SavedResult:
    """One file. A table is shown as its grid, and a figure as its picture."""

    path: str
    records: Records

    @property
    def about(self) -> Output:
        return self.records.record_of(self.path).outputs[self.path]

    @property
    def content(self) -> bytes:
        return self.records.locate(self.path).read_bytes()

    @property
    def lineage(self) -> str:
        return "\n".join(as_text(lineage(self.path, self.records)))

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.records.read(self.path)

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).stem

    @cached_property
    def columns(self) -> dict[str, Column]:
        """The declaration of each column that it has."""
        declared = RESULTS[self.name].columns if self.name in RESULTS else {}
        own = {name: declared[name] for name in self.frame if name in declared}
        for family in (column for column in declared.values() if column.prefix):
            for name in (name for name in self.frame if name.startswith(family.name)):
                own[name] = replace(family, label=name.removeprefix(family.name) or family.label)
        return {name: own[name] for name in self.frame if name in own}

    @cached_property
    def grid(self) -> Grid:
        return grid(self.frame, declared=self.columns)

    @property
    def meanings(self) -> list[str]:
        """A sentence for each status other than `ok`."""
        return [
            f"{name.replace('_', ' ').capitalize()} ({rows:,}): {STATUSES[name].meaning}.".replace(
                "`", ""
            )
            for name, rows in self.statuses.items()
            if name in STATUSES
        ]

    @cached_property
    def statuses(self) -> dict[str, int]:
        """How many rows have each status other than `ok`."""
        status = self.frame.get("status", pd.Series(dtype=str))
        return dict(sorted(status[status != "ok"].value_counts().items()))

    @property
    def numbers(self) -> "SavedResult":
        return SavedResult(self.path.removesuffix(".png") + ".csv", self.records)

    @property
    def plots_its_table(self) -> bool:
        """Whether a figure's numbers are the table of its name, which follows it in a report."""
        table = SavedResult(_table_of(self.path), self.records)
        exists = self.records.maker(table.path) is not None
        return exists and table.about.sha256 == self.numbers.about.sha256

    @cached_property
    def picture(self) -> bytes:
        """The PNG in a palette, at a third of its size."""
        small, whole = io.BytesIO(), Image.open(io.BytesIO(self.content)).convert("RGB")
        colours = whole.quantize(128, Image.Quantize.FASTOCTREE)
        palette = colours.getpalette() or []
        colours.putpalette([255 if value > 250 else value for value in palette])
        colours.save(small, "PNG", compress_level=7)  # The best takes five times as long.
        return small.getvalue()


def _table_of(figure: str) -> str:
    return figure.replace("/figures/", "/tables/").removesuffix("png") + "csv"


@cache
def _spans(records: Records, study: str) -> dict[str, str]:
    """Each input table in words, with its rows and its latest year."""
    counts = records.read(layout.CHECKS.format(study=study)).dropna(subset="rows_read")
    return {
        row.table: f"{row.rows_used:,.0f} rows of {row.table.replace('_', ' ')}"
        + ("" if pd.isna(row.year) else f" to {row.year:.0f}")
        for row in counts.itertuples()
    }


@dataclass(frozen=True)
class Stage:
    """The results of one step. Each figure is followed by the table of its name."""

    name: str
    results: list[SavedResult]

    @property
    def title(self) -> str:
        return self.results[0].about.title

    @property
    def lead(self) -> SavedResult:
        """Its first result that the step itself wrote."""
        return next(r for r in self.results if r.records.record_of(r.path).step == self.name)

    @cached_property
    def method(self) -> str:
        """A few sentences, and the papers and equations that they follow."""
        first = self.lead
        sources = dict.fromkeys(r.about.source for r in self.results if r.about.source)
        words = first.records.record_of(first.path).method
        return f"{words} Source: {'; '.join(sources)}. {self._applied}".strip()

    @property
    def _applied(self) -> str:
        """The data that it was applied to, and the settings that are not the defaults."""
        first = self.lead
        study = first.records.record_of(first.path).study or ""
        tables = checked_inputs(lineage(first.path, first.records))
        spans = _spans(first.records, study)
        used = [spans[name] for name in dict.fromkeys(tables) if name in spans]
        more = f", and {len(used) - MOST_INPUTS} more tables" * (len(used) > MOST_INPUTS)
        settings = first.records.record_of(first.path).settings
        own = [
            f"{k} = {json.dumps(v, ensure_ascii=False)}"
            for k, v in settings.items()
            if all(v != d.get(k, v) for d in _DEFAULTS)
        ]
        said = [f"Here it rests on {', '.join(used[:MOST_INPUTS])}{more}."] * bool(used)
        return " ".join(said + [f"Settings other than the defaults: {'; '.join(own)}."] * bool(own))

    @property
    def converged(self) -> bool:
        tables = (result for result in self.results if result.path.endswith(".csv"))
        return not any("not_converged" in table.statuses for table in tables)


@dataclass(frozen=True)
class ReportedStudy:
    name: str
    #: Its `source`, `title` and `notes`.
    words: Mapping[str, str]
    #: Its results, in the order of their rules, which is that of the life cycle.
    paths: list[str]
    records: Records

    @classmethod
    def as_reported(cls, name: str, records: Records) -> "ReportedStudy":
        record = records.record_of(layout.STUDY_REPORT.format(study=name))
        return cls(name, record.settings, list(record.inputs), records)

    @property
    def source(self) -> str:
        return self.words["source"]

    @property
    def notes(self) -> str:
        return self.words["notes"]

    @property
    def title(self) -> str:
        """The user's, or else its name made readable."""
        spaced = self.name.replace("_", " ").removesuffix(" simulated" * self.simulated)
        return self.words["title"] or (spaced.title() if spaced.islower() else spaced)

    @cached_property
    def corrections(self) -> list[tuple[Correction, int]]:
        """Each with the rows that it changed, or the warnings that it covers."""
        listed = self.records.record_of(self.checks.path).settings["corrections"]
        lines = self.checks.frame.drop_duplicates(["correction", "file", "sheet", "row"])
        rows = lines.groupby("correction")["count"].sum()
        return [(Correction(**entry), rows.get(n, 0)) for n, entry in enumerate(listed, start=1)]

    @property
    def correction_table(self) -> Grid:
        rows = [(c.in_words, c.reason, rows) for c, rows in self.corrections]
        return grid(pd.DataFrame(rows, columns=["Correction", "Reason", "Rows listed"]), len(rows))

    @cached_property
    def checks(self) -> SavedResult:
        return SavedResult(layout.CHECKS.format(study=self.name), self.records)

    @property
    def simulated(self) -> bool:
        return self.records.record_of(self.checks.path).simulated

    @cached_property
    def headlines(self) -> Headlines:
        return headlines(self.name, self.title, self.paths, self.records)

    @cached_property
    def stages(self) -> list[Stage]:
        shown = [p for p in self.paths if layout.kind_of(p) == "tables" or p.endswith(".png")]
        by_step: dict[str, list[str]] = {}
        for path in shown:
            by_step.setdefault(self.records.record_of(path).step, []).append(path)
        for step, own in list(by_step.items()):
            # A step that only draws an earlier step's table is shown as a part of that step.
            if all(path.endswith(".png") for path in own) and _table_of(own[0]) in shown:
                by_step[self.records.record_of(_table_of(own[0])).step] += by_step.pop(step)
        stages = []
        for step, own in by_step.items():
            pairs = [(path, _table_of(path)) for path in own if path.endswith(".png")]
            ordered = dict.fromkeys([*(p for pair in pairs for p in pair if p in own), *own])
            stages.append(Stage(step, [SavedResult(path, self.records) for path in ordered]))
        return stages

    @property
    def row_counts(self) -> Grid:
        counts = self.checks.frame.dropna(subset="rows_read")
        return grid(counts[["table", "rows_read", "rows_used", "rows_set_aside"]])

    @cached_property
    def problems(self) -> list[tuple[Group, Grid]]:
        """The kinds that reach the latest years come first."""
        checks = self.checks.frame
        checks = checks.iloc[(~recent(checks)).argsort(kind="stable")]
        columns = ["row", "year", "subject", "value", "detail", "reviewed"]
        groups = sorted(grouped(checks), key=lambda group: group.level != "warning")
        return [
            (g, grid(g.problems[columns].sort_values("year", ascending=False, kind="stable")))
            for g in groups
        ]


def by_author(validation: SavedResult) -> Grid:
    """Each paper, and how many of its values agree. Tuned ones are no check."""
    checked = validation.frame[validation.frame["kind"] != "tuned"]
    scores = checked.groupby("source")["agrees"].agg(["size", "sum"]).astype(int).reset_index()
    return grid(scores.set_axis(["Publication", "Values compared", "Values that agree"], axis=1))


def real_first(studies: list[ReportedStudy]) -> list[Headlines]:
    every = (study.headlines for study in sorted(studies, key=lambda study: study.simulated))
    return [found for found in every if found.lines or found.warnings]
