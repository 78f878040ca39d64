"""The runs that were not measured, from all of a lake's streams and years at once.

log run = slope · log area + a year effect + the stream's own effects
log catch = log run + log efficiency, which has a gear effect, a year effect and the stream's own

So a gap draws on that year's catch, on the stream's trap efficiency and runs in the years nearby,
and on the other streams in that year, each as far as it has proved to tell.

A trap that fails also recaptures too few fish for an estimate, so the measured years never show
such failures. A low catch without an estimate is therefore discounted: in the fill where it is
far too low, and in the upper limit wherever a failure could explain it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.runs import best_runs, with_gaps_mended
from sealamprey.adults.traps.statuses import DOUBTS, season_doubts
from sealamprey.stats.estimates import VALUES, from_log, log_sd, lognormal, summed
from sealamprey.stats.mixed_model import Effect, MixedModel, Prediction
from sealamprey.stats.normal_points import normal_points

LASTING, DRIFTING, YEARLY = 1.0, 0.85, 0.0
EFFECTS = (
    Effect("run", LASTING, 0.6),
    Effect("run", DRIFTING, 0.25),
    Effect("run", YEARLY, 0.3),
    Effect("run", DRIFTING, 0.3, shared=True),
    Effect("run", YEARLY, 0.25, shared=True),
    Effect("trap", LASTING, 0.4),
    Effect("trap", DRIFTING, 0.2),
    Effect("trap", YEARLY, 0.25),
    Effect("trap", YEARLY, 0.1, shared=True),
)
#: Prior SDs about the typical values below. Young (2005) found slopes of 0.6 to 1.1.
FIXED = {"run": 10.0, "log_area": 0.25, "secondary": 0.5, "trap": 1.0}
GEAR_SD = 0.7
TYPICAL_SLOPE = 0.85
TYPICAL_EFFICIENCY = 1 / 3
#: For an estimate without a CV, in a lake that has none.
TYPICAL_CV = 0.25
TYPICAL_MARKED_SHARE = 0.3
#: A shortfall of so many SDs is a clear failure.
FAILED_TRAP = 3


def season_records(runs: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """One row a stream-year: its gear, its catch without recaptures, and any measured run.

    `unmarked` is true where fish were caught and none was marked, which explains a missing run.
    `doubt` is what is in doubt about the measured run, or else about the catch, which is filled.
    """
    seasons = runs.drop_duplicates(SEASON)
    filled = seasons.reindex(columns=["catch", "filled_catch", "filled_catch_se"]).astype(float)
    catch = filled["filled_catch"].fillna(filled["catch"])
    catch -= seasons["recaptured"].astype(float).fillna(0)
    measured = best_runs(with_gaps_mended(runs), methods)[[*SEASON, *VALUES, "status"]]
    unmarked = (seasons["marked"].astype(float) == 0) & (catch > 0)
    records = seasons[[*SEASON, "gear"]].assign(
        catch=catch,
        catch_se=filled["filled_catch_se"].fillna(0),
        unmarked=unmarked,
        doubt=season_doubts(seasons),
    )
    records = records.merge(measured, how="left", on=SEASON)
    status = records.pop("status").fillna(records["doubt"])
    records["doubt"] = status.where(status.isin(DOUBTS), "ok")
    cv = records["se"] / records["estimate"]
    cv = cv.fillna(cv.groupby(records["lake"]).transform("median")).fillna(TYPICAL_CV)
    return records.fillna(pd.DataFrame(lognormal(records["estimate"], records["estimate"] * cv)))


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
    gaps = runs[~runs["measured"]]
    filled: dict[int, list[dict[str, Any]]] = {}
    if len(gaps):
        model, wary = _fit(records, streams, [*records["year"], *wanted["year"]])
        noise = _usual_noise(records, gaps["stream"]) * as_estimates
        moments = partial(_log_moments, gaps, _points(gaps, streams), noise)
        (mean, variance), *nearby = moments(model, [model.log_sds, *model.nearby_log_sds()])
        from_sds = sum((other - mean) ** 2 for other, _ in nearby)
        values = pd.DataFrame(from_log(mean, np.sqrt(variance + from_sds)))
        ((mean, variance),) = moments(wary, [model.log_sds])
        if_failed = from_log(mean, np.sqrt(variance + from_sds))
        values["doubtful_catch"] = if_failed["estimate"] > 2 * values["estimate"]
        values["upper"] = np.fmax(values["upper"], if_failed["upper"])
        each, sums = values[: len(gaps)].set_axis(gaps.index), values[len(gaps) :]
        runs.loc[gaps.index, list(each)] = each.assign(lower=np.fmax(each["lower"], gaps["catch"]))
        years = np.unique(gaps["year"])
        filled = {year: [row] for year, row in zip(years, sums.to_dict("records"), strict=True)}
    return CompletedRuns(
        runs[["stream", "year", "estimate", "se", "lower", "upper", "measured", "doubtful_catch"]],
        {
            year: summed([*rows[rows["measured"]].to_dict("records"), *filled.get(year, [])])
            for year, rows in runs.groupby("year")
        },
    )


def _log_moments(
    gaps: pd.DataFrame,
    points: pd.DataFrame,
    noise: np.ndarray,
    model: MixedModel,
    at: list[np.ndarray],
) -> Iterator[np.ndarray]:
    """For each set of SDs, the means and variances of the logs of the gaps, then of their sums."""
    floor = np.log(gaps["catch"].clip(lower=1e-9).to_numpy())  # No run is below its catch.
    by_year = gaps.groupby("year").indices
    for predicted in model.predict(points, at):
        mean = np.fmax(predicted.mean + points["expected"].to_numpy(), floor)
        predicted = Prediction(mean, predicted.loadings, predicted.own_variance + noise)
        sums = [_log_sum(predicted, by_year[year]) for year in sorted(by_year)]
        yield np.hstack([[mean, predicted.variance], np.transpose(sums)])


def _points(seasons: pd.DataFrame, streams: pd.DataFrame | None) -> pd.DataFrame:
    points = seasons[["stream", "year"]].assign(run=1.0, trap=0.0, log_area=0.0, secondary=0.0)
    if streams is not None:
        about = streams.set_index("stream").loc[seasons["stream"]]
        points["log_area"] = about["log_area"].to_numpy() - streams["log_area"].mean()
        points["secondary"] = about["secondary"].to_numpy(float)
    return points.assign(group=points["stream"], expected=TYPICAL_SLOPE * points["log_area"])


def _fit(
    records: pd.DataFrame, streams: pd.DataFrame | None, years: list[int]
) -> tuple[MixedModel, MixedModel]:
    """The model that discounts clear failures of traps, and one that discounts possible ones."""
    measured, trapped = records.dropna(subset="estimate"), records.dropna(subset="catch")
    noise = log_sd(measured["se"] / measured["estimate"]) ** 2 + 1e-4
    # An unbiased estimate has a log that runs low by half its variance.
    runs = _points(measured, streams).assign(
        value=np.log(measured["estimate"]) + noise / 2, noise=noise
    )
    gears = pd.get_dummies(trapped["gear"], prefix="gear", dtype=float)
    catches = _points(trapped, streams).assign(
        trap=1.0,
        catch=trapped["catch"],
        value=np.log((trapped["catch"] + 0.5) / TYPICAL_EFFICIENCY),
        noise=1 / (trapped["catch"] + 0.5)
        + log_sd(trapped["catch_se"] / (trapped["catch"] + 0.5)) ** 2,
        alone=1.0 * (trapped["estimate"].isna() & ~trapped["unmarked"]),
    )
    observed = pd.concat([runs, catches.join(gears)], ignore_index=True).fillna(0.0)
    observed["value"] -= observed["expected"]
    fixed = FIXED | dict.fromkeys(gears, GEAR_SD)

    model = partial(MixedModel, effects=EFFECTS, fixed=fixed, years=years)
    alone = observed["alone"] == 1
    clear, possible = observed["noise"].copy(), observed["noise"].copy()
    if alone.any():
        shortfall, variance, recaptures = _shortfall(model(observed[~alone]), observed[alone])
        beyond_chance = np.maximum(shortfall**2 - FAILED_TRAP**2 * variance, 0)
        clear[alone] += special.pdtr(2, recaptures) * beyond_chance
        possible[alone] += special.pdtr(2, TYPICAL_MARKED_SHARE * recaptures) * shortfall**2
    return model(observed.assign(noise=clear)), model(observed.assign(noise=possible))


def _shortfall(measured_only: MixedModel, catches: pd.DataFrame) -> tuple[np.ndarray, ...]:
    """How far each log catch falls short of its prediction, the variance of that prediction, and
    the recaptures to expect from the predicted run had the whole catch been marked.
    """
    seasons = catches[["group", "year", "run", "log_area", "secondary"]]
    (catch,), (run,) = (
        measured_only.predict(points, [measured_only.log_sds]) for points in (catches, seasons)
    )
    efficiency = catches["catch"] / np.exp(run.mean + catches["expected"])
    shortfall = np.maximum(catch.mean - catches["value"], 0)
    return shortfall, catch.variance, catches["catch"] * efficiency


def _usual_noise(records: pd.DataFrame, streams: pd.Series) -> np.ndarray:
    """The mean variance of the logs of each stream's estimates, or else of the lake's."""
    noise = log_sd(records["se"] / records["estimate"]) ** 2
    return streams.map(noise.groupby(records["stream"]).mean()).fillna(noise.mean()).to_numpy()


def _log_sum(predicted: Prediction, rows: np.ndarray) -> tuple[float, float]:
    """The mean and variance of the log of a sum of runs, integrated over fixed points."""
    loadings = predicted.loadings[rows]
    covariance = loadings @ loadings.T + np.diag(predicted.own_variance[rows])
    errors = normal_points(len(rows)) @ np.linalg.cholesky(covariance).T
    logs = np.log(np.exp(errors) @ np.exp(predicted.mean[rows]))
    return logs.mean(), logs.var()
