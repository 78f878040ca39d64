"""Ten simulated years of each survey design, refitted at the mode.

A trial keeps its lake and its luck through all the designs, and adds one trap after another, so
that chance favours none of them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from sealamprey.adults.bayesian import bounds
from sealamprey.adults.bayesian import published as bayesian_published
from sealamprey.adults.bayesian import recommended as bayesian_recommended
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import STAGES, Counts, counts_of, season_counts
from sealamprey.adults.design.survey_design import (
    KEYS,
    QUANTITIES,
    YEARS,
    DesignBudget,
    scores,
    steady_lake,
)
from sealamprey.adults.design.trap_advice import MOST_EFFICIENT, Traps
from sealamprey.stats.mcmc import compiled
from sealamprey.stats.resampling import Sampler, SamplerPart


@dataclass(frozen=True)
class Trial:
    """What ten years would bring to the most traps. Arrays are by year and trap."""

    log_truth: float
    stream: np.ndarray
    marked: np.ndarray
    examined: np.ndarray
    recaptured: np.ndarray
    #: By stage and year: the lampreys that tags are released among, and the luck in finding them.
    tagged_among: np.ndarray
    luck: np.ndarray

    def counts(self, traps: int, released: np.ndarray) -> tuple[Counts, Counts]:
        """The seasons and tags of one design."""
        used = np.arange(self.stream.shape[1]) < traps
        year = np.broadcast_to(np.arange(YEARS)[:, None], self.stream.shape)
        marked, examined = self.marked * used, self.examined * used
        by_trap = (year, self.stream, marked, examined, self.recaptured * used, marked)
        scanned, released = examined.sum(axis=1), released[:, None] * np.ones(YEARS)
        found = stats.poisson.ppf(self.luck, scanned * released / self.tagged_among)
        tags = counts_of(released, scanned, np.minimum(found, scanned))
        return season_counts(*(values.ravel() for values in by_trap)), tags


def simulation(fits: list[LakeFit], budget: DesignBudget) -> Sampler:
    parts = []
    for fit in fits:
        if budget.obstacle(fit) == "ok":
            designs = budget.designs(len(fit.lake.streams))
            keys = [[fit.lake.lake], [fit.method], list(designs), QUANTITIES]
            quantities = pd.MultiIndex.from_product(keys, names=KEYS).to_frame(index=False)
            trials = _Trials(fit, designs, budget.decline)
            parts.append(SamplerPart(f"{fit.lake.lake} {fit.method}", quantities, trials.draw))
    return Sampler(parts, KEYS)


class _Trials:
    def __init__(self, fit: LakeFit, designs: dict[int, int], decline: float) -> None:
        lake, self._decline, self._most = fit.lake, decline, max(designs)
        self._stages = [stage for stage in STAGES if stage in lake.sources]
        latest = lake.indices.sort_values("year").groupby("source")["marked"].last()
        others = latest[self._stages[1:]].tolist()  # Parasitic tags stay at their latest number.
        self._designs = {traps: np.array([tags, *others]) for traps, tags in designs.items()}
        self._fit = fit
        if fit.method == "published":
            self._function: Callable[[Any], None] = bayesian_published.model
            self._trial, self._data = self._resampled, _published_data(fit)
        else:
            self._function, self._traps = bayesian_recommended.model, Traps.of(fit)
            self._trial, self._data = self._from_posterior, _recommended_data(fit, self._stages)

    def draw(self, trials: int, rng: np.random.Generator) -> np.ndarray:
        drawn = [self._trial(rng) for _ in range(trials)]
        datasets = [
            self._data(*trial.counts(*design))
            for trial in drawn
            for design in self._designs.items()
        ]
        modes, found = compiled(self._function, datasets[0]).modes(datasets)
        log_estimates = np.where(found[:, None], modes["log_abundance"], np.nan)
        truth = np.array([[trial.log_truth] for trial in drawn])
        scored = scores(log_estimates.reshape(trials, -1, YEARS), truth, self._decline)
        return scored.reshape(trials, -1)

    def _resampled(self, rng: np.random.Generator) -> Trial:
        """Equations 12 and 13: the latest year's traps, drawn with replacement in each year.

        Only the counts vary. There is no process noise.
        """
        lake, draws = self._fit.lake, self._fit.posterior.draws
        seasons, year = lake.season_arrays, lake.latest_year
        catch = lake.catches[lake.seasons["year"] == year]
        chosen = rng.choice(catch.index, (YEARS, self._most))
        examined = np.maximum(catch.reindex(chosen.ravel()).round(), 1).to_numpy(int)
        examined = examined.reshape(chosen.shape)
        share = np.minimum((seasons["recaptured"][chosen] + 0.5) / examined, MOST_EFFICIENT)
        log_truth = np.median(draws["log_abundance"][:, lake.years.searchsorted(year)])
        scales = np.array([[np.median(draws[f"log_scale_{stage}"])] for stage in self._stages])
        return Trial(
            log_truth,
            seasons["stream"][chosen],
            share * np.exp(seasons["log_run"][chosen]),
            examined,
            rng.binomial(examined, share),
            np.exp(log_truth + scales),
            rng.random((len(scales), YEARS)),
        )

    def _from_posterior(self, rng: np.random.Generator) -> Trial:
        """A lake from the posterior, with all its noise, trapped in the order of `Traps`."""
        draws, traps, most = self._fit.posterior.draws, self._traps, self._most
        position = rng.integers(len(draws["season_sd"]))
        draw = {name: values[position] for name, values in draws.items()}
        truth = np.exp(draw["log_latest"] + draw["season_sd"] ** 2 / 2).sum()
        runs = rng.lognormal(draw["log_latest"], draw["season_sd"], (YEARS, len(traps.streams)))
        totals = truth * rng.lognormal(0, draw["process_sd_spawner"], YEARS)
        runs = np.ceil(runs * (totals / runs.sum(axis=1))[:, None])[:, traps.streams[:most]]
        examined = rng.binomial(runs.astype(int), traps.efficiency[:most])
        marked = rng.binomial(examined, traps.marking[:most])
        among = [
            truth * rng.lognormal(draw[f"log_scale_{stage}"], draw[f"process_sd_{stage}"], YEARS)
            for stage in self._stages
        ]
        return Trial(
            np.log(truth),
            np.tile(traps.streams[:most], (YEARS, 1)),
            marked,
            examined,
            rng.binomial(examined, marked / runs),
            np.array(among),
            rng.random((len(among), YEARS)),
        )


def _published_data(fit: LakeFit) -> Callable[[Counts, Counts], Any]:
    """The terms are those that the latest year's traps support, since no others are drawn."""
    design = bayesian_published.design_of(steady_lake(fit.lake))
    prepared = partial(
        bayesian_published.prepared,
        design,
        process_variance=fit.process_variance,
        log_abundance_bounds=bounds.log_abundance(fit.lake),
    )
    return lambda seasons, tags: prepared(seasons, tags) | {"jacobian": 0.0}


def _recommended_data(fit: LakeFit, stages: list[str]) -> Callable[[Counts, Counts], Any]:
    """At the mode a stream that is never trapped has its median run, so it is weighted up."""
    lake = replace(fit.lake, indices=fit.lake.indices[fit.lake.indices["source"].isin(stages)])
    shared = bayesian_recommended.data_of(lake) | {
        "recovery": np.zeros((YEARS, len(lake.streams))),
        "contrasts": bayesian_recommended.year_contrasts(np.ones(YEARS, bool)),
    }
    to_mean = np.exp(np.median(fit.posterior.draws["stream_sd"]) ** 2 / 2)

    def data(seasons: Counts, tags: Counts) -> dict[str, Any]:
        untrapped = np.full((YEARS, len(lake.streams)), to_mean)
        untrapped[seasons["year"], seasons["stream"]] *= 1 - seasons["used"]
        return shared | {"seasons": seasons, "indices": tags, "untrapped": untrapped}

    return data
