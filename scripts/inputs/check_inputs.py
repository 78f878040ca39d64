from sealamprey.inputs.catalog import TABLES
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import check_study
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    inputs = step.settings["inputs"]
    study = check_study(inputs, step.files, step.settings)
    if study.has_errors:
        raise InputFault("\n".join(str(g) for g in grouped(study.checks) if g.level == "error"))
    for name, table in study.tables.items():
        files = list(dict.fromkeys(file["path"] for file in inputs[name]))
        step.save_table(
            name, table, title=TABLES[name].about, keys=TABLES[name].key, read_from=files
        )
    step.save_table(
        "checks", study.checks, title="Checks of the inputs", keys=[], read_from=list(step.files)
    )
