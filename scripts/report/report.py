from sealamprey.pipeline import layout
from sealamprey.pipeline.steps.step import Step
from sealamprey.report import html, stored_blocks, word
from sealamprey.report.content import ReportedStudy, SavedResult


def main(step: Step) -> None:
    pages = (path for path in step.files.values() if path.name == "section.html")
    sections = {path.parent.name: path.read_text("utf-8") for path in pages}
    studies = [ReportedStudy.as_reported(name, step.records) for name in sections]
    validation = (
        SavedResult(layout.VALIDATION, step.records) if layout.VALIDATION in step.files else None
    )
    page = html.page(studies, sections, validation, is_full_report=True, **step.settings)
    step.save_file("report.html", page.encode(), title="The report")
    stored = (path for path in step.files.values() if path.name == "section.json")
    blocks = (stored_blocks.from_json(path.read_bytes()) for path in stored)
    document = word.document(studies, blocks, validation, **step.settings)
    step.save_file("report.docx", document, title="The report, for Word")
