"""Every method forecasts each plot's density in each year, from the surveys before it."""

from sealamprey.figures.larvae import planning as figures
from sealamprey.larvae.planning.hindcasts import rolling_forecasts
from sealamprey.larvae.planning.regression_table import regression_table
from sealamprey.loading.larvae import study_history
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "Robinson (2013), chapter 2"


def main(step: Step) -> None:
    history = study_history(step)
    table = rolling_forecasts(
        history, step.optional_table("model_forecasts"), step.table("surface_forecasts")
    )
    step.save_result(declared.PLOT_FORECASTS, table, figures.forecasts(table), source=SOURCE)
    regressions, title = regression_table(history), "The regressions on years since treatment"
    step.save_table(declared.FORECAST_REGRESSIONS, regressions, title=title, source=SOURCE)
