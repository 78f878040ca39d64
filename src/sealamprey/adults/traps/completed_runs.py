"""The runs that were not measured, predicted by the run model, and each year's sum of all runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.traps.run_model import fit_run_models, run_predictors
from sealamprey.stats.estimates import from_log, log_sd, summed
from sealamprey.stats.mixed_model import MixedModel, Prediction
from sealamprey.stats.normal_points import normal_points

#: A catch is doubtful if its fill would be so many times as large after a failed trap. A judgement.
DOUBTFUL_FACTOR = 2


@dataclass(frozen=True)
class CompletedRuns:
    """Every stream-year that was asked for, measured or filled."""

    #: Columns stream, year, estimate, se, lower, upper, measured, and doubtful_catch: whether the
    #: fill would more than double if low catches came from failed traps.
    runs: pd.DataFrame
    #: Each year's sum, with its standard error and interval.
    totals: dict[int, dict[str, Any]]


def complete_runs(
    records: pd.DataFrame,
    wanted: pd.DataFrame,
    streams: pd.DataFrame | None = None,
    *,
    as_estimates: bool = False,
) -> CompletedRuns:
    """Keep the measured runs among `wanted` (stream, year), and predict the median of the rest.

    `records` is one lake's `season_records`, with a measured run at least. `streams` has the
    columns stream, log_area and secondary, and must then list every stream of the other two.
    With `as_estimates`, a fill stands in for the estimate that marking would have given, so it
    also carries the usual error of the stream's estimates.
    """
    runs = wanted.merge(records, how="left", on=["stream", "year"])
    runs = runs.assign(measured=runs["estimate"].notna(), doubtful_catch=False)
    unmeasured = runs[~runs["measured"]]
    sum_of_fills: dict[int, list[dict[str, Any]]] = {}
    if len(unmeasured):
        models = fit_run_models(records, streams, [*records["year"], *wanted["year"]])
        added_variance = _usual_variance(records, unmeasured["stream"]) if as_estimates else 0.0
        gaps = _Gaps(unmeasured, run_predictors(unmeasured, streams), added_variance)
        predicted = _fills_and_their_sums(gaps, models.best, models.wary)

        fills = predicted.each.assign(lower=np.fmax(predicted.each["lower"], unmeasured["catch"]))
        runs.loc[unmeasured.index, list(fills)] = fills
        sum_of_fills = {year: [row] for year, row in predicted.by_year.to_dict("index").items()}

    totals = {
        year: summed([*rows[rows["measured"]].to_dict("records"), *sum_of_fills.get(year, [])])
        for year, rows in runs.groupby("year")
    }
    columns = ["stream", "year", "estimate", "se", "lower", "upper", "measured", "doubtful_catch"]
    return CompletedRuns(runs[columns], totals)


@dataclass(frozen=True)
class _LogMoments:
    """Of the log of each gap's run, and then of the log of each year's sum of them."""

    mean: np.ndarray
    variance: np.ndarray


@dataclass(frozen=True)
class _Gaps:
    """The stream-years to predict."""

    seasons: pd.DataFrame
    predictors: pd.DataFrame
    added_variance: np.ndarray | float

    def log_moments(self, model: MixedModel, log_sds: list[np.ndarray]) -> Iterator[_LogMoments]:
        """One result for each set of the model's SDs."""
        log_catch = np.log(self.seasons["catch"].clip(lower=1e-9).to_numpy())
        rows_of_year = self.seasons.groupby("year").indices
        for predicted in model.predict(self.predictors, log_sds):
            log_run = predicted.mean + self.predictors["offset"].to_numpy()
            runs = Prediction(
                mean=np.fmax(log_run, log_catch),  # No median run is below its catch.
                loadings=predicted.loadings,
                own_variance=predicted.own_variance + self.added_variance,
            )
            log_sums = [_log_sums(runs, rows_of_year[year]) for year in sorted(rows_of_year)]
            yield _LogMoments(
                mean=np.append(runs.mean, [values.mean() for values in log_sums]),
                variance=np.append(runs.variance, [values.var() for values in log_sums]),
            )


@dataclass(frozen=True)
class _Fills:
    each: pd.DataFrame
    #: Their sums.
    by_year: pd.DataFrame


def _fills_and_their_sums(gaps: _Gaps, best: MixedModel, wary: MixedModel) -> _Fills:
    fill, *with_other_sds = gaps.log_moments(best, [best.log_sds, *best.nearby_log_sds()])
    # The delta method: each set of SDs lies one posterior SD away, along an axis of its own.
    from_uncertain_sds = sum((other.mean - fill.mean) ** 2 for other in with_other_sds)
    values = pd.DataFrame(from_log(fill.mean, np.sqrt(fill.variance + from_uncertain_sds)))

    wary_fill = next(gaps.log_moments(wary, [wary.log_sds]))
    if_traps_failed = from_log(wary_fill.mean, np.sqrt(wary_fill.variance + from_uncertain_sds))
    values["doubtful_catch"] = if_traps_failed["estimate"] > DOUBTFUL_FACTOR * values["estimate"]
    values["upper"] = np.fmax(values["upper"], if_traps_failed["upper"])
    count = len(gaps.seasons)
    return _Fills(
        each=values[:count].set_axis(gaps.seasons.index),
        by_year=values[count:].set_axis(np.unique(gaps.seasons["year"])),
    )


def _usual_variance(records: pd.DataFrame, streams: pd.Series) -> np.ndarray:
    """The mean variance of the logs of each stream's estimates, or else of the lake's."""
    variance = log_sd(records["se"] / records["estimate"]) ** 2
    by_stream = variance.groupby(records["stream"]).mean()
    return streams.map(by_stream).fillna(variance.mean()).to_numpy()


def _log_sums(log_runs: Prediction, rows: np.ndarray) -> np.ndarray:
    """The log of the sum of these runs, at fixed points that stand for their joint distribution."""
    loadings = log_runs.loadings[rows]
    covariance = loadings @ loadings.T + np.diag(log_runs.own_variance[rows])
    errors = normal_points(len(rows)) @ np.linalg.cholesky(covariance).T
    return np.log(np.exp(errors) @ np.exp(log_runs.mean[rows]))
