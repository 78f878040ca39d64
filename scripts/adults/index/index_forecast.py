"""Next year's index is a mean of the logs of earlier years, with most weight on the last.

Its interval is as wide as the errors that this would have made in the lake's past. While a season
is under way, the forecast is the sum of the index streams' projected runs.
"""

from sealamprey.adults.index.forecast import forecast_test, index_forecast, index_under_way
from sealamprey.figures.adults.outlook import next_year
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "Exponential smoothing, with a rolling test"


def main(step: Step) -> None:
    index, this_year = step.table("adult_index"), None
    if (progress := step.optional_table("run_progress")) is not None:
        runs, contributions = step.table("stream_runs"), step.table("index_contributions")
        this_year = index_under_way(runs, progress, contributions)
    forecast = index_forecast(index, this_year)
    step.save_result(declared.INDEX_FORECAST, forecast, next_year(forecast, index), source=SOURCE)
    title = "The forecasts of past years"
    step.save_table(declared.INDEX_FORECAST_TEST, forecast_test(index), title=title, source=SOURCE)
