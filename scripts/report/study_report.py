from sealamprey.pipeline.steps.step import Step
from sealamprey.report.blocks import BLOCKS
from sealamprey.report.full_report import report
from sealamprey.report.html import as_html
from sealamprey.report.section import section
from sealamprey.report.study import ReportedStudy


def main(step: Step) -> None:
    study = ReportedStudy(step.study, step.settings, list(step.files), step.records)
    blocks = list(section(study))
    step.save_file("section.json", BLOCKS.dump_json(blocks), title="The study's part of the report")
    step.save_file(
        "report.html", as_html(report([study], blocks), "../"), title="The study's report"
    )
