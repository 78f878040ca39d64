"""The runs that were not measured, predicted by the run model, and each year's sum of all runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.traps.run_model import fit_run_models, run_predictors
from sealamprey.stats.estimates import VALUES, critical_value, from_log, log_sd, summed
from sealamprey.stats.mixed_model import MixedModel, Prediction
from sealamprey.stats.normal_points import normal_points

#: A catch is doubtful if its fill would be so many times as large after a failed trap. A judgement.
DOUBTFUL_FACTOR = 2
#: A year's smaller fills beyond so many are pooled, so that its sum costs in step with its streams.
MOST_APART = 60

_ByYear = dict[int, dict[str, Any]]


@dataclass(frozen=True)
class CompletedRuns:
    """Every stream-year that was asked for, measured or filled."""

    #: Columns stream, year, estimate, se, lower, upper, and: measured; untrapped, for a stream
    #: without a record in any year; if_trap_failed, the fill if low catches came from failed
    #: traps; doubtful_catch, where that is more than double the fill at face value; and
    #: with_year_before, the correlation of its error with that of the stream's last year.
    runs: pd.DataFrame
    #: For each factor on the untrapped streams' runs, each year's sum with its error and interval.
    scaled_totals: dict[float, _ByYear]
    #: By year and year, of the errors of the sums. They share those of their fills.
    correlation: pd.DataFrame

    @property
    def totals(self) -> _ByYear:
        return self.scaled_totals[1]


def complete_runs(
    records: pd.DataFrame,
    wanted: pd.DataFrame,
    streams: pd.DataFrame | None = None,
    *,
    as_estimates: bool = False,
    untrapped_factors: Sequence[float] = (1,),
) -> CompletedRuns:
    """Keep the measured runs among `wanted` (stream, year), and predict the median of the rest.

    `records` is one lake's `season_records`, with a measured run at least. `streams` has the
    columns stream, log_area and secondary, and must then list every stream of the other two.
    With `as_estimates`, a fill stands in for the estimate that marking would have given, so it
    also carries the usual error of the stream's estimates. `untrapped_factors` include 1.
    """
    runs = wanted.merge(records, how="left", on=["stream", "year"])
    with_records = records.dropna(how="all", subset=["catch", "estimate"])["stream"]
    runs = runs.assign(
        measured=runs["estimate"].notna(),
        untrapped=~runs["stream"].isin(with_records),
        if_trap_failed=runs["estimate"],
        doubtful_catch=False,
        with_year_before=0.0,
    )
    years = np.unique(runs["year"])
    variance = (runs["se"].astype(float) ** 2).groupby(runs["year"]).sum()
    covariance = pd.DataFrame(np.diag(variance), years, years)
    parts: dict[tuple[int, float], list[dict[str, Any]]] = {
        (year, factor): [] for year in years for factor in untrapped_factors
    }
    for run in runs.loc[runs["measured"], ["year", *VALUES]].to_dict("records"):
        for factor in untrapped_factors:
            parts[run["year"], factor].append(run)

    unmeasured = runs[~runs["measured"]]
    if len(unmeasured):
        models = fit_run_models(records, streams, [*records["year"], *wanted["year"]])
        added_variance = _usual_variance(records, unmeasured["stream"]) if as_estimates else 0.0
        predictors = run_predictors(unmeasured, streams)
        gaps = _Gaps(unmeasured, predictors, added_variance, untrapped_factors)
        predicted = _fills_and_their_sums(gaps, models.best, models.wary)
        for name, values in predicted.each.items():
            runs.loc[unmeasured.index, name] = values
        for key, sum_of_fills in predicted.sums.dropna().to_dict("index").items():
            parts[key].append(sum_of_fills)
        shared = gaps.shared_errors(models.best, predicted.each["estimate"].to_numpy())
        runs.loc[unmeasured.index, "with_year_before"] = shared.with_year_before
        covariance = covariance.add(shared.of_sums, fill_value=0)

    caught = runs["catch"].astype(float).groupby(runs["year"]).sum()
    totals: dict[float, _ByYear] = {factor: {} for factor in untrapped_factors}
    for (year, factor), of_year in parts.items():
        totals[factor][year] = _not_below(summed(of_year), caught[year])
    about = ["measured", "untrapped", "if_trap_failed", "doubtful_catch", "with_year_before"]
    sds = np.sqrt(np.diag(covariance)).clip(1e-9)
    return CompletedRuns(
        runs[["stream", "year", *VALUES, *about]], totals, covariance / np.outer(sds, sds)
    )


def _not_below(total: dict[str, float], caught: float) -> dict[str, float]:
    """The fish that were caught are certain, so no lower limit lies below them."""
    return total | {"lower": min(max(total["lower"], caught), total["estimate"])}


@dataclass(frozen=True)
class _LogMoments:
    """Of the log of each gap's run, and then of the log of their sum, by year and factor."""

    mean: np.ndarray
    variance: np.ndarray


