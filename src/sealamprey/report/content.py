"""What a study's section holds, gathered from its results and their provenance."""

import base64
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import pandas as pd

from sealamprey.audit.lineage import as_text, lineage
from sealamprey.inputs.problems import Group, grouped
from sealamprey.pipeline import layout
from sealamprey.pipeline.csv_file import read_csv
from sealamprey.pipeline.provenance import Output, Records

ROWS_SHOWN = 120
LARGEST_DOWNLOAD = 1_000_000


@dataclass(frozen=True)
class Grid:
    """The first rows of a table, as text."""

    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    length: int


@dataclass(frozen=True)
class Table:
    path: str
    about: Output
    grid: Grid
    #: The whole file in base64, unless it is too large to carry.
    download: str
    lineage: str
    #: How many rows have each status other than `ok`.
    statuses: dict[str, int]


@dataclass(frozen=True)
class Figure:
    path: str
    about: Output
    png: str
    numbers: Table


@dataclass(frozen=True)
class Stage:
    """The results of one step."""

    name: str
    title: str
    figures: list[Figure]
    tables: list[Table]


@dataclass(frozen=True)
class Checks:
    table: Table
    counts: Grid
    problems: list[tuple[Group, Grid]]


def stages(paths: list[str], records: Records) -> list[Stage]:
    results = [path for path in paths if layout.kind_of(path) in ("tables", "figures")]
    found = []
    for name, group in groupby(results, key=lambda path: records.record_of(path).step):
        own = list(group)
        figures = [_figure(path, records) for path in own if path.endswith(".png")]
        tables = [table(path, records) for path in own if layout.kind_of(path) == "tables"]
        found.append(Stage(name, (figures or tables)[0].about.title, figures, tables))
    return found


def checks(path: str, records: Records) -> Checks:
    frame = records.read(path)
    counts = frame.dropna(subset="rows_read")[["table", "rows_read", "rows_used", "rows_set_aside"]]
    problems = [(g, grid(g.problems[["row", "value", "detail"]])) for g in grouped(frame)]
    return Checks(table(path, records), grid(counts), problems)


def table(path: str, records: Records) -> Table:
    content = records.locate(path).read_bytes()
    about = records.record_of(path).outputs[path]
    frame = read_csv(content, about.columns)
    statuses = frame["status"][frame["status"] != "ok"].value_counts() if "status" in frame else {}
    return Table(
        path,
        about,
        grid(frame),
        base64.b64encode(content).decode() if len(content) <= LARGEST_DOWNLOAD else "",
        "\n".join(as_text(lineage(path, records))),
        dict(sorted(statuses.items())),
    )


def _figure(path: str, records: Records) -> Figure:
    png = base64.b64encode(records.locate(path).read_bytes()).decode()
    numbers = table(path.removesuffix(".png") + ".csv", records)
    numbers = replace(numbers, lineage="\n".join(as_text(lineage(path, records))))
    return Figure(path, records.record_of(path).outputs[path], png, numbers)


def grid(frame: pd.DataFrame) -> Grid:
    frame = frame.drop(columns="simulated", errors="ignore")
    frame = frame.loc[:, (frame.notna() & (frame != "")).any() | frame.empty]
    plain = [name in ("row", "year", "feeding_year") for name in frame]
    rows = [list(map(_cell, row, plain)) for row in frame.head(ROWS_SHOWN).itertuples(index=False)]
    return Grid(list(frame), [dtype.kind in "if" for dtype in frame.dtypes], rows, len(frame))


def _cell(value: Any, plain: bool) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else str(value).lower()
    if plain:
        return f"{value:.0f}"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
