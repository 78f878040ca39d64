from sealamprey.pipeline.step import Step
from sealamprey.report import html, word
from sealamprey.report.briefing.document import briefing
from sealamprey.report.content import Study


def main(step: Step) -> None:
    names = [path.parent.name for path in step.files.values() if path.name == "section.html"]
    studies = [Study.as_reported(name, step.records) for name in names]
    written = briefing(studies, step.settings["title"], step.settings["notes"])
    step.save_file("briefing.html", html.briefing_page(written).encode(), title="The briefing")
    step.save_file("briefing.docx", word.briefing_file(written), title="The briefing, for Word")
