from sealamprey.pipeline import layout
from sealamprey.pipeline.steps.step import Step
from sealamprey.report.study import SavedResult
from sealamprey.report.workbook import workbook


def main(step: Step) -> None:
    tables = [
        SavedResult(path, step.records) for path in step.files if layout.kind_of(path) == "tables"
    ]
    step.save_file("tables.xlsx", workbook(tables), title="The study's tables, for Excel")
