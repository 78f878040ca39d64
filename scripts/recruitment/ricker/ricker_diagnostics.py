"""The Ricker fits are checked by their residuals and by likelihood ratios.

Residuals that follow each other through the years make the intervals too narrow.
"""

from functools import partial

from sealamprey.figures.recruitment import ricker_checks as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker import diagnostics
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, Table 2.4 and Figure 2.13"


def main(step: Step) -> None:
    fits = fit_models(step.table("ricker_pairs"))
    save = partial(step.save_result, source=SOURCE)

    residuals = diagnostics.residuals(fits)
    save(declared.RICKER_RESIDUALS, residuals, figures.residuals(residuals))
    by_lag = diagnostics.autocorrelation(residuals, fits)
    save(declared.RICKER_AUTOCORRELATION, by_lag, figures.autocorrelation(by_lag))
    correlations = diagnostics.correlations(fits)
    save(declared.RICKER_CORRELATIONS, correlations, figures.correlations(correlations))
    tests = diagnostics.likelihood_ratios(fits)
    save(declared.RICKER_TESTS, tests, figures.likelihood_ratios(tests))
