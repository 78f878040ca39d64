"""Tagged juveniles are released, and looked for among the next spring's spawners.

Abundance at tagging is the number released over the tagged share of those examined.
"""

from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.figures.adults.lake import tag_series
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equations 5 and 6"


def main(step: Step) -> None:
    tags = tag_abundance(step.table("tag_releases"), step.table("tag_recoveries"))
    step.save_result(declared.TAG_ABUNDANCE, tags, tag_series(tags), source=SOURCE)
