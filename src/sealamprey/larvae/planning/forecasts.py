"""Next year's larvae a hectare in each plot: Robinson (2013), chapter 2, and a pooled history."""

import pandas as pd

from sealamprey.larvae.planning import regressions
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.pooled import pooled_forecast

METHODS = ["pooled", "last_survey", "density_glm", "catch_glm", "gam", "hybrid"]
METHODS += ["population_model", "density_surface"]


def plot_forecasts(history: History, year: int) -> pd.DataFrame:
    """Each plot's density in this year before its treatments, from all of this history.

    There is a row for each plot, and a column for each method but the two models.
    """
    design = regressions.design_for(history, year)
    table = pd.DataFrame(
        {
            "pooled": pooled_forecast(history, year).density,
            "last_survey": _last_survey(history),
            "density_glm": regressions.density_glm(design),
            "gam": regressions.density_gam(design),
            "catch_glm": regressions.catch_glm(history, design),
        }
    )
    table["hybrid"] = (table["last_survey"] + table["catch_glm"]) / 2
    return table.set_axis(history.plots["plot"])


def _last_survey(history: History) -> pd.Series:
    """Each plot's latest density. A plot never sampled gets the mean of the others."""
    latest = history.surveys.groupby("position")["estimate"].last()
    latest = latest.reindex(range(len(history.plots)))
    return latest.fillna(latest.mean())
