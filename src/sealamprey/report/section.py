"""One study's part of the report: its main results, links to the rest, and its checks."""

import json
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from sealamprey.audit.lineage import as_text, checked_inputs, raw_files
from sealamprey.doubts.reasons import doubts_of, joined, reasons_in
from sealamprey.doubts.statuses.catalog import NO, STATUSES, USE, WITH_CARE, YES
from sealamprey.headlines.words import listed
from sealamprey.inputs.attention import recent
from sealamprey.inputs.problems import grouped
from sealamprey.pipeline import layout
from sealamprey.report.blocks import (
    SIMULATED,
    Block,
    Heading,
    Paragraph,
    Picture,
    TextRun,
    link,
    paragraph,
    table,
)
from sealamprey.report.notes import from_markdown
from sealamprey.report.results_table import as_table, rows_shown
from sealamprey.report.study import ReportedStudy, SavedResult
from sealamprey.results.catalog import RESULTS
from sealamprey.results.headlines import HEADLINES, SOURCES
from sealamprey.settings.catalog import Settings

#: The most tables of inputs that a method names, and the most kinds of problem that are listed.
MOST_INPUTS, MOST_PROBLEMS = 6, 15
_COUNTED = {WITH_CARE: "with care", NO: "not to be used"}
_DEFAULTS = [Settings().flat(effort) for effort in ("quick", "full")]


def section(study: ReportedStudy) -> Iterator[Block]:
    yield Heading(study.title, new_page=True)
    if study.simulated:
        yield paragraph(SIMULATED, style="notice")
    if study.words["source"]:
        yield paragraph(f"Data: {study.words['source']}")
    yield from from_markdown(study.words["notes"], level=3)
    yield paragraph("Every table is whole in", link(layout.WORKBOOK.format(study=study.name)))

    tables = [saved for name, saved in study.tables.items() if name != HEADLINES.name]
    if not tables:
        yield paragraph("This study's data allow no result. `sealamprey check` says what would.")
    main = [s for s in tables if RESULTS[s.name].main and len(rows_shown(RESULTS[s.name], s.frame))]
    # Those behind the headlines lead.
    leading = [study.tables[name] for name in SOURCES if study.tables.get(name) in main]
    by_step: dict[str, dict[str, SavedResult]] = {}
    for saved in [*leading, *main]:
        by_step.setdefault(saved.record.step, {})[saved.name] = saved
    for of_step in by_step.values():
        yield from _step(list(of_step.values()), study)
    yield from _supporting(study, tables, main)
    yield from _inputs(study)


def _figures_of(saved: SavedResult, study: ReportedStudy) -> list[SavedResult]:
    main = RESULTS[saved.name].main
    names = [saved.name] if main is None or main.figures is None else main.figures
    return [study.figures[name] for name in names if name in study.figures]


def _step(results: list[SavedResult], study: ReportedStudy) -> Iterator[Block]:
    first = results[0]
    yield Heading(first.about.title, 2)
    sources = "; ".join(dict.fromkeys(saved.about.source for saved in results))
    said = [first.record.method, f"Source: {sources}.", *_applied(first, study)]
    yield paragraph(*said, lead="Method.", style="method")
    for saved in results:
        for figure in _figures_of(saved, study):
            about = figure.about
            yield Picture(figure.picture, f"{about.title}. {about.caption}", about.description)
            yield _origin(figure, link(figure.path.removesuffix("png") + "csv", "Its numbers"))
        yield from _table(saved, study)


def _table(saved: SavedResult, study: ReportedStudy) -> Iterator[Block]:
    result = RESULTS[saved.name]
    rows = rows_shown(result, saved.frame)
    shown = result.main and result.main.columns is not None and len(rows)
    if shown:
        scope = f"{len(rows):,} of {len(saved.frame):,} rows." * (len(rows) < len(saved.frame))
        yield as_table(result, rows, saved.about.title, scope, study.name_of)
    for said in filter(None, [saved.about.caption * bool(shown), *saved.about.cautions]):
        yield paragraph(said, style="basis")
    for reason in reasons_in(joined(doubts_of(rows))):
        status, lead = STATUSES[reason], f"{reason.replace('_', ' ').capitalize()}."
        advice = f"{status.advice}." * (USE[reason] != YES)
        yield paragraph(f"{status.meaning}.", advice, lead=lead, style="small")
    yield _origin(saved)


