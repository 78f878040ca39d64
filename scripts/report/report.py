from sealamprey.pipeline.step import Step
from sealamprey.report.html import page


def main(step: Step) -> None:
    sections = {path.parent.name: path.read_text("utf-8") for path in step.files.values()}
    step.save_text("report.html", page(sections), title="The report")