@dataclass(frozen=True)
class _SharedErrors:
    #: The covariance of the years' sums of fills.
    of_sums: pd.DataFrame
    with_year_before: np.ndarray


@dataclass(frozen=True)
class _Gaps:
    """The stream-years to predict."""

    seasons: pd.DataFrame
    predictors: pd.DataFrame
    added_variance: np.ndarray | float
    untrapped_factors: Sequence[float]

    def log_moments(self, model: MixedModel, log_sds: list[np.ndarray]) -> Iterator[_LogMoments]:
        """One result for each set of the model's SDs."""
        log_catch = np.log(self.seasons["catch"].clip(lower=1e-9).to_numpy())
        rows_of_year = self.seasons.groupby("year").indices
        factors = np.where(self.seasons[["untrapped"]], self.untrapped_factors, 1)
        by_size: list[np.ndarray] = []
        for predicted in model.predict(self.predictors, log_sds):
            log_run = predicted.mean + self.predictors["offset"].to_numpy()
            runs = Prediction(
                mean=np.fmax(log_run, log_catch),  # No median run is below its catch.
                loadings=predicted.loadings,
                own_variance=predicted.own_variance + self.added_variance,
            )
            # Every set of SDs pools the same streams, so that their difference is the SDs' alone.
            by_size = by_size or [
                rows[np.argsort(-runs.mean[rows], kind="stable")]
                for _, rows in sorted(rows_of_year.items())
            ]
            log_sums = [_log_sums(runs, rows, factors) for rows in by_size]
            yield _LogMoments(
                mean=np.append(runs.mean, [values.mean(axis=0) for values in log_sums]),
                variance=np.append(runs.variance, [values.var(axis=0) for values in log_sums]),
            )

    def shared_errors(self, model: MixedModel, fills: np.ndarray) -> _SharedErrors:
        """By the delta method. Gaps share their stream's lasting effects, and the lake's."""
        year = self.seasons["year"].to_numpy()
        years, place = np.unique(year, return_inverse=True)
        loadings = model.predict_at_mode(self.predictors).loadings
        of_years = pd.DataFrame(fills[:, None] * loadings).groupby(place).sum().to_numpy()
        of_sums, with_year_before = of_years @ of_years.T, np.zeros(len(year))
        added = np.broadcast_to(self.added_variance, len(year))
        for rows, own in model.own_covariances(self.predictors):
            own += np.diag(added[rows])
            of_sums[np.ix_(place[rows], place[rows])] += own * np.outer(fills[rows], fills[rows])
            whole = own + loadings[rows] @ loadings[rows].T
            sds, follows = np.sqrt(np.diag(whole)), year[rows, None] == year[rows] + 1
            with_year_before[rows] = (follows * whole / np.outer(sds, sds)).sum(axis=1)
        return _SharedErrors(pd.DataFrame(of_sums, years, years), with_year_before)


@dataclass(frozen=True)
class _Fills:
    each: pd.DataFrame
    #: By year and factor.
    sums: pd.DataFrame


