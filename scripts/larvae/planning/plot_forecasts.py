"""Every method forecasts each plot's density in each year, from the surveys before it."""

from sealamprey.figures.larvae import planning as figures
from sealamprey.larvae.planning.hindcasts import rolling_forecasts
from sealamprey.loading.larvae import study_history
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), chapter 2"


def main(step: Step) -> None:
    history = study_history(step)
    table = rolling_forecasts(history, step.optional_table("model_forecasts"))
    step.save_result(
        "plot_forecasts", table, figures.forecasts(table), source=SOURCE, keys=list(table)[:3]
    )
