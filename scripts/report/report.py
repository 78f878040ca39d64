from sealamprey.pipeline import layout
from sealamprey.pipeline.steps.step import Step
from sealamprey.report.blocks import BLOCKS
from sealamprey.report.full_report import report
from sealamprey.report.html import as_html
from sealamprey.report.study import ReportedStudy, SavedResult
from sealamprey.report.word import as_word


def main(step: Step) -> None:
    stored = [path for path in step.files.values() if path.name == "section.json"]
    studies = [ReportedStudy.as_reported(path.parent.name, step.records) for path in stored]
    sections = [block for path in stored for block in BLOCKS.validate_json(path.read_bytes())]
    validation = SavedResult(layout.VALIDATION, step.records)
    document = report(
        studies, sections, validation if validation.path in step.files else None, **step.settings
    )
    step.save_file("report.html", as_html(document), title="The report")
    step.save_file("report.docx", as_word(document), title="The report, for Word")
