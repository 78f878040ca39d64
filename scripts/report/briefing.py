from sealamprey.pipeline.steps.step import Step
from sealamprey.report.briefing.chapter import CHAPTER
from sealamprey.report.briefing.document import briefing
from sealamprey.report.html import as_html
from sealamprey.report.word import as_word


def main(step: Step) -> None:
    stored = (path for path in step.files.values() if path.name == "chapter.json")
    chapters = [CHAPTER.validate_json(path.read_bytes()) for path in stored]
    document = briefing(chapters, **step.settings)
    step.save_file("briefing.html", as_html(document), title="The briefing")
    step.save_file("briefing.docx", as_word(document), title="The briefing, for Word")
