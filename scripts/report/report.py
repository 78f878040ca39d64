from sealamprey.pipeline.step import Step
from sealamprey.report.html import page


def main(step: Step) -> None:
    pages = (path for path in step.files.values() if path.suffix == ".html")
    sections = {path.parent.name: path.read_text("utf-8") for path in pages}
    step.save_text("report.html", page(sections, step.records), title="The report")
