"""Spawners in a whole lake, from each year's regression of run size on watershed area.

Young (2005), chapter 3, equations 3 and 4.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import STREAM
from sealamprey.adults.traps.runs import best_runs
from sealamprey.adults.traps.statuses import gravest
from sealamprey.stats.estimates import estimates_table, lognormal, symmetric
from sealamprey.stats.regression import LeastSquares, least_squares
from sealamprey.stats.resampling import (
    Part,
    Replicates,
    Sampler,
    each_quantity,
    resampling_counts,
    summarize,
)

KEYS = ["lake", "year"]
PARAMETERS = ["intercept", "slope", "spawners"]
MIN_STREAMS = 3
#: Keeps a near-census from taking all the weight.
SMALLEST_CV = 0.01


@dataclass(frozen=True)
class LakeYear:
    """One year's runs in a lake, and the streams over which they are expanded."""

    lake: str
    year: int
    streams: list[str]
    log_area: np.ndarray
    log_run: np.ndarray
    #: 1 / CV of each run.
    weight: np.ndarray
    #: Of every stream in the lake, trapped or not.
    all_log_areas: np.ndarray
    #: The gravest doubt about the runs that go in.
    doubt: str = "ok"

    @property
    def status(self) -> str:
        if len(self.log_run) < MIN_STREAMS:
            return "few_streams"
        return "equal_areas" if np.ptp(self.log_area) < 1e-3 else "ok"

    def fit(self, counts: np.ndarray) -> tuple[LeastSquares, np.ndarray, np.ndarray]:
        """For each row of counts: the fit, the lake's total and its standard error.

        Weights are scaled to a mean of 1, or exp(σ²/2) would depend on their unit.
        """
        streams = counts[0].sum()
        weights = counts * self.weight
        weights *= streams / weights.sum(axis=1, keepdims=True)
        fit = least_squares([self.log_area], self.log_run, weights)
        variance = fit.rss / (streams - 2)
        powers = self.all_log_areas ** np.arange(3)[:, None]
        (a, b), (_, c) = fit.unscaled_covariance.transpose(1, 2, 0)
        with np.errstate(over="ignore", invalid="ignore"):
            medians = np.exp(fit.coefficients @ powers[:2])
            # Equation 4 with the SD of predicting each log run, and the streams independent.
            squares = np.vecdot(np.column_stack([1 + a, 2 * b, c]), medians**2 @ powers.T)
            return fit, np.exp(variance / 2) * medians.sum(axis=1), np.sqrt(variance * squares)

    def estimates(self) -> dict[str, dict[str, Any]]:
        """Each parameter with its regression standard error."""
        if self.status != "ok":
            return {parameter: {"status": self.status} for parameter in PARAMETERS}
        fit, (total,), (se,) = self.fit(np.ones((1, len(self.log_run))))
        df = len(self.log_run) - 2
        coefficients, covariance = fit.coefficients[0], fit.rss[0] / df * fit.unscaled_covariance[0]
        line = [symmetric(coefficients[i], np.sqrt(covariance[i, i]), df) for i in (0, 1)]
        spawners = lognormal(total, se, df) if np.isfinite(total + se) else {"status": "overflow"}
        fitted = zip(PARAMETERS, [*line, spawners], strict=True)
        return {parameter: {"status": self.doubt} | values for parameter, values in fitted}

    def resample(self, replicates: int, rng: np.random.Generator) -> np.ndarray:
        counts = resampling_counts(len(self.log_run), replicates, rng)
        fit, total, _ = self.fit(counts)
        enough = np.count_nonzero(counts, axis=1) >= MIN_STREAMS
        return np.where(enough[:, None], np.column_stack([fit.coefficients, total]), np.nan)


def log_areas(streams: pd.DataFrame, secondary_discount: float) -> pd.DataFrame:
    """The log of each stream's watershed area, discounted for a secondary producer."""
    share = np.where(streams["producer"] == "secondary", secondary_discount, 1)
    return streams[STREAM].assign(log_area=np.log(streams["watershed_km2"] * share))


def lake_years(
    runs: pd.DataFrame, streams: pd.DataFrame, secondary_discount: float = 0.12
) -> list[LakeYear]:
    """Every year in which a lake has stream records. A run without a CV gets the lake's median.

    A run made from the trap efficiency of another gear is left out.
    """
    areas = log_areas(streams, secondary_discount)
    sound = runs[runs["status"] != "other_gear"]
    used = best_runs(sound, ["schaefer", "reported", "efficiency"]).merge(areas, on=STREAM)
    years = []
    for lake, of_lake in areas.groupby("lake"):
        trapped = used[used["lake"] == lake]
        cv = trapped["se"] / trapped["estimate"]
        weight = 1 / cv.fillna(cv.median() if cv.notna().any() else 1).clip(lower=SMALLEST_CV)
        for year in np.unique(runs.loc[runs["lake"] == lake, "year"]):
            now = trapped["year"] == year
            years.append(
                LakeYear(
                    lake,
                    int(year),
                    trapped.loc[now, "stream"].tolist(),
                    trapped.loc[now, "log_area"].to_numpy(),
                    np.log(trapped.loc[now, "estimate"].to_numpy()),
                    weight[now].to_numpy(),
                    of_lake["log_area"].to_numpy(),
                    gravest(trapped.loc[now, "status"]),
                )
            )
    return years


def published_spawners(years: list[LakeYear]) -> pd.DataFrame:
    """The lake's total in each year: Σ exp(a + b · ln area + σ²/2) over all its streams."""
    rows = (
        {"lake": y.lake, "year": y.year, "method": "published", "streams": len(y.log_run)}
        | y.estimates()["spawners"]
        for y in years
    )
    return estimates_table(rows, [*KEYS, "method"], ["streams"])


def bootstrap(years: list[LakeYear]) -> Sampler:
    """Resample each year's streams. A replicate needs three of them, so a year needs four."""
    parts = [
        Part(
            f"{y.lake} {y.year}",
            pd.DataFrame({"lake": y.lake, "year": y.year, "parameter": PARAMETERS}),
            y.resample,
        )
        for y in years
        if y.status == "ok" and len(y.log_run) > MIN_STREAMS
    ]
    return Sampler(parts, [*KEYS, "parameter"])


def regression_against_bootstrap(years: list[LakeYear], replicates: Replicates) -> pd.DataFrame:
    """Table 3.2: each parameter by regression, and as the mean and SD of its bootstrap."""
    resampled = {tuple(k.values()): summarize(v, mean=True) for k, v in each_quantity(replicates)}
    rows = []
    for y in years:
        unmade = "few_streams" if y.status == "ok" else y.status
        for parameter, fitted in y.estimates().items():
            keys = {"lake": y.lake, "year": y.year, "parameter": parameter}
            drawn = resampled.get(tuple(keys.values()), {"status": unmade})
            if drawn.get("status", "ok") == "ok":
                drawn = drawn | {"status": y.doubt}
            rows += [
                keys | {"method": "regression"} | fitted,
                keys | {"method": "bootstrap"} | drawn,
            ]
    table = estimates_table(rows, [*KEYS, "parameter", "method"], ["replicates"])
    return table.astype({"replicates": "Int64"})
