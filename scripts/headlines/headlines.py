"""The recommended values of the quantities that decisions rest on, beside the Commission's."""

from sealamprey.headlines.table import headlines
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.headlines import HEADLINES


def main(step: Step) -> None:
    table = headlines(step.optional_table)
    step.save_table(HEADLINES, table, title="The headlines", source="The study's result tables")
