"""What the Bayesian fits say: Young (2005), chapter 4, Figures 4.3 to 4.9."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.adults.bayesian.records import (
    INTEGRATED,
    SPAWNER,
    STAGES,
    WOUNDING,
    Counts,
    LakeRecords,
    counts_of,
)
from sealamprey.adults.traps.statuses import with_doubts
from sealamprey.stats.estimates import estimates_table, stacked, symmetric
from sealamprey.stats.posterior import CHECKS, Posterior, summary, tail_chance
from sealamprey.stats.resampling import substream

Years = Sequence[int]
#: Without settings, the latest years are compared with as many before them.
PERIOD_YEARS = 5


@dataclass(frozen=True)
class LakeFit:
    lake: LakeRecords
    method: str
    #: Empty where the lake could not be fitted.
    posterior: Posterior
    process_variance: float = 0.04

    @property
    def keys(self) -> dict[str, str]:
        status = self.posterior.status if self.posterior.draws else self.lake.status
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


def abundance(fits: list[LakeFit]) -> pd.DataFrame:
    """Spawners by year: the posterior median, the published model's `mode`, and the sources."""
    rows: list[dict[str, Any]] = []
    for fit in fits:
        lake, draws = fit.lake, fit.posterior.draws
        seen = pd.concat([lake.seasons["year"].drop_duplicates(), lake.indices["year"]])
        for position, year in enumerate(lake.years):
            row = fit.keys | {"year": year, "sources": (seen == year).sum()}
            if draws:
                row |= summary(np.exp(draws["log_abundance"][:, position]))
            if "log_mode" in draws:
                row["mode"] = np.exp(draws["log_mode"][0, position])
            rows.append(row)
        unlinked = "no_overlap" if draws else lake.status
        rows += [fit.keys | {"year": y, "sources": 0, "status": unlinked} for y in lake.other_years]
    keys = ["lake", "year", "method"]
    table = estimates_table(rows, keys, ["mode", "sources"]).sort_values(keys, ignore_index=True)
    return with_doubts(table, _doubts(fits), ["lake", "year"])


def _doubts(fits: list[LakeFit]) -> pd.DataFrame:
    return stacked([fit.lake.doubts for fit in fits], ["lake", "year", "status"])


def sources(fits: list[LakeFit], rng: np.random.Generator) -> pd.DataFrame:
    """Each source in its own units, with the `scale` that spawners are multiplied by to give it."""
    rows = [
        fit.keys
        | {"source": source, "year": year}
        | summary(np.exp(draws.to_numpy()))
        | {"scale": np.exp(np.median(fit.posterior.draws.get(f"log_scale_{source}", 0)))}
        for fit in fits
        for source, series in fit.series(rng).items()
        if source != INTEGRATED
        for year, draws in series.items()
    ]
    table = estimates_table(rows, ["lake", "method", "source", "year"], ["scale"])
    return with_doubts(table, _doubts(fits).assign(source=SPAWNER), ["lake", "source", "year"])


def agreement(fits: list[LakeFit], rng: np.random.Generator) -> pd.DataFrame:
    """The correlation of each pair of log series in their shared years, with Fisher's interval."""
    rows = []
    for fit in fits:
        medians = {source: draws.median() for source, draws in fit.series(rng).items()}
        for other, source in combinations(medians, 2):
            pair = pd.concat([medians[source], medians[other]], axis=1).dropna()
            row: dict[str, Any] = {"source": source, "other": other, "years": len(pair)}
            if len(pair) < 4:
                rows.append(fit.keys | row | {"status": "few_years"})
                continue
            r, se = pair.corr().iloc[0, 1], (len(pair) - 3) ** -0.5
            on_z = symmetric(np.arctanh(np.clip(r, -0.999999, 0.999999)), se)
            values = {name: np.tanh(value) for name, value in on_z.items()}
            rows.append(fit.keys | row | values | {"se": (1 - r**2) * se})
    return estimates_table(rows, ["lake", "method", "source", "other"], ["years"])


