"""Traps against tags at a fixed budget: Young (2005), chapter 3, equations 8 and 9.

Each design trades tags for traps in one tagged cohort's year. The streams that examine most fish
are always trapped, and the others are drawn with replacement from the rest of that year's.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from sealamprey.adults.design.wild_trials import WILD, status_of_mean, with_inherited
from sealamprey.adults.lake.integration import integrate, sources
from sealamprey.adults.lake.regression import LakeYear, lake_years, published_spawners
from sealamprey.adults.lake.tags import COHORT, FEW_RECOVERIES, modified_petersen, tag_abundance
from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import estimates_table, from_log, log_sd
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart, each_quantity

#: What `cohorts` takes.
TABLES = ["stream_runs", "streams", "tag_releases", "tag_recoveries"]
METHODS = ["published", "recommended"]
_DESIGN = [*COHORT, "traps", "tags"]
_SERIES = ["spawners", "published tags", "recommended tags", *METHODS]


@dataclass(frozen=True)
class Budget:
    tags_a_trap: float = 75
    fewest_traps: int = 6
    most_traps: int = 22
    fixed_streams: int = 3


@dataclass(frozen=True)
class Cohort:
    """A tagged cohort, and the traps of the year in which it spawned."""

    keys: dict[str, Any]
    year: LakeYear
    released: int
    #: At each of the year's streams.
    examined: np.ndarray
    recovered: np.ndarray
    #: Equation 7's constants, for the lake total and for this stage's tags.
    spawner_constant: float
    tag_constant: float

    def designs(self, budget: Budget) -> dict[int, int]:
        """The tags that each number of traps leaves money for. Today's design is among them."""
        now = len(self.examined)
        traps = sorted({*range(budget.fewest_traps, budget.most_traps + 1), now})
        tags = {n: round(self.released - budget.tags_a_trap * (n - now)) for n in traps}
        return {n: left for n, left in tags.items() if left > 0 and n > budget.fixed_streams}

    def status(self, budget: Budget) -> str:
        if self.year.status != "ok" or len(self.examined) < budget.fixed_streams + 2:
            return "few_streams"
        if not self.recovered.sum():
            return "no_recaptures"
        return "no_overlap" if np.isnan(self.spawner_constant + self.tag_constant) else "ok"

    @property
    def inherited(self) -> str:
        """What is in doubt about the year's lake total, or about the tags, which designs scale."""
        of_tags = "few_recaptures" if self.recovered.sum() < FEW_RECOVERIES - 1e-9 else "ok"
        return joined([of_tags, self.year.estimates()["spawners"]["status"]])


def cohorts(
    runs: pd.DataFrame,
    streams: pd.DataFrame,
    releases: pd.DataFrame,
    recoveries: pd.DataFrame,
    secondary_discount: float = 0.12,
) -> list[Cohort]:
    """Each tagged cohort whose spawning year has stream records."""
    years = lake_years(runs, streams, secondary_discount)
    estimates = sources(published_spawners(years), tag_abundance(releases, recoveries))
    by_year = {(year.lake, year.year - 1): year for year in years}
    by_cohort = dict(list(recoveries.groupby(COHORT)))
    published = integrate(estimates).constants
    # Without transformer tags only the ratio of the constants is known, which is all that matters.
    constants = published.fillna(integrate(estimates, reference="spawner").constants)
    constant = constants.set_index(["lake", "source"])["estimate"]
    tagged = []
    for keys in releases[[*COHORT, "released"]].to_dict("records"):
        released, (lake, feeding_year, stage) = keys.pop("released"), keys.values()
        if year := by_year.get((lake, feeding_year)):
            found = by_cohort.get((lake, feeding_year, stage), recoveries.head(0))
            examined, recovered = _at_each_stream(found, year).T
            tagged.append(
                Cohort(
                    keys,
                    year,
                    released,
                    examined,
                    recovered,
                    spawner_constant=constant.get((lake, "spawner"), np.nan),
                    tag_constant=constant.get((lake, stage), np.nan),
                )
            )
    return tagged


def _at_each_stream(recoveries: pd.DataFrame, year: LakeYear) -> np.ndarray:
    """The fish examined and the tags recovered, in a row for each of the year's streams.

    Recoveries that name none of those streams are shared out by the size of their runs.
    """
    counts = recoveries.set_index("stream")[["examined", "recovered"]].astype(float)
    named = counts.reindex(year.streams, fill_value=0.0).to_numpy()
    if named.any():
        return named
    runs = np.exp(year.log_run)
    return np.outer(runs / runs.sum(), counts.sum())


def simulation(tagged: list[Cohort], budget: Budget) -> Sampler:
    parts = [
        SamplerPart(
            " ".join(map(str, cohort.keys.values())),
            pd.DataFrame(cohort.designs(budget).items(), columns=["traps", "tags"])
            .merge(pd.DataFrame({"series": _SERIES}), how="cross")
            .assign(**cohort.keys),
            partial(_simulate, cohort, budget),
        )
        for cohort in tagged
        if cohort.status(budget) == "ok"
    ]
    return Sampler(parts, [*_DESIGN, "series"])


