"""Each lake's index is drawn through the years, and as lake-wide abundance."""

from sealamprey.figures.adults.index import index_series
from sealamprey.figures.adults.index_report import lake_wide_series
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    series, about = step.table("adult_index"), step.about("adult_index")
    step.save_figure("adult_index", index_series(series, about.caption), source=about.source)
    plot = lake_wide_series(series, about.caption)
    step.save_figure("lake_wide_adults", plot, source=about.source)
