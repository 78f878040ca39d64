from sealamprey.pipeline.steps.step import Step
from sealamprey.report import html, stored_blocks, word
from sealamprey.report.content import ReportedStudy


def main(step: Step) -> None:
    study = ReportedStudy(step.study, step.settings, list(step.files), step.records)
    section = html.section(study)
    step.save_file("section.html", section.encode(), title="The study's part of the report")
    blocks = stored_blocks.to_json(word.section(study))
    step.save_file("section.json", blocks, title="The study's part of the report, for Word")
    page = html.page([study], {study.name: section})
    step.save_file("report.html", page.encode(), title="The study's report")