def _simulate(cohort: Cohort, budget: Budget, runs: int, rng: np.random.Generator) -> np.ndarray:
    """A run adds trap after trap and keeps its luck with tags, so chance favours no design."""
    others = np.argsort(-cohort.examined, kind="stable")[budget.fixed_streams :]
    counts, luck = np.ones((runs, len(cohort.examined))), rng.random(runs)
    counts[:, others] = 0
    designs, estimates = cohort.designs(budget), []
    for traps in range(budget.fixed_streams + 1, max(designs) + 1):
        counts[np.arange(runs), rng.choice(others, runs)] += 1
        if traps in designs:
            estimates.append(_estimates(cohort, counts, designs[traps], luck))
    return np.hstack(estimates)


def _estimates(cohort: Cohort, counts: np.ndarray, tags: int, luck: np.ndarray) -> np.ndarray:
    """The estimates of `_SERIES` in each run.

    `published` scales the recoveries by equation 8, so that even ten tags give a steady estimate.
    `recommended` draws them, and weighs the two estimates on the log scale, as equation 7 does.
    """
    from_traps = cohort.year.expand(counts)
    spawners, spawner_se = from_traps.total, from_traps.se
    examined = counts @ cohort.examined
    rate = np.minimum(counts @ cohort.recovered / cohort.released, 1)
    scaled, scaled_se = modified_petersen(tags, examined, np.minimum(rate * tags, examined))
    recovered = np.minimum(stats.binom.ppf(luck, tags, rate), examined)
    drawn, drawn_se = modified_petersen(tags, examined, recovered)

    by_trap, by_tag = cohort.spawner_constant, cohort.tag_constant
    with np.errstate(all="ignore"):
        # Equation 9: each estimate counts by the inverse of its variance.
        trap_weight = scaled_se**2 / (scaled_se**2 + spawner_se**2)
        published = trap_weight * by_trap * spawners + (1 - trap_weight) * by_tag * scaled

        tag_variance = log_sd(drawn_se / drawn) ** 2
        trap_variance = log_sd(spawner_se / spawners) ** 2
        trap_weight = tag_variance / (tag_variance + trap_variance)
        recommended = (by_trap * spawners) ** trap_weight * (by_tag * drawn) ** (1 - trap_weight)
    return np.column_stack([spawners, scaled, drawn, published, recommended])


def precision(tagged: list[Cohort], budget: Budget, runs: Replicates) -> pd.DataFrame:
    """The CV of the integrated estimate under each design, with its Monte Carlo error."""
    cvs: dict[tuple[Any, ...], dict[str, dict[str, Any]]] = {}
    for keys, values in each_quantity(runs):
        cvs.setdefault(tuple(keys[name] for name in _DESIGN), {})[keys["series"]] = _cv(values)
    today = {tuple(cohort.keys.values()): len(cohort.examined) for cohort in tagged}
    inherited = {tuple(cohort.keys.values()): cohort.inherited for cohort in tagged}
    rows = [
        dict(zip(_DESIGN, design, strict=True))
        | with_inherited(_with_wild_traps(cv[method], cv["spawners"]), inherited[design[:3]])
        | {
            "method": method,
            "spawner_cv": cv["spawners"].get("estimate"),
            "tag_cv": cv[f"{method} tags"].get("estimate"),
            "current": design[3] == today[design[:3]],
        }
        for design, cv in cvs.items()
        for method in METHODS
    ]
    rows += [
        cohort.keys | {"method": method, "status": cohort.status(budget), "current": False}
        for cohort in tagged
        if cohort.status(budget) != "ok"
        for method in METHODS
    ]
    order = [*COHORT, "method", "traps"]
    table = estimates_table(rows, order, ["tags", "spawner_cv", "tag_cv", "current"])
    table = table.astype({"traps": "Int64", "tags": "Int64", "current": bool})
    return table.sort_values(order, ignore_index=True)


def _with_wild_traps(integrated: dict[str, Any], of_traps: dict[str, Any]) -> dict[str, Any]:
    """A wild total from traps gets little weight, but its own CV stands in the same row."""
    wild = WILD if of_traps["status"] == WILD else OK
    return with_inherited(integrated, wild)


def _cv(values: np.ndarray) -> dict[str, Any]:
    usable = values[np.isfinite(values)]
    if len(usable) < 2 or not np.ptp(usable):
        return {"status": "no_replicates"}
    relative = usable / usable.mean() - 1
    variance = np.mean(relative**2)
    influence = (relative**2 / variance - 1) / 2 - relative  # Of each run on the log of the CV.
    cv = from_log(np.log(relative.std(ddof=1)), influence.std() / np.sqrt(len(usable)))
    return cv | {"status": status_of_mean(relative**2, len(values))}


def best_designs(designs: pd.DataFrame) -> pd.DataFrame:
    """For each cohort and method, the design with the lowest CV, beside the one that was used."""
    keys = [*COHORT, "method"]
    best = designs.sort_values("estimate", kind="stable").drop_duplicates(keys).sort_index()
    used = designs.loc[designs["current"], [*keys, "traps", "tags", "estimate"]]
    used.columns = [*keys, "current_traps", "current_tags", "current_cv"]
    extras = ["traps", "tags", *used.columns[len(keys) :]]
    return estimates_table(best.merge(used, how="left"), keys, extras)
