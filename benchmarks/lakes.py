"""Each estimator against the truth: in lakes like those that the recommended models assume, and in
worlds that each break one of their assumptions.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, record
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.lake.integration import integrate, sources
from sealamprey.adults.lake.regression import lake_years, published_spawners
from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.catchability import recommended_catchability, with_confounding
from sealamprey.adults.traps.cpe import cpe_index, mean_cpe, season_cpe
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.synthetic.lake import USUAL_TRAPPING, Lake, simulate_lake
from sealamprey.synthetic.simulation import Simulation

#: The models were developed on seeds below this one.
FIRST_SEED = 20_000
LONG_LAKES, SHORT_LAKES, ONE_YEAR_LAKES = 100, 50, 200
#: The first years of lakes of 46 years, of 8 and of 1.
LONG, SHORT, ONE_YEAR = 1959, 1997, 2004
WORLDS: dict[str, dict[str, Any]] = {
    "as assumed": {},
    "heavily marked": {"marked_shares": (0.1, 0.8)},
    "heavily marked, and known by Petersen's totals": {"marked_shares": (0.5, 0.9), "totals": True},
    "traps at random": {"trap_sites": "random"},
    "traps on the best runs": {"trap_sites": "best_runs"},
    "traps on the best runs, as judged with error": {"trap_sites": "best_runs", "judging_sd": 0.5},
    "traps on the largest watersheds": {"trap_sites": "largest"},
    "heavy-tailed streams": {"stream_df": 3},
    "one giant stream": {"giant": 30},
    "runs drift apart": {"stream_drift_sd": 0.25},
    "runs level off with size": {"area_curvature": -0.15},
    "a fifth of marks and tags lost": {
        "tag_loss": 0.2,
        "trapping": replace(USUAL_TRAPPING, mark_loss=0.2),
    },
}
#: An estimate fails if it is missing, or off by more than this factor.
FAILURE = 2
BY = ["result", "method"]
_COLUMNS = [*BY, "estimate", "lower", "upper", "status", "truth"]


def simulate(
    seed: int, first_year: int = LONG, *, totals: bool = False, **world: Any
) -> pd.DataFrame:
    """One lake's estimates beside its truth. With `totals`, its weekly records are lost."""
    lake, simulated = _drawn(seed, first_year, **world)
    scored = pd.concat(_estimates(simulated, first_year, totals))
    fit = "size predicts " + ("well" if lake.stream_sd < 0.6 else "poorly")
    return scored[_COLUMNS].assign(fit=fit, seed=seed)


def one_year_totals(seeds: Iterable[int]) -> pd.DataFrame:
    """The totals of lakes of one year. They go through as one study, which halves the time."""
    lakes = {str(seed): _drawn(seed, ONE_YEAR)[1] for seed in seeds}
    parts = {name: lake.tables | lake.truth for name, lake in lakes.items()}
    catches, recaptures, streams, truth = (
        pd.concat([own[table].assign(lake=name) for name, own in parts.items()], ignore_index=True)
        for table in ("trap_catches", "recaptures", "streams", "truth_lake")
    )
    spawners = lake_spawners(stream_runs(catches, recaptures), streams)
    rows = spawners.merge(truth[["lake", "year"]].assign(truth=truth["spawners"]))
    return rows.assign(result="lake_spawners")[_COLUMNS].assign(seed=rows["lake"].astype(int))


def _drawn(seed: int, first_year: int, **world: Any) -> tuple[Lake, Simulation]:
    rng = np.random.default_rng(seed)
    usual = {"stream_sd": rng.uniform(0.2, 1), "area_exponent": rng.uniform(0.6, 1.1)}
    usual["gear_site_sd"] = rng.uniform(0, 0.3)
    lake = Lake(first_year=first_year, **usual | world)
    return lake, simulate_lake(lake, rng)


