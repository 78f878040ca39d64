"""What the reports hold, gathered from results and their provenance."""

import io
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import pandas as pd
from PIL import Image

from sealamprey.audit.lineage import as_text, lineage
from sealamprey.inputs.problems import Group, grouped
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance import Output, Records
from sealamprey.report.grid import Grid, grid
from sealamprey.report.headlines import Headlines, headlines


@dataclass(frozen=True)
class Result:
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

    @cached_property
    def grid(self) -> Grid:
        return grid(self.frame)

    @property
    def statuses(self) -> dict[str, int]:
        """How many rows have each status other than `ok`."""
        status = self.frame.get("status", pd.Series(dtype=str))
        return dict(sorted(status[status != "ok"].value_counts().items()))

    @property
    def numbers(self) -> "Result":
        return Result(self.path.removesuffix(".png") + ".csv", self.records)

    @property
    def picture(self) -> bytes:
        """The PNG in a palette, at a third of its size."""
        small, whole = io.BytesIO(), Image.open(io.BytesIO(self.content)).convert("RGB")
        colours = whole.quantize(128, Image.Quantize.FASTOCTREE)
        palette = colours.getpalette() or []
        colours.putpalette([255 if value > 250 else value for value in palette])
        colours.save(small, "PNG")
        return small.getvalue()


@dataclass(frozen=True)
class Stage:
    """The results of one step. Each figure is followed by the table of its name."""

    name: str
    results: list[Result]

    @property
    def title(self) -> str:
        return self.results[0].about.title

    @property
    def method(self) -> str:
        """A few sentences, and the papers and equations that they follow."""
        first = self.results[0]
        sources = dict.fromkeys(r.about.source for r in self.results if r.about.source)
        words = first.records.record_of(first.path).method
        return f"{words} Source: {'; '.join(sources)}.".strip()

    @property
    def converged(self) -> bool:
        tables = (result for result in self.results if result.path.endswith(".csv"))
        return not any("not_converged" in table.statuses for table in tables)


@dataclass(frozen=True)
class Study:
    name: str
    source: str
    #: Its results, in the order of their rules, which is that of the life cycle.
    paths: list[str]
    records: Records

    @classmethod
    def as_reported(cls, name: str, records: Records) -> "Study":
        record = records.record_of(layout.STUDY_REPORT.format(study=name))
        return cls(name, record.settings["source"], list(record.inputs), records)

    @cached_property
    def checks(self) -> Result:
        return Result(layout.CHECKS.format(study=self.name), self.records)

    @property
    def simulated(self) -> bool:
        return self.records.record_of(self.checks.path).simulated

    @cached_property
    def headlines(self) -> Headlines:
        return headlines(self.name, self.paths, self.records)

    @cached_property
    def stages(self) -> list[Stage]:
        shown = [p for p in self.paths if layout.kind_of(p) == "tables" or p.endswith(".png")]
        stages = []
        for step, group in groupby(shown, key=lambda path: self.records.record_of(path).step):
            own = list(group)
            figures = [path for path in own if path.endswith(".png")]
            pairs = [
                (f, f.replace("/figures/", "/tables/").removesuffix("png") + "csv") for f in figures
            ]
            ordered = dict.fromkeys(
                [*(path for pair in pairs for path in pair if path in own), *own]
            )
            stages.append(Stage(step, [Result(path, self.records) for path in ordered]))
        return stages

    @property
    def row_counts(self) -> Grid:
        counts = self.checks.frame.dropna(subset="rows_read")
        return grid(counts[["table", "rows_read", "rows_used", "rows_set_aside"]])

    @property
    def problems(self) -> list[tuple[Group, Grid]]:
        return [
            (g, grid(g.problems[["row", "value", "detail"]])) for g in grouped(self.checks.frame)
        ]


def by_author(validation: Result) -> list[tuple[str, str, Grid]]:
    """Each paper, how many of its values agree, and all of them. Tuned ones are no check."""
    papers = []
    for source, rows in validation.frame.groupby("source"):
        agrees = rows.loc[rows["kind"] != "tuned", "agrees"]
        score = f"{agrees.sum()} of {len(agrees)} agree"
        papers.append((source, score, grid(rows.drop(columns="source"), len(rows))))
    return papers


def real_first(studies: list[Study]) -> list[Headlines]:
    every = (study.headlines for study in sorted(studies, key=lambda study: study.simulated))
    return [found for found in every if found.lines or found.warnings]
