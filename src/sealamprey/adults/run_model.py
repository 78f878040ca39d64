"""The runs that were not measured, from all of a lake's streams and years at once.

log run = slope · log area + a year effect + the stream's own effects
log catch = log run + log efficiency, which has a gear effect, a year effect and the stream's own

So a gap draws on that year's catch, on the stream's trap efficiency and runs in the years nearby,
and on the other streams in that year, each as far as it has proved to tell.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special
from scipy.stats import qmc

from sealamprey.adults.runs import SEASON, best_runs
from sealamprey.stats.estimates import from_log, log_sd, lognormal, summed
from sealamprey.stats.mixed_model import Effect, MixedModel, Prediction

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
#: A catch this many SDs below expectation, with no estimate beside it, is taken for a failed trap.
FAILED_TRAP = 3.0


def season_records(runs: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """One row a stream-year: its gear, its catch without recaptures, and any measured run."""
    seasons = runs.drop_duplicates(SEASON)
    catch = seasons["catch"].astype(float) - seasons["recaptured"].astype(float).fillna(0)
    measured = best_runs(runs, methods)[[*SEASON, "estimate", "se", "lower", "upper"]]
    records = seasons[[*SEASON, "gear"]].assign(catch=catch).merge(measured, how="left", on=SEASON)
    cv = records["se"] / records["estimate"]
    cv = cv.fillna(cv.groupby(records["lake"]).transform("median")).fillna(TYPICAL_CV)
    return records.fillna(pd.DataFrame(lognormal(records["estimate"], records["estimate"] * cv)))


@dataclass(frozen=True)
class CompletedRuns:
    """Every stream-year that was asked for, measured or filled."""

    #: Columns stream, year, estimate, se, lower, upper and measured.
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
    runs["measured"] = runs["estimate"].notna()
    gaps = runs[~runs["measured"]]
    filled: dict[int, list[dict[str, Any]]] = {}
    if len(gaps):
        model, columns = _fit(records, streams, [*records["year"], *wanted["year"]])
        points = _points(gaps, streams).reindex(columns=columns, fill_value=0.0)
        by_year = list(gaps.groupby("year").indices.items())
        expected, floor = points["expected"].to_numpy(), np.log(gaps["catch"].clip(lower=1e-9))
        noise = _usual_noise(records, gaps["stream"]) * as_estimates
        each, sums = [], []
        for predicted in model.predict(points, [model.log_sds, *model.nearby_log_sds()]):
            mean = np.fmax(predicted.mean + expected, floor.to_numpy())  # No run is below its catch.
            predicted = Prediction(mean, predicted.loadings, predicted.own_variance + noise)
            each.append((predicted.mean, predicted.variance))
            sums.append(np.transpose([_log_sum(predicted, rows) for _, rows in by_year]))
        values = pd.DataFrame(_with_uncertain_sds(np.array(each)), gaps.index)
        runs.loc[gaps.index, list(values)] = values.assign(
            lower=np.fmax(values["lower"], gaps["catch"])
        )
        totals = pd.DataFrame(_with_uncertain_sds(np.array(sums)), [year for year, _ in by_year])
        filled = {year: [total] for year, total in totals.to_dict("index").items()}
    return CompletedRuns(
        runs[["stream", "year", "estimate", "se", "lower", "upper", "measured"]],
        {
            year: summed([*rows[rows["measured"]].to_dict("records"), *filled.get(year, [])])
            for year, rows in runs.groupby("year")
        },
    )


def _points(seasons: pd.DataFrame, streams: pd.DataFrame | None) -> pd.DataFrame:
    points = seasons[["stream", "year"]].assign(run=1.0, trap=0.0, log_area=0.0, secondary=0.0)
    if streams is not None:
        about = streams.set_index("stream").loc[seasons["stream"]]
        points["log_area"] = about["log_area"].to_numpy() - streams["log_area"].mean()
        points["secondary"] = about["secondary"].to_numpy(float)
    return points.assign(group=points["stream"], expected=TYPICAL_SLOPE * points["log_area"])


def _fit(
    records: pd.DataFrame, streams: pd.DataFrame | None, years: list[int]
) -> tuple[MixedModel, pd.Index]:
    measured, trapped = records.dropna(subset="estimate"), records.dropna(subset="catch")
    noise = log_sd(measured["se"] / measured["estimate"]) ** 2 + 1e-4
    # An unbiased estimate has a log that runs low by half its variance.
    runs = _points(measured, streams).assign(
        value=np.log(measured["estimate"]) + noise / 2, noise=noise
    )
    gears = pd.get_dummies(trapped["gear"], prefix="gear", dtype=float)
    catches = _points(trapped, streams).assign(
        trap=1.0,
        value=np.log((trapped["catch"] + 0.5) / TYPICAL_EFFICIENCY),
        noise=1 / (trapped["catch"] + 0.5),
        alone=trapped["estimate"].isna().astype(float),
    )
    observed = pd.concat([runs, catches.join(gears)], ignore_index=True).fillna(0.0)
    observed["value"] -= observed["expected"]
    fixed = FIXED | dict.fromkeys(gears, GEAR_SD)

    model = MixedModel(observed, EFFECTS, fixed, years)
    residual, sd = model.left_out_residuals()
    failed = (observed["alone"] == 1) & (residual < -FAILED_TRAP * sd)
    if failed.any():
        observed["noise"] += failed * residual**2
        model = MixedModel(observed, EFFECTS, fixed, years)
    return model, observed.columns


def _usual_noise(records: pd.DataFrame, streams: pd.Series) -> np.ndarray:
    """The mean variance of the logs of each stream's estimates, or else of the lake's."""
    noise = log_sd(records["se"] / records["estimate"]) ** 2
    return streams.map(noise.groupby(records["stream"]).mean()).fillna(noise.mean()).to_numpy()


def _log_sum(predicted: Prediction, rows: np.ndarray) -> tuple[float, float]:
    """The mean and variance of the log of a sum of runs, integrated over fixed points."""
    loadings = predicted.loadings[rows]
    covariance = loadings @ loadings.T + np.diag(predicted.own_variance[rows])
    errors = _normal_points(len(rows)) @ np.linalg.cholesky(covariance).T
    logs = np.log(np.exp(errors) @ np.exp(predicted.mean[rows]))
    return logs.mean(), logs.var()


@cache
def _normal_points(dimensions: int) -> np.ndarray:
    """Sobol points and their mirror images, with the exact mean and covariance of N(0, I)."""
    count = max(9, (4 * dimensions).bit_length())
    points = special.ndtri(qmc.Sobol(dimensions, rng=0).random_base2(count))
    points = np.vstack([points, -points])
    return np.linalg.solve(np.linalg.cholesky(points.T @ points / len(points)), points.T).T


def _with_uncertain_sds(moments: np.ndarray) -> dict[str, Any]:
    """From means and variances of logs: at the fitted SDs first, and then at those nearby."""
    (mean, variance), nearby = moments[0], moments[1:, 0]
    return from_log(mean, np.sqrt(variance + ((nearby - mean) ** 2).sum(axis=0)))
