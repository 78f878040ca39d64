"""The previous archive's study is computed again by today's software, then with today's settings,
then with today's records of its years. The last stage is today's study.
"""

from sealamprey.figures import what_if as figures
from sealamprey.headlines.comparisons import bridge, headlines_in
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.what_if import BRIDGE


def main(step: Step) -> None:
    stages = step.compared() | {"new_data": step.optional_table}
    found = {stage: headlines_in(tables) for stage, tables in stages.items()}
    table = bridge(found | {"as_issued": step.table("issued_headlines")})
    source = "The headlines of the previous archive, and of each stage"
    step.save_result(BRIDGE, table, figures.bridge(table), source=source)