def _rows(count: float) -> str:
    return f"{count:,.0f} row{'s' * (count != 1)}"


def _origin(saved: SavedResult, *more: TextRun) -> Paragraph:
    raw = listed(raw_files(saved.lineage), MOST_INPUTS)
    made = f"was made by {saved.record.script} from {raw}."
    said = paragraph(link(saved.path), made, *more, style="small")
    return replace(said, folded="\n".join(as_text(saved.lineage)))


def _applied(saved: SavedResult, study: ReportedStudy) -> Iterator[str]:
    """The data that a step was applied to, and its settings that are not the defaults."""
    counts = study.row_counts.set_index("table")
    used = [
        f"{_rows(row.rows_used)} of {row.Index.replace('_', ' ')}"
        + f" to {row.year:.0f}" * (row.year > 0)
        for row in counts[counts.index.isin(list(checked_inputs(saved.lineage)))].itertuples()
    ]
    yield f"Here it rests on {listed(used, MOST_INPUTS)}."
    if own := [
        f"{name} = {json.dumps(value, ensure_ascii=False)}"
        for name, value in saved.record.settings.items()
        if all(value != defaults.get(name, value) for defaults in _DEFAULTS)
    ]:
        yield f"Settings other than the defaults: {'; '.join(own)}."


def _supporting(
    study: ReportedStudy, tables: list[SavedResult], main: list[SavedResult]
) -> Iterator[Block]:
    """Each table and figure that is not shown above."""
    shown = {figure.name for saved in main for figure in _figures_of(saved, study)}
    figures = {name: figure for name, figure in study.figures.items() if name not in shown}
    lines: list[tuple[str, list[str | TextRun]]] = []
    for saved in (saved for saved in tables if saved not in main):
        parts = [link(saved.path, saved.name)]
        parts += [link(f.path, "(figure)") for f in [figures.pop(saved.name, None)] if f]
        uses = saved.frame.get("use", pd.Series()).value_counts()
        counted = [_rows(len(saved.frame))]
        counted += [f"{uses[use]:,} {text}" for use, text in _COUNTED.items() if use in uses]
        lines.append(
            (saved.about.title, [*parts, f"· {', '.join(counted)}.", *saved.about.cautions])
        )
    others = [*figures.values(), *study.handed_over]
    lines += [(s.about.title, [link(s.path, s.file_name), *s.about.cautions]) for s in others]
    if lines:
        yield Heading("Supporting results", 2)
        yield from (paragraph(*parts, lead=f"{title}:", style="small") for title, parts in lines)


def _inputs(study: ReportedStudy) -> Iterator[Block]:
    yield Heading("The data and their checks", 2)
    counts = study.row_counts
    columns = {
        name.replace("_", " ").capitalize(): [f"{rows:,.0f}" for rows in counts[name]]
        for name in ("rows_read", "rows_used", "rows_set_aside")
    }
    yield table(
        {"Table": list(counts["table"])} | columns, "The rows of each input.", list(columns)
    )
    if made := study.corrections:
        columns = {
            "Correction": [correction.in_words for correction, _ in made],
            "Reason": [correction.reason for correction, _ in made],
            "Rows": [f"{rows:,}" for _, rows in made],
        }
        yield table(columns, "Corrections to the data.", ["Rows"])
    checks = study.checks.frame
    latest_first = checks.iloc[(~recent(checks)).argsort(kind="stable")]
    groups = sorted(grouped(latest_first), key=lambda group: group.level != "warning")
    for group in groups[:MOST_PROBLEMS]:
        yield paragraph(str(group), lead=f"{group.level.capitalize()}.", style="small")
    more = len(groups[MOST_PROBLEMS:])
    said = f"These and {more} more kinds of problem are" if more else "Each problem is"
    yield paragraph(f"{said} in" if groups else "No problem is in", link(study.checks.path))
