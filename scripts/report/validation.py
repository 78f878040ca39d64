import pandas as pd

from sealamprey.inputs.study import check_study
from sealamprey.pipeline.steps.step import Step
from sealamprey.validation.comparison import KEYS, summary, validate


def main(step: Step) -> None:
    paths = step.resources()
    published = pd.read_csv(paths.pop("published_values"))
    tables = check_study({name: [{"path": name}] for name in paths}, paths, {}).tables
    table = validate(published, tables)
    title, source = "Published values beside ours", "; ".join(table["source"].unique())
    step.save_table(
        "validation", table, title=title, source=source, caption=summary(table), keys=KEYS
    )
