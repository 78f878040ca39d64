"""The Ricker fits are checked by their residuals and by likelihood ratios.

Residuals that follow each other through the years make the intervals too narrow.
"""

from collections.abc import Callable

import pandas as pd

from sealamprey.figures.recruitment import ricker_checks as figures
from sealamprey.pipeline.step import Drawn, Step
from sealamprey.recruitment.ricker import diagnostics
from sealamprey.recruitment.ricker.fit import fit_models

SOURCE = "Young (2005), chapter 2, Table 2.4 and Figure 2.13"


def main(step: Step) -> None:
    fits = fit_models(step.table("ricker_pairs"))

    def save(name: str, table: pd.DataFrame, draw: Callable[..., Drawn], *keys: str) -> None:
        step.save_result(name, table, draw(table), source=SOURCE, keys=["lake", "model", *keys])

    residuals = diagnostics.residuals(fits)
    save("ricker_residuals", residuals, figures.residuals, "stream", "year")
    table = diagnostics.autocorrelation(residuals)
    save("ricker_autocorrelation", table, figures.autocorrelation, "lag")
    table = diagnostics.correlations(fits)
    save("ricker_correlations", table, figures.correlations, "parameter", "other")
    save("ricker_tests", diagnostics.likelihood_ratios(fits), figures.likelihood_ratios, "against")
