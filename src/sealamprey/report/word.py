"""The Word files: the content of the HTML pages, in headings and tables that agencies can edit."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sealamprey.audit.lineage import lineage, raw_files
from sealamprey.pipeline import layout
from sealamprey.report import content
from sealamprey.report.blocks import (
    Block,
    Briefing,
    Heading,
    Picture,
    Table,
    from_markdown,
    paragraph,
)
from sealamprey.report.content import ReportedStudy, SavedResult, Stage
from sealamprey.report.word_file import WordFile

#: Of each table. The rest stay in the workbook, as a printed report cannot scroll.
ROWS_SHOWN = 20


def briefing_file(briefing: Briefing) -> bytes:
    writer = WordFile(briefing.title, briefing.dated)
    writer.blocks(briefing.blocks)
    return writer.saved()


def document(
    studies: list[ReportedStudy],
    sections: Iterable[Sequence[Block]],
    validation: SavedResult | None,
    title: str = "",
    notes: str = "",
) -> bytes:
    """The summary, these studies' sections, and any validation."""
    writer = WordFile(
        title or content.DEFAULT_TITLE, "The full report: the briefing's technical appendix"
    )
    writer.blocks(from_markdown(notes, level=2))
    writer.text("Summary", "Heading 1")
    for summary in content.real_first(studies):
        writer.text(_marked(summary.title, summary.simulated), "Heading 2")
        for line in summary.lines:
            writer.text(line.topic, "Heading 3")
            if line.table:
                writer.table(line.table)
            for sentence in line.sentences:
                writer.text(sentence)
        for warning in summary.warnings:
            writer.text(f"Warning: {warning}", "List Bullet")
    writer.text("Intervals are 95%.")
    for blocks in sections:
        writer.blocks(blocks)
    if validation:
        writer.text("Validation", "Heading 1")
        writer.text(validation.about.caption)
        writer.table(content.by_author(validation))
        writer.text(f"Every value is in {validation.path}, with the reason for each difference.")
    return writer.saved()


def _marked(title: str, simulated: bool) -> str:
    return f"{title} (simulated)" if simulated else title


def section(study: ReportedStudy) -> Iterator[Block]:
    """One study's part of the full report."""
    yield Heading(_marked(study.title, study.simulated))
    if study.simulated:
        yield paragraph("Everything in this study comes from simulated data.", style="notice")
    if study.source:
        yield paragraph(f"Data: {study.source}")
    yield from from_markdown(study.notes, level=2)
    yield paragraph(f"Every table is whole in {layout.WORKBOOK.format(study=study.name)}.")
    if study.corrections:
        yield Heading("Corrections to the data", 2)
        yield Table(study.correction_table, small=True)
    for stage in study.stages:
        yield from _stage(stage, study)
    yield Heading(_marked("Checks of the inputs", study.simulated), 2)
    yield Table(study.row_counts, small=True)
    for group, _ in study.problems:
        yield paragraph(f"{group.level.capitalize()}: {group}", style="bullet")


def _stage(stage: Stage, study: ReportedStudy) -> Iterator[Block]:
    yield Heading(_marked(stage.title, study.simulated), 2)
    yield paragraph(f"Method. {stage.method}", style="method")
    if not stage.converged:
        yield paragraph("A fit here did not converge. Do not rely on it.", style="notice")
    for result in stage.results:
        about = result.about
        if result.path.endswith(".png"):
            yield Picture(result.picture, f"{about.title}. {about.caption}")
        else:
            shown = replace(result.grid, rows=result.grid.rows[:ROWS_SHOWN])
            caption = f"{_marked(about.title, study.simulated)}. {about.caption}"
            yield Table(shown, caption, small=True, keys=about.keys)
            if said := " ".join([*about.cautions, *result.meanings]):
                yield paragraph(said, style="small")
    by_script: dict[str, list[str]] = {}
    for result in stage.results:
        by_script.setdefault(study.records.record_of(result.path).script, []).append(result.path)
    for script, paths in by_script.items():
        raw = ", ".join(raw_files(lineage(paths[0], study.records)))
        yield paragraph(f"{', '.join(paths)}: made by {script} from {raw}.", style="small")
