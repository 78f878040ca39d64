from sealamprey.pipeline.steps.step import Step
from sealamprey.report.briefing.decisions import chapter_of
from sealamprey.report.content import ReportedStudy


def main(step: Step) -> None:
    chapter = chapter_of(ReportedStudy(step.study, step.settings, list(step.files), step.records))
    step.save_file("chapter.json", chapter.to_json(), title="The study's part of the briefing")
