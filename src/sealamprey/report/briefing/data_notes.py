"""The corrections that were made to a study's data, and the warnings that bear on this year."""

import re
from collections.abc import Iterator

import pandas as pd

from sealamprey.inputs.attention import count_of_the_rest, recent
from sealamprey.inputs.options import Correction
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.report.blocks import Block, Heading, paragraph
from sealamprey.report.briefing import words
from sealamprey.report.briefing.part import Results

MOST_WARNINGS, MOST_NAMED, MOST_CORRECTIONS = 6, 6, 12
_OF_TABLES = {
    "stream_estimates": "Stream runs",
    "index_history": "The published index",
    "river_history": "The published river totals",
    "trout_marks": "Marks on trout",
}
_OF_COLUMNS = {"cv_percent": "CV in percent", "area_ha": "area in hectares", "caught": "catch"}
_OF_COLUMNS |= {"marked": "number marked", "recaptured": "number recaptured"}
_SETTING = re.compile(r"\b(?:the setting )?[a-z_]+\.[a-z_]{4,}\b")


def data_notes(results: Results) -> list[Block]:
    checks = results.study.checks.frame
    shown = recent(checks) & (checks["level"] == "warning")
    kinds = list(checks[shown].groupby(["table", "message"], sort=False))
    bullets = [
        *_corrections(results),
        *(_warning(rows, results) for _, rows in kinds[:MOST_WARNINGS]),
    ]
    rest = [count_of_the_rest(checks, shown)]
    if more := len(kinds[MOST_WARNINGS:]):
        rest.insert(
            0,
            f"the latest years have {more} more kind{'s' * (more > 1)} of warning",
        )
    blocks: list[Block] = [paragraph(text, style="bullet") for text in bullets]
    if counted := "; ".join(filter(None, rest)):
        blocks.append(
            paragraph(f"{'Besides these, ' * bool(blocks)}{counted}. The full report lists them.")
        )
    return [Heading("Notes on the data", 2), *blocks] if blocks else []


def _of_table(name: str) -> str:
    return _OF_TABLES.get(name, name.replace("_", " ").capitalize())


def _warning(rows: pd.DataFrame, results: Results) -> str:
    first, years = rows.iloc[0], rows["year"].dropna()
    when = (
        " to ".join(dict.fromkeys(f"{y:.0f}" for y in (years.min(), years.max())))
        if len(years)
        else ""
    )
    message = _SETTING.sub("a setting", first["message"]).replace("_", " ").replace("`", "")
    by_stream = "stream" in (column.name for column in TABLES[first["table"]].columns)
    by_stream |= first["table"] in ("index_history", "trout_surveys")  # Their subject is a lake.
    streams = rows["subject"].mask(
        (rows["subject"] == "") & (rows["column"] == "stream"), rows["value"]
    )
    names = [results.name_of(stream) for stream in streams.unique() if stream and by_stream]
    records = int(rows["count"].sum())
    count = f"{records:,} record{'s' * (records > 1)}" * bool(rows["row"].notna().any())
    which = words.listed(names, MOST_NAMED) or count or first["value"]
    what = ", ".join(filter(None, [_of_table(first["table"]), when]))
    return f"{what}: {message}{f' ({which})' * bool(which)}."


def _corrections(results: Results) -> Iterator[str]:
    made = results.study.corrections
    yield from (
        _correction(correction, rows, results) for correction, rows in made[:MOST_CORRECTIONS]
    )
    if more := made[MOST_CORRECTIONS:]:
        yield f"The full report lists the other corrections: {len(more)}."


def _correction(correction: Correction, count: int, results: Results) -> str:
    def column(name: str) -> str:
        return _OF_COLUMNS.get(name, name.replace("_", " "))

    def condition(name: str, values: list[str]) -> str:
        if name == "stream":
            return words.listed(map(results.name_of, values), MOST_NAMED)
        return f"{column(name)} " * (name not in ("year", "lake")) + words.listed(
            values, MOST_NAMED
        )

    rows = [_of_table(correction.table), *(condition(*pair) for pair in correction.where.items())]
    changes = [
        f"the {column(name)} was set to {v or 'nothing'}" for name, v in correction.set.items()
    ]
    done = (
        "left out" if correction.exclude else words.listed(changes) or "the warnings were reviewed"
    )
    done += f", in each of {count:,} records" * bool(correction.set and count > 1)
    return f"{', '.join(rows)}: {done}. Reason: {correction.reason.rstrip('.')}."
