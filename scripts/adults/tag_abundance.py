from sealamprey.adults.tags import tag_abundance
from sealamprey.figures.adults import tag_series
from sealamprey.pipeline.step import Step

SOURCE = "Young (2005), chapter 3, equations 5 and 6"


def main(step: Step) -> None:
    tags = tag_abundance(step.table("tag_releases"), step.table("tag_recoveries"))
    step.save_table("tag_abundance", tags, title="Abundance from tags", source=SOURCE)
    step.save_figure("tag_abundance", tag_series(tags), source=SOURCE)
