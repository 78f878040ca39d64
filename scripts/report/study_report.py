from sealamprey.pipeline.step import Step
from sealamprey.report.html import page, study_section


def main(step: Step) -> None:
    section = study_section(step.study, step.settings["source"], list(step.files), step.records)
    step.save_text("section.html", section, title="The study's part of the report")
    step.save_text("report.html", page({step.study: section}), title="The study's report")
