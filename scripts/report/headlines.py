"""The recommended values of the quantities that decisions rest on, beside the Commission's."""

from sealamprey.headlines.table import headlines
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.headlines import HEADLINES


def main(step: Step) -> None:
    step.save_table(HEADLINES, headlines(step.optional_table), title="The headlines")
