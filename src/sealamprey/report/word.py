"""The Word files: the content of the HTML pages, in headings and tables that agencies can edit."""

from sealamprey.audit.lineage import lineage, raw_files
from sealamprey.pipeline import layout
from sealamprey.report import content
from sealamprey.report.blocks import Briefing, from_markdown
from sealamprey.report.content import Result, Study
from sealamprey.report.word_file import WordFile

#: Of each table. The rest stay in the workbook, as a printed report cannot scroll.
ROWS_SHOWN = 20


def briefing_file(briefing: Briefing) -> bytes:
    writer = WordFile(briefing.title, briefing.dated)
    writer.blocks(briefing.blocks)
    return writer.saved()


def document(studies: list[Study], validation: Result, title: str = "", notes: str = "") -> bytes:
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
    for study in studies:
        _study(writer, study)
    writer.text("Validation", "Heading 1")
    writer.text(validation.about.caption)
    writer.table(content.by_author(validation))
    writer.text(f"Every value is in {validation.path}, with the reason for each difference.")
    return writer.saved()


def _marked(title: str, simulated: bool) -> str:
    return f"{title} (simulated)" if simulated else title


def _study(writer: WordFile, study: Study) -> None:
    writer.text(_marked(study.title, study.simulated), "Heading 1")
    if study.simulated:
        writer.text("Everything in this study comes from simulated data.", "Notice")
    if study.source:
        writer.text(f"Data: {study.source}")
    writer.blocks(from_markdown(study.notes, level=2))
    writer.text(f"Every table is whole in {layout.WORKBOOK.format(study=study.name)}.")
    if study.corrections:
        writer.text("Corrections to the data", "Heading 2")
        writer.table(study.correction_table)
    for stage in study.stages:
        writer.text(_marked(stage.title, study.simulated), "Heading 2")
        writer.text(f"Method. {stage.method}").paragraph_format.keep_with_next = True
        if not stage.converged:
            writer.text("A fit here did not converge. Do not rely on it.", "Notice")
        for result in stage.results:
            about = result.about
            if result.path.endswith(".png"):
                writer.picture(result.picture, f"{about.title}. {about.caption}")
            else:
                writer.caption("Table", f"{_marked(about.title, study.simulated)}. {about.caption}")
                writer.table(result.grid, ROWS_SHOWN, keys=about.keys)
                if said := " ".join([*about.cautions, *result.meanings]):
                    writer.text(said, "Small")
        tree = lineage(stage.results[0].path, study.records)
        files = ", ".join(result.path for result in stage.results)
        writer.text(
            f"{files}: made by {tree['script']} from {', '.join(raw_files(tree))}.", "Small"
        )
    writer.text(_marked("Checks of the inputs", study.simulated), "Heading 2")
    writer.table(study.row_counts)
    for group, _ in study.problems:
        writer.text(f"{group.level.capitalize()}: {group}", "List Bullet")
