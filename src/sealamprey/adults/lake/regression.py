"""Spawners in a whole lake, from each year's regression of run size on watershed area.

Young (2005), chapter 3, equations 3 and 4.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.adults.traps.runs import best_runs, fish_handled, whole_years
from sealamprey.adults.traps.stakes import season_stakes, with_shortfall
from sealamprey.adults.traps.statuses import BELOW_CATCH, run_doubts
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import applying, has, joined
from sealamprey.stats.estimates import (
    critical_value,
    estimates_table,
    imprecise,
    lognormal,
    symmetric,
)
from sealamprey.stats.regression import LeastSquares, least_squares
from sealamprey.stats.resampling import (
    Replicates,
    Sampler,
    SamplerPart,
    each_quantity,
    resampling_counts,
    summarize,
)

KEYS = ["lake", "year"]
PARAMETERS = ["intercept", "slope", "spawners"]
#: A line with a residual variance needs three points.
MIN_STREAMS = 3
#: Keeps a near-census from taking all the weight. A judgement.
SMALLEST_CV = 0.01


@dataclass(frozen=True)
class Expansion:
    """Regressions of log run on log area, each summed over all of the lake's streams."""

    line: LeastSquares
    total: np.ndarray
    se: np.ndarray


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
    #: What the runs that go in pass on, and the share of the total that it could move.
    doubt: str = "ok"
    in_doubt: float = 0.0
    #: The fish that all the year's traps handled.
    caught: float = 0.0

    @property
    def status(self) -> str:
        if len(self.log_run) < MIN_STREAMS:
            return "few_streams"
        return "equal_areas" if np.ptp(self.log_area) < 1e-3 else "ok"

    def expand(self, counts: np.ndarray) -> Expansion:
        """Equations 3 and 4, for each row of `counts`: the times that each stream is taken.

        total = exp(σ²/2) · Σ median, where a stream's median is exp(intercept + slope · log area)
        variance = σ² · (Σ median² + g' · the line's unscaled covariance · g)

        The first term is each stream's own scatter. The second is the error of the one line that
        all streams share, with g = (Σ median, Σ median · log area).
        Weights are scaled to a mean of 1, or exp(σ²/2) would depend on their unit.
        """
        streams = counts[0].sum()
        weights = counts * self.weight
        weights *= streams / weights.sum(axis=1, keepdims=True)
        line = least_squares([self.log_area], self.log_run, weights)
        residual_variance = line.rss / (streams - 2)

        predictors = self.all_log_areas ** np.arange(2)[:, None]
        with np.errstate(over="ignore", invalid="ignore"):
            medians = np.exp(line.coefficients @ predictors)
            total = np.exp(residual_variance / 2) * medians.sum(axis=1)
            gradient = medians @ predictors.T
            from_line = np.einsum("ri,rij,rj->r", gradient, line.unscaled_covariance, gradient)
            variance = residual_variance * (np.vecdot(medians, medians) + from_line)
            return Expansion(line, total, np.sqrt(variance))

    def estimates(self) -> dict[str, dict[str, Any]]:
        """Each parameter with its regression standard error."""
        if self.status != "ok":
            return {parameter: {"status": self.status} for parameter in PARAMETERS}
        each_stream_once = self.expand(np.ones((1, len(self.log_run))))
        line, total, se = each_stream_once.line, each_stream_once.total[0], each_stream_once.se[0]
        df = len(self.log_run) - 2
        intercept, slope = line.coefficients[0]
        intercept_se, slope_se = np.sqrt(np.diag(line.rss[0] / df * line.unscaled_covariance[0]))
        spawners: dict[str, Any] = {"status": "overflow"}
        if np.isfinite(total + se):
            spawners = lognormal(total, se, df)
            spawners["status"] = self.status_of_total(spawners)
            spawners["in_doubt"] = self.in_doubt
        fitted = {
            "intercept": symmetric(intercept, intercept_se, df),
            "slope": symmetric(slope, slope_se, df),
            "spawners": spawners,
        }
        return {parameter: {"status": self.doubt} | values for parameter, values in fitted.items()}

    def status_of_total(self, total: dict[str, Any]) -> str:
        """The line stands in for the measured runs too, so its sum can fall short of them."""
        runs = np.exp(self.log_run)
        least_measured = runs.sum() - critical_value() * np.linalg.norm(runs / self.weight)
        faults = {
            BELOW_CATCH: total["estimate"] < self.caught,
            "below_measured": total["estimate"] < least_measured,
            "imprecise": imprecise(total),
        }
        return joined([applying(faults), self.doubt])

    def resample(self, replicates: int, rng: np.random.Generator) -> np.ndarray:
        counts = resampling_counts(len(self.log_run), replicates, rng)
        refits = self.expand(counts)
        enough = np.count_nonzero(counts, axis=1) >= MIN_STREAMS
        parameters = np.column_stack([refits.line.coefficients, refits.total])
        return np.where(enough[:, None], parameters, np.nan)