def _estimates(lake: Simulation, first_year: int, as_totals: bool) -> Iterator[pd.DataFrame]:
    tables, streams = lake.tables, lake.tables["streams"]
    totals, true_runs = lake.truth["truth_lake"], lake.truth["truth_streams"]
    true_runs = true_runs.rename(columns={"run": "truth"})
    runs = stream_runs(tables["trap_catches"], tables["recaptures"])
    if as_totals:
        petersen = runs[runs["method"] == "petersen"].drop(columns="marked")
        cv_percent = (100 * petersen["se"] / petersen["estimate"]).round(1)
        runs = stream_runs(
            reported=petersen.assign(estimate=petersen["estimate"].round(), cv_percent=cv_percent)
        )
    yield runs[runs["status"] != "other_gear"].merge(true_runs).assign(result="stream_runs")

    spawners = lake_spawners(runs, streams)
    by_method = spawners
    if not as_totals:
        once = published_spawners(lake_years(_counted_once(runs), streams))
        by_method = pd.concat([spawners, once.assign(method="published, each fish once")])
    spawning = totals[["year"]].assign(truth=totals["spawners"])
    yield _by_period(by_method.merge(spawning), "lake_spawners")

    tags = tag_abundance(tables["tag_releases"], tables["tag_recoveries"])
    alive = totals.melt("year", ["transformer", "parasitic"], "stage", "truth")
    yield tags.merge(alive.assign(feeding_year=alive["year"] - 1)).assign(
        result="tag_abundance", method="published"
    )
    transformers = totals.assign(truth=totals["transformer"])
    for method in ("published", "recommended"):
        fit = integrate(sources(spawners, tags, method), recommended=method == "recommended")
        integrated = fit.abundance.merge(transformers).assign(method=method)
        yield _by_period(integrated, "integrated_abundance")

    in_index = true_runs.merge(streams.loc[streams["index"], ["stream"]])
    index = adult_index(runs, streams=streams.assign(name="")).index
    true_index = in_index.groupby("year", as_index=False)["truth"].sum()
    yield _by_period(index.merge(true_index), "adult_index")

    if first_year != LONG:
        return

    truth = lake.truth["truth_parameters"].set_index("parameter")["value"]
    seasons = season_cpe(tables["trap_catches"], streams, runs=runs)
    cpe = cpe_index(mean_cpe(seasons))
    for method, table in (
        ("published", with_confounding(cpe.catchability, seasons)),
        ("recommended", recommended_catchability(seasons, cpe.catchability)),
    ):
        gears = table[~table["reference"]]
        yield gears.assign(
            result="catchability of " + gears["gear"],
            method=method,
            truth=("catchability_" + gears["gear"]).map(truth),
        )


def _by_period(rows: pd.DataFrame, result: str) -> pd.DataFrame:
    """Before marking began, only the recommended methods give a number. It is scored apart."""
    marked = rows["year"] >= Lake.first_marked_year
    return rows.assign(result=np.where(marked, result, f"{result} before marking"))


def _counted_once(runs: pd.DataFrame) -> pd.DataFrame:
    """The reading kindest to the paper, which does not say whether its catch holds the recaptures:
    Schaefer's estimate less the marked fish.
    """
    schaefer = runs[runs["method"] == "schaefer"]
    once = schaefer["estimate"] - schaefer["marked"].astype(float)
    se = schaefer["se"] * once / schaefer["estimate"]
    return pd.concat([schaefer.assign(estimate=once, se=se), runs[runs["method"] == "efficiency"]])


def scores(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """`accuracy`, with the median, the failures, and the Monte Carlo error of the coverage.

    A lake's years share much of their error, so that comes from the spread among lakes.
    """
    rows = rows.dropna(subset="truth")
    ratio = rows["estimate"] / rows["truth"]
    failed = ~ratio.between(1 / FAILURE, FAILURE)
    covered = rows["truth"].between(rows["lower"], rows["upper"]).where(rows["lower"].notna())
    scored = rows.assign(
        error=100 * (ratio - 1),
        failed=failed,
        missing=ratio.isna(),
        ok=rows["status"] == "ok",
        failed_ok=failed & (rows["status"] == "ok"),
        covered=100 * covered.astype(float),
    )
    table = scored.groupby(by).agg(
        rows=("error", "size"),
        median_percent=("error", "median"),
        **{name: (name, "sum") for name in ("failed", "missing", "failed_ok", "ok")},
    )
    table["covers_se"] = scored.groupby([*by, "seed"])["covered"].mean().groupby(by).sem()
    return accuracy(rows, by).join(table)


def show(table: pd.DataFrame, of: str) -> None:
    for names, row in table.iterrows():
        record(
            f"{', '.join([of, *names])} ({row['rows']:,.0f} rows, {row['ok']:,.0f} ok)",
            f"median {row['median_percent']:+.1f}%, mean {row['bias_percent']:+.1f}%, "
            f"log RMSE {row['log_rmse']:.3f}, "
            f"covers {row['covers_percent']:.1f}% ± {row['covers_se']:.1f}, "
            f"{row['failed']:,.0f} failures ({row['missing']:,.0f} missing, "
            f"{row['failed_ok']:,.0f} ok)",
        )


def _trials(lakes: int, first_year: int, **world: Any) -> pd.DataFrame:
    seeds = range(FIRST_SEED, FIRST_SEED + lakes)
    return in_parallel(partial(simulate, first_year=first_year, **world), seeds)


def main() -> None:
    rows = _trials(LONG_LAKES, LONG)
    show(scores(rows, BY), f"{LONG_LAKES} lakes of 46 years")
    show(scores(rows[rows["result"] == "lake_spawners"], ["fit", "method"]), "lake_spawners")
    rows = one_year_totals(range(FIRST_SEED, FIRST_SEED + ONE_YEAR_LAKES))
    show(scores(rows, BY), f"{ONE_YEAR_LAKES} lakes of one year")
    for name, world in WORLDS.items():
        rows = _trials(SHORT_LAKES, SHORT, **world)
        of_lakes = rows[
            rows["result"].isin(["lake_spawners", "integrated_abundance", "adult_index"])
        ]
        show(scores(of_lakes, BY), f"{SHORT_LAKES} lakes of 8 years, {name}")
