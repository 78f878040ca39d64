"""What is in doubt about a Ricker fit. Every number that comes from the fit inherits it."""

from collections import defaultdict

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.reasons import doubts_of, joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.statuses import LEFT_OUT
from sealamprey.stats.estimates import critical_value

#: A judgement: σ's upper limit is twice its estimate at 7 degrees of freedom, and more below.
FEWEST_DF = 8
#: The SD of the log of the stock. A judgement from simulated series: below it, errors of counting
#: are much of the stock's variation, and β could be twice the truth with a narrow interval.
LEAST_CONTRAST = 0.4
#: The share of the stock's variation that one pair may hold. A judgement.
MOST_LEVERAGE = 0.8
#: The usual level, for the test that a stream's residuals are alike.
_SIGNIFICANT = 0.05
#: A σ below this is only rounding.
_ROUNDING = 1e-6


def of_fit(fit: Fit) -> str:
    """The doubt of all of a fit's numbers. Any pair can tilt the line, so each counts in full."""
    if fit.status != OK:
        return fit.status
    model = fit.model
    # `imprecise` speaks of a row's own interval, and the fit's may be narrow.
    doubts = list(doubts_of(model.pairs).str.replace(r"imprecise\b", "imprecise_pairs", regex=True))
    if model.left_out:
        doubts.append(LEFT_OUT)
    if model.df < FEWEST_DF:
        doubts.append("short_series")
    if np.log(fit.counts.stock).std() < LEAST_CONTRAST:
        doubts.append("little_contrast")
    squares = np.square(fit.counts.stock - fit.counts.stock.mean())
    if model.df >= FEWEST_DF and squares.max() > MOST_LEVERAGE * squares.sum():
        doubts.append("one_pair_decides")
    if fit.sigma > _ROUNDING:
        residuals = pd.Series(fit.residuals, model.pairs.index)
        if _alike_in_streams(residuals, model.pairs) or _alike_in_years(residuals, model.pairs):
            doubts.append("correlated_residuals")
    return joined(doubts)


def of_beta(fit: Fit) -> str:
    """Whether the fit has compensation, and whether β's interval rules out that there is none."""
    if fit.status != OK:
        return fit.status
    if not fit.compensates:
        return "no_compensation"
    return OK if fit.differs_from_zero("beta") else "weak_compensation"


def of_curve(fit: Fit) -> str:
    """The doubt of a number that needs the curve to bend."""
    return joined([of_fit(fit), of_beta(fit)])


def by_parameter(fit: Fit) -> dict[str, str]:
    """The doubt of each parameter, by its name. Only β has that of the curve."""
    shared = of_fit(fit)
    return defaultdict(lambda: shared, beta=joined([shared, of_beta(fit)]))


def _alike_in_streams(residuals: pd.Series, pairs: pd.DataFrame) -> bool:
    """The F test of a one-way analysis of variance among the named streams."""
    named = pairs["stream"].notna() & (pairs["stream"] != "")
    residuals, stream = residuals[named], pairs.loc[named, "stream"]
    among_df, within_df = stream.nunique() - 1, len(stream) - stream.nunique()
    if among_df < 1 or within_df < 1:
        return False
    stream_means = residuals.groupby(stream).transform("mean")
    among = np.sum((stream_means - residuals.mean()) ** 2) / among_df
    within = max(np.sum((residuals - stream_means) ** 2) / within_df, _ROUNDING**2)
    return bool(special.fdtrc(among_df, within_df, among / within) < _SIGNIFICANT)


def _alike_in_years(residuals: pd.Series, pairs: pd.DataFrame) -> bool:
    """Whether the autocorrelation at one year lies above the band of `ricker_autocorrelation`."""
    dated = pairs[["stream", "year"]].assign(residual=residuals).dropna(subset="year")
    neighbours = dated.merge(dated.assign(year=dated["year"] + 1), on=["stream", "year"])
    if neighbours.empty:
        return False
    products = neighbours["residual_x"] @ neighbours["residual_y"]
    return bool(products > critical_value() / np.sqrt(len(dated)) * (dated["residual"] ** 2).sum())
