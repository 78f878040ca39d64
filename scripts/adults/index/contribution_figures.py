"""Each index stream's runs are drawn alone, and stacked as its lake's index."""

from sealamprey.figures.adults.index import contribution_series
from sealamprey.figures.adults.index_report import stacked_contributions
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    parts, source = step.table("index_contributions"), step.about("index_contributions").source
    step.save_figure("index_contributions", contribution_series(parts), source=source)
    step.save_figure("stacked_contributions", stacked_contributions(parts), source=source)
