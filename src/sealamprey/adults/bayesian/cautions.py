"""What a fit dropped or assumed, in words. A row's one status may hide these."""

from collections.abc import Iterator

from sealamprey.adults.bayesian.lake_fit import LakeFit


def fit_cautions(fits: list[LakeFit]) -> list[str]:
    """Each is said once, though both models may give cause for it."""
    lines = (line for fit in fits if fit.posterior.draws for line in _of_fit(fit))
    return list(dict.fromkeys(lines))


def _of_fit(fit: LakeFit) -> Iterator[str]:
    lake, regression = fit.lake, fit.regression
    name = lake.lake or "The lake"
    if regression and regression.extrapolates:
        yield (
            f"{name} has traps too few, or too alike in size, for the published Bayesian model to "
            "predict its other streams. Do not rely on that model's numbers."
        )
    if regression and regression.dropped:
        yield (
            f"{name} has traps that cannot show the effect of {' or of '.join(regression.dropped)}"
            ", which the published Bayesian model leaves out."
        )
    if without_cv := lake.seasons["cv_assumed"].sum():
        yield (
            f"{name} has no CV for {without_cv} of its season totals. The Bayesian models give "
            "those a usual one."
        )
