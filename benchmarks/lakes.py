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
from sealamprey.adults.lake.total import QUOTED_FACTOR, lake_spawners, lake_totals
from sealamprey.adults.traps.catchability import recommended_catchability, with_confounding
from sealamprey.adults.traps.cpe import cpe_index, mean_cpe, season_cpe
from sealamprey.adults.traps.runs import stream_runs, with_other_methods
from sealamprey.recruitment.ricker import pairs
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.parameters import parameters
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
    "traps on the best runs": {"trap_sites": "best_runs"},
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


def simulate(seed: int, first_year: int = LONG, **world: Any) -> pd.DataFrame:
    """One lake's estimates, each beside its truth."""
    lake, simulated = _drawn(seed, first_year, **world)
    scored = pd.concat(_estimates(simulated, first_year))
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


def _estimates(lake: Simulation, first_year: int) -> Iterator[pd.DataFrame]:
    tables, streams = lake.tables, lake.tables["streams"]
    totals, true_runs = lake.truth["truth_lake"], lake.truth["truth_streams"]
    true_runs = true_runs.rename(columns={"run": "truth"})
    runs = stream_runs(tables["trap_catches"], tables["recaptures"])
    yield runs[runs["status"] != "other_gear"].merge(true_runs).assign(result="stream_runs")

    estimated = lake_totals(runs, streams)
    spawners = estimated.spawners
    counted_once = published_spawners(lake_years(_counted_once(runs), streams))
    lowered = estimated.sensitivity[estimated.sensitivity["untrapped_factor"] == QUOTED_FACTOR]
    by_method = pd.concat(
        [
            spawners,
            counted_once.assign(method="published, each fish once"),
            lowered.assign(method=f"recommended, untrapped at {QUOTED_FACTOR:.0%}"),
        ]
    )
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
    if first_year != LONG:
        return

    in_index = true_runs.merge(streams.loc[streams["index"], ["stream"]])
    index = adult_index(runs, streams=streams.assign(name="")).index
    true_index = in_index.groupby("year", as_index=False)["truth"].sum()
    yield _by_period(index.merge(true_index), "adult_index")

    truth = lake.truth["truth_parameters"].set_index("parameter")["value"]
    seasons = season_cpe(tables["trap_catches"], streams, runs=runs)
    cpe, biology = cpe_index(mean_cpe(seasons)), tables["spawner_biology"]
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
    paired = pairs.pairs_from_cpe(cpe.index, biology, pairs.lake_index(None, spawners))
    fitted = parameters(
        fit_models(pairs.with_covariates(paired, biology, tables["stream_treatments"]))
    ).query("model == 'D'")
    yield fitted.assign(
        result="ricker D", method=fitted["parameter"], truth=fitted["parameter"].map(truth)
    )


def _by_period(rows: pd.DataFrame, result: str) -> pd.DataFrame:
    """Before marking began, only the recommended methods give a number. It is scored apart."""
    marked = rows["year"] >= Lake.first_marked_year
    return rows.assign(result=np.where(marked, result, f"{result} before marking"))


def _counted_once(runs: pd.DataFrame) -> pd.DataFrame:
    """The reading kindest to the paper, which does not say whether its catch holds the recaptures:
    Schaefer's estimate less the marked fish, and the efficiencies that follow from that.
    """
    schaefer = runs[runs["method"] == "schaefer"]
    once = schaefer["estimate"] - schaefer["marked"].astype(float)
    se = schaefer["se"] * once / schaefer["estimate"]
    return with_other_methods(schaefer.assign(estimate=once, se=se), None)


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
        of_lakes = rows[rows["result"].isin(["lake_spawners", "integrated_abundance"])]
        show(scores(of_lakes, BY), f"{SHORT_LAKES} lakes of 8 years, {name}")
