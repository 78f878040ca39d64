import pandas as pd

from sealamprey.inputs.study import check_study
from sealamprey.pipeline.step import Step
from sealamprey.validation import KEYS, ST_MARYS_TABLES, summary, validate


def main(step: Step) -> None:
    paths = {name: step.resource(f"resources/st_marys/{name}.csv") for name in ST_MARYS_TABLES}
    st_marys = check_study({name: [{"path": name}] for name in paths}, paths, {}).tables
    table = validate(pd.read_csv(step.resource("resources/published_values.csv")), st_marys)
    title, source = "Published values beside ours", "; ".join(table["source"].unique())
    step.save_table(
        "validation", table, title=title, source=source, caption=summary(table), keys=KEYS
    )
