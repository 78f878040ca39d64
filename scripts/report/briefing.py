from sealamprey.pipeline.steps.step import Step
from sealamprey.report import html, word
from sealamprey.report.briefing.chapter import Chapter
from sealamprey.report.briefing.document import briefing


def main(step: Step) -> None:
    stored = (path for path in step.files.values() if path.name == "chapter.json")
    chapters = [Chapter.from_json(path.read_bytes()) for path in stored]
    written = briefing(chapters, step.settings["title"], step.settings["notes"])
    step.save_file("briefing.html", html.briefing_page(written).encode(), title="The briefing")
    step.save_file("briefing.docx", word.briefing_file(written), title="The briefing, for Word")