def _fills_and_their_sums(gaps: _Gaps, best: MixedModel, wary: MixedModel) -> _Fills:
    fill, *with_other_sds = gaps.log_moments(best, [best.log_sds, *best.nearby_log_sds()])
    # The delta method: each set of SDs lies one posterior SD away, along an axis of its own.
    from_uncertain_sds = sum((other.mean - fill.mean) ** 2 for other in with_other_sds)
    values = pd.DataFrame(from_log(fill.mean, np.sqrt(fill.variance + from_uncertain_sds)))

    wary_fill = next(gaps.log_moments(wary, [wary.log_sds]))
    if_traps_failed = from_log(wary_fill.mean, np.sqrt(wary_fill.variance + from_uncertain_sds))
    values["if_trap_failed"] = if_traps_failed["estimate"]
    values["upper"] = np.fmax(values["upper"], if_traps_failed["upper"])

    count, catch = len(gaps.seasons), gaps.seasons["catch"]
    each = values[:count].set_axis(gaps.seasons.index)
    each[["estimate", "lower"]] = each[["estimate", "lower"]].clip(lower=catch.fillna(0), axis=0)
    caught = catch.groupby(gaps.seasons["year"]).sum()
    sums = values[count:].set_axis(
        pd.MultiIndex.from_product([caught.index, gaps.untrapped_factors])
    )
    least = caught.to_numpy().repeat(len(gaps.untrapped_factors))

    # Nothing tells a failed trap from a small run, so a doubtful fill lies midway in the logs.
    doubtful = each["if_trap_failed"] > DOUBTFUL_FACTOR * each["estimate"]
    gain = (np.sqrt(each["estimate"] * each["if_trap_failed"]) - each["estimate"]) * doubtful
    of_sums = gain.groupby(gaps.seasons["year"]).sum().to_numpy()
    return _Fills(
        _raised(each, gain.to_numpy()).assign(doubtful_catch=doubtful),
        _raised(sums, of_sums.repeat(len(gaps.untrapped_factors))).assign(
            lower=np.fmax(sums["lower"], least)
        ),
    )


def _raised(fills: pd.DataFrame, gain: np.ndarray) -> pd.DataFrame:
    estimate = fills["estimate"] + gain
    from_limits = estimate * np.log(fills["upper"] / fills["lower"]) / (2 * critical_value())
    return fills.assign(estimate=estimate, se=fills["se"].mask(gain > 0, from_limits))


def _usual_variance(records: pd.DataFrame, streams: pd.Series) -> np.ndarray:
    """The mean variance of the logs of each stream's estimates, or else of the lake's."""
    variance = log_sd(records["se"] / records["estimate"]) ** 2
    by_stream = variance.groupby(records["stream"]).mean()
    return streams.map(by_stream).fillna(variance.mean()).to_numpy()


def _log_sums(log_runs: Prediction, rows: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """The log of the sum of these runs, at fixed points that stand for their joint distribution.

    `rows` have the largest first. Each column of `factors` multiplies the runs, and gives a column.
    A sum of nothing is NaN.
    """
    apart, rest = np.sort(rows[:MOST_APART]), rows[MOST_APART:]
    parts = [Prediction(*(values[apart] for values in vars(log_runs).values()))]
    kinds, kind = np.unique(factors[rest], axis=0, return_inverse=True)
    parts += [_pooled(log_runs, rest[kind == number]) for number in range(len(kinds))]
    mean, loadings, own = map(np.concatenate, zip(*(vars(p).values() for p in parts), strict=True))
    errors = normal_points(len(mean)) @ np.linalg.cholesky(loadings @ loadings.T + np.diag(own)).T
    sums = np.exp(errors) @ (np.exp(mean[:, None]) * np.vstack([factors[apart], kinds]))
    return np.log(np.where(sums > 0, sums, np.nan))


def _pooled(log_runs: Prediction, rows: np.ndarray) -> Prediction:
    """One lognormal run with the mean and variance of these runs' sum (Fenton and Wilkinson)."""
    loadings, own = log_runs.loadings[rows], log_runs.own_variance[rows]
    expected = np.exp(log_runs.mean[rows] + (np.vecdot(loadings, loadings) + own) / 2)
    shares = expected / expected.sum()
    common = shares @ loadings
    variance = np.log1p(shares**2 @ np.expm1(own + ((loadings - common) ** 2).sum(axis=1)))
    mean = np.log(expected.sum()) - (common @ common + variance) / 2
    return Prediction(np.array([mean]), common[None], np.array([variance]))