def parameters(fits: list[LakeFit]) -> pd.DataFrame:
    rows = []
    for fit in fits:
        checks = fit.posterior.checks.to_dict("index")
        for site, draws in fit.posterior.draws.items():
            unused = site == "effect_years since treatment" and not fit.lake.recovery.any()
            if draws.ndim == 1 and not unused:
                name = site.removeprefix("log_")
                values = summary(draws if name == site else np.exp(draws))
                rows.append(fit.keys | {"parameter": name} | values | checks[site])
    keys = ["lake", "method", "parameter"]
    return estimates_table(rows, keys, CHECKS).sort_values(keys, ignore_index=True)


def decline(
    fits: list[LakeFit], before: Years | None, after: Years | None, rng: np.random.Generator
) -> pd.DataFrame:
    """The change in geometric mean abundance between two periods, and the chance that it fell."""
    rows = []
    for fit in fits:
        if not fit.posterior.draws:
            rows.append(fit.keys | {"source": INTEGRATED})
            continue
        periods = _periods(fit.lake.seasons["year"], before, after)
        words = {name: f"{first} to {last}" for name, (first, last) in periods.items()}
        for source, draws in fit.series(rng).items():
            earlier, later = (draws.loc[:, first:last] for first, last in periods.values())
            row: dict[str, Any] = {"status": "few_years"}
            if earlier.size and later.size:
                change = np.expm1(later.mean(axis=1) - earlier.mean(axis=1)).to_numpy()
                row = summary(change) | {"chance_of_decline": np.mean(change < 0)}
            rows.append(fit.keys | {"source": source} | words | row)
    extras = ["chance_of_decline", "before", "after"]
    return estimates_table(rows, ["lake", "method", "source"], extras)


def _periods(years: pd.Series, before: Years | None, after: Years | None) -> dict[str, Years]:
    last, length = years.max(), min(PERIOD_YEARS, max((years.max() - years.min() + 1) // 2, 1))
    after = after or (before[1] + 1 if before else last - length + 1, last)
    return {"before": before or (after[0] - length, after[0] - 1), "after": after}


def predictive_checks(fits: list[LakeFit], rng: np.random.Generator) -> pd.DataFrame:
    """What each run, tag count and wounding rate gave, beside what the fit would give anew.

    A replicate has new process noise and new counts. `tail` is the chance of a higher value.
    """
    rows = [
        records.assign(
            **fit.keys,
            **summary(np.exp(replicated)),
            observed=np.exp(observed),
            tail=tail_chance(replicated, observed),
        )
        for fit in fits
        if fit.posterior.draws
        for records, observed, replicated in _replicates(fit, substream(rng, fit.lake.lake))
    ]
    keys, extras = ["lake", "method", "source", "year", "stream"], ["observed", "tail"]
    table = pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()
    return estimates_table(table, keys, extras).fillna({"stream": ""})


def _replicates(
    fit: LakeFit, rng: np.random.Generator
) -> Iterator[tuple[pd.DataFrame, np.ndarray, np.ndarray]]:
    lake, draws = fit.lake, fit.posterior.draws
    seasons = lake.season_arrays
    runs = np.exp(rng.normal(draws["log_predicted"], draws["season_sd"][:, None]))
    unmarked = _recounted(seasons, np.log(np.maximum(runs - seasons["unseen"], 1)), rng)
    records = lake.seasons[["year", "stream"]].assign(source=SPAWNER)
    yield records, seasons["log_run"], np.log(np.exp(unmarked) + seasons["unseen"])
    for source, rows in lake.indices.groupby("source"):
        counts = {name: column.to_numpy() for name, column in rows.items()}
        sd = draws.get(f"process_sd_{source}", np.sqrt([fit.process_variance]))
        expected = draws["log_abundance"][:, lake.years.searchsorted(rows["year"])]
        values = rng.normal(expected + draws[f"log_scale_{source}"][:, None], sd[:, None])
        if source in STAGES:
            values = _recounted(counts, values, rng)
        else:
            values = rng.normal(values, counts["precision"] ** -0.5)
        yield rows[["year", "source"]], counts["guess"], values


def _recounted(counts: Counts, log_unmarked: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    share = special.expit(np.log(counts["marked"]) - log_unmarked)
    recaptured = rng.binomial(counts["examined"].astype(int), share)
    return counts_of(counts["marked"], counts["examined"], recaptured)["guess"]