def log_areas(streams: pd.DataFrame, secondary_discount: float) -> pd.DataFrame:
    """The log of each stream's watershed area, discounted for a secondary producer."""
    secondary = streams["producer"] == "secondary"
    area = streams["watershed_km2"] * np.where(secondary, secondary_discount, 1)
    return streams[STREAM].assign(log_area=np.log(area), secondary=secondary)


def lake_years(
    runs: pd.DataFrame, streams: pd.DataFrame, secondary_discount: float = 0.12
) -> list[LakeYear]:
    """Every year in which a lake has stream records. A run without a CV gets the lake's median.

    A run made from a trap's efficiency has its stream's mean CV, as in the paper. One made from
    that of another gear is left out.
    """
    runs, areas = whole_years(runs), log_areas(streams, secondary_discount)
    sound = runs[~has(runs, "other_gear")]
    used = best_runs(sound, ["schaefer", "reported", "efficiency"]).merge(areas, on=STREAM)
    used = with_shortfall(used, runs)
    used["doubt"] = run_doubts(used)
    used["stake"] = season_stakes(used, used["doubt"])
    seasons = runs.drop_duplicates(SEASON).merge(areas[STREAM])
    caught = fish_handled(seasons).groupby([seasons[key] for key in KEYS]).sum()
    years = []
    for lake, of_lake in areas.groupby("lake"):
        trapped = used[used["lake"] == lake]
        cv = (trapped["se"] / trapped["estimate"]).where(trapped["method"] != "efficiency")
        of_stream = cv.groupby(trapped["stream"]).transform("mean")
        cv = cv.mask(trapped["method"] == "efficiency", of_stream)
        weight = 1 / cv.fillna(cv.median() if cv.notna().any() else 1).clip(lower=SMALLEST_CV)
        for year in np.unique(runs.loc[runs["lake"] == lake, "year"]):
            now = trapped[trapped["year"] == year]
            weights = weight[now.index].to_numpy()
            doubts = inherited(now["doubt"], now["stake"] * weights / weights.sum())
            years.append(
                LakeYear(
                    lake,
                    int(year),
                    now["stream"].tolist(),
                    now["log_area"].to_numpy(),
                    np.log(now["estimate"].to_numpy()),
                    weights,
                    of_lake["log_area"].to_numpy(),
                    doubt=doubts["status"],
                    in_doubt=doubts["in_doubt"],
                    caught=caught.get((lake, year), 0.0),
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
    return estimates_table(rows, [*KEYS, "method"], ["streams", "in_doubt"])


def bootstrap(years: list[LakeYear]) -> Sampler:
    """Resample each year's streams. A replicate needs three of them, so a year needs four."""
    parts = [
        SamplerPart(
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
            if "estimate" in drawn:
                doubt = y.status_of_total(drawn) if parameter == "spawners" else y.doubt
                drawn = drawn | {"status": joined([drawn["status"], doubt])}
            rows += [
                keys | {"method": "regression"} | fitted,
                keys | {"method": "bootstrap"} | drawn,
            ]
    table = estimates_table(rows, [*KEYS, "parameter", "method"], ["replicates"])
    return table.astype({"replicates": "Int64"})
