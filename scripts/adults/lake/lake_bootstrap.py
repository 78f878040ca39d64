"""Each year's trapped streams are resampled, and its regression is fitted again.

The spread of those totals checks the regression's own interval.
"""

from sealamprey.adults.lake.regression import lake_years, regression_against_bootstrap
from sealamprey.figures.adults.lake import bootstrap_series
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import lake as declared

SOURCE = "Young (2005), chapter 3, equations 3 and 4, and Table 3.2"


def main(step: Step) -> None:
    discount = step.settings["lake_spawners.secondary_discount"]
    years = lake_years(step.table("stream_runs"), step.table("streams"), discount)
    table = regression_against_bootstrap(years, step.replicates("lake_replicates"))
    step.save_result(declared.LAKE_BOOTSTRAP, table, bootstrap_series(table), source=SOURCE)
