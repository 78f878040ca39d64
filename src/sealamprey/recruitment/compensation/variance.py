"""The parts of the variation in recruitment: Jones and others (2003), equation 12.

The variance of log(recruits / stock) about the curve is the sum of three: that among the years
within a stream (the paper's process error), that among streams, and that of measurement.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from sealamprey.doubts.reasons import joined, reasons_in
from sealamprey.recruitment.compensation.curve import shared_doubts, usable
from sealamprey.recruitment.ricker.statuses import judged_table

_ESTIMATED = ["within_streams", "among_streams"]
#: A judgement: with fewer, one of the two parts has hardly a degree of freedom.
MIN_STREAMS = 3
MIN_REPEATS = 3
#: A 95% profile interval ends where −log L has risen by half the 5% point of chi-square.
_INTERVAL_RISE = special.chdtri(1, 0.05) / 2
#: The search for a part ends at this multiple of the total. A judgement: the limits of a part
#: that rests on three streams may lie far above it.
_WIDEST = 50
#: This share of the total joins each measurement variance, so that no pair's variance is zero.
_LEAST_NOISE = 1e-6
#: A total below this is only rounding.
_ROUNDING = 1e-12


def variance_split(pairs: pd.DataFrame, fitted: pd.DataFrame) -> pd.DataFrame:
    """Equation 12 by restricted maximum likelihood, with profile intervals.

    `fitted` is the table of `compensation_tests`. Where too few streams repeat, the paper's guess
    stands: half of the variance is among streams.
    """
    inherited, pairs = shared_doubts(pairs), usable(pairs)
    sigma = fitted.query("scenario == 'all' and parameter == 'sigma'").iloc[0]
    squared = dict(sigma[["estimate", "lower", "upper"]].astype(float) ** 2)
    total = squared | {"se": 2 * sigma["estimate"] * sigma["se"]}
    measured = pairs["measurement_variance"].mean()
    parts = _within_and_among(pairs, total, measured)

    # The split models the likeness of a stream's years, so that is no doubt of its parts.
    of_parts = joined(set(reasons_in(inherited)) - {"correlated_residuals"})
    measurement: dict[str, Any]
    if np.isnan(measured):
        measurement = {"status": "no_cv"}
        of_within = joined([of_parts, "includes_measurement"])
    else:
        measurement = {"estimate": measured, "reasons": of_parts}
        of_within = of_parts
    rows: dict[str, dict[str, Any]] = {
        "total": total | {"reasons": inherited},
        "measurement": measurement,
        "within_streams": parts["within_streams"] | {"reasons": of_within},
        "among_streams": parts["among_streams"] | {"reasons": of_parts},
    }
    return judged_table([row | {"component": name} for name, row in rows.items()], ["component"])


def _within_and_among(
    pairs: pd.DataFrame, whole: dict[str, float], measured: float
) -> dict[str, dict[str, Any]]:
    """The two parts, as far as the streams allow. `whole` is the total with its interval."""
    total = whole["estimate"]
    if not total > _ROUNDING:
        # Without a total, the parts inherit the reason.
        return {part: {} if np.isnan(total) else {"status": "no_contrast"} for part in _ESTIMATED}
    named = pairs.loc[pairs["stream"] != "", "stream"].dropna()
    streams = named.nunique()
    if streams == 1 and len(named) == len(pairs):
        known = np.nan_to_num(measured)
        rest = {name: max(whole[name] - known, 0) for name in ("estimate", "lower", "upper")}
        return {"within_streams": whole | rest, "among_streams": {"status": "few_streams"}}
    repeats = len(named) - streams
    if streams < MIN_STREAMS or repeats < MIN_REPEATS:
        return {part: {"estimate": total / 2, "status": "assumed_half"} for part in _ESTIMATED}
    return _estimated(_MixedModel.of(pairs, total), total)


@dataclass(frozen=True)
class _MixedModel:
    """Equation 5 with a random intercept for each stream, and known measurement variances."""

    #: By pair: the design X, which is 1 and the stock over its mean, and then the response y.
    columns: np.ndarray
    #: The number of each pair's stream.
    stream: np.ndarray
    measurement_variance: np.ndarray

    @classmethod
    def of(cls, pairs: pd.DataFrame, total: float) -> "_MixedModel":
        stock = pairs["stock"].to_numpy(float)
        log_survival = np.log(pairs["recruits"] / stock)
        # A pair that names no stream is a stream of its own.
        own_number = len(pairs) + np.arange(len(pairs))
        stream = np.where(pairs["stream"] == "", own_number, pd.factorize(pairs["stream"])[0])
        return cls(
            np.column_stack([np.ones(len(stock)), stock / stock.mean(), log_survival]),
            stream,
            pairs["measurement_variance"].fillna(0).to_numpy() + _LEAST_NOISE * total,
        )

    def negative_log_likelihood(self, within: float, among: float) -> float:
        """The restricted one, less constants: (log|V| + log|X'V⁻¹X| + r'V⁻¹r) / 2.

        r are the residuals of generalized least squares. A stream's covariance is
        V = D + among · 11', where the diagonal D is within + measurement. With w = 1'D⁻¹1,

            V⁻¹ = D⁻¹ − D⁻¹11'D⁻¹ · among / (1 + among · w), and |V| = |D| · (1 + among · w).
        """
        diagonal = within + self.measurement_variance
        weighted = self.columns / diagonal[:, None]
        stream_sums = np.array([np.bincount(self.stream, column) for column in weighted.T])
        stream_weights = stream_sums[0]
        shared_in_streams = (stream_sums * among / (1 + among * stream_weights)) @ stream_sums.T
        cross_products = self.columns.T @ weighted - shared_in_streams  # [X y]'V⁻¹[X y]

        log_det_covariance = np.log(diagonal).sum() + np.log1p(among * stream_weights).sum()
        _, log_det_information = np.linalg.slogdet(cross_products[:2, :2])
        # r'V⁻¹r is the Schur complement of X'V⁻¹X, and so a ratio of determinants.
        rss = np.linalg.det(cross_products) / np.exp(log_det_information)
        return float(log_det_covariance + log_det_information + rss) / 2


def _estimated(model: _MixedModel, total: float) -> dict[str, dict[str, Any]]:
    """Each part at the maximum. Where the profile does not close, there is no upper limit."""
    most = _WIDEST * total
    best = optimize.minimize(
        lambda parts: model.negative_log_likelihood(*parts), [total / 2] * 2, bounds=[(0, most)] * 2
    )
    if not np.isfinite(best.fun):
        return {part: {"status": "not_converged"} for part in _ESTIMATED}

    def beyond_interval(value: float, part: str) -> float:
        return _profile(model, part, value, most) - best.fun - _INTERVAL_RISE

    def limit(part: str, estimate: float, end: float) -> float:
        if beyond_interval(end, part) > 0:
            return optimize.brentq(beyond_interval, estimate, end, args=(part,))
        return np.nan

    parts = {}
    for part, estimate in zip(_ESTIMATED, best.x, strict=True):
        lower, upper = limit(part, estimate, 0), limit(part, estimate, most)
        parts[part] = {
            "estimate": estimate,
            "lower": 0 if np.isnan(lower) else lower,
            "upper": upper,
            "status": "no_upper_limit" if np.isnan(upper) else "ok",
        }
    return parts


def _profile(model: _MixedModel, part: str, value: float, most: float) -> float:
    """The least −log L with one part held at this value."""

    def at(other_sd: float) -> float:
        if part == "within_streams":
            return model.negative_log_likelihood(within=value, among=other_sd**2)
        return model.negative_log_likelihood(within=other_sd**2, among=value)

    return float(optimize.minimize_scalar(at, bounds=(0, np.sqrt(most))).fun)
