"""A lake's fitted model, and the tables in which its draws are stored."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.adults.bayesian.faults import Faults, find_faults
from sealamprey.adults.bayesian.records import (
    INTEGRATED,
    SPAWNER,
    WOUNDING,
    LakeRecords,
)
from sealamprey.adults.bayesian.terms import Regression
from sealamprey.doubts.reasons import joined
from sealamprey.stats.estimates import stacked
from sealamprey.stats.posterior import CHECKS, Posterior
from sealamprey.stats.resampling import substream


@dataclass(frozen=True)
class LakeFit:
    lake: LakeRecords
    method: str
    #: Empty where the lake could not be fitted.
    posterior: Posterior
    process_variance: float = 0.04

    @cached_property
    def regression(self) -> Regression | None:
        """The published model's. The recommended one has priors, and so keeps every term."""
        return Regression.of(self.lake) if self.method == "published" else None

    @cached_property
    def faults(self) -> dict[str, Faults]:
        """By series. Only a fit with draws has them."""
        return find_faults(self.lake, self.posterior, self.regression)

    def status(self, years: Iterable[int], *series: str) -> str:
        """Of a number that is computed from these years of these series."""
        wanted = list(years)
        return joined(fault for name in series for fault in self.faults[name].of(wanted))

    @property
    def status_for_next_year(self) -> str:
        """Of a plan, which rests on the parameters and on the latest year."""
        latest = self.status([self.lake.latest_year], INTEGRATED)
        return joined([self.keys["status"], latest])

    @property
    def keys(self) -> dict[str, str]:
        """With the status of a number that rests on the whole fit."""
        status = self.lake.status
        if self.posterior.draws:
            status = joined(self.faults[INTEGRATED].of_the_parameters())
        return {"lake": self.lake.lake, "method": self.method, "status": status}

    def series(self, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
        """Draws of the log of each source, in a column for each year that it was measured.

        `published` takes them from the joint posterior, as the paper does. `recommended` shrinks
        its sources towards each other there, so it gives what each says alone.
        """
        lake, draws = self.lake, self.posterior.draws
        if not draws:
            return {}
        series = {INTEGRATED: pd.DataFrame(draws["log_abundance"], columns=lake.years)}
        spawners = draws.get("log_spawner_alone", draws["log_spawner"])
        series[SPAWNER] = pd.DataFrame(spawners, columns=lake.years)[lake.seasons["year"].unique()]
        for source in lake.sources:
            rows = lake.indices[lake.indices["source"] == source]
            own = pd.DataFrame(draws[f"log_{source}"], columns=lake.years)[rows["year"]]
            if self.method == "recommended":
                own[:] = _alone(rows, own.shape, substream(rng, lake.lake, source))
            series[source] = own
        return {source: values.sort_index(axis=1) for source, values in series.items()}


def _alone(rows: pd.DataFrame, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    if rows["source"].iloc[0] == WOUNDING:
        return rng.normal(rows["guess"], rows["precision"] ** -0.5, shape)
    tagged = rng.beta(rows["recaptured"] + 0.5, rows["examined"] - rows["recaptured"] + 0.5, shape)
    return np.log(rows["marked"].to_numpy() / tagged)


def to_frames(lakes: list[LakeRecords], posteriors: list[Posterior]) -> list[pd.DataFrame]:
    """All lakes' draws in one table, and their checks in another."""
    each = [
        [frame.assign(lake=lake.lake) for frame in posterior.to_frames(lake.labels)]
        for lake, posterior in zip(lakes, posteriors, strict=True)
        if posterior.draws
    ]
    sites = dict.fromkeys(name for draws, _ in each for name in draws if name != "lake")
    return [
        stacked([draws for draws, _ in each], ["lake", *sites]),
        stacked([checks for _, checks in each], ["lake", "site", *CHECKS]),
    ]


def from_frames(lake: LakeRecords, draws: pd.DataFrame, checks: pd.DataFrame) -> Posterior:
    own = draws[draws["lake"] == lake.lake].drop(columns="lake").dropna(axis=1, how="all")
    return Posterior.from_frames(own, checks[checks["lake"] == lake.lake], lake.labels)
